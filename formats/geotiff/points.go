package geotiff

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
)

// gridded makes a raster of rows that lie on a regular grid, such as predictions. Each column but
// the coordinates, and text that differs from row to row, becomes a band.
func gridded(f *frame.Frame) (*raster.Raster, error) {
	grid, cells, ok := f.Lattice()
	if !ok {
		return nil, problem.New("the rows do not lie one to a cell on a regular grid, so they make no raster").Fix("Write them as CSV or GeoJSON.")
	}
	r := &raster.Raster{Grid: grid}
	for _, c := range f.Columns {
		if slices.Contains([]string{"x", "y", "row", "col", "lon_wgs84", "lat_wgs84"}, strings.ToLower(c.Name)) || len(c.Levels) > 255 {
			continue
		}
		values := slices.Repeat([]float64{math.NaN()}, grid.Columns*grid.Rows)
		numbers, classes := c.BandValues()
		for i, cell := range cells {
			values[cell.Row*grid.Columns+cell.Column] = numbers[i]
		}
		b := raster.FromValues(c.Name, grid.Columns, values)
		b.Classes, b.Text = classes, classes != nil
		r.Bands = append(r.Bands, b)
	}
	if len(r.Bands) == 0 || len(r.Bands) > mostBands {
		return nil, problem.New("a raster needs from 1 to %d columns besides the coordinates", mostBands).Fix("Write the table as CSV or GeoJSON.")
	}
	return r, nil
}
