package fieldwork

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/internal/thin"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// rasterHasSize reports whether a raster measures so many cells, or so much in a unit of area that draw offers.
func rasterHasSize(whole *job.Dataset, size float64) (bool, error) {
	const acre, squareMile = 4046.8564224, 1609.344 * 1609.344
	areas, err := whole.CellAreas()
	if err != nil {
		return false, err
	}
	s, err := whole.Raster.Summarise(whole.Raster.Bands[0], areas, nil)
	if err != nil {
		return false, problem.From(err).In(whole.Name)
	}
	return slices.ContainsFunc([]float64{float64(s.Cells), s.Area, s.Area / 1e4, s.Area / 1e6, s.Area / acre, s.Area / squareMile},
		func(measured float64) bool { return math.Abs(measured-size) <= 1e-6*size }), nil
}

// countCells has a row for each class of the raster's band for the sites' categories, or one row if it has none.
func countCells(ctx *job.Context, data *job.Dataset, sites *frame.Frame, category *frame.Column) (*frame.Frame, func(row int) float64, error) {
	if sites.Find(sitefile.Units) == nil {
		return nil, nil, problem.New("a raster is measured in cells, and the sites' weights do not count cells").In(data.Name).For("frame").
			Fix("Leave the frame out, or type its sizes in the units of the weights.")
	}
	cells := thin.Frame{Raster: data.Raster, Measures: slices.Repeat([]float64{1}, data.Raster.Rows)}
	header, _ := frame.BandColumns(data.Raster, nil) // No cell is read.
	if c := frameCounterpart(frame.New("", header...), sites, category); c != nil {
		cells.GroupBy = append(cells.GroupBy, frame.BandOf(data.Raster, c.Name))
	}
	census, err := cells.Count(ctx.Progress)
	if err != nil {
		return nil, nil, problem.From(err).In(data.Name).For("frame")
	}
	return census.Table(data.Name), func(row int) float64 { return census.Groups[row].Measure() }, nil
}
