package svg

import (
	"fmt"
	"math"
	"strings"
)

// Grey is for what is missing or in the background.
const Grey = "#8b949e"

// Categories is the number of different category colours.
const Categories = 8

// Colour is the i-th colour for categories, from Okabe and Ito's palette for colour-blind readers
// with a violet in place of black. Each shows on light and dark.
func Colour(i int) string {
	return [Categories]string{"#1f7fc4", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a68c7", "#c9bd2c"}[i%Categories]
}

// ColourOf is Colour, except that the usual condition classes and site statuses always look the same.
func ColourOf(category string, i int) string {
	switch strings.ToLower(category) {
	case "good", "sampled":
		return Colour(0)
	case "fair", "non-target":
		return Colour(1)
	case "poor", "no access":
		return Colour(5)
	case "not evaluated":
		return Grey
	}
	return Colour(i)
}

// Ramp is the colour a fraction t along viridis, from light to dark, or along orange–purple through
// a pale middle when the values diverge.
func Ramp(t float64, diverging bool) string {
	stops := [5][3]float64{{240, 222, 60}, {94, 201, 98}, {33, 145, 140}, {59, 82, 139}, {88, 28, 112}}
	if diverging {
		stops = [5][3]float64{{94, 60, 153}, {178, 171, 210}, {226, 224, 220}, {253, 184, 99}, {230, 97, 1}}
	}
	at := max(0, min(1, t)) * 4
	k := min(3, int(at))
	blend := func(channel int) int {
		return int(math.Round(stops[k][channel] + (at-float64(k))*(stops[k+1][channel]-stops[k][channel])))
	}
	return fmt.Sprintf("#%02x%02x%02x", blend(0), blend(1), blend(2))
}

// RoundStep is the largest of 1, 2 and 5 times a power of ten that is at most size.
func RoundStep(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, step := range []float64{5, 2} {
		if step*power <= size {
			return step * power
		}
	}
	return power
}
