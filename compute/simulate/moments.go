package simulate

import (
	"math"

	"quadrat/compute/dist"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// FromMoments returns the model whose response has the given mean and, on its own scale, the given
// nugget and partial sill. The variogram between those two ends is the Gaussian value's, bent a
// little by the transformation.
//
// A binary response's variance follows from its mean, so only the partial sill's share is used.
// Counts have a nugget of at least their mean, from the Poisson noise: a smaller one is raised to it.
func FromMoments(family Family, mean, nugget, partialSill float64) (Model, error) {
	m := Model{Family: family, Mean: mean, Nugget: nugget, PartialSill: partialSill}
	if err := m.check(); err != nil {
		return m, err
	}
	switch family {
	case Normal:
	case Binary:
		m.PartialSill = latentCorrelation(mean, partialSill/(nugget+partialSill))
		m.Nugget = 1 - m.PartialSill
	default:
		if family == Counts {
			nugget = max(0, nugget-mean)
		}
		// Two lognormal values have covariance mean²·(exp(c) − 1), where c is that of their logarithms.
		m.PartialSill = math.Log1p(partialSill / (mean * mean))
		m.Nugget = math.Log1p((nugget+partialSill)/(mean*mean)) - m.PartialSill
		if !(m.Nugget+m.PartialSill < mostLogVariance) {
			return m, problem.New("a mean of %s is too small for so large a variance", words.Number(mean)).For("mean").
				Fix("Check that the mean, the nugget and the partial sill are in the units of the measurements.")
		}
	}
	return m, nil
}

// mostLogVariance is a coefficient of variation of 22,000, beyond which no sample sees the mean.
const mostLogVariance = 20

// latentCorrelation is the correlation of two normal values that gives their indicators, of the
// given prevalence, the correlation wanted. With ρ = sin θ and the threshold t, the indicators have
// covariance ∫ exp(−t²/(1 + sin θ)) dθ / 2π from 0 (Sheppard's formula).
func latentCorrelation(prevalence, wanted float64) float64 {
	const steps = 2000
	const step = math.Pi / 2 / steps
	t, left := dist.NormalQuantile(prevalence), wanted*prevalence*(1-prevalence)
	for k := 0; k < steps && wanted < 1; k++ {
		slice := math.Exp(-t*t/(1+math.Sin((float64(k)+0.5)*step))) * step / (2 * math.Pi)
		if slice >= left {
			return math.Sin((float64(k) + left/slice) * step)
		}
		left -= slice
	}
	return 1
}
