package krige_test

import (
	"fmt"
	"math"

	"quadrat/compute/krige"
)

// Two of three plots in a row are counted. Under the exponential model with no nugget and a
// correlation of ½ between neighbours, the middle plot is their mean, with variance 1 − 2·½ + (1 + ¼)/2.
func ExampleFit_Predict() {
	plots, counted := krige.Units{X: []float64{0, 1, 2}, Y: []float64{0, 0, 0}}, []int{0, 2}
	known := krige.Options{Nugget: new(0.0), PartialSill: new(1.0), Range: new(1 / math.Ln2)}

	var fit krige.Fit
	if err := fit.Estimate(plots.Take(counted), []float64{4, 8}, known); err != nil {
		fmt.Println(err)
		return
	}
	total := fit.Predict(krige.NewTarget(plots, []float64{1, 1, 1}), counted)
	fmt.Printf("total %.1f, variance %.3f\n", total.Estimate, total.Variance)
	// Output: total 18.0, variance 0.625
}
