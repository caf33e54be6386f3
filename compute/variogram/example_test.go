package variogram_test

import (
	"fmt"

	"quadrat/compute/variogram"
)

// Along a steady slope, half the squared difference grows as the square of the distance.
func ExampleEmpirical() {
	x := []float64{0, 1, 2, 3, 4}
	for _, bin := range variogram.Empirical(x, make([]float64, 5), x, variogram.Options{Cutoff: 3, Width: 1}) {
		fmt.Println(bin.Distance, bin.Pairs, bin.Gamma)
	}
	// Output:
	// 1 4 0.5
	// 2 3 2
	// 3 2 4.5
}
