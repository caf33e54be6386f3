package meaning

import "quadrat/internal/base/unit"

// WeightUnit reads a value of the setting wgt-units.
func WeightUnit(code string) (unit.Size, bool) {
	if code == unit.Things().Code {
		return unit.Things(), true
	}
	return unit.SizeOf(code)
}

// Suited is the unit in which to tell a frame of this size. Metres, square metres and cells give way to kilometres,
// hectares or square kilometres once the frame is that large. Any other unit was somebody's choice, and stays.
func Suited(from unit.Size, size float64) unit.Size {
	if from.Dimension == unit.Count || from.Factor != 1 && !from.IsCells() {
		return from
	}
	metric := size * from.Factor
	code := "m2"
	switch {
	case from.Dimension == unit.Length && metric >= 2*unit.Kilometre:
		code = "km"
	case from.Dimension == unit.Length:
		code = "m"
	case metric >= 1e4*unit.SquareKilometre:
		code = "km2"
	case metric >= unit.Hectare:
		code = "ha"
	}
	to, _ := unit.SizeOf(code)
	return to
}
