package kmeans

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

func TestOneColumnKMeansIsTheBestOfAllCuts(t *testing.T) {
	for trial := range 100 {
		random := rng.New(1, "cuts", trial)
		values, weights := make([]float64, 3+random.IntN(12)), make([]float64, 15)
		for i := range values {
			values[i], weights[i] = 1e6+random.NormFloat64(), random.ExpFloat64()
		}
		slices.Sort(values)
		within := func(edges ...int) (squares float64) {
			for k := 1; k < len(edges); k++ {
				mean, mass := 0.0, slice.Sum(weights[edges[k-1]:edges[k]])
				for i := edges[k-1]; i < edges[k]; i++ {
					mean += weights[i] * values[i] / mass
				}
				for i := edges[k-1]; i < edges[k]; i++ {
					squares += weights[i] * (values[i] - mean) * (values[i] - mean)
				}
			}
			return squares
		}
		least := math.Inf(1)
		for a := 1; a < len(values); a++ {
			for b := a + 1; b < len(values); b++ {
				least = min(least, within(0, a, b, len(values)))
			}
		}
		starts := Starts(values, weights, 3)
		reference.Close(t, "sum of squares", within(0, starts[0], starts[1], len(values)), least, 1e-9)
	}
}
