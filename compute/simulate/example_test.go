package simulate_test

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
)

// Places a tenth of the range apart are correlated by exp(−0.1).
func ExampleField() {
	field, err := simulate.NewField([]float64{0, 100}, []float64{0, 0}, variogram.Exponential, 1000)
	if err != nil {
		panic(err)
	}
	var first, second []float64
	for trial := range 1000 {
		values := field.Draw(rng.New(1, "example", trial))
		first, second = append(first, values[0]), append(second, values[1])
	}
	fmt.Printf("%.1f\n", stat.Correlation(first, second, nil))
	// Output: 0.9
}
