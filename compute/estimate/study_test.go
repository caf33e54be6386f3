package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// world is a frame with several variables on it.
type world struct {
	x, y      []float64
	names     []string
	variables [][]float64
	// size is the auxiliary variable of the unequal-probability design.
	size []float64
	// scattered marks a quarter of the units at random.
	scattered []bool
}

// waves is a smooth random field of variance 1 whose features are about scale across.
func waves(r *rand.Rand, x, y []float64, scale float64) []float64 {
	const count = 30
	z := make([]float64, len(x))
	for range count {
		a, b, phase := r.NormFloat64()/scale, r.NormFloat64()/scale, 2*math.Pi*r.Float64()
		for i := range z {
			z[i] += math.Sqrt(2.0/count) * math.Cos(a*x[i]+b*y[i]+phase)
		}
	}
	return z
}

// highest marks the given fraction of the units with the highest scores.
func highest(scores []float64, fraction float64) []float64 {
	limit := slices.Sorted(slices.Values(scores))[len(scores)-int(fraction*float64(len(scores)))]
	in := make([]float64, len(scores))
	for i, score := range scores {
		if score >= limit {
			in[i] = 1
		}
	}
	return in
}

func (w *world) add(name string, values []float64) {
	w.names, w.variables = append(w.names, name), append(w.variables, values)
}

