package fieldwork

import (
	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// withUnitOfSizes withdraws the unit that the sites state when the sizes that were typed may be in another.
func (a *adjustment) withUnitOfSizes(table *frame.Frame) *frame.Frame {
	own, stated := sitefile.UnitOf(a.Frame)
	drawn := a.file.Extent(a.weight).Frame
	if !stated || drawn == 0 {
		return table
	}
	typed, explained := own.Explaining(drawn, a.frameSize, 0.01)
	if explained && typed.Factor != own.Factor || max(drawn/a.frameSize, a.frameSize/drawn) > farApart {
		return table.With(sitefile.UnitColumns(unit.Size{}, table.Len())...)
	}
	return table
}
