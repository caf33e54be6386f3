package adjust_test

import (
	"fmt"

	"quadrat/compute/adjust"
)

// The weight of a site that could not be reached goes to the sampled sites of its class.
func ExampleForNonResponse() {
	statuses := []adjust.Status{adjust.Sampled, adjust.Sampled, adjust.NoAccess}
	weights, _ := adjust.ForNonResponse([]float64{10, 10, 10}, statuses, []int32{0, 0, 0}, 1)
	fmt.Println(weights[:2])
	// Output: [15 15]
}
