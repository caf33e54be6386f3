package wire

import (
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats/geotiff"
	"quadrat/formats/intake"
)

// rasterMark may come before the byte that says whether a frame has a geometry. A GeoTIFF follows,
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

// raster is nil for a frame that has none.
func (r *reader) raster() *raster.Raster {
	if len(r.data) == 0 || r.data[0] != rasterMark {
		return nil
	}
	r.take(1)
	system, band := r.text(), r.text()
	f, err := geotiff.Read(geotiff.Files{TIFF: r.take(r.count(1))}, &intake.Job{Options: intake.Options{CRS: "none"}})
	if !r.require(err == nil) {
		return nil
	}
	f.Raster.CRS, f.Raster.Bands[0].Name = system, band
	return f.Raster
}
