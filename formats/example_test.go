package formats_test

import (
	"fmt"

	"quadrat/formats"
)

// The delimiter, the decimal comma and the coordinate columns are all guessed.
func ExampleRead() {
	file := []byte("lake;lon;lat;depth\nAnnecy;6,17;45,85;82,5\nBourget;5,87;45,73;145\n")
	reading, err := formats.Read("lakes.csv", file, formats.Options{})
	if err != nil {
		panic(err)
	}
	lakes := reading.Frame
	fmt.Println(lakes.Find("depth").Values, lakes.Geometry.Kind, lakes.Geometry.X, lakes.Geometry.CRS)
	// Output: [82.5 145] points [6.17 5.87] EPSG:4326
}
