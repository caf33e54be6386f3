package compare_test

import (
	"fmt"

	"quadrat/compute/compare"
)

// Four rehearsed surveys, of which the last one's interval missed the truth.
func ExampleSummarise() {
	outcomes := []compare.Outcome{
		{Error: 1, Covered: 1, Width: 6}, {Error: -1, Covered: 1, Width: 6},
		{Error: -3, Covered: 1, Width: 8}, {Error: 5, Covered: 0, Width: 6},
	}
	summary := compare.Summarise(outcomes, []float64{9, 9, 9, 9})
	fmt.Printf("bias %.1f, RMSE %.1f, coverage %.2f\n", summary.Bias.Value, summary.RMSE.Value, summary.Coverage.Value)
	// Output: bias 0.5, RMSE 3.0, coverage 0.75
}
