package regression

import (
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// mostValues bounds the replicates that are kept at once to 160 MB.
const mostValues = 20_000_000

// Plan fits the model and shares out the replicates. Comparing block sizes is nearly all the work
// of least squares, so there each size is a part. A robust fit compares them by its first-order
// form, which is as quick, and its parts are the far slower replicates at the size chosen.
func (r *Request) Plan(ctx *job.Context) (*job.Plan, error) {
	sizes, err := r.blockSizes()
	if err != nil {
		return nil, err
	}
	a, err := r.analyse(ctx)
	if err != nil {
		return nil, err
	}
	if sizes, err = a.checked(sizes); err != nil {
		return nil, err
	}
	if len(sizes)*r.Replicates*len(a.design.Names) > mostValues {
		return nil, problem.New("%s of %s at %s are more than can be held", words.Count(r.Replicates, "replicate"),
			words.Count(len(a.design.Names), "coefficient"), words.Count(len(sizes), "block size")).For("replicates").Fix("Use fewer, or give one block size.")
	}
	if len(sizes) == 1 {
		return a.replicatePlan(choice{sizes: sizes})
	}
	search := regress.NewSearch(a.model, a.sites.X, a.sites.Y, a.region)
	try := func(i int) ([]float64, error) { return a.try(search, sizes[i]), nil }
	if r.Psi == string(regress.LeastSquares) {
		return &job.Plan{Parts: len(sizes), RunPart: try, Merge: func(parts [][]float64) (*job.Result, error) {
			c := a.choose(sizes, parts, search.Halves())
			bootstrap, grid, err := a.bootstrap(c)
			if err != nil {
				return nil, err
			}
			return a.result(c, grid, bootstrap, c.replicates[c.chosen])
		}}, nil
	}
	parts := make([][]float64, len(sizes))
	for i := range parts {
		parts[i] = a.try(search, sizes[i])
	}
	return a.replicatePlan(a.choose(sizes, parts, search.Halves()))
}

// checked supplies the default sizes, and refuses a given one that the region cannot take.
func (a *analysis) checked(sizes []float64) ([]float64, error) {
	for _, size := range sizes {
		if _, err := regress.NewGrid(a.region, size, a.steps(size)); err != nil {
			fault := problem.From(err)
			fault.Cause += " " + a.data.LengthUnit()
			return nil, fault
		}
	}
	if len(sizes) == 0 {
		sizes = regress.DefaultSizes(a.region, len(a.rows), a.dependence.Reach)
	}
	if len(sizes) == 0 {
		return nil, problem.New("the region (%s) is too narrow or broken to hold blocks of several sites", a.regionName).
			In(a.data.Name).For("block").Fix("Check the coordinates, or give a block size.")
	}
	return sizes, nil
}

// try returns Ξ and then the whole region's replicates, of which there are none if the size does not fit.
func (a *analysis) try(search *regress.Search, size float64) []float64 {
	outcome, err := search.Try(regress.Trial{Size: size, Steps: a.steps(size), Replicates: a.Replicates, Seed: a.Seed})
	if err != nil {
		return []float64{math.NaN()}
	}
	return append([]float64{outcome.Xi}, outcome.Replicates.Data...)
}

// choice is the block sizes that were compared, and the position of the one to use.
type choice struct {
	sizes, xi  []float64
	replicates []regress.Replicates
	chosen     int
	// byHall is false when one size was given, or the criterion could not be computed.
	byHall bool
}

func (a *analysis) choose(sizes []float64, parts [][]float64, halves int) choice {
	c := choice{sizes: sizes}
	var skipped []string
	for i, part := range parts {
		c.xi, c.replicates = append(c.xi, part[0]), append(c.replicates, regress.Replicates{Terms: len(a.design.Names), Data: part[1:]})
		if math.IsNaN(part[0]) {
			skipped = append(skipped, words.Number(sizes[i]))
		}
	}
	c.chosen = regress.Least(c.xi)
	switch c.byHall = c.chosen >= 0; {
	case !c.byHall:
		c.chosen = max(0, slices.IndexFunc(c.replicates, regress.Replicates.Usable))
		a.ctx.Say(say.Warning("block-size-not-judged", "The block size cannot be judged because the halves of the "+
			"region cannot be fitted or resampled on their own, so the smallest block size was used.%> Compare the "+
			"standard errors at the other sizes%s.", say.Setting("block")))
	case len(skipped) > 0:
		a.ctx.Say(say.Note("block-sizes-skipped",
			"Blocks of %s %s were not judged, since at that size the region or a half of it cannot be resampled.",
			say.List(say.Each(say.Text, skipped)), say.Text(a.data.LengthUnit())))
	}
	if c.byHall && halves < 4 {
		a.ctx.Say(say.Note("block-size-from-some-halves",
			"The block size was chosen on %s of the region's 4 halves: the model cannot be fitted in the rest.",
			say.Int(halves)))
	}
	return c
}

func (a *analysis) bootstrap(c choice) (*regress.Bootstrap, *regress.Grid, error) {
	size := c.sizes[c.chosen]
	grid, err := regress.NewGrid(a.region, size, a.steps(size))
	if err != nil {
		return nil, nil, err
	}
	return regress.NewBootstrap(a.model, a.sites.X, a.sites.Y, grid, a.Seed), grid, nil
}

// replicatePlan shares out the replicates of one block size.
func (a *analysis) replicatePlan(c choice) (*job.Plan, error) {
	bootstrap, grid, err := a.bootstrap(c)
	if err != nil {
		return nil, err
	}
	each := 250
	if a.Psi != string(regress.LeastSquares) {
		// A part visits about this many cells of the model matrix.
		const visits = 1 << 20
		each = max(1, min(each, visits/len(a.design.X.Data)))
	}
	return &job.Plan{
		Parts: (a.Replicates + each - 1) / each,
		RunPart: func(i int) ([]float64, error) {
			return bootstrap.Replicates(i*each, min(each, a.Replicates-i*each)).Data, nil
		},
		Merge: func(parts [][]float64) (*job.Result, error) {
			return a.result(c, grid, bootstrap, regress.Replicates{Terms: len(a.design.Names), Data: slices.Concat(parts...)})
		},
	}, nil
}
