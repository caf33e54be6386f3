package simulate

import (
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
