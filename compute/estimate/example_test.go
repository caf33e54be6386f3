package estimate_test

import (
	"fmt"

	"quadrat/compute/estimate"
)

func Example() {
	survey, err := estimate.New(estimate.Sample{Weight: []float64{10, 10, 10, 10}})
	if err != nil {
		panic(err)
	}
	estimator, err := survey.Estimator(estimate.SRS, 0.95)
	if err != nil {
		panic(err)
	}
	total := estimator.All().Total([]float64{1, 2, 3, 6})
	fmt.Printf("%.0f ± %.1f\n", total.Estimate, total.Margin)
	// Output: 120 ± 84.7
}
