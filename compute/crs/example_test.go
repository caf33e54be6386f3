package crs_test

import (
	"fmt"

	"quadrat/compute/crs"
)

// UTM zone 18 has its origin where 75° W crosses the equator, and a false easting of 500 km.
func ExampleTransform() {
	degrees, err := crs.Parse("EPSG:4326")
	if err != nil {
		panic(err)
	}
	utm, err := crs.Parse("EPSG:32618")
	if err != nil {
		panic(err)
	}
	x, y := crs.Transform(degrees, utm)(-75, 45)
	fmt.Printf("%.0f %.0f\n", x, y)
	// Output: 500000 4982950
}
