package dust

import (
	"math/rand/v2"
	"slices"
)

// Urn is a draw in progress. One serves one goroutine.
type Urn struct {
	repulsion *Repulsion
	find      finder
	pushes    []push

	// weights are at most 1, and 0 for units that have been taken. total follows their sum, which was
	// last counted afresh as counted.
	weights        []float64
	total, counted float64
	// clock is Σ 1/total over the draws so far. A unit's probabilities of being drawn at each of them
	// sum to credit + weight·clock, so only a change of weight costs anything.
	clock  float64
	credit []float64
}

// NewUrn returns an urn that holds every unit.
func (p *Repulsion) NewUrn() *Urn {
	u := &Urn{repulsion: p, weights: make([]float64, p.units), credit: make([]float64, p.units)}
	if p.kept == nil {
		u.find = p.newFinder()
	}
	u.Refill()
	return u
}

// Refill puts every unit back.
func (u *Urn) Refill() {
	for i := range u.weights {
		u.weights[i] = 1
	}
	clear(u.credit)
	u.total, u.counted, u.clock = float64(len(u.weights)), float64(len(u.weights)), 0
}

// Resume gives the urn another's weights, and keeps its own tally of chances.
func (u *Urn) Resume(from *Urn) {
	u.Chances()
	copy(u.weights, from.weights)
	u.total, u.counted = from.total, from.counted
}

// Chances is, for each unit, the sum of its probabilities of being drawn at each draw since the urn
// was filled. Its expectation is the number of times the unit is drawn. The slice is the urn's own.
func (u *Urn) Chances() []float64 {
	for i, w := range u.weights {
		u.credit[i] += w * u.clock
	}
	u.clock = 0
	return u.credit
}

// sparse is the mean weight under which it is quicker to walk the weights than to try units at random.
const sparse = 1.0 / 32

// Draw takes one of the units that are left, with probability in proportion to its weight.
func (u *Urn) Draw(r *rand.Rand) int {
	u.clock += 1 / u.total
	unit := u.choose(r)
	u.Take(unit)
	return unit
}

func (u *Urn) choose(r *rand.Rand) (unit int) {
	for u.total > sparse*float64(len(u.weights)) {
		if unit = r.IntN(len(u.weights)); r.Float64() < u.weights[unit] {
			return unit
		}
	}
	left := r.Float64() * u.total
	for i, w := range u.weights {
		if w > 0 {
			if unit, left = i, left-w; left < 0 {
				break
			}
		}
	}
	return unit
}

// Take removes a unit and holds back those near it.
func (u *Urn) Take(unit int) {
	if u.find != nil {
		u.pushes = u.find(unit, u.pushes[:0])
	} else {
		u.pushes = u.repulsion.kept[unit]
	}
	lost := u.scale(push{int32(unit), 0})
	for _, p := range u.pushes {
		lost += u.scale(p)
	}
	if u.total -= lost; u.total < u.counted/4 {
		u.recount()
	}
}

func (u *Urn) scale(p push) (lost float64) {
	before := u.weights[p.unit]
	after := float64(before * float64(p.factor))
	u.weights[p.unit] = after
	u.credit[p.unit] += (before - after) * u.clock
	return before - after
}

// faintest is the least weight that a recount leaves, so that none reaches 0 by underflow.
const faintest = 1e-200

// recount scales the largest weight to 1 and sums them afresh, before rounding can build up.
func (u *Urn) recount() {
	u.Chances()
	largest := slices.Max(u.weights)
	u.total = 0
	for i, w := range u.weights {
		if w > 0 {
			u.weights[i] = max(w/largest, faintest)
			u.total += u.weights[i]
		}
	}
	u.counted = u.total
}
