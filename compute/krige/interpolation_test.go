package krige

import (
	"flag"
	"math"
	"testing"

	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

var (
	quickFits = flag.Int("quick", 120, "data sets in the test of the quick search")
	largeFits = flag.Int("large", 1, "data sets in the test of many sites")
)

// The data run from noise to no nugget, normal and skewed, scattered and on a grid, under REML and ML.
func TestQuickSearchIsAsGoodInFewerFactorings(t *testing.T) {
	t.Run("whole scan", func(t *testing.T) { compareSearches(t, Options{Quick: true}, 0.8) })
	t.Run("sparing scan", func(t *testing.T) { compareSearches(t, Options{Quick: true, Uncalibrated: true}, 0.65) })
}

func compareSearches(t *testing.T, o Options, mostFactorings float64) {
	worse, better := map[float64]float64{}, map[float64]float64{}
	var quickCount, fullCount, worst float64
	limits := []float64{0.001, 0.01, 0.1, 1}
	for i := range *quickFits {
		share := []float64{0, 0.5, 0.9, 0.2, 1}[i%5]
		model := variogram.Model{Nugget: 1 - share, PartialSill: share, Range: []float64{0.47, 0.1, 0.25}[i%3]}
		sites, z := field([]int{20, 50, 100, 200}[i/15%4], model, 10_000+i)
		for k := range z {
			if i%2 == 1 {
				z[k] = math.Exp(z[k])
			}
			if i%7 == 0 {
				sites.X[k] = math.Round(30*sites.X[k]) / 30
				sites.Y[k] = math.Round(30*sites.Y[k]) / 30
			}
		}
		o.ML = i%11 == 0
		full := estimate(t, sites, z, Options{ML: o.ML})
		quick := estimate(t, sites, z, o)
		fullCount += float64(full.Evaluations)
		quickCount += float64(quick.Evaluations)
		miss := quick.Minus2LogLik - full.Minus2LogLik
		worst = max(worst, miss)
		for _, limit := range limits {
			if !(miss <= limit) {
				worse[limit]++
			} else if miss < -limit {
				better[limit]++
			}
		}
	}
	t.Logf("worse %v, better %v, worst %.2g; %.2f of the factorings", worse, better, worst, quickCount/fullCount)
	// Either search may find a dip that the other misses, so this is a sign test.
	for _, limit := range limits[1:] {
		if worse[limit]-better[limit] > 2*math.Sqrt(worse[limit]+better[limit]) {
			t.Errorf("%v fits are worse by %v, and only %v are better", worse[limit], limit, better[limit])
		}
	}
	if quickCount > mostFactorings*fullCount {
		t.Errorf("%v factorings against %v", quickCount, fullCount)
	}
}

func TestManySitesReachTheOptimumInAFewFactorings(t *testing.T) {
	reference.Slow(t)
	total := 0
	for i := range *largeFits {
		share := []float64{0.5, 0.9, 0.2, 0.05, 0.99}[i%5]
		model := variogram.Model{Nugget: 2 - 2*share, PartialSill: 2 * share, Range: []float64{0.4, 0.05, 2}[i%3]}
		sites, z := field(manySites+1, model, i)
		for k := range z {
			if i%2 == 1 {
				z[k] = math.Exp(z[k] / 2)
			}
		}
		fit := estimate(t, sites, z, Options{})
		factorings := fit.Evaluations
		total += factorings
		newton := fit.surface().descend(trial{fit.last, fit.Minus2LogLik}, nil)
		t.Logf("%.5f above the optimum after %d factorings", fit.Minus2LogLik-newton.value, factorings)
		if fit.Minus2LogLik > newton.value+0.001 {
			t.Errorf("−2 log L = %v after %d factorings, want %v", fit.Minus2LogLik, factorings, newton.value)
		}
	}
	if total > 7**largeFits {
		t.Errorf("%d factorings in %d fits", total, *largeFits)
	}
}
