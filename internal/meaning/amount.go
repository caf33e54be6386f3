package meaning

import (
	"quadrat/compute/words"
	"quadrat/internal/base/unit"
)

// Amount writes a length or an area in the unit that is Suited to the whole that it is part of, as in "52.4 ha".
// Every sentence about one frame then has one unit.
func Amount(from unit.Size, size, whole float64) string {
	to := Suited(from, whole)
	return words.Number(size*from.Factor/to.Factor) + " " + to.Name
}

// Length is Amount for metres.
func Length(metres, whole float64) string {
	from, _ := unit.SizeOf("m")
	return Amount(from, metres, whole)
}

// Area is Amount for square metres.
func Area(squareMetres, whole float64) string {
	from, _ := unit.SizeOf("m2")
	return Amount(from, squareMetres, whole)
}
