package estimate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/design"
	"quadrat/compute/dist"
	"quadrat/compute/estimate"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func simpleDomain(t testing.TB, weights []float64) *estimate.Domain {
	return newEstimator(t, newSurvey(t, estimate.Sample{Weight: weights}), estimate.SRSCalibrated).All()
}

func equalWeights(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// Each residual must be the weight times the derivative of the estimate by that weight.
func TestKaplanMeierResidualsAreItsDerivatives(t *testing.T) {
	r := rng.New(1, "derivatives", 0)
	for range 50 {
		n := 8 + r.IntN(20)
		y := make([]float64, n)
		below := make([]bool, n)
		weights := make([]float64, n)
		for i := range y {
			y[i] = float64(1 + r.IntN(12))
			below[i] = r.IntN(3) == 0
			weights[i] = 1 + 9*r.Float64()
		}
		mean := func(weights []float64) estimate.Linear {
			d := simpleDomain(t, weights)
			return d.LinearMean(d.Censored(y, below).Values())
		}
		at := mean(weights)
		for i := range y {
			const step = 1e-6
			moved := slices.Clone(weights)
			moved[i] *= 1 + step
			if slope := (mean(moved).Estimate - at.Estimate) / step; math.Abs(slope-at.Residuals[i]) > 1e-5 {
				t.Fatalf("site %d of %v %v: residual %v, but slope %v", i, y, below, at.Residuals[i], slope)
			}
		}
	}
}

// With none of 59 sites above, under 5% is above with 95% confidence. With 58, that is not so.
func TestNoSiteAboveGivesTheBinomialBound(t *testing.T) {
	for _, n := range []int{58, 59} {
		y := make([]float64, n)
		floats.Span(y, 1, 2)
		got := simpleDomain(t, equalWeights(n)).Censored(y, nil).Against(3).Above.Proportion
		reference.Close(t, "upper bound", got.Upper, 1-math.Pow(0.05, 1/float64(n)), 1e-6)
	}
}

// A sample that has grown by the number given, with the same values, is decided. One of half that growth is not.
func TestMoreSitesDecide(t *testing.T) {
	y := []float64{4.3, 3.8, 15.6, 40.7, 2.2, 9.1, 1.4, 6.6, 12.9, 5.5, 21, 3.1, 0.9, 7.7, 4.9, 18.2, 2.6, 8.4, 5, 11}
	against := func(copies int, threshold float64) estimate.Exceedance {
		many := slices.Repeat(y, copies)
		return simpleDomain(t, equalWeights(len(many))).Censored(many, nil).Against(threshold)
	}
	for threshold, want := range map[float64]estimate.Verdict{11: estimate.Below, 8: estimate.Above} {
		copies := 1 + int(math.Ceil(against(1, threshold).MoreSites/float64(len(y))))
		if against(copies, threshold).Verdict != want || against(copies/2, threshold).Verdict != estimate.Undecided {
			t.Errorf("against %v, %d copies are not about what it takes", threshold, copies)
		}
	}
}

// limitTally counts how the one-sided limits did.
type limitTally struct {
	trials, upper, lower, share, warned float64
	// reaches are the upper limit's distances from the estimate, over Student's.
	reaches []float64
}

// add judges one sample. Values under the detection limit are hidden. Every third site has twice that limit, if asked.
func (c *limitTally) add(d *estimate.Domain, y []float64, truth, limit, ninetieth float64, twoLimits bool) {
	below := make([]bool, len(y))
	for i := range y {
		own := limit
		if twoLimits && i%3 == 0 {
			own *= 2
		}
		if below[i] = y[i] < own; below[i] {
			y[i] = own
		}
	}
	x := d.Censored(y, below).Against(ninetieth)
	if math.IsNaN(x.Mean.Estimate) {
		return
	}
	count := func(tally *float64, is bool) {
		if is {
			*tally++
		}
	}
	c.trials++
	count(&c.upper, x.Mean.Upper >= truth)
	count(&c.lower, x.Mean.Lower <= truth)
	count(&c.share, x.Above.Proportion.Upper >= 0.1)
	count(&c.warned, x.Skewed)
	student := dist.StudentQuantile(0.95, float64(len(y)-1)) * x.Mean.StdError
	c.reaches = append(c.reaches, (x.Mean.Upper-x.Mean.Estimate)/student)
}

func (c *limitTally) reach() float64 { return floats.Sum(c.reaches) / c.trials }

func (c *limitTally) String() string {
	return fmt.Sprintf("%.3f | %.3f | %.3f | %.2f | %.2f", c.upper/c.trials, c.lower/c.trials, c.share/c.trials,
		c.reach(), c.warned/c.trials)
}

// holds allows three Monte Carlo errors.
func (c *limitTally) holds(count, least float64) bool {
	return count/c.trials >= least-3*math.Sqrt(least*(1-least)/c.trials)
}

// shape is a population, by its quantile function.
type shape struct {
	name     string
	quantile func(p float64) float64
	mean     float64
}

func lognormal(sd, shift float64) shape {
	return shape{fmt.Sprintf("lognormal %v + %v", sd, shift),
		func(p float64) float64 { return shift + math.Exp(sd*dist.NormalQuantile(p)) }, shift + math.Exp(sd*sd/2)}
}

func normal(mean float64) shape {
	return shape{fmt.Sprintf("normal, mean %v sd", mean),
		func(p float64) float64 { return mean + dist.NormalQuantile(p) }, mean}
}

// tabulated is the population of some values.
func tabulated(name string, values []float64) shape {
	sorted := slices.Sorted(slices.Values(values))
	n := float64(len(sorted))
	return shape{name, func(p float64) float64 { return sorted[int(p*n)] }, floats.Sum(sorted) / n}
}

func generated(name string, value func(r *rand.Rand) float64) shape {
	r := rng.New(1, name, 0)
	values := make([]float64, 200_000)
	for i := range values {
		values[i] = value(r)
	}
	return tabulated(name, values)
}

func (s shape) simulate(t testing.TB, n, trials int, hidden float64, twoLimits bool) *limitTally {
	d := simpleDomain(t, equalWeights(n))
	r := rng.New(uint64(n), s.name, int(100*hidden))
	limit := math.Inf(-1)
	if hidden > 0 {
		limit = s.quantile(hidden)
	}
	c := &limitTally{}
	for range trials {
		y := make([]float64, n)
		for i := range y {
			y[i] = s.quantile(r.Float64())
		}
		c.add(d, y, s.mean, limit, s.quantile(0.9), twoLimits)
	}
	return c
}

func TestUpperLimitHoldsOnSkewedValuesAndIsTightOnNormalOnes(t *testing.T) {
	reference.Slow(t)
	for _, n := range []int{20, 60} {
		for _, hidden := range []float64{0, 0.25, 0.5} {
			for sd, least := range map[float64]float64{1: 0.94, 1.5: 0.90} {
				c := lognormal(sd, 0).simulate(t, n, 1000, hidden, false)
				if !c.holds(c.upper, least) || !c.holds(c.lower, 0.95) || sd > 1 && !c.holds(c.warned, 0.75) {
					t.Errorf("log sd %v, %d sites, %v hidden: %v", sd, n, hidden, c)
				}
			}
		}
		for _, mean := range []float64{0, 3, 10} {
			c := normal(mean).simulate(t, n, 500, 0, false)
			if c.reach() > 1.2 || !c.holds(c.upper, 0.95) || c.warned > 0.05*c.trials {
				t.Errorf("normal with mean %v, %d sites: %v", mean, n, c)
			}
		}
	}
}

// TestLimitStudy prints the tables of docs/methods/limits.md.
func TestLimitStudy(t *testing.T) {
	if *studyTrials == 0 {
		t.Skip("give -trials to run the study")
	}
	fmt.Println("| Population | Sites | Non-detects | Upper | Lower | Share's upper | Reach | Warned |")
	mixture := func(share, factor float64) func(r *rand.Rand) float64 {
		return func(r *rand.Rand) float64 {
			if r.Float64() < share {
				return factor * math.Exp(0.5*r.NormFloat64())
			}
			return math.Exp(0.5 * r.NormFloat64())
		}
	}
	for k, s := range []shape{
		lognormal(1, 0), lognormal(1.5, 0), normal(0), normal(2), normal(3), normal(10),
		lognormal(0.5, 0), lognormal(2, 0), lognormal(1, 5),
		generated("gamma 0.5", func(r *rand.Rand) float64 { return math.Pow(r.NormFloat64(), 2) }),
		generated("gamma 2", func(r *rand.Rand) float64 { return r.ExpFloat64() + r.ExpFloat64() }),
		generated("20% ten times as high", mixture(0.2, 10)), generated("5% twenty times as high", mixture(0.05, 20)),
	} {
		t.Run(s.name, func(t *testing.T) {
			for _, n := range []int{20, 60} {
				for _, hidden := range []float64{0, 0.25, 0.5} {
					if hidden == 0 || k < 2 || hidden == 0.25 && k > 5 {
						c := s.simulate(t, n, *studyTrials, hidden, hidden == 0.25)
						fmt.Printf("| %s | %d | %v | %v |\n", s.name, n, hidden, c)
					}
				}
			}
		})
	}
	t.Run("frames", limitsOnFrames)
}

func limitsOnFrames(t *testing.T) {
	for _, file := range [][2]string{{"grdVoorst", "z"}, {"grdKandahar", "poppy"}} {
		table := reference.CSV(t, reference.Open(t, "brus/"+file[0]+".csv"))
		w := &world{x: table.Find("s1").Values, y: table.Find("s2").Values}
		w.addDesignVariables(rng.New(1, file[0], 0))
		for _, s := range []setting{{name: "SRS", method: design.SRS}, {name: "GRTS", method: design.GRTS},
			{name: "GRTS, unequal", method: design.GRTS, unequal: true}} {
			for _, n := range []int{20, 60} {
				for _, hidden := range []float64{0, 0.3} {
					c := s.limits(t, w, table.Find(file[1]).Values, n, hidden)
					fmt.Printf("| %s, %s | %d | %v | %v |\n", file[0], s.name, n, hidden, c)
				}
			}
		}
	}
}

func (s setting) limits(t testing.TB, w *world, values []float64, n int, hidden float64) *limitTally {
	whole := tabulated("", values)
	draw := s.sampler(t, w, n)
	r := rng.New(uint64(n), s.name, 0)
	c := &limitTally{}
	for range *studyTrials / 4 {
		units, sample := draw(r)
		y := make([]float64, n)
		for k, i := range units {
			y[k] = values[i]
		}
		method := estimate.Calibrated
		if s.name == "SRS" {
			method = estimate.SRSCalibrated
		}
		d := newEstimator(t, newSurvey(t, sample), method).All()
		c.add(d, y, whole.mean, whole.quantile(hidden), whole.quantile(0.9), hidden > 0)
	}
	return c
}
