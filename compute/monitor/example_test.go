package monitor_test

import (
	"fmt"

	"quadrat/compute/monitor"
)

// The trend of five yearly means.
func ExampleFitLine() {
	line, err := monitor.FitLine([]float64{0, 1, 2, 3, 4}, []float64{10, 12, 11, 14, 13}, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f a year, standard error %.2f\n", line.Slope.Estimate, line.Slope.StdError)
	// Output: 0.8 a year, standard error 0.35
}
