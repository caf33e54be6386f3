package wangzhu

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// band is the lower triangle of a symmetric matrix, each row from its first non-zero cell to the
// diagonal. The spherical covariance is zero beyond its range, so with the sites in order of y the
// rows are short, and a Cholesky factor has the same outline. That makes an exact field cheap
// enough to factor anew for every sample.
type band [][]float64

// sphericalCovariance has unit sill. The sites must be in order of y.
func sphericalCovariance(x, y []float64, reach float64) band {
	b, lowest := make(band, len(x)), 0
	var cells []float64
	for i := range x {
		for y[i]-y[lowest] >= reach {
			lowest++
		}
		if cap(cells)-len(cells) <= i-lowest {
			cells = make([]float64, 0, 64*(i-lowest+1))
		}
		start := len(cells)
		for j := lowest; j <= i; j++ {
			if dx, dy := x[i]-x[j], y[i]-y[j]; dx*dx+dy*dy < reach*reach {
				cells = append(cells, variogram.Spherical.Correlation(frame.Distance(dx, dy)/reach))
			} else if len(cells) > start {
				cells = append(cells, 0)
			}
		}
		b[i] = cells[start:]
	}
	return b
}

// first is the column at which row i starts.
func (b band) first(i int) int { return i + 1 - len(b[i]) }

// quadratic is wᵀBw.
func (b band) quadratic(w []float64) float64 {
	sum := 0.0
	for i, row := range b {
		sum += w[i] * (2*linalg.Dot(row, w[b.first(i):]) - row[len(row)-1]*w[i])
	}
	return sum
}

// draw overwrites the covariance with its Cholesky factor, and returns a Gaussian field that has it.
func (b band) draw(r *rand.Rand) []float64 {
	noise, field := make([]float64, len(b)), make([]float64, len(b))
	for i, row := range b {
		first, last := b.first(i), len(row)-1
		for j := first; j < i; j++ {
			above, start := b[j], max(first, b.first(j))
			row[j-first] = (row[j-first] - linalg.Dot(row[start-first:j-first], above[start-b.first(j):])) / above[len(above)-1]
		}
		row[last] = math.Sqrt(max(1e-12, row[last]-linalg.Dot(row[:last], row)))
		noise[i] = r.NormFloat64()
		field[i] = linalg.Dot(row, noise[first:])
	}
	return field
}
