// Package dust draws by Arbia's (1993) dependent unit sequential technique. Units are drawn one at a
// time, each with probability in proportion to Π(1 − γ^d) over the units drawn before, where d is the
// distance to that unit and γ the autocorrelation of neighbours.
//
// Units on an edge have fewer neighbours to hold them back and are drawn more often, so inclusion
// probabilities are unequal. They have no formula and are found by simulation.
package dust

import (
	"math"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

const (
	// LargestGamma keeps every weight positive, whatever Moran's I came to.
	LargestGamma = 0.99
	// vanished is the γ^d under which a unit is left alone, as in Tadayon and Torabi's section 4.1.
	vanished = 1e-3
	// closest is the least d, so that a unit at the very place of another can still be drawn.
	closest = 0.01
	// keptPushes is how many pushes are worth keeping. Beyond it they are worked out at each draw.
	keptPushes = 8 << 20
)

// Zones gives each zone its own γ. A unit holds back only those in its own zone, so zones with
// little autocorrelation get more of the sample.
type Zones struct {
	// Gamma has a value for each zone. At 0 or below, the zone's units do not hold each other back.
	Gamma []float64
	// Of is each unit's zone, or nil when there is only one.
	Of []int32
}

func (z Zones) gamma(unit int) float64 {
	zone := int32(0)
	if z.Of != nil {
		zone = z.Of[unit]
	}
	return min(z.Gamma[zone], LargestGamma)
}

func (z Zones) same(i, j int) bool { return z.Of == nil || z.Of[i] == z.Of[j] }

// reach is the distance at which γ^d vanishes.
func (z Zones) reach(unit int) float64 {
	if gamma := z.gamma(unit); gamma > 0 {
		return math.Log(vanished)/math.Log(gamma) + 1e-9
	}
	return -1
}

// push multiplies a unit's weight. Single precision hides the last bit of a power, on which
// processors differ.
type push struct {
	unit   int32
	factor float32
}

func factor(gamma, distance float64) float32 {
	return float32(1 - math.Exp(max(distance, closest)*math.Log(gamma)))
}

// finder appends the pushes that drawing a unit gives. It has scratch space, so one serves one goroutine.
type finder func(unit int, pushes []push) []push

// Repulsion says how far each unit, once drawn, holds back the others. Goroutines may share it.
type Repulsion struct {
	units     int
	newFinder func() finder
	kept      [][]push
	// typical is the mean number of pushes that a unit gives.
	typical int
}

// ByOrder measures d as the number of steps between neighbours. Islands hold nothing back.
func ByOrder(nb autocorrelation.Neighbours, zones Zones) *Repulsion {
	return newRepulsion(len(nb), func() finder {
		walk := autocorrelation.NewWalk(nb)
		return func(unit int, pushes []push) []push {
			for order, ring := range walk.Rings(unit, int(zones.reach(unit))) {
				f := factor(zones.gamma(unit), float64(order))
				for _, j := range ring {
					if zones.same(unit, j) {
						pushes = append(pushes, push{int32(j), f})
					}
				}
			}
			return pushes
		}
	})
}

// ByDistance measures d between centres, in units of the mean distance from a centre to the nearest
// other, so that it does not depend on the map's units.
func ByDistance(centres *frame.Geometry, zones Zones) *Repulsion {
	tree := spatial.NewTree(centres.X, centres.Y)
	spacing := autocorrelation.Spacing(centres.X, centres.Y)
	return newRepulsion(centres.Len(), func() finder {
		var found []spatial.Neighbour
		return func(unit int, pushes []push) []push {
			if spacing == 0 {
				return pushes
			}
			found = tree.Within(centres.X[unit], centres.Y[unit], spacing*zones.reach(unit), found)
			for _, near := range found {
				if near.Row != unit && zones.same(unit, near.Row) {
					pushes = append(pushes, push{int32(near.Row), factor(zones.gamma(unit), near.Distance()/spacing)})
				}
			}
			return pushes
		}
	})
}

// None is the repulsion of a simple random sample of so many units.
func None(units int) *Repulsion { return &Repulsion{units: units, kept: make([][]push, units)} }

func newRepulsion(units int, newFinder func() finder) *Repulsion {
	const probes = 64
	p, find := &Repulsion{units: units, newFinder: newFinder}, newFinder()
	var pushes []push
	for k := range probes {
		pushes = find(k*units/probes, pushes[:0])
		p.typical += len(pushes)
	}
	if p.typical = (p.typical + probes - 1) / probes; p.typical > keptPushes/units {
		return p
	}
	p.kept = make([][]push, units)
	total := 0
	for unit := range p.kept {
		pushes = find(unit, pushes[:0])
		p.kept[unit] = append([]push(nil), pushes...)
		total += len(pushes)
	}
	p.typical = (total + units - 1) / units
	return p
}

// Len is the number of units.
func (p *Repulsion) Len() int { return p.units }

// IsNone reports whether no unit holds back another, which makes DUST simple random sampling.
func (p *Repulsion) IsNone() bool { return p.kept != nil && p.typical == 0 }
