package nonmeasurable_test

import (
	"fmt"

	"quadrat/compute/nonmeasurable"
	"quadrat/compute/variogram"
)

// Without spatial pattern, the total of 2 units from 4 has the textbook variance N²(1 − n/N)σ²/n.
func ExampleForecast_Average() {
	x, y := []float64{0, 1, 2, 3}, make([]float64, 4)
	forecast := nonmeasurable.NewForecast(x, y, 0, variogram.Model{Family: variogram.Exponential, Nugget: 3, Range: 1}, 0)
	found, err := forecast.Average(2, 4, func(start int) (_, _, weights []float64, err error) {
		return []float64{x[start], x[start+2]}, y[:2], []float64{2, 2}, nil
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f\n", found.Total)
	// Output: 12.0
}
