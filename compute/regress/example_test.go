package regress_test

import (
	"fmt"

	"quadrat/compute/linalg"
	"quadrat/compute/regress"
)

// A robust fit discounts the one value that is far off the line y = 1 + 2x.
func ExampleFit() {
	y := []float64{1.1, 2.9, 5.1, 6.9, 9.1, 10.9, 13.1, 14.9, 17.1, 60}
	x := linalg.NewMatrix(len(y), 2)
	for i := range y {
		copy(x.Row(i), []float64{1, float64(i)})
	}
	for _, psi := range []regress.Psi{regress.LeastSquares, regress.Huber} {
		model, err := regress.Fit(x, y, regress.Loss{Psi: psi})
		if err != nil {
			panic(err)
		}
		fmt.Printf("%s: slope %.1f\n", psi, model.Coefficients[1])
	}
	// Output:
	// ls: slope 4.2
	// huber: slope 2.0
}
