package kriging

import (
	"math"
	"sync"
	"time"

	"quadrat/compute/krige"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
)

// longWork is the exact work, in cubed sites, that is worth a forecast: a few seconds.
const longWork = 1.5e11

// forecast says how long the exact fits will take on this computer, if that is long. It is a range, because
// a search takes from half to twice its usual steps.
func (a *analysis) forecast() {
	var search, rest float64
	for _, s := range a.strata {
		if a.approximates(s) || len(s.sampled) > krige.MaxSites {
			continue
		}
		// A factoring slows as it outgrows the caches. Cross-validation costs as much as one, and each unit 3/n of one.
		n := float64(len(s.sampled))
		factoring := n * n * n * (1 + n/20000)
		for _, family := range families(a.Covariance) {
			search += a.usualFactorings(family, len(s.sampled)) * factoring
		}
		if rest += factoring; !a.TotalsOnly {
			rest += 3 * float64(len(s.unsampled)) / n * factoring
		}
	}
	if search+rest >= longWork {
		pace := factoringPace()
		a.ctx.Forecast("Exact kriging will take about " + timeSpan(pace*(search/2+rest), pace*(2*search+rest)) + " on this computer.")
	}
}

// usualFactorings is the typical count in a fit to a large sample, over simulated fields from noise to no nugget.
func (a *analysis) usualFactorings(family variogram.Family, sites int) float64 {
	options := a.options()
	options.Anisotropic = false
	count := [...]float64{1, 5, 11, 17}[options.Parameters()]
	if family == variogram.Exponential && options.Parameters() == 3 && sites > 2000 {
		count = 7
	}
	if family == variogram.Spherical && a.Range == nil {
		count += 30
	}
	if a.Anisotropy {
		count += 40
	}
	return count
}

// factoringPace times a small factoring, in seconds for each cubed site. It is repeated until a browser has
// optimised the program, which takes too long to do for every run.
var factoringPace = sync.OnceValue(func() float64 {
	const n = 700
	x, y := make([]float64, n), make([]float64, n)
	for i := range n {
		x[i], y[i] = float64(i%27), float64(i/27)
	}
	var factor linalg.Cholesky
	least := math.Inf(1)
	for begun := time.Now(); time.Since(begun) < 300*time.Millisecond; {
		start := time.Now()
		factor.FactorDistances(x, y, 1, variogram.Model{PartialSill: 0.5, Range: 9}.Covariances)
		// Some browsers' clocks tick in whole milliseconds, or more.
		least = min(least, max(time.Since(start).Seconds(), 1e-3))
	}
	return least / (n * n * n)
})

// timeSpan rounds a range of seconds outwards.
func timeSpan(least, most float64) string {
	step, size, unit := 1.0, 1.0, " seconds"
	switch {
	case least >= 60:
		size, unit = 60, " minutes"
	case least >= 10:
		step = 5
	}
	return words.Fixed(step*max(1, math.Floor(least/size/step)), 0) + " to " + words.Fixed(step*max(2, math.Ceil(most/size/step)), 0) + unit
}

// exactTime is roughly how long one exact fit and its map take in a browser. It grows as the cube of the sites.
func exactTime(sites int) string {
	seconds := 25 * math.Pow(float64(sites)/5000, 3)
	switch {
	case seconds > 100:
		return words.Fixed(seconds/60, 0) + " minutes"
	case seconds > 10:
		seconds = 5 * math.Ceil(seconds/5)
	}
	return words.Fixed(max(2, seconds), 0) + " seconds"
}
