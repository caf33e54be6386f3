package unit

import (
	"math"
	"slices"
)

// Things is the unit of a frame that is a list: each of its rows counts one.
func Things() Size { return Size{"units", "units", Count, 1} }

// Cells is the unit of a raster whose cells all have this area in square metres, or 0 where that is not known.
func Cells(area float64) Size {
	if area > 0 {
		return Size{"cells", "cells", Area, area}
	}
	return Size{"cells", "cells", Count, 1}
}

// IsCells tells the cells of a raster, whatever their area.
func (s Size) IsCells() bool { return s.Code == Cells(0).Code }

// Counts reports whether an amount in this unit is a number of things or cells.
func (s Size) Counts() bool { return s == Things() || s.IsCells() }

// Converts reports whether an amount in this unit can be put in another.
func (s Size) Converts(to Size) bool { return s.Dimension == to.Dimension && s.Dimension != Count }

// Explaining finds the unit in which an amount of this one has the other value, to within a share of it.
func (s Size) Explaining(amount, other, within float64) (Size, bool) {
	sizes := Sizes()
	at := slices.IndexFunc(sizes, func(to Size) bool {
		return s.Converts(to) && math.Abs(amount*s.Factor/to.Factor/other-1) < within
	})
	if at < 0 {
		return Size{}, false
	}
	return sizes[at], true
}