func (w *world) each(value func(i int) float64) []float64 {
	values := make([]float64, len(w.x))
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func (w *world) addDesignVariables(r *rand.Rand) {
	w.size = w.each(func(int) float64 { return math.Exp(0.6 * max(-2, min(2, r.NormFloat64()))) })
	for range w.x {
		w.scattered = append(w.scattered, r.IntN(4) == 0)
	}
}

// simulatedWorld scatters 2,000 units, more densely to the west, and gives them variables that range
// from pure noise to a strong trend, and from symmetric to very skewed.
func simulatedWorld(index int) *world {
	r, w := rng.New(1, "world", index), &world{}
	for range 2000 {
		w.x, w.y = append(w.x, 2*math.Pow(r.Float64(), 1.3)), append(w.y, r.Float64())
	}
	w.addDesignVariables(r)
	broad, fine := waves(r, w.x, w.y, 0.3), waves(r, w.x, w.y, 0.1)
	mixed := w.each(func(i int) float64 { return 0.6*broad[i] + 0.4*fine[i] + 0.7*r.NormFloat64() })
	noise := w.each(func(int) float64 { return r.NormFloat64() })
	w.add("noise", noise)
	w.add("patches", mixed)
	w.add("trend", w.each(func(i int) float64 { return 3*w.x[i] + w.y[i]*w.y[i] + 0.5*r.NormFloat64() }))
	w.add("heavy tails", w.each(func(int) float64 { return r.NormFloat64() * math.Exp(0.5*r.NormFloat64()) }))
	w.add("exponential", w.each(func(int) float64 { return r.ExpFloat64() }))
	w.add("lognormal noise", w.each(func(i int) float64 { return math.Exp(noise[i]) }))
	w.add("lognormal patches", w.each(func(i int) float64 { return math.Exp(0.8 * mixed[i]) }))
	w.add("follows size", w.each(func(i int) float64 { return w.size[i] * (3 + 0.7*mixed[i]) }))
	w.add("5% scattered", highest(noise, 0.05))
	w.add("5% in patches", highest(mixed, 0.05))
	w.add("40% in patches", highest(mixed, 0.4))
	return w
}

func wheatWorld(t testing.TB) *world {
	wheat := reference.CSV(t, reference.Open(t, "wheat.csv"))
	w := &world{x: wheat.Find("x").Values, y: wheat.Find("y").Values}
	w.addDesignVariables(rng.New(1, "wheat", 0))
	w.add("wheat", wheat.Find("yield").Values)
	return w
}

// setting is a design and what is estimated under it.
type setting struct {
	name                        string
	method                      design.Method
	unequal, strata, scattered  bool
	total, median, postStratify bool
}

func (s setting) inDomain(w *world, i int) bool { return !s.scattered || w.scattered[i] }

// sampler draws half the sites from the western third of the units when there are strata.
func (s setting) sampler(t testing.TB, w *world, n int) func(r *rand.Rand) (units []int, sample estimate.Sample) {
	members, border := make([][]int, 1, 2), math.Inf(1)
	if s.strata {
		members, border = members[:2], slices.Sorted(slices.Values(w.x))[len(w.x)/3]
	}
	for i, x := range w.x {
		h := 0
		if x >= border {
			h = 1
		}
		members[h] = append(members[h], i)
	}
	population := design.Population{Geometry: frame.NewPoints(w.x, w.y)}
	if s.unequal {
		population.Size = w.size
	}
	var samplers []design.Sampler
	var sizes []float64
	for _, rows := range members {
		sampler, err := s.method(population.Take(rows), n/len(members))
		if err != nil {
			t.Fatal(err)
		}
		samplers, sizes = append(samplers, sampler), append(sizes, float64(len(rows)))
	}
	return func(r *rand.Rand) (units []int, sample estimate.Sample) {
		sample.Population = sizes
		for h, sampler := range samplers {
			for _, site := range sampler.Draw(r) {
				units, sample.Stratum = append(units, members[h][site.Unit]), append(sample.Stratum, int32(h))
				sample.X, sample.Y, sample.Weight = append(sample.X, site.X), append(sample.Y, site.Y), append(sample.Weight, 1/site.IP)
			}
		}
		if s.postStratify {
			postStratify(w, units, &sample)
		}
		return units, sample
	}
}

// postStratify scales the weights to the known numbers of units below and above a size of 1.
func postStratify(w *world, units []int, sample *estimate.Sample) {
	class := func(i int) int32 { return int32(min(1, w.size[i])) }
	var known, estimated [2]float64
	for i := range w.x {
		known[class(i)]++
	}
	for k, i := range units {
		estimated[class(i)] += sample.Weight[k]
	}
	for k, i := range units {
		sample.Weight[k] *= known[class(i)] / estimated[class(i)]
		sample.PostStratum = append(sample.PostStratum, class(i))
	}
}

func (s setting) truth(w *world, y []float64) float64 {
	var values []float64
	sum := 0.0
	for i, v := range y {
		if s.inDomain(w, i) {
			values, sum = append(values, v), sum+v
		}
	}
	switch {
	case s.total:
		return sum
	case s.median:
		slices.Sort(values)
		return values[(len(values)-1)/2]
	}
	return sum / float64(len(values))
}

func (s setting) interval(d *estimate.Domain, y []float64, binary bool) estimate.Interval {
	switch {
	case s.median:
		return d.Percentiles(y, []float64{0.5})[0].Interval
	case binary && s.total:
		return d.Share(y).Units
	case binary:
		return d.Proportion(y)
	case s.total:
		return d.Total(y)
	}
	return d.Mean(y)
}

// tally is how one estimator did on one variable.
type tally struct {
	covered int
	widths  []float64
}

func (c *tally) coverage() float64 { return float64(c.covered) / float64(len(c.widths)) }

func (c *tally) medianWidth() float64 { return slices.Sorted(slices.Values(c.widths))[len(c.widths)/2] }

// simulate shares the trials among the worlds, and tallies by estimator and variable.
func (s setting) simulate(t testing.TB, worlds []*world, n, trials int, estimators ...string) [][]tally {
	tallies := make([][]tally, len(estimators))
	for k := range tallies {
		tallies[k] = make([]tally, len(worlds[0].variables))
	}
	for index, w := range worlds {
		draw, r := s.sampler(t, w, n), rng.New(uint64(n), s.name, index)
		var truths []float64
		for _, y := range w.variables {
			truths = append(truths, s.truth(w, y))
		}
		for range trials / len(worlds) {
			units, sample := draw(r)
			survey := newSurvey(t, sample)
			for k, name := range estimators {
				s.trial(w, units, newEstimator(t, survey, name), truths, tallies[k])
			}
		}
	}
	return tallies
}

func (s setting) trial(w *world, units []int, e *estimate.Estimator, truths []float64, tallies []tally) {
	var sites []int
	for k, i := range units {
		if s.inDomain(w, i) {
			sites = append(sites, k)
		}
	}
	d, y := e.Domain("", sites), make([]float64, len(units))
	for v, values := range w.variables {
		for k, i := range units {
			y[k] = values[i]
		}
		interval := s.interval(d, y, values[0] == 0 || values[0] == 1)
		if interval.Lower <= truths[v] && truths[v] <= interval.Upper {
			tallies[v].covered++
		}
		tallies[v].widths = append(tallies[v].widths, interval.Upper-interval.Lower)
	}
}

func newSurvey(t testing.TB, sample estimate.Sample) *estimate.Survey {
	t.Helper()
	survey, err := estimate.New(sample)
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

func newEstimator(t testing.TB, survey *estimate.Survey, name string) *estimate.Estimator {
	t.Helper()
	e, err := survey.Estimator(name, 0.95)
	if err != nil {
		t.Fatal(err)
	}
	return e
}
