package fieldwork

import (
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/engine/job"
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
