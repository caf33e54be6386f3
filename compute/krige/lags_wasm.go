//go:build go1.27 && goexperiment.simd

package krige

// between is its twin in lags_other.go, to the bit, at twice the speed that the compiler gives it.
func (h *histogram) between(one, other cloud) {
	x, y := other.x[:len(other.b)], other.y[:len(other.b)]
	for i, weight := range one.b {
		addPairs(h, x, y, other.b, one.x[i], one.y[i], weight)
	}
}

//go:noescape
func addPairs(h *histogram, x, y, b []float64, x0, y0, weight float64)

// tallyPairs and lookUpPairs have their twins there too.
//
//go:noescape
func tallyPairs(t *tallies, x, y []float64, x0, y0 float64)

//go:noescape
func lookUpPairs(c *curve, x, y, b []float64, x0, y0 float64) float64
