package smallarea_test

import (
	"fmt"

	"quadrat/compute/linalg"
	"quadrat/compute/smallarea"
)

// The last area has one case in two people. The model draws it towards the others' one in ten.
func Example() {
	sampler, err := smallarea.Prepare(smallarea.Model{
		Family: smallarea.Binomial,
		Cases:  []float64{9, 12, 8, 11, 10, 1},
		Size:   []float64{100, 100, 100, 100, 100, 2},
		X:      linalg.Matrix{Rows: 6, Cols: 1, Data: []float64{1, 1, 1, 1, 1, 1}},
		Priors: smallarea.DefaultPriors(),
	}, smallarea.Settings{Draws: 2000, Warmup: 300, Seed: 1})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f\n", sampler.Fit(0.95).Areas[5].Estimate)
	// Output: 0.1
}
