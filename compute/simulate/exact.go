package simulate

import (
	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// exact is the Cholesky factor of the whole correlation matrix.
type exact struct{ linalg.Cholesky }

// factorise replaces the factor with that of the places (x, y).
func (e *exact) factorise(x, y []float64, correlation variogram.Model) bool {
	return e.FactorDistances(x, y, 1+jitter, correlation.Covariances)
}

func (e *exact) colour(z []float64) { e.MulLower(z) }

// correlate sets dst[j] to the correlation between place j and (px, py).
func correlate(dst, x, y []float64, px, py float64, correlation variogram.Model) {
	for j := range dst {
		dst[j] = frame.Distance(px-x[j], py-y[j])
	}
	correlation.Covariances(dst, dst)
}
