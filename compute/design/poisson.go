package design

import "slices"

// SCPS is spatially correlated Poisson sampling with maximal weights (Grafström 2012): units are
// decided in random order, and each passes what it gained or lost to its nearest neighbours.
//
// That takes O(N²/n). Where it would be too slow, neighbours first compete as in LPM2 until about
// 30 units are left for each site, which keeps the probabilities exact.
func SCPS(p Population, n int) (Sampler, error) {
	return newLocal(p, n, func(p *shrinkingTree) {
		if Thinned(p.live, n) {
			p.compete(max(2000, 30*n), false)
		}
		p.correlate()
	})
}

// Thinned reports whether SCPS starts with local pivots when it draws n sites from so many units.
func Thinned(units, n int) bool {
	return float64(units)*float64(units) > 4e6*float64(n) && units > max(2000, 30*n)
}

func (p *shrinkingTree) correlate() {
	var from []float64
	var outwards heap
	for p.live > 1 {
		j := p.someone()
		chance, outcome := p.chance[j], 0.0
		if p.r.Float64() < chance {
			outcome = 1
		}
		from = append(from[:0], p.place(j)...)
		p.set(j, outcome)
		outwards = append(outwards[:0], entry{0, 0})
		for left := 1.0; left > 0; {
			i := p.nextNearest(from, &outwards)
			if i < 0 {
				break
			}
			// The largest weight that keeps the neighbour's probability between 0 and 1 either way.
			weight := min(left, p.chance[i]/(1-chance), (1-p.chance[i])/chance)
			p.set(i, p.chance[i]-float64((outcome-chance)*weight))
			left -= weight
		}
		p.tidy()
	}
}

// nextNearest continues a best-first search (Hjaltason and Samet 1999). It is −1 when no unit is left.
func (p *shrinkingTree) nextNearest(from []float64, h *heap) int {
	for len(*h) > 0 {
		e := h.pop()
		if e.item < 0 {
			return int(^e.item)
		}
		at := e.item
		for b := &p.nodes[at]; b.open > 0 && b.upper != 0; b = &p.nodes[at] {
			gap, near, far := b.gap(from), at+1, b.upper
			if gap >= 0 {
				near, far = far, near
			}
			h.push(entry{max(e.squared, gap*gap), far})
			at = near
		}
		for leaf, i := &p.nodes[at], p.nodes[at].lo; leaf.open > 0 && i < leaf.hi; i++ {
			if p.undecided(int(i)) {
				h.push(entry{p.squaredFrom(from, int(i)), ^i})
			}
		}
	}
	return -1
}

// entry is a node, or the complement of a unit's position, with the least distance it can be at.
type entry struct {
	squared float64
	item    int32
}

// heap is a binary heap. The standard library's would allocate for every entry.
type heap []entry

func (h *heap) push(e entry) {
	s := slices.Grow(*h, 1)[:len(*h)+1]
	at := len(s) - 1
	for ; at > 0 && s[(at-1)/2].squared > e.squared; at = (at - 1) / 2 {
		s[at] = s[(at-1)/2]
	}
	s[at], *h = e, s
}

func (h *heap) pop() entry {
	s := *h
	top, last, at := s[0], s[len(s)-1], 0
	for child := 1; child < len(s)-1; child = 2*at + 1 {
		if s[child+1].squared < s[child].squared {
			child++
		}
		if s[child].squared >= last.squared {
			break
		}
		s[at], at = s[child], child
	}
	s[at], *h = last, s[:len(s)-1]
	return top
}
