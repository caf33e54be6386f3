package estimates

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// term is one total to reproduce: the population's size, a column's sum, or a class's size, perhaps within
// one stratum.
type term struct {
	column, class, stratum string
	// values has the term at each site, and total is NaN until it is known.
	values []float64
	total  float64
}

func (t *term) String() string {
	switch {
	case t.column == "":
		return "the population's size"
	case t.class != "":
		return t.column + " = " + t.class
	case t.stratum != "":
		return t.column + " in stratum " + t.stratum
	}
	return t.column
}

// typedAs lists the names by which the term's total may be typed, the plainest first.
func (t *term) typedAs() []string {
	switch {
	case t.class != "":
		return []string{t.column + "/" + t.class, t.class}
	case t.stratum != "":
		return []string{t.stratum + "/" + t.column, t.stratum}
	}
	return []string{t.column}
}

// readTyped takes the totals that were typed. They come before any from a frame.
func readTyped(terms []*term, items []string) error {
	for _, item := range items {
		cut := strings.LastIndex(item, "=")
		name := strings.TrimSpace(item[:max(0, cut)])
		total, err := strconv.ParseFloat(strings.TrimSpace(item[cut+1:]), 64)
		if err != nil || math.IsNaN(0*total) {
			return problem.New("%q is not a total", item).For("known-totals").
				Fix("Give a number without thousands separators, as elevation=52000.")
		}
		var names []string
		var named []*term
		for _, t := range terms {
			if names = append(names, t.typedAs()[0]); slices.ContainsFunc(t.typedAs(),
				func(n string) bool { return strings.EqualFold(n, name) }) {
				named = append(named, t)
			}
		}
		if len(named) != 1 {
			return problem.New("%q does not name exactly one covariate or class that the sites have", item).
				For("known-totals").
				Fix("Give the population's size as a number alone, and the others by the names " +
					words.Quoted(names[1:]) + ".")
		}
		named[0].total = total
	}
	return nil
}

// frameTotals fills in totals from a frame.
type frameTotals struct {
	*SurveyFile
	data *job.Dataset
	// size is the population's as typed or as the sites carry it, or else 0. weighed is the sum of the weights.
	size, weighed float64
	// whole is nil until a total is needed of it.
	whole sampling.Frame
}

// measure gives the size of the frame's parts in the unit of the weights. Where the population's size is known, the
// frame gives only its means.
func (ft *frameTotals) measure(
	ctx *job.Context, parts *sampling.Parts, counted []int,
) (func(sampling.Part) float64, error) {
	const slight = 1.01
	weight := ft.weight
	if ft.options.SizeWeight != "" {
		weight = nil
	}
	// A wrong guess of the unit would scale the totals, unless the population's size puts them right.
	within := slight
	if ft.size > 0 {
		within = farFrom
	}
	measure := sampling.WeightsOf(ft.sites, weight, ft.size, ft.weighed).Measure(ft.whole, parts.Extent(), within)
	own := 0.0
	for _, i := range counted {
		own += measure(parts.At(i))
	}
	isWithin := func(factor, size float64) bool { return own < size*factor && own > size/factor }
	near := isWithin(farFrom, ft.weighed)
	targetOnly := ft.Find(sitefile.TargetError) != nil
	switch {
	case near && targetOnly && own >= ft.sites.Extent(ft.weight).Strata*(1-1e-6):
		return nil, problem.New("the frame's totals include its non-target part, which the sites no longer stand for").
			For("frame").Fix("Give a frame of the target population alone, or type its totals.")
	case near && (ft.size == 0 || targetOnly):
		return measure, nil
	case isWithin(slight, ft.size):
	case !near:
		return nil, problem.New("its size is %s, but the weights add up to %s", words.Number(own),
			words.Number(ft.weighed)).
			For("known-totals").Fix("Check that it is the frame that the sites were drawn from. " +
			"If only the units differ, type its size in those of the weights.")
	default:
		ctx.Say(say.Warning("covariate-frame-size-differs",
			"%s has a size of %s, but the population's is %s. Its means were taken for the population's%>: check that "+
				"it covers the same ground%s.", say.File(ft.data.Name), say.Number(own), say.Number(ft.size),
			say.Setting("frame")))
	}
	return func(part sampling.Part) float64 { return measure(part) * (ft.size / own) }, nil
}

// partsFor divides the frame as a term needs. By is the column of its class or stratum, or nil.
func (ft *frameTotals) partsFor(ctx *job.Context, t *term) (parts *sampling.Parts, by *frame.Column, err error) {
	if ft.whole == nil {
		if ft.whole, err = sampling.Of(ft.data); err != nil {
			return nil, nil, err
		}
	}
	query := sampling.Query{Summed: t.column, Flag: "covariates"}
	if t.class != "" {
		query = sampling.Query{By: []string{t.column}, Flag: query.Flag}
	} else if t.stratum != "" {
		strata, err := ft.strataIn(ft.whole.Header())
		if err != nil {
			return nil, nil, err
		}
		query.By = []string{strata.Name}
	}
	if parts, err = ft.whole.Parts(ctx, query); err != nil || query.By == nil {
		return parts, nil, err
	}
	return parts, parts.Find(query.By[0]), nil
}

// fill finds a term's total, and the population's size as that frame shows it.
func (ft *frameTotals) fill(ctx *job.Context, t *term, siblings []*term) (size float64, err error) {
	parts, by, err := ft.partsFor(ctx, t)
	if err != nil {
		return 0, err
	}
	counted := slice.Sequence(parts.Len())
	if t.stratum != "" {
		// What has no stratum could not be drawn.
		counted = slices.DeleteFunc(counted, by.IsMissing)
	}
	measure, err := ft.measure(ctx, parts, counted)
	if err != nil {
		return 0, err
	}
	sampled := func(class string) bool {
		return slices.ContainsFunc(siblings, func(s *term) bool { return s.column == t.column && s.class == class })
	}
	t.total = 0
	for _, i := range counted {
		part := parts.At(i)
		amount := measure(part)
		size += amount
		switch {
		case amount == 0:
		case part.Gaps > 0 || t.class != "" && by.IsMissing(i):
			return 0, parts.Fault(i, t.column, "the covariate is missing, so its total is not known").
				For("covariates").
				Fix("Fill it in, keep only the part of the frame that has it, or remove this covariate.")
		case t.class == "" && (t.stratum == "" || by.Text(i) == t.stratum):
			t.total += amount * part.Mean
		case t.class != "" && by.Text(i) == t.class:
			t.total += amount
		case t.class != "" && !sampled(by.Text(i)):
			return 0, problem.New("no site is in class %q", by.Text(i)).At(0, by.Name).For("covariates").
				Fix("Merge it with a similar class, or remove this covariate.")
		}
	}
	return size, nil
}

// strataIn finds the frame's column for the sites' strata, which drawn sites also carry under its own name.
func (ft *frameTotals) strataIn(m *frame.Frame) (*frame.Column, error) {
	for _, c := range m.Columns {
		if own := ft.Find(c.Name); own != nil && slices.Equal(own.Categories().Codes, ft.stratum.Categories().Codes) {
			return c, nil
		}
	}
	return nil, problem.New("none of its columns holds the sites' strata").For("known-totals").
		Fix("Type the covariate's total in each stratum, as north=1200.")
}
