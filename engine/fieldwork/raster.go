package fieldwork

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/internal/thin"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// rasterHasSize reports whether a raster measures so many cells, or so much in a unit of area that draw offers.
func rasterHasSize(whole *job.Dataset, size float64) (bool, error) {
	areas, err := whole.CellAreas()
	if err != nil {
		return false, err
	}
	s, err := whole.Raster.Summarise(whole.Raster.Bands[0], areas, nil)
	if err != nil {
		return false, problem.From(err).In(whole.Name)
	}
	matches := func(measured float64) bool { return math.Abs(measured-size) <= 1e-6*size }
	inUnit := func(u unit.Size) bool { return u.Dimension == unit.Area && matches(s.Area/u.Factor) }
	return matches(float64(s.Cells)) || slices.ContainsFunc(unit.Sizes(), inUnit), nil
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
