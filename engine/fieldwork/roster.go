package fieldwork

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// roster is every site that was drawn, with what became of it.
type roster struct {
	*job.Dataset
	file     *sitefile.File
	ids      *frame.Column
	index    map[string]int
	weight   *frame.Column
	statuses []adjust.Status
	// status is the column that the statuses came from, or nil.
	status  *frame.Column
	stratum *frame.Column
}

func (r *adjustRequest) roster(ctx *job.Context, data *job.Dataset) (sites *roster, err error) {
	if err := sitefile.RefuseChosen(data.Frame); err != nil {
		return nil, err
	}
	sites = &roster{Dataset: data}
	if sites.file, err = sitefile.Read(data.Frame); err != nil {
		return nil, err
	}
	if sites.file.Adjusted() {
		return nil, problem.New("its weights have been adjusted already").In(sites.Name).For(job.MainInput).
			Fix("Start again from the file that has every site as it was drawn.")
	}
	if sites.ids, err = IDColumn(sites.Frame, r.ID, "id"); err != nil {
		return nil, err
	}
	if sites.index, err = indexSites(sites.Frame, sites.ids); err != nil {
		return nil, err
	}
	if sites.weight, err = weightColumn(sites.Frame, r.Weight); err != nil {
		return nil, err
	}
	if r.ID == "" && sites.ids.Name != sitefile.ID {
		ctx.Say(say.Note("id-column-guessed", "Site IDs were taken from the column %q.", say.Column(sites.ids.Name)))
	}
	if r.Weight == "" && sites.weight.Name != sitefile.Weight {
		ctx.Say(say.Note("weight-column-guessed",
			"Weights were taken from the column %q.", say.Column(sites.weight.Name)))
	}
	if sites.statuses, sites.status, err = r.read(ctx, sites.file, sites.index); err != nil {
		return nil, err
	}
	byHand := sites.file.ChosenByHand()
	for i, w := range sites.weight.Values {
		weightless := w == 0 && byHand != nil && byHand[i] || sites.statuses[i] == adjust.NotEvaluated && sites.file.StandsIn(i)
		if !(w > 0) && !weightless {
			return nil, sites.Fault(i, sites.weight.Name, "the weight is missing, zero or negative").For("weight").
				Fix("Give every site the weight that it was drawn with.")
		}
	}
	if sites.stratum, err = sites.strata(r.Stratum); err != nil {
		return nil, err
	}
	sites.carryStatuses(ctx)
	return sites, nil
}

func weightColumn(sites *frame.Frame, name string) (*frame.Column, error) {
	if name == "" {
		if err := sitefile.WhichWeights(sites); err != nil {
			return nil, err
		}
		guess := sitefile.WeightColumn(sites)
		if guess == nil {
			return nil, problem.New("no column of weights was found").In(sites.Name).For("weight").
				Fix("Choose the column of design weights, or join these results to the sites that were drawn.")
		}
		name = guess.Name
	}
	values, err := sites.Numbers(name, "weight")
	if err != nil {
		return nil, err
	}
	return frame.NumberColumn(sites.Find(name).Name, values), nil
}

// allSites names the one stratum of an unstratified design.
const allSites = "All sites"

func (s *roster) strata(name string) (*frame.Column, error) {
	if name == "" {
		c := s.Find(sitefile.Stratum)
		if c == nil || len(c.Categories().Levels) < 2 {
			return frame.TextColumn("stratum", slices.Repeat([]string{allSites}, s.Len())), nil
		}
		name = c.Name
	}
	return s.classes([]string{name}, "stratum", func(int) bool { return true })
}

// classes crosses columns into one class for each site that needs one.
func (s *roster) classes(names []string, flag string, needs func(i int) bool) (*frame.Column, error) {
	texts := make([]string, s.Len())
	for _, name := range names {
		c, err := s.Column(name, flag)
		if err != nil {
			return nil, err
		}
		for i := range texts {
			switch {
			case !needs(i):
			case c.IsMissing(i):
				return nil, s.Fault(i, c.Name, "the site has no %s", flag).For(flag).Fix("Fill it in, or choose a column that is known for every site.")
			case texts[i] == "":
				texts[i] = c.Text(i)
			default:
				texts[i] += " / " + c.Text(i)
			}
		}
	}
	return frame.TextColumn(strings.Join(names, " and "), texts).Categories(), nil
}

// plan sorts a stratum's rows into base sites and replacements. The order of use is that of the IDs, unless a
// column gives it, and so survives sorting the file.
func (s *roster) plan(rows []int, resting []bool) adjust.Stratum {
	keys, replaces := make(map[int][]string, len(rows)), s.Find(sitefile.Replaces)
	order := cmp.Or(s.Find(sitefile.Order), s.ids)
	for _, i := range rows {
		if keys[i] = idParts(idAt(order, i)); s.file.Uses[i] == design.Near {
			keys[i] = idParts(s.Find(sitefile.Use).Text(i))
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return slices.CompareFunc(keys[a], keys[b], compareParts) })
	plan := adjust.Stratum{Near: map[int][]int{}}
	for _, i := range rows {
		origin, standsIn := 0, false
		if replaces != nil && s.file.Uses[i] == design.Near {
			origin, standsIn = s.index[idAt(replaces, i)]
		}
		switch {
		case standsIn:
			plan.Near[origin] = append(plan.Near[origin], i)
		case s.file.StandsIn(i):
			plan.Over = append(plan.Over, i)
		case !resting[i]:
			plan.Base = append(plan.Base, i)
		}
	}
	return plan
}

// neighbours gives each site's nearest replacements.
func (s *roster) neighbours() map[int][]int {
	if !slices.Contains(s.file.Uses, design.Near) {
		return nil
	}
	return s.plan(slices.Sorted(maps.Values(s.index)), make([]bool, s.Len())).Near
}

func (s *roster) list(rows []int) say.Phrase {
	ids := make([]string, len(rows))
	for k, i := range rows {
		ids[k] = idAt(s.ids, i)
	}
	return say.List(say.Each(say.Text, ids))
}

func (s *roster) noun() string { return sitefile.RowNoun(s.Frame) }

func (s *roster) count(statuses ...adjust.Status) (n int) {
	for _, status := range s.statuses {
		if slices.Contains(statuses, status) {
			n++
		}
	}
	return n
}
