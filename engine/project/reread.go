package project

import (
	"math"
	"slices"

	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/formats"
)

// takesMisreadRaster reports whether one of a run's files is a raster of a kind that 1.1.0 could misread.
func takesMisreadRaster(run Run, blobs Blobs) bool {
	for _, input := range run.Inputs {
		reading, err := formats.Read(input.Name, blobs[input.Checksum], formats.Options{})
		if err == nil && reading.Frame.Raster != nil && wasMisread(reading) {
			return true
		}
	}
	return false
}

func wasMisread(reading *formats.Reading) bool {
	const homolosine = "ESRI:54052"
	r := reading.Frame.Raster
	first := r.Bands[0]
	rounded := first.Type >= raster.Float32 && first.NoData != math.Floor(first.NoData) ||
		math.Abs(first.NoData) > 1e30 && math.Abs(first.NoData) != math.MaxFloat32
	return rounded || first.HasNoData && len(r.Bands) == 4 || r.CRS == homolosine ||
		slices.ContainsFunc(reading.Messages, func(m say.Message) bool {
			return m.ID == "classes-without-codes" || m.ID == "no-data-not-a-number"
		}) ||
		slices.ContainsFunc(reading.Understood, func(g formats.Guess) bool {
			return g.Value == "no-data-across-bands" || g.Value == "codes-in-other-column"
		})
}
