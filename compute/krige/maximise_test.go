package krige

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/search"
	"quadrat/compute/variogram"
)

var fits = flag.Int("fits", 48, "data sets for each family and size in the test of the likelihood search")

// field simulates a model at n random places in the unit square.
func field(n int, m variogram.Model, index int) (Units, []float64) {
	random := rng.New(1, "field", index)
	u, z := Units{X: make([]float64, n), Y: make([]float64, n)}, make([]float64, n)
	for i := range z {
		u.X[i], u.Y[i], z[i] = random.Float64(), random.Float64(), random.NormFloat64()
	}
	var c linalg.Cholesky
	c.FactorRows(n, func(i int, row []float64) {
		linalg.Distances(row, u.X[i], u.Y[i], u.X, u.Y)
		m.Covariances(row, row)
		row[i] = m.Sill()
	})
	c.MulLower(z)
	return u, z
}

// exhaustive is the least −2 log L found by a fine grid, polished by a simplex from every dip.
func exhaustive(l *likelihood) float64 {
	s := l.surface()
	var profile []trial
	for u := s.lo[logRange]; u < s.hi[logRange]; u += 0.1 + 0.4*max(0, min(1, u-1)) {
		var column []trial
		for _, v := range []float64{-5, -3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 4, 6, 9, 13} {
			column = append(column, s.try(point{u, v}))
		}
		sortByValue(column)
		profile = append(profile, column[0])
	}
	best, starts := l.independent(), dips(profile)
	for _, start := range starts[:min(4, len(starts))] {
		best = min(best, search.NelderMead(func(x []float64) float64 { return s.try(point(x)).value }, start.at[:], 0.1, 1e-5, 200).Value)
	}
	return best
}

// The data run from noise to strong pattern, normal and skewed. A miss of 1 in −2 log L is well
// inside a likelihood-ratio interval, whose edge is at 3.84.
func TestSearchReachesTheGlobalOptimum(t *testing.T) {
	sizes, count := []int{50}, *fits
	if count > 48 {
		sizes = []int{20, 50, 150}
	} else if testing.Short() {
		count = 8
	}
	var all, slight, large float64
	for _, family := range variogram.Families() {
		for _, n := range sizes {
			misses, evaluations := make([]float64, count), 0
			for i := range misses {
				share := []float64{0, 0.5, 0.9, 0.99}[i%4]
				sites, z := field(n, variogram.Model{Family: family, Nugget: 1 - share, PartialSill: share, Range: []float64{1.4, 0.3, 0.7}[i%3] / family.Reach()}, i)
				for k := 0; i%8 >= 4 && k < n; k++ {
					z[k] = math.Exp(z[k])
				}
				fit := estimate(t, sites, z, Options{Family: family})
				misses[i], evaluations = fit.Minus2LogLik-exhaustive(&fit.likelihood), evaluations+fit.Evaluations
			}
			slices.Sort(misses)
			over := func(limit float64) int { at, _ := slices.BinarySearch(misses, limit); return len(misses) - at }
			t.Logf("%s, n = %d: of %d fits %d miss by 0.01, %d by 0.1 and %d by 1 (worst %.2g); %d evaluations a fit",
				family, n, count, over(0.01), over(0.1), over(1), misses[count-1], evaluations/count)
			all, slight, large = all+float64(count), slight+float64(over(0.01)), large+float64(over(1))
		}
	}
	// The rates are those measured on 1,500 fits, and a count may be two standard errors above them.
	most := func(rate float64) float64 { return all*rate + 2*math.Sqrt(all*rate*(1-rate)) }
	if slight > most(32.0/1500) || large > most(4.0/1500) {
		t.Errorf("of %v fits, %v miss by 0.01 and %v by 1", all, slight, large)
	}
}

func BenchmarkREML(b *testing.B) {
	for _, n := range []int{50, 200, 1000} {
		sites, z := field(n, variogram.Model{Nugget: 1, PartialSill: 1, Range: math.Sqrt2 / 3}, 0)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var fit Fit
			for b.Loop() {
				if err := fit.Estimate(sites, z, Options{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(fit.Evaluations), "evaluations")
		})
	}
}
