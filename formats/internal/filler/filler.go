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

// Search gathers the fillers among a band's values.
type Search struct {
	Band *raster.Band

	found []float64
	// least and most bound the other values, as they are stored, and 0.
	least, most float64
}

// stored undoes the band's scale.
func (s *Search) stored(v float64) float64 {
	if s.Band.Scale == 0 {
		return v
	}
	return math.Round((v - s.Band.Offset) / s.Band.Scale)
}

// Add looks at some values.
func (s *Search) Add(values []float64) {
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

// Warn names each filler that stands apart from the other values. Among ocean depths, -999 does not.
func (s *Search) Warn(job *intake.Job) {
	for _, v := range s.found {
		if half := s.stored(v) / 2; half >= s.least && half <= s.most {
			continue
		}
		text := strconv.FormatFloat(v, 'g', -1, 64)
		if math.Abs(v) < 1e15 {
			text = strconv.FormatFloat(v, 'f', -1, 64)
		}
		job.Say(say.Warning("missing-code-as-number", "Column %q has cells of %s, which often means no data but "+
			"counts here as a number. If it means missing, say so%s.", say.Column(s.Band.Name), say.Text(text),
			say.Set("na", text)))
	}
}
