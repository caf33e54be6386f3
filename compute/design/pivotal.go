package design

import "math/rand/v2"

// LPM1 is the first local pivotal method (Grafström, Lundström and Schelin 2012): two units that are
// each other's nearest neighbours compete for their joint probability, until all are decided. A
// draw is O(N log N).
func LPM1(p Population, n int) (Sampler, error) {
	return newLocal(p, n, func(p *shrinkingTree) { p.compete(1, true) })
}

// LPM2 is the second local pivotal method: a random unit competes with its nearest neighbour.
func LPM2(p Population, n int) (Sampler, error) {
	return newLocal(p, n, func(p *shrinkingTree) { p.compete(1, false) })
}

// local is a method that decides units by moving probability between neighbours.
type local struct {
	units  *units
	space  *space
	decide func(*shrinkingTree)
}

func newLocal(p Population, n int, decide func(*shrinkingTree)) (Sampler, error) {
	u, err := newUnits(p, n)
	if err != nil {
		return nil, err
	}
	s, err := newSpace(u, p.Covariates)
	if err != nil {
		return nil, err
	}
	return &local{u, s, decide}, nil
}

func (l *local) Draw(r *rand.Rand) []Site {
	p := newShrinkingTree(l.space, r)
	l.decide(p)
	return l.units.sites(p.chosen(), r)
}

// cachedUnits is about how many units fit in the processor's cache.
const cachedUnits = 1 << 15

// compete pivots until only so many units are left undecided. Whichever pairs meet, each unit's
// expected probability stays as it was.
func (p *shrinkingTree) compete(left int, mutual bool) {
	for p.live > max(left, cachedUnits) {
		before := p.live
		if p.sweep(left, mutual); !p.tidy() && before-p.live < before/100 {
			break
		}
	}
	last := -1
	for refused := 0; p.live > left; {
		i := p.someone()
		j, squared := p.nearest(i)
		if mutual && !p.isNearest(j, squared) {
			// Where gaps only widen, few pairs are mutual: go to one instead of waiting to hit it.
			if refused++; refused < 64 && (last < 0 || refused < 4) {
				continue
			}
			i, j = p.mutualPair(i, last)
			last = i
		}
		if refused = 0; last == i || last == j {
			last = p.pivot(i, j)
		} else {
			p.pivot(i, j)
		}
		if p.tidy() {
			last = -1
		}
	}
}

// sweep gives a random fifth of the units their turn, in the order they lie in memory. On a frame
// too large for the cache that is several times faster than jumping about.
func (p *shrinkingTree) sweep(left int, mutual bool) {
	for i := p.r.IntN(8); i < len(p.rows) && p.live > left; i += 1 + int(p.r.Uint64()%8) {
		if !p.undecided(i) {
			continue
		}
		if j, squared := p.nearest(i); !mutual || p.isNearest(j, squared) {
			p.pivot(i, j)
		}
	}
}

// isNearest reports whether unit j has no neighbour nearer than the given squared distance.
func (p *shrinkingTree) isNearest(j int, squared float64) bool {
	_, own := p.nearest(j)
	return own >= squared
}

// mutualPair follows nearest neighbours until two are each other's, from last if there is one.
func (p *shrinkingTree) mutualPair(i, last int) (int, int) {
	if last >= 0 {
		i = last
	}
	j, squared := p.nearest(i)
	for {
		k, next := p.nearest(j)
		if next >= squared {
			return i, j
		}
		i, j, squared = j, k, next
	}
}

// pivot moves probability between two units until one is decided (Deville and Tillé 1998). It
// returns the other, or −1 if that is decided too.
func (p *shrinkingTree) pivot(i, j int) int {
	a, b := p.chance[i], p.chance[j]
	high, low, first := a+b, 0.0, a/(a+b)
	if high > 1 {
		high, low, first = 1, a+b-1, (1-b)/(2-a-b)
	}
	if p.r.Float64() >= first {
		i, j = j, i
	}
	p.set(i, high)
	p.set(j, low)
	switch {
	case p.undecided(i):
		return i
	case p.undecided(j):
		return j
	}
	return -1
}
