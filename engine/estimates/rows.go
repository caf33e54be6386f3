package estimates

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/formula"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/meaning"
)

// readRows works out the formulas, and leaves one row for each site.
func (f *SurveyFile) readRows(ctx *job.Context, flag string, variables []string) (err error) {
	f.kept = slice.Sequence(f.Len())
	if f.members, err = member.Read(f.Frame); err != nil {
		return err
	}
	f.findClusters()
	f.fillCores(ctx, variables)
	if f.Frame, err = withFormulas(f.Frame, f.options.Formula, f.members); err != nil || f.members == nil {
		return err
	}
	return f.keepSites(flag, variables)
}

// fillCores gives every core its composite's result, where that was written in only one row.
func (f *SurveyFile) fillCores(ctx *job.Context, variables []string) {
	composites := f.Find(f.options.Cluster)
	if f.options.Cluster == "" || composites == nil || f.members != nil || f.Find(sitefile.ClusterWeight) != nil ||
		meaning.Surveys(f.Frame, nil).Column != nil {
		return
	}
	for _, name := range variables {
		c := f.Find(name)
		if c == nil {
			continue
		}
		if filled := meaning.AtEveryCore(composites, c); filled != nil {
			f.Frame = f.With(filled)
			ctx.Say(say.Note("composite-result-repeated",
				"%q is written once for each composite, and was taken for all its cores.", say.Column(c.Name)))
		}
	}
}

// WithFormulas adds the columns that the setting formula works out.
func WithFormulas(table *frame.Frame, formulas []string) (*frame.Frame, error) {
	return withFormulas(table, formulas, nil)
}

func withFormulas(table *frame.Frame, formulas []string, members *member.List) (*frame.Frame, error) {
	for _, item := range wholeFormulas(formulas) {
		name, text, found := strings.Cut(item, "=")
		name = strings.TrimSpace(name)
		switch {
		case !found || name == "":
			return nil, problem.New("%q does not name a new column and say how to work it out", item).For("formula").
				Fix("Write name=formula, as in ba=pi*(dbh/200)^2. Use a point in decimals.")
		case table.Find(name) != nil || sitefile.Owns(table, name):
			return nil, problem.New("the name %q is taken", name).In(table.Name).For("formula").
				Fix("Give the new column another name.")
		}
		c, err := formula.Apply(table, name, text, "formula")
		if err != nil {
			return nil, err
		}
		table = table.With(c)
		if members != nil {
			used := formula.Columns(table, text)
			isOwn := func(name string) bool { return members.Own(name) != nil }
			members.Add(c, len(used) == 0 || slices.ContainsFunc(used, isOwn))
		}
	}
	return table, nil
}

// wholeFormulas puts together what a list's commas cut apart, as in max(a,b).
func wholeFormulas(items []string) (formulas []string) {
	open := 0
	for _, item := range items {
		if open > 0 {
			formulas[len(formulas)-1] += ", " + item
		} else {
			formulas = append(formulas, item)
		}
		open += strings.Count(item, "(") + strings.Count(item, "[") - strings.Count(item, ")") - strings.Count(item, "]")
	}
	return formulas
}

// saysRowsAreSites reports whether the user has answered that no rows belong together.
func (f *SurveyFile) saysRowsAreSites() bool {
	return strings.EqualFold(f.options.Cluster, "none") && f.Find(f.options.Cluster) == nil
}

// askOfComposites asks before cores that were measured together count as so many independent sites.
func (f *SurveyFile) askOfComposites(ctx *job.Context) {
	if f.options.Cluster != "" || f.members != nil || len(f.variables) == 0 {
		return
	}
	c := meaning.Composites(f.Frame, f.variables...)
	if c == nil || f.stratum != nil && f.stratum.Name == c.Name {
		return
	}
	ctx.Say(say.Question("rows-may-be-composites",
		"Were the rows that share a value of %q mixed and measured once, as cores of a composite are? They have "+
			"one result. If so, each composite is one measurement, and the intervals here are wrong%s%s.",
		say.Column(c.Name), say.Set("cluster", c.Name), say.Set("cluster", "none")))
}

// AskOfRepeats asks what the rows are that share a site's ID, unless the user has said. The survey's setting is
// that of the command.
func (s *Survey) AskOfRepeats(ctx *job.Context, survey string) {
	ids := meaning.SiteIDs(s.Frame)
	switch f := s.file; {
	case ids == nil || meaning.Repeats(s.Frame, ids).Sites == 0:
	case strings.EqualFold(survey, "none") || f.saysRowsAreSites():
		WarnOfRepeats(ctx, s.Frame)
	case f.options.Cluster == "":
		guess := meaning.Repeats(s.Frame, ids)
		ctx.Say(say.Question("site-ids-repeat",
			"What are the rows that share a site's ID, such as %s for %q? Each now counts as a site of its own. "+
				"Join trees or households as members, and average repeat readings%s. For visits, choose the column "+
				"of surveys%s. Or say that each row is a site%s.",
			say.Rows(sourceRows(s.Frame, guess.Example)), say.Text(ids.Text(guess.Example[0])),
			say.Command("join"), say.Setting("survey"), say.Set("cluster", "none")))
	case f.options.Weight1 == "" && f.Find(sitefile.Chance) != nil:
		ctx.Say(say.Warning("rows-carry-site-weights",
			"Rows that share a site each have that site's whole weight. That is right only if they are all its "+
				"members, and no sampled site has none.%> Otherwise join them as members%s.", say.Command("join")))
	}
}

func sourceRows(table *frame.Frame, rows []int) []int {
	numbers := make([]int, len(rows))
	for k, i := range rows {
		numbers[k] = table.SourceRow(i)
	}
	return numbers
}

// repeatsSites reports whether the rows outnumber the sites, so that their count says nothing of the share of the
// frame that was sampled.
func (f *SurveyFile) repeatsSites() bool {
	ids := meaning.SiteIDs(f.Frame)
	return ids != nil && len(ids.Categories().Levels) < f.Len() && !slices.Contains(ids.Codes, frame.Missing)
}
