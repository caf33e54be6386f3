package design

import "quadrat/compute/spatial"

// Cell is the part of the population that one site of a one-per-stratum or systematic sample stands for.
type Cell struct {
	// Size is its number of units, length or area.
	Size float64
	// Width and Height are those of the rectangle that is as spread out as the cell.
	Width, Height float64
	// Outline is what to draw on a map. It may be empty.
	Outline []spatial.Shape

	units []int
}

// Members lists the units of the cell that a site was drawn from, or is nil where there are none.
func (p *Plan) Members(s Site) []int {
	if s.Cell == nil {
		return nil
	}
	var rows []int
	for _, i := range s.Cell.units {
		rows = append(rows, p.parts[s.Stratum].row(i))
	}
	return rows
}
