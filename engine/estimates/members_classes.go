package estimates

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// Classes reads a column of subpopulations, which may be the members'.
func (f *SurveyFile) Classes(name string) *frame.Column {
	if own := f.members.Own(name); own != nil {
		return own.Categories()
	}
	return f.Find(name).Categories()
}

// addMemberClasses makes a subpopulation of each class of members. It has every site, since one with none of the
// class is a zero. Only the classes of sites that it was crossed with narrow it.
func (s *Survey) addMemberClasses(ctx *job.Context, own *frame.Column) error {
	list := s.file.members
	classes := own.Categories()
	if n := len(classes.Levels); n == 0 || n > mostSubpopulations {
		return problem.New("it has %d different values", n).In(s.Name).At(0, own.Name).For("by").
			Fix("Choose a column that sorts the " + list.Noun + " into groups.")
	}
	if slices.ContainsFunc(s.Subpopulations, func(p Subpopulation) bool { return p.Type == own.Name }) {
		return nil
	}
	for code, rows := range classes.Groups() {
		sites := slices.DeleteFunc(slice.Sequence(s.Len()), func(site int) bool {
			return slices.ContainsFunc(s.file.crossedWith[own.Name], func(c *frame.Column) bool {
				return c.Text(s.file.kept[site]) != c.Text(rows[0])
			})
		})
		if len(sites) > 0 {
			s.Subpopulations = append(s.Subpopulations, Subpopulation{own.Name, classes.Levels[code], sites})
		}
	}
	if missing := s.file.countLacking(own); missing > 0 {
		ctx.Say(say.Warning("subpopulation-missing",
			"The column %q is empty for %s of the %s, which no subpopulation of it includes.",
			say.Column(own.Name), say.Int(missing), say.Text(list.Noun)))
	}
	return nil
}

// crossMembers is for crossing columns of which some are the members'. It reports false where none is.
func (f *SurveyFile) crossMembers() bool {
	var columns, ofSites []*frame.Column
	for _, name := range f.options.By {
		if f.members == nil || f.members.Find(name) == nil {
			return false
		}
		c := f.members.Find(name)
		if slices.Contains(columns, c) {
			continue
		}
		columns = append(columns, c)
		if f.members.Own(name) == nil {
			ofSites = append(ofSites, c)
		}
	}
	if len(columns) < 2 || len(ofSites) == len(columns) {
		return false
	}
	crossed := combinationsOf(columns)
	f.members.Add(crossed, true)
	f.crossedWith = map[string][]*frame.Column{crossed.Name: ofSites}
	f.options.By = append(slices.Clip(f.options.By), crossed.Name)
	return true
}
