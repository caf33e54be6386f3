package krige

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/dist"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

// noisyField has a spatial part of variance 1 and range 0.15, and a nugget of 1.
func noisyField(t *testing.T, n int) (Units, []float64) {
	random := rng.New(1, "noisy field", n)
	var units Units
	for range n {
		units.X = append(units.X, random.Float64())
		units.Y = append(units.Y, random.Float64())
	}
	field, err := simulate.NewField(units.X, units.Y, variogram.Exponential, 0.15)
	if err != nil {
		t.Fatal(err)
	}
	z := field.Draw(random)
	for i := range z {
		z[i] += random.NormFloat64()
	}
	return units, z
}

func ensembleOf(t *testing.T, sites Units, z []float64, o Options, unknown Nondetects) *Ensemble {
	t.Helper()
	f := new(Fit)
	if err := f.Estimate(sites, z, o); err != nil {
		t.Fatal(err)
	}
	e, err := NewEnsemble(f, unknown, 1)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func trueModel() Options {
	return Options{Nugget: new(1.0), PartialSill: new(1.0), Range: new(0.15), Approximate: true}
}

// Under a fixed covariance, the total of the simulated maps has block kriging's variance, and its mean too
// where they are conditioned exactly.
func TestSimulatedTotalsAgreeWithBlockKriging(t *testing.T) {
	reference.Slow(t)
	for _, c := range []struct{ sites, units int }{{60, 4000}, {MostConditioned + 100, 9000}} {
		all, z := noisyField(t, c.units)
		rows := slice.Sequence(c.units)
		e := ensembleOf(t, all.Take(rows[:c.sites]), z[:c.sites], trueModel(), Nondetects{})
		ones := slices.Repeat([]float64{1}, c.units-c.sites)
		want := e.fit.Predict(NewTarget(all, slices.Concat(make([]float64, c.sites), ones)), rows[:c.sites])
		var totals []float64
		for _, sums := range e.Simulate(Census{Units: all.Take(rows[c.sites:]), Groups: 1, Group: make([]int, len(ones)),
			Size: ones, Weight: ones}, 50) {
			totals = append(totals, sums[0].Total)
		}
		mean, deviation := stat.MeanStdDev(totals, nil)
		stdError := math.Sqrt(want.Variance)
		t.Logf("%d sites: the mean is off by %.3f standard errors, and the spread is %.3f of one", c.sites,
			(mean-want.Estimate)/stdError, deviation/stdError)
		// Three standard errors of 1,000 maps.
		isCentred := c.sites > MostConditioned || math.Abs(mean-want.Estimate) < 0.095*stdError
		if !isCentred || math.Abs(deviation/stdError-1) > 0.067 {
			t.Errorf("%d sites: %v ± %v, want %v ± %v", c.sites, mean, deviation, want.Estimate, stdError)
		}
	}
}

// One non-detect among few sites has a truncated normal distribution, whose parameters are its cross-validation's.
func TestANondetectHasItsTruncatedConditionalMean(t *testing.T) {
	sites, z := noisyField(t, imputedFrom)
	plain := ensembleOf(t, sites, z, trueModel(), Nondetects{})
	given := plain.LeftOut[0]
	deviation := math.Sqrt(given.Variance)
	// Below the conditional mean, the distribution is half-normal.
	unknown := Nondetects{Sites: []int{0}, Limits: []float64{given.Estimate}, Floor: math.Inf(-1)}
	e := ensembleOf(t, sites, z, trueModel(), unknown)
	want := given.Estimate - deviation*math.Sqrt(2/math.Pi)
	spread := deviation * math.Sqrt(1-2/math.Pi)
	if math.Abs(e.fit.z[0]-want) > 3*spread/math.Sqrt(200) {
		t.Errorf("its mean is %v, want %v", e.fit.z[0], want)
	}

	// A neighbour's variance gains the square of the non-detect's kriging weight times that of its values.
	near := Units{X: []float64{sites.X[0] + 1e-3}, Y: sites.Y[:1]}
	raised := slices.Clone(z)
	raised[0]++
	before := plain.Places(near)[0]
	weight := ensembleOf(t, sites, raised, trueModel(), Nondetects{}).Places(near)[0].Estimate - before.Estimate
	var shifts []float64
	for _, completed := range e.Completed {
		shifts = append(shifts, weight*(completed[0]-e.fit.z[0]))
	}
	added := e.Places(near)[0].Variance - before.Variance
	reference.Close(t, "added variance", added, linalg.Dot(shifts, shifts)/Members, 1e-6)
}

// The chain's mean of log range is that of the posterior, integrated over a grid.
func TestTheChainSamplesThePosterior(t *testing.T) {
	reference.Slow(t)
	sites, z := noisyField(t, 40)
	f := ensembleOf(t, sites, z, Options{}, Nondetects{}).fit
	c, err := newChain(f, Nondetects{}, rng.New(1, "chain", 0))
	if err != nil {
		t.Fatal(err)
	}
	var means [2][]float64
	for range 40 {
		var sum point
		for range 250 {
			c.walk()
			linalg.AddScaled(sum[:], 1.0/250, c.position[:])
		}
		for axis := range means {
			means[axis] = append(means[axis], sum[axis])
		}
	}
	var grid [2][]float64
	var weights []float64
	for i := range 30 {
		for ratio := -9.0; ratio < 12; ratio += 0.3 {
			at := point{c.lo[logRange] + (float64(i)+0.5)/30*(c.hi[logRange]-c.lo[logRange]), ratio}
			grid[logRange] = append(grid[logRange], at[logRange])
			grid[logRatio] = append(grid[logRatio], ratio)
			weights = append(weights, math.Exp((f.Minus2LogLik-c.posterior(at))/2))
		}
	}
	for axis := range means {
		got, spread := stat.MeanStdDev(means[axis], nil)
		if want := stat.Mean(grid[axis], weights); math.Abs(got-want) > dist.Critical(0.998, 39)*spread/math.Sqrt(40) {
			t.Errorf("parameter %d has the mean %v, want %v", axis, got, want)
		}
	}
}
