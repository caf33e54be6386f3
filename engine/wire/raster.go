package wire

import (
	"quadrat/compute/frame"
	"quadrat/formats/geotiff"
	"quadrat/formats/intake"
)

// rasterMark stands where a frame says whether it has a geometry. The raster follows as a GeoTIFF,
// with its coordinate system and its first band's name, which a GeoTIFF would not keep to the letter.
const rasterMark = 2

func (w *writer) raster(f *frame.Frame) {
	// A command has read every cell that it returns. Were one to fail now, the result would be refused as damaged.
	data, _ := geotiff.Write(f)
	w.data = append(w.data, rasterMark)
	w.text(f.Raster.CRS)
	w.text(f.Raster.Bands[0].Name)
	w.count(len(data))
	w.data = append(w.data, data...)
}

func (r *reader) raster(name string) *frame.Frame {
	system, band := r.text(), r.text()
	f, err := geotiff.Read(geotiff.Files{TIFF: r.take(r.count(1))}, &intake.Job{Options: intake.Options{CRS: "none"}})
	if !r.require(err == nil) {
		return frame.New(name)
	}
	f.Raster.CRS, f.Raster.Bands[0].Name = system, band
	return frame.OfRaster(name, f.Raster)
}
