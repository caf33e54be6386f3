package krige

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// curve is a covariance as a + bu + cu² across each of a histogram's bins, after one for pairs that are
// together. Looking it up takes under half the time of a root and an exponential.
type curve [1 + octaves<<binBits][4]float64

// worthCurve is the count of pairs that repays making a curve.
const worthCurve = 100_000

// newCurve interpolates at the nodes of the histogram's rule, to within 2·10⁻⁹ of an exponential's sill.
func newCurve(m variogram.Model) *curve {
	// Distances double from each two octaves to the next.
	const period = 2 << binBits
	var nodes, values [3 * period]float64
	for k := range period {
		from, width := binAt(k)
		for node := range 3 {
			nodes[3*k+node] = math.Sqrt(from + width*(0.5+nodeOffset*float64(node-1)))
		}
	}
	c := &curve{{m.PartialSill}}
	for first := 0; first < len(c)-1; first += period {
		m.Covariances(values[:], nodes[:])
		linalg.AddScaled(nodes[:], 1, nodes[:])
		for k := range period {
			_, width := binAt(first + k)
			low, middle, high, per := values[3*k], values[3*k+1], values[3*k+2], 1/width
			slope, bend := (high-low)*(0.5/nodeOffset), (high+low-2*middle)*(0.5/nodeOffset/nodeOffset)
			c[1+first+k] = [4]float64{middle - slope/2 + bend/4, (slope - bend) * per, bend * per * per}
		}
	}
	return c
}

// sharedByCurve is each place's covariance with a target that has no clusters. It reports false if a place is
// beyond the curve's end.
func (t *Target) sharedByCurve(sums []float64, m variogram.Model, places Units) bool {
	m.Range /= t.size
	c, box := newCurve(m), frame.BoxOf(t.units.x, t.units.y)
	for k := range sums {
		x, y := t.shrink(places.X[k], places.Y[k])
		if !(frame.Distance(max(x-box.MinX, box.MaxX-x), max(y-box.MinY, box.MaxY-y)) < 0.999) {
			return false
		}
		sums[k] = lookUpPairs(c, t.units.x, t.units.y, t.units.b, x, y)
	}
	return true
}
