package svg

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Grey is for what is missing or in the background.
const Grey = "#8b949e"

// Slate is for an estimate that stands for no class, so that it borrows no class's colour.
const Slate = "#6b7a90"

// Categories is the number of different category colours.
const Categories = 8

// Colour is the i-th colour for categories, from Okabe and Ito's palette for colour-blind readers
// with a violet in place of black. Each shows on light and dark.
func Colour(i int) string {
	return [Categories]string{"#1f7fc4", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a68c7", "#c9bd2c"}[i%Categories]
}

// Symbol is how a category is marked: a colour, and a shape for Path.Marker.
type Symbol struct {
	Colour string
	Shape  int
}

// The shapes of markers.
const disc, square, triangle, diamond, upturned = 0, 1, 2, 3, 4

// fixedSymbols belong to what Quadrat itself says of a site, and to the usual condition classes.
// No two that share a map are alike, and FreeSymbol gives none of them.
var fixedSymbols = map[string]Symbol{
	"base": {Colour(5), disc}, "over": {Colour(4), square}, "near": {Colour(4), triangle}, "legacy": {Colour(6), diamond},
	"sampled": {Colour(0), disc}, "non-target": {Colour(1), upturned}, "no access": {Colour(5), diamond},
	"not evaluated": {Grey, square}, "visit next": {Colour(2), diamond},
	"to visit": {Colour(2), diamond}, "disputed": {Colour(4), square},
	"good": {Colour(0), triangle}, "fair": {Colour(1), square}, "poor": {Colour(5), upturned},
	"above the limit": {Colour(5), diamond}, "not above": {Colour(0), disc}, "not detected": {Grey, upturned},
	"right": {Colour(0), disc}, "wrong": {Colour(5), diamond},
}

// FixedSymbol is the symbol of a category that looks the same in every project.
func FixedSymbol(category string) (symbol Symbol, fixed bool) {
	symbol, fixed = fixedSymbols[strings.ToLower(category)]
	return symbol, fixed
}

// FreeSymbol is the i-th symbol for the user's own categories. Each run of Categories has every
// colour once.
func FreeSymbol(i int) Symbol {
	colour := Colour(i)
	var free []int
	for k := range Shapes {
		shape := (square + i%Categories + k) % Shapes
		if !slices.Contains(slices.Collect(maps.Values(fixedSymbols)), Symbol{colour, shape}) {
			free = append(free, shape)
		}
	}
	return Symbol{colour, free[i/Categories%len(free)]}
}

// ColourOf is Colour, except that the usual condition classes and site statuses always look the same.
func ColourOf(category string, i int) string {
	if symbol, fixed := FixedSymbol(category); fixed {
		return symbol.Colour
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
