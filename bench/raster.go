package main

import (
	"runtime"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/examples"
	"quadrat/formats"
)

const rasterSide = 20_000

func init() {
	addAgainst("raster: a stratified GRTS draw from 20,000 × 20,000 cells", rival{
		command: strings.Fields("gdalinfo -hist cover.tif"),
		files:   func() map[string][]byte { return map[string][]byte{"cover.tif": rasterCover()} },
	}, func(gdal float64) {
		call := job.Call{
			Command: "draw", Options: job.Options{"design": "grts", "stratum": "value", "n": "1000", "seed": "1"},
			Files: map[string]job.File{job.MainInput: {Name: "cover.tif", Data: rasterCover()}},
		}
		report("the file", float64(len(call.Files[job.MainInput].Data))/1e6, "MB")
		seconds := fastest(func() {
			runtime.GC()
			result, err := engine.Run(call)
			check(err)
			if cells := result.Table("sites").Find("frame_size").Values[0]; cells != rasterSide*rasterSide {
				panic("the raster was misread: " + result.Summary[0])
			}
		})
		reportAgainst("gdalinfo -hist", seconds, gdal, 4)
		atMost("peak memory, with the making of the file", peakMegabytes(), "MB", target(1000, 0))
	})
}

// rasterCover is the land cover round Zion, mirrored until it fills the grid, as a deflated GeoTIFF.
func rasterCover() []byte {
	zion, _ := examples.Find("zion")
	reading, err := formats.Read(zion.File, zion.Data(), formats.Options{})
	check(err)
	small := reading.Frame.Raster.Remembering(1 << 24)
	mirrored := func(k, count int) int { return min(k%(2*count), 2*count-1-k%(2*count)) }
	large := &raster.Raster{Grid: small.Window(raster.Cell{}, rasterSide, rasterSide)}
	like := *small.Bands[0]
	large.Bands = append(large.Bands, raster.Computed(like, rasterSide, func() func(int, []float64) error {
		reader := small.Reader(small.Bands[0])
		return func(row int, into []float64) error {
			values, err := reader.Row(mirrored(row, small.Rows))
			for i := range min(len(into), 2*len(values)) {
				into[i] = values[mirrored(i, len(values))]
			}
			for i := 2 * len(values); i < len(into) && err == nil; {
				i += copy(into[i:], into[:i])
			}
			return err
		}
	}))
	data, err := formats.Write("cover.tif", frame.OfRaster("", large))
	check(err)
	return data
}
