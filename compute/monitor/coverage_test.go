package monitor

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/dist"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

// tally counts how often intervals hold their true values.
type tally struct{ covered, trials map[string]float64 }

func newTally() tally { return tally{map[string]float64{}, map[string]float64{}} }

func (c tally) add(name string, v estimate.Interval, truth float64) {
	if c.trials[name]++; v.Lower <= truth && truth <= v.Upper {
		c.covered[name]++
	}
}

// check allows three Monte Carlo standard errors below 95%, and a cautious interval above it.
func (c tally) check(t *testing.T) {
	t.Helper()
	for name, trials := range c.trials {
		coverage := c.covered[name] / trials
		t.Logf("%s: %.3f", name, coverage)
		if coverage < 0.95-3*math.Sqrt(0.95*0.05/trials) || coverage > 0.99 {
			t.Errorf("%s covers %.3f", name, coverage)
		}
	}
}

// lakes has a patterned value in two surveys, and whether it is high.
type lakes struct {
	x, y        []float64
	value, high [2][]float64
}

const lakeCount = 1000

func newLakes() (l lakes) {
	random := rng.New(1, "lakes", 0)
	for range lakeCount {
		x, y := random.Float64(), random.Float64()
		first := math.Sin(5*x) + y + 0.8*random.NormFloat64()
		l.x, l.y = append(l.x, x), append(l.y, y)
		for k, v := range []float64{first, first + 0.3*x + 0.4*random.NormFloat64()} {
			l.value[k], l.high[k] = append(l.value[k], v), append(l.high[k], max(0, math.Copysign(1, v-1)))
		}
	}
	return l
}

func (l lakes) wave(t *testing.T, units []int, name string) Wave {
	t.Helper()
	sample := estimate.Sample{
		Weight: slices.Repeat([]float64{lakeCount / float64(len(units))}, len(units)),
		X:      slice.Take(l.x, units), Y: slice.Take(l.y, units), Design: name, Population: []float64{lakeCount},
	}
	survey, err := estimate.New(sample)
	if err != nil {
		t.Fatal(err)
	}
	estimator, err := survey.Estimator(estimate.Auto, 0.95)
	if err != nil {
		t.Fatal(err)
	}
	return Wave{sample, estimator, estimator.All()}
}

func (l lakes) draw(t *testing.T, method design.Method, n, trial int) (units []int) {
	t.Helper()
	sampler, err := method(design.Population{Geometry: frame.NewPoints(l.x, l.y)}, n)
	if err != nil {
		t.Fatal(err)
	}
	for _, site := range sampler.Draw(rng.New(1, "coverage", trial)) {
		units = append(units, site.Unit)
	}
	return units
}

func mean(values []float64) (m float64) {
	for _, v := range values {
		m += v / float64(len(values))
	}
	return m
}

func TestChangeIntervalsCover(t *testing.T) {
	reference.Slow(t)
	const n, trials = 80, 2500
	l, c := newLakes(), newTally()
	for name, method := range map[string]design.Method{"srs": design.SRS, "grts": design.GRTS} {
		for overlap, shared := range map[string]int{"all": n, "half": n / 2} {
			for trial := range trials {
				order := l.draw(t, method, 2*n-shared, trial)
				first, second := order[:n], slices.Concat(order[:shared], order[n:])
				comparison := Comparison{Waves: [2]Wave{l.wave(t, first, name), l.wave(t, second, name)}}
				for i := range shared {
					comparison.Revisits = append(comparison.Revisits, Revisit{i, i})
				}
				values := [2][]float64{slice.Take(l.value[0], first), slice.Take(l.value[1], second)}
				share, _, _ := comparison.Share([2][]float64{slice.Take(l.high[0], first), slice.Take(l.high[1], second)})
				c.add(name+", "+overlap+" revisited, mean", comparison.Mean(values).Difference, mean(l.value[1])-mean(l.value[0]))
				c.add(name+", "+overlap+" revisited, proportion", share.Difference, mean(l.high[1])-mean(l.high[0]))
			}
		}
	}
	c.check(t)
}

func TestRiskIntervalsCover(t *testing.T) {
	l, c, random := newLakes(), newTally(), rng.New(1, "risk", 0)
	response, stressor := make([]float64, lakeCount), make([]float64, lakeCount)
	var poor, all [3]float64
	for i := range response {
		s := min(2, int(2.2*l.x[i]*random.Float64()+random.Float64()))
		response[i], stressor[i] = Good, float64(s)
		if all[s]++; random.Float64() < []float64{0.55, 0.25, 0.4}[s] {
			response[i] = Poor
			poor[s]++
		}
	}
	stressed, unstressed, overall := poor[Poor]/all[Poor], poor[Good]/all[Good], (poor[0]+poor[1]+poor[2])/lakeCount
	for trial := range 1000 {
		units := l.draw(t, design.GRTS, 150, trial)
		w := l.wave(t, units, "grts")
		risk := NewRisk(w.Estimator, w.Domain, "", slice.Take(response, units), slice.Take(stressor, units))
		c.add("relative", risk.Relative, stressed/unstressed)
		c.add("attributable", risk.Attributable, 1-unstressed/overall)
		c.add("difference", risk.Difference, stressed-unstressed)
	}
	c.check(t)
}

func TestMixedTrendCoversOnTheYearsDegreesOfFreedom(t *testing.T) {
	reference.Slow(t)
	const trials = 400
	c, wald := newTally(), 0.0
	for trial := range trials {
		m, err := FitMixed(rotatingPanel(trial))
		if err != nil {
			t.Fatal(err)
		}
		margin := dist.Critical(0.95, float64(m.Years-2)) * m.Slope.StdError
		c.add("slope", estimate.Interval{Lower: m.Slope.Estimate - margin, Upper: m.Slope.Estimate + margin}, 0.5)
		if math.Abs(m.Slope.Estimate-0.5) < 1.96*m.Slope.StdError {
			wald += 1. / trials
		}
	}
	t.Logf("normal bounds: %.3f", wald)
	c.check(t)
}
