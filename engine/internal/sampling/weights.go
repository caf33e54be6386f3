package sampling

import (
	"cmp"
	"math"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// Weights is what is known of the unit that some sites' weights are in.
type Weights struct {
	// Size is the population's in that unit, as typed or as the sites carry it, or else 0. Sum is that of the weights.
	Size, Sum float64

	stated unit.Size
	// count is whether the sites say that their weights count units, and drawn whether they name their design.
	count, drawn bool
}

// WeightsOf reads what a file of sites says of a column of weights, which may be nil.
func WeightsOf(sites *sitefile.File, weight *frame.Column, size, sum float64) Weights {
	w := Weights{Size: size, Sum: sum, count: sites.Find(sitefile.Units) != nil}
	w.drawn = sites.Find(sitefile.Design) != nil
	if stated, known := sites.Unit(weight); known {
		w.stated = stated
	}
	return w
}

// Measure gives the size of a frame's parts in the unit of the weights. Extent is the whole frame.
//
// A unit that the sites state is converted exactly. Other sites are taken to count the frame's units or to be in its
// metres, whichever is nearer their size. If that misses by more than a factor of 3, another unit of length or area
// is taken where it brings the frame within the given factor of their size.
func (w Weights) Measure(f Frame, extent Part, within float64) func(Part) float64 {
	own := f.Unit()
	times := func(factor float64) func(Part) float64 { return func(p Part) float64 { return p.Size * factor } }
	count := func(p Part) float64 {
		if w.drawn && p.Size == 0 {
			return 0 // A draw leaves out the rows without a shape.
		}
		return float64(p.Units)
	}
	switch {
	case own.Converts(w.stated):
		return times(own.Factor / w.stated.Factor)
	case w.count || w.stated.Counts():
		return count
	}
	apart := func(measure func(Part) float64) float64 {
		return math.Abs(math.Log(measure(extent) / cmp.Or(w.Size, w.Sum)))
	}
	best := times(own.InPlane)
	if !w.drawn && apart(count) < apart(best) {
		best = count
	}
	least := math.Log(within)
	if apart(best) < math.Log(sameUnit) {
		return best
	}
	for _, other := range unit.Sizes() {
		// Map units may be metres, but a count of rows is no length or area.
		suits := own.Converts(other) || own.Dimension == unit.Count && own.Size != unit.Things()
		if converted := times(own.InPlane / other.Factor); suits && apart(converted) < least {
			best = converted
			least = apart(converted)
		}
	}
	return best
}

// sameUnit is the factor within which two sizes are taken to be in one unit.
const sameUnit = 3
