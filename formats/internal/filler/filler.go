// Package filler finds the numbers that stand for no data in a raster that does not declare them.
package filler

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/formats/intake"
)

// usual are the fillers of common programs, and the extremes of the types of cell.
var usual = []float64{
	-999, -9999, -99999, -999999, -32767, -32768, 32767, 65535, math.MinInt32, math.MinInt32 + 1, math.MaxInt32,
	math.MaxUint32, math.MinInt64,
}

// search gathers the fillers among a band's values.
type search struct {
	band  *raster.Band
	found []float64
	// least and most bound the other values, as they are stored, and 0.
	least, most float64
}

// stored undoes the band's scale.
func (s *search) stored(v float64) float64 {
	if s.band.Scale == 0 {
		return v
	}
	return math.Round((v - s.band.Offset) / s.band.Scale)
}

func (s *search) add(values []float64) {
	const mostFound, huge = 4, 1e30
	for _, v := range values {
		switch stored := s.stored(v); {
		case !(stored < s.least || stored > s.most) || slices.Contains(s.found, v):
		case len(s.found) < mostFound && (math.Abs(stored) > huge || slices.Contains(usual, stored)):
			s.found = append(s.found, v)
		default:
			s.least = min(s.least, stored)
			s.most = max(s.most, stored)
		}
	}
}

// warn names each filler that stands apart from the other values. Among ocean depths, -999 does not.
func (s *search) warn(job *intake.Job) {
	for _, v := range s.found {
		if half := s.stored(v) / 2; half >= s.least && half <= s.most {
			continue
		}
		text := strconv.FormatFloat(v, 'g', -1, 64)
		if math.Abs(v) < 1e15 {
			text = strconv.FormatFloat(v, 'f', -1, 64)
		}
		job.Say(say.Warning("missing-code-as-number", "Column %q has cells of %s, which often means no data but "+
			"counts here as a number.%> If it means missing, say so%s.", say.Column(s.band.Name), say.Text(text),
			say.Set("na", text)))
	}
}

// FlagValues warns of the fillers in a grid's one column.
func FlagValues(values []float64, job *intake.Job) {
	s := search{band: &raster.Band{Name: "value"}}
	s.add(values)
	s.warn(job)
}

// FlagRaster warns of the fillers in a raster from a file of so many bytes. It searches a small one
// whole, and a large one in windows from one corner to the opposite.
func FlagRaster(r *raster.Raster, fileBytes int, job *intake.Job) {
	const searched, fewestWindows, fewestBands = 1 << 22, 3, 4
	bands := r.Bands[:min(len(r.Bands), max(fewestBands, searched/(r.Columns*r.Rows*len(r.Bands))))]
	for _, b := range bands {
		stripe := r.Columns * min(r.Rows, b.StripeRows)
		// A stripe that is vastly larger than its file is nearly all left out, and not worth its memory.
		if b.Type.Size() == 1 || stripe*b.Type.Size()*len(r.Bands) > 1<<18+300*fileBytes {
			continue
		}
		stripes := (r.Rows + b.StripeRows - 1) / b.StripeRows
		windows := min(stripes, max(fewestWindows, searched/stripe))
		width := min(r.Columns, max(1, r.Columns*searched/(stripe*windows)))
		reader := r.Reader(b)
		s := search{band: b}
		for k := range windows {
			top := k * (stripes - 1) / max(1, windows-1) * b.StripeRows
			left := k * (r.Columns - width) / max(1, windows-1)
			reader.Narrow(left, left+width)
			for row := top; row < min(r.Rows, top+b.StripeRows); row++ {
				values, err := reader.Row(row)
				if err != nil {
					return // The command that reads those cells reports it.
				}
				s.add(values)
			}
		}
		s.warn(job)
	}
}
