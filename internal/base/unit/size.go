// Package unit is the one table of units: those that a frame is measured in, and those of measured values.
package unit

import "slices"

// Lengths in metres, and areas in square metres.
const (
	Kilometre       = 1e3
	Foot            = 0.3048
	Mile            = 1609.344
	Hectare         = 1e4
	SquareKilometre = 1e6
	Acre            = 4046.8564224
	SquareMile      = Mile * Mile
)

// Dimension is what a frame's size measures.
type Dimension int

// The dimensions.
const (
	Count Dimension = iota
	Length
	Area
)

// Size is a unit that a frame, and so a site's weight, is measured in. The zero Size is an unknown unit.
type Size struct {
	// Code is how files and flags spell it, and Name how a sentence does.
	Code, Name string
	Dimension  Dimension
	// Factor is its size in metres or square metres. That of a count is 1.
	Factor float64
}

// Sizes lists the units of length and area, the smallest metric one of each first.
func Sizes() []Size {
	return []Size{
		{"m", "m", Length, 1},
		{"km", "km", Length, Kilometre},
		{"mi", "miles", Length, Mile},
		{"m2", "m²", Area, 1},
		{"ha", "ha", Area, Hectare},
		{"km2", "km²", Area, SquareKilometre},
		{"acres", "acres", Area, Acre},
		{"mi2", "square miles", Area, SquareMile},
	}
}

// SizeOf finds a unit of length or area by its code.
func SizeOf(code string) (Size, bool) {
	sizes := Sizes()
	if at := slices.IndexFunc(sizes, func(size Size) bool { return size.Code == code }); at >= 0 {
		return sizes[at], true
	}
	return Size{}, false
}
