package fieldwork

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// The last two populations played no part in shaping the rule. Run with -v for the rates.
func TestOutliersAreFoundWithFewFalseAlarms(t *testing.T) {
	reference.Slow(t)
	const columns = 1000
	lognormal := func(sigma float64) func(*rand.Rand) float64 {
		return func(r *rand.Rand) float64 { return 40 * math.Exp(sigma*r.NormFloat64()) }
	}
	for _, p := range []struct {
		name string
		draw func(*rand.Rand) float64
		// alarms bounds the share of sound columns with a doubt, and found that of tenfold slips from below.
		alarms, found float64
	}{
		{"normal, CV 20%", func(r *rand.Rand) float64 { return 40 + 8*r.NormFloat64() }, 0.01, 0.95},
		{"normal about zero", func(r *rand.Rand) float64 { return r.NormFloat64() }, 0.01, 0},
		{"lognormal 0.3", lognormal(0.3), 0.01, 0.9},
		{"lognormal 0.5", lognormal(0.5), 0.01, 0.2},
		{"lognormal 1", lognormal(1), 0.01, 0},
		{"lognormal 2", lognormal(2), 0.01, 0},
		{"exponential", func(r *rand.Rand) float64 { return r.ExpFloat64() }, 0.01, 0},
		{"half at a detection limit", func(r *rand.Rand) float64 { return max(40.5, lognormal(1)(r)) }, 0.05, 0},
		{"clumped counts", func(r *rand.Rand) float64 {
			return distuv.Poisson{Lambda: 1e-9 + distuv.Gamma{Alpha: 0.5, Beta: 0.1, Src: r}.Rand(), Src: r}.Rand()
		}, 0.01, 0},
		{"Pareto 2", func(r *rand.Rand) float64 { return math.Exp(r.ExpFloat64() / 2) }, 0.1, 0},
		{"log-logistic", func(r *rand.Rand) float64 { return math.Sqrt(r.ExpFloat64() / r.ExpFloat64()) }, 0.05, 0},
		{"Weibull 0.6", func(r *rand.Rand) float64 { return math.Pow(r.ExpFloat64(), 1/0.6) }, 0.01, 0},
	} {
		for _, n := range []int{30, 200} {
			var alarms, found float64
			for k := range columns {
				r := rng.New(1, p.name, k)
				values := make([]float64, n)
				for i := range values {
					values[i] = p.draw(r)
				}
				low, high := usualRange(values)
				if slices.ContainsFunc(values, func(v float64) bool { return v != 0 && (v < low || v > high) }) {
					alarms += 1.0 / columns
				}
				values[0] *= 10
				if _, high = usualRange(values); values[0] > high {
					found += 1.0 / columns
				}
			}
			t.Logf("%-26s n = %3d: false alarms %.3f, slips found %.3f", p.name, n, alarms, found)
			if alarms > p.alarms+3*math.Sqrt(p.alarms/columns) || found < p.found {
				t.Errorf("%s, n = %d: false alarms %.3f, slips found %.3f", p.name, n, alarms, found)
			}
		}
	}
}

func TestManyValuesAtADetectionLimitAreNoOutliers(t *testing.T) {
	values := []float64{0.05, 0.05, 0.05, 40.1, 40.9, 41.3, 42.2, 43.5, 44.4, 45.8, 46.1}
	if low, _ := usualRange(values); low != 0.05 {
		t.Errorf("the usual range starts at %v", low)
	}
}

func TestTwoSlipsDoNotHideEachOther(t *testing.T) {
	values := []float64{412, 398, 4.1, 0, math.NaN()}
	for i := range 30 {
		values = append(values, 35.5+float64(i)/2)
	}
	if low, high := usualRange(values); low != 35.5 || high != 50 {
		t.Errorf("the usual range is %v to %v", low, high)
	}
}
