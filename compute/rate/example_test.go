package rate_test

import (
	"fmt"

	"quadrat/compute/rate"
)

// No case among 100 people examined still allows a proportion of up to 1 − 0.025^(1/100).
func ExampleExact() {
	lower, upper := rate.Exact(0, 100, 0.95, false)
	fmt.Printf("%.3f to %.3f\n", lower, upper)
	// Output: 0.000 to 0.036
}
