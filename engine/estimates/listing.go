package estimates

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
)

// listsAllUnits reports whether the rows are the population's units, of which the measured ones are the sample.
func (f *SurveyFile) listsAllUnits(variables []string, measured []bool) bool {
	o := &f.options
	weight := sitefile.WeightColumn(f.Frame)
	if o.Weight != "" {
		weight = f.Find(o.Weight)
	}
	switch {
	case !o.mayListUnits, o.Cluster != "", len(o.KnownTotals) > 0, o.Weight != "" && weight == nil,
		len(o.FPC) > 0 && !o.givesFPC(), !slices.Contains(measured, false):
		return false
	case meaning.ListsAllUnits(f.Frame, weight, variables):
		return true
	}
	units := 0.0
	for _, item := range o.FPC {
		_, size, _ := parseSize(item, "fpc") // A column's name counts as 0, and other faults are reported later.
		units += size
	}
	return meaning.IsUnweighted(f.Frame, weight) && units == float64(f.Len())
}

// sampledUnits is the sample within a list of all units. Each stratum's rows are its size, unless sizes are given.
func (f *SurveyFile) sampledUnits(ctx *job.Context, variables []string) (*SurveyFile, error) {
	measured, err := f.measured("var", variables)
	if err != nil {
		return nil, err
	}
	strata := frame.TextColumn("", slices.Repeat([]string{"all"}, f.Len()))
	if f.stratum != nil {
		if strata, err = f.classes(f.stratum, "stratum", "stratum"); err != nil {
			return nil, err
		}
	} else if f.options.Stratum == "" {
		f.askOfStrata(ctx, measured)
	}
	sizes := make([]float64, f.Len())
	for h, rows := range strata.Groups() {
		if !slices.ContainsFunc(rows, func(i int) bool { return measured[i] }) {
			return nil, problem.New("no unit was measured in the stratum %q", strata.Levels[h]).In(f.Name).
				At(0, strata.Name).For("stratum").Fix("Merge it with a similar stratum, or predict it by kriging.")
		}
		for _, i := range rows {
			sizes[i] = float64(len(rows))
		}
	}
	var rows []int
	for i, has := range measured {
		if has {
			rows = append(rows, i)
		}
	}
	ctx.Say(say.Warning("all-units-listed",
		"Only %s of the %s have a value. The file was taken as a list of all units, and those as a random sample of "+
			"them.%> Kriging also uses where the other units lie, and does not need a random sample%s.",
		say.Int(len(rows)), say.Count(f.Len(), "row"), say.Command("krige")))
	all := *f
	all.options.Design = cmp.Or(f.options.Design, "srs")
	if !f.options.givesFPC() || f.options.sumsWeights() {
		name := frame.UnusedName("units in the stratum", f.Frame)
		all.addColumn(frame.NumberColumn(name, sizes))
		all.options.FPC = []string{name}
	}
	return all.take(rows), nil
}

func (f *SurveyFile) askOfStrata(ctx *job.Context, measured []bool) {
	c := meaning.SampledUnevenly(f.Frame, measured)
	if c == nil {
		return
	}
	var shares []say.Phrase
	for code, rows := range c.Groups() {
		sampled := len(slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !measured[i] }))
		shares = append(shares, say.F("%s of %s in %q", say.Int(sampled), say.Int(len(rows)), say.Class(c.Levels[code])))
	}
	ctx.Say(say.Question("units-sampled-unevenly",
		"Was the sample drawn within each value of %q? The measured units are %s, which chance does not explain. "+
			"Without those strata, the estimates lean towards the units that were sampled most%s%s.",
		say.Column(c.Name), say.List(shares), say.Set("stratum", c.Name), say.Set("stratum", "none")))
}
