package dust_test

import (
	"fmt"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

// Sites repel each other, which favours the ends of a row, so the probabilities are simulated.
func ExampleNew() {
	centres := frame.NewPoints([]float64{0, 1, 2, 3, 4}, make([]float64, 5))
	repulsion := dust.ByOrder(autocorrelation.Lattice(1, 5, autocorrelation.Rook), dust.Zones{Gamma: []float64{0.8}})
	sampler, err := dust.New(centres, repulsion, 2, dust.Simulation{Runs: 2000, Seed: 1})
	if err != nil {
		panic(err)
	}
	fmt.Println(len(sampler.Draw(rng.New(1, "example", 0))), sampler.Probability[0] > sampler.Probability[2])
	// Output: 2 true
}
