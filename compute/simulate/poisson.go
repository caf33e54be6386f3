package simulate

import (
	"math"
	"math/rand/v2"
)

// Poisson draws a count with the given mean, in constant expected time: by inversion below 10, and
// otherwise by Hörmann's (1993) transformed rejection.
func Poisson(r *rand.Rand, mean float64) float64 {
	switch {
	case !(mean > 0):
		return 0
	case mean < 10:
		count, mass := 0.0, math.Exp(-mean)
		for u := r.Float64() - mass; u > 0 && mass > 0; u -= mass {
			count++
			mass *= mean / count
		}
		return count
	case mean > 1e12:
		// The rejection test would be lost in rounding, and the normal limit is as good as exact.
		return math.Round(mean + math.Sqrt(mean)*r.NormFloat64())
	}
	b := 0.931 + 2.53*math.Sqrt(mean)
	a := -0.059 + 0.02483*b
	for {
		u, v := r.Float64()-0.5, r.Float64()
		edge := 0.5 - math.Abs(u)
		count := math.Floor((2*a/edge+b)*u + mean + 0.43)
		if edge >= 0.07 && v <= 0.9277-3.6224/(b-2) {
			return count
		}
		if count < 0 || edge < 0.013 && v > edge {
			continue
		}
		logFactorial, _ := math.Lgamma(count + 1)
		if math.Log(v*(1.1239+1.1328/(b-3.4))/(a/(edge*edge)+b)) <= count*math.Log(mean)-mean-logFactorial {
			return count
		}
	}
}
