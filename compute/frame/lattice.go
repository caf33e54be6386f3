package frame

import (
	"math"
	"slices"

	"quadrat/compute/raster"
)

// Lattice finds the north-up grid on which the features' centres lie one to a cell, and their cells.
// It fails if there is none, or if they fill under a fiftieth of it.
func (f *Frame) Lattice() (grid raster.Grid, cells []raster.Cell, ok bool) {
	if f.Geometry == nil || f.Raster != nil || f.Len() < 2 {
		return grid, nil, false
	}
	at := f.Geometry.Centroids()
	box, dx, dy := at.Bounds(), spacing(at.X), spacing(at.Y)
	if dx == 0 {
		dx = dy
	} else if dy == 0 {
		dy = dx
	}
	columns, rows := math.Round(box.Width()/dx)+1, math.Round(box.Height()/dy)+1
	if !(columns*rows <= 50*float64(f.Len())) {
		return grid, nil, false
	}
	grid = raster.Grid{Columns: int(columns), Rows: int(rows), CRS: at.CRS, Transform: [6]float64{box.MinX - dx/2, dx, 0, box.MaxY + dy/2, 0, -dy}}
	taken := make([]bool, grid.Columns*grid.Rows)
	for i, x := range at.X {
		c := grid.CellAt(x, at.Y[i])
		centreX, centreY := grid.Centre(c)
		if c.Row < 0 || math.Abs(x-centreX) > dx/100 || math.Abs(at.Y[i]-centreY) > dy/100 || taken[c.Row*grid.Columns+c.Column] {
			return grid, nil, false
		}
		cells, taken[c.Row*grid.Columns+c.Column] = append(cells, c), true
	}
	return grid, cells, true
}

// spacing is the step of the ladder that the values stand on, allowing for their rounding, or 0 if all are equal.
func spacing(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	span, least := sorted[len(sorted)-1]-sorted[0], math.Inf(1)
	if span == 0 {
		return 0
	}
	for k := 1; k < len(sorted); k++ {
		if gap := sorted[k] - sorted[k-1]; gap > span*1e-7 {
			least = min(least, gap)
		}
	}
	steps := 0.0
	for k := 1; k < len(sorted); k++ {
		steps += math.Round((sorted[k] - sorted[k-1]) / least)
	}
	return span / steps
}

// BandValues is the column as a band holds it: its numbers, or for text codes from 1 with their names.
func (c *Column) BandValues() (values []float64, classes []raster.Class) {
	if c.IsNumeric() {
		return c.Values, nil
	}
	sorted := c.Categories()
	for k, name := range sorted.Levels {
		classes = append(classes, raster.Class{Value: float64(k + 1), Name: name})
	}
	values = make([]float64, len(sorted.Codes))
	for i, code := range sorted.Codes {
		if values[i] = float64(code + 1); code == Missing {
			values[i] = math.NaN()
		}
	}
	return values, classes
}
