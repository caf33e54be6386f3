package project

import (
	"cmp"
	"slices"

	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/formats"
)

// frameCorrections are those that depend on the rasters that a run of prepare or estimate was given.
func frameCorrections(run Run, blobs Blobs) (found []correction) {
	if !slices.Contains(firstTwo, run.Version) {
		return nil
	}
	add := func(c correction) {
		c.wrongIn = firstTwo
		c.commands = []string{run.Command}
		found = append(found, c)
	}
	rasterIn := func(flag string) *raster.Raster {
		file, given := run.Inputs[flag]
		if !given {
			return nil
		}
		reading, err := formats.Read(file.Name, blobs[file.Checksum], formats.Options{})
		if err != nil {
			return nil
		}
		return reading.Frame.Raster
	}
	const outsideFrame = "bands that counted outside a raster's frame"
	switch run.Command {
	case "estimate":
		if whole := rasterIn("frame"); whole != nil && len(whole.Bands) > 1 {
			add(correction{what: outsideFrame})
			add(correction{what: outsideFrame, refusal: "its total is not known"})
		}
	case "prepare":
		if _, attaches := run.Inputs["attach"]; attaches && rasterIn(job.MainInput) != nil {
			add(correction{what: outsideFrame, tables: []string{"frame"}, columns: []string{"*"}})
		}
		if layer := rasterIn("attach"); layer != nil && slices.ContainsFunc(layer.Bands, hasBareCodes) {
			add(correction{what: "codes of classes being averaged"})
		}
		if mask := cmp.Or(rasterIn("inside"), rasterIn("outside")); mask != nil && hadZerosInside(mask) {
			const zeros = "the zeros of a mask counting as its inside"
			add(correction{what: zeros})
			add(correction{what: zeros, refusal: "of the frame"})
		}
	}
	return found
}

// hasBareCodes tells a band whose attribute table gives neither names nor colours.
func hasBareCodes(b *raster.Band) bool {
	described := func(c raster.Class) bool { return c.Name+c.Colour != "" }
	return b.Classes != nil && !slices.ContainsFunc(b.Classes, described)
}

// hadZerosInside tells a mask of 0 alone, or of 0 and 255.
func hadZerosInside(mask *raster.Raster) bool {
	s, err := mask.Summarise(mask.Bands[0], make([]float64, mask.Rows), nil)
	return err == nil && s.Min == 0 && (s.Max == 0 || s.Max == 255 && len(s.Shares) == 2)
}
