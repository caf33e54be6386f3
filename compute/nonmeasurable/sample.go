package nonmeasurable

import (
	"math"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/variogram"
)

// Sample is the sites of a one-per-stratum or systematic sample. Its methods estimate the variance of
// Σ r, where r is weight × value for a total and weight × (value − mean) for a mean.
type Sample struct {
	X, Y, Weights []float64
	// Lags describe the strata. The paper treats a systematic grid's cells as strata.
	Lags Lags
	// Spacing is the usual distance between neighbouring sites.
	Spacing float64
	// Neighbours joins the sites of adjacent strata.
	Neighbours autocorrelation.Neighbours
	// Fraction is the share of a finite population that was sampled, or 0.
	Fraction float64

	strata []stratum
}

// reach is how many spacings of the variogram are fitted. Only distances within a stratum enter the
// variance, so in a large sample distant pairs would just pull the model away from them.
const reach = 6

// Variogram estimates the values' variogram, fits an exponential model with a nugget to its bins,
// and returns the variance that the model anticipates. The model is needed because the sample has
// few pairs as close together as the units of one stratum. It is NaN when all sites are at one place.
func (s Sample) Variogram(r []float64, estimator variogram.Estimator) float64 {
	values, options := s.binning(r, estimator)
	model, _, err := variogram.Fit(variogram.Empirical(s.X, s.Y, values, options), variogram.Exponential, variogram.Cressie)
	if err != nil {
		return math.NaN()
	}
	return s.Lags.Variance(model)
}

// Anisotropic is Variogram with a range that depends on direction. The sample must come from FromSites.
func (s Sample) Anisotropic(r []float64) float64 {
	values, options := s.binning(r, variogram.Moments)
	model, anisotropy, err := variogram.FitAnisotropic(s.X, s.Y, values, options, variogram.Exponential)
	if err != nil {
		return math.NaN()
	}
	return s.stretchedLags(anisotropy).Variance(model)
}

// binning takes the weights out of r, and says how to bin the values.
func (s Sample) binning(r []float64, estimator variogram.Estimator) ([]float64, variogram.Options) {
	values := make([]float64, len(r))
	for i := range r {
		values[i] = r[i] / s.Weights[i]
	}
	box := frame.BoxOf(s.X, s.Y)
	return values, variogram.Options{Estimator: estimator, Cutoff: min(reach*s.Spacing, frame.Distance(box.Width(), box.Height()))}
}

// Independent ignores the design: it is the variance of a simple random sample, (1 − f)·n·s²(r).
func (s Sample) Independent(r []float64) float64 {
	n, mean, squares := float64(len(r)), 0.0, 0.0
	for _, v := range r {
		mean += v / n
	}
	for _, v := range r {
		squares += (v - mean) * (v - mean)
	}
	return (1 - s.Fraction) * n * squares / (n - 1)
}

// Geary is Independent times Geary's c between neighbouring sites (D'Orazio 2003).
func (s Sample) Geary(r []float64) float64 {
	c := autocorrelation.GearyC(r, s.Neighbours)
	if math.IsNaN(c) { // r is constant
		return s.Independent(r)
	}
	return c * s.Independent(r)
}

// highestMoran keeps the correction defined and positive: on irregular neighbours I can pass 1.
const highestMoran = 0.99

// Moran is Independent times 1 + 2/ln I + 2/(1/I − 1), with I Moran's index between neighbouring
// sites (D'Orazio 2003). Without positive autocorrelation it is Independent.
func (s Sample) Moran(r []float64) float64 {
	index := min(autocorrelation.MoranI(r, s.Neighbours), highestMoran)
	if !(index > 0) {
		return s.Independent(r)
	}
	return (1 + 2/math.Log(index) + 2/(1/index-1)) * s.Independent(r)
}
