package design_test

import (
	"fmt"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func ExampleGRTS() {
	lakes := frame.NewPoints([]float64{0, 1, 0, 1, 8, 9, 8, 9}, []float64{0, 0, 1, 1, 8, 8, 9, 9})
	sampler, err := design.GRTS(design.Population{Geometry: lakes}, 2)
	if err != nil {
		fmt.Println(err)
		return
	}
	sites := sampler.Draw(rng.New(1, "example", 0))
	fmt.Println("weight:", 1/sites[0].IP)
	fmt.Println("one in each cluster:", sites[0].Unit/4 != sites[1].Unit/4)
	// Output:
	// weight: 4
	// one in each cluster: true
}
