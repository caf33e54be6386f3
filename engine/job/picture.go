package job

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
)

const (
	// pictureSide is the most cells along a side of a raster that is drawn on a map.
	pictureSide = 512
	// pictureBands is how many of its bands can be drawn.
	pictureBands = 12
)

// Picture is a raster as the page holds it, given its bands' summaries. Its Raster is small, north-up
// and in the coordinates of Plane, and a band of categories has a named Class for each. Its rows are
// no cells: they show forms each column's classes, or else its least and greatest values.
func (d *Dataset) Picture(name string, summaries []*raster.Summary) (*frame.Frame, error) {
	grid, cells := d.pixels()
	picture, shown, rows := &raster.Raster{Grid: grid}, make([][]float64, len(summaries)), 1
	for k, b := range d.Raster.Bands {
		var classes []raster.Class
		for _, share := range summaries[k].Classes(b) {
			class := b.Class(share.Value)
			class.Name = cmp.Or(class.Name, frame.FormatNumber(class.Value))
			classes, shown[k] = append(classes, class), append(shown[k], class.Value)
		}
		if summaries[k].Cells == 0 {
			shown[k] = []float64{math.NaN()}
		} else if classes == nil {
			shown[k] = []float64{summaries[k].Min, summaries[k].Max}
		}
		if rows = max(rows, len(shown[k])); k >= pictureBands {
			continue
		}
		values, err := d.Raster.Values(b, cells)
		if err != nil {
			return nil, problem.From(err).In(d.Name)
		}
		band := raster.FromValues(b.Name, grid.Columns, values)
		band.Classes, band.Text = classes, b.Text
		picture.Bands = append(picture.Bands, band)
	}
	f := frame.OfRaster(name, picture)
	for range rows - 1 {
		f.Geometry.EndFeature()
	}
	for k, b := range d.Raster.Bands {
		f.Columns = append(f.Columns, frame.ColumnsOfBand(b, slices.Repeat(shown[k], rows/len(shown[k])+1)[:rows])...)
	}
	return f, nil
}

// pixels is the grid of a picture, and the raster's cell under each of its own.
func (d *Dataset) pixels() (raster.Grid, []raster.Cell) {
	box, cell := d.Plane.Bounds(), math.Sqrt(d.Plane.TotalMeasure()/float64(d.Raster.Columns*d.Raster.Rows))
	side := max(max(box.Width(), box.Height())/pictureSide, cell/4)
	grid := raster.Grid{
		Columns: max(1, int(math.Round(box.Width()/side))), Rows: max(1, int(math.Round(box.Height()/side))), CRS: d.Plane.CRS,
	}
	grid.Transform = [6]float64{box.MinX, box.Width() / float64(grid.Columns), 0, box.MaxY, 0, -box.Height() / float64(grid.Rows)}
	toOwn := func(x, y float64) (float64, float64) { return x, y }
	if d.System != nil {
		toOwn = crs.Transform(d.planeSystem, d.System)
	}
	cells := make([]raster.Cell, grid.Columns*grid.Rows)
	for k := range cells {
		cells[k] = d.CellAt(toOwn(grid.Centre(raster.Cell{Column: k % grid.Columns, Row: k / grid.Columns})))
	}
	return grid, cells
}
