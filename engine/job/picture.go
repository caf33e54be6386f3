package job

import (
	"cmp"
	"math"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
)

// pictureSide is the most cells along a side of a raster that is drawn on a map.
const pictureSide = 512

// Picture is a figure of one of a raster's bands: small, north-up and in the coordinates of Plane.
// Its band has named Classes for just the shares given, which is none for a continuous band.
func (d *Dataset) Picture(name string, b *raster.Band, shares []raster.Share) (*frame.Frame, error) {
	box := d.Plane.Bounds()
	side := max(max(box.Width(), box.Height())/pictureSide, math.Sqrt(d.Plane.TotalMeasure()/float64(d.Raster.Columns*d.Raster.Rows))/4)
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
	values, err := d.Raster.Values(b, cells)
	if err != nil {
		return nil, problem.From(err).In(d.Name)
	}
	band := raster.FromValues(b.Name, grid.Columns, values)
	for _, share := range shares {
		class := b.Class(share.Value)
		class.Name = cmp.Or(class.Name, frame.FormatNumber(class.Value))
		band.Classes = append(band.Classes, class)
	}
	return frame.OfRaster(name, &raster.Raster{Grid: grid, Bands: []*raster.Band{band}}), nil
}
