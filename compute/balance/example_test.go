package balance_test

import (
	"fmt"

	"quadrat/compute/balance"
	"quadrat/compute/frame"
)

// Two sites share six lakes evenly when there is one at each end, and not when both are at one end.
func ExampleFrame_Shares() {
	lakes := balance.New(frame.NewPoints([]float64{0, 1, 2, 3, 4, 5}, make([]float64, 6)), nil)
	fmt.Printf("%.2f\n", lakes.Shares([]float64{1, 4}, []float64{0, 0}))
	fmt.Printf("%.2f\n", lakes.Shares([]float64{0, 1}, []float64{0, 0}))
	// Output:
	// [0.50 0.50]
	// [0.17 0.83]
}
