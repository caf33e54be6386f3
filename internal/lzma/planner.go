package lzma

import (
	"math"
	"slices"
)

// node is the cheapest known way to reach a position: up to three steps from an earlier node. The
// steps that are not used have no length.
type node struct {
	price, from int
	steps       [3]step
	history     history
}

type planner struct {
	data    []byte
	finder  *finder
	coder   *coder
	history history
	nodes   [horizon + 2*longestMatch + 2]node
	// start is the position of the first node, and end the farthest node reached.
	start, end int
	steps      []step
}

// plan finds the cheapest steps from start to the next position that all paths pass through.
func (p *planner) plan(start int) []step {
	p.nodes[0], p.start, p.end = node{history: p.history}, start, 0
	for k := 0; k == 0 || k < p.end; k++ {
		n := &p.nodes[k]
		n.history = p.nodes[n.from].history
		for _, s := range n.steps {
			if s.length > 0 {
				n.history = n.history.after(s)
			}
		}
		if k == horizon {
			p.end = k
			break
		}
		if longest := max(p.offerRepeats(k), p.offerMatches(k)); longest >= niceMatch {
			p.end = k + longest
			break
		}
	}
	p.steps = p.steps[:0]
	for k := p.end; k > 0; k = p.nodes[k].from {
		for _, s := range slices.Backward(p.nodes[k].steps[:]) {
			if s.length > 0 {
				p.steps = append(p.steps, s)
			}
		}
	}
	slices.Reverse(p.steps)
	return p.steps
}

// offerRepeats offers a literal and copies at the recent distances, and returns the longest's length.
func (p *planner) offerRepeats(k int) (longest int) {
	at, h, base, c := p.start+k, p.nodes[k].history, p.nodes[k].price, p.coder
	p.offer(k, base+c.price(func() { c.write(h, oneLiteral, p.data, at) }), oneLiteral)
	p.offerResumed(k, base, step{})
	for kind, distance := range h.recent {
		if distance >= at {
			continue
		}
		whole := step{kind, commonLength(p.data, at-distance-1, at, 0, longestMatch), distance}
		if one := (step{0, 1, distance}); kind == 0 && whole.length > 0 {
			p.offer(k, base+c.price(func() { c.writeKind(h.state, one) }), one)
		}
		if whole.length >= shortestMatch {
			price := base + c.price(func() { c.writeKind(h.state, whole) })
			for n := shortestMatch; n <= whole.length; n++ {
				p.offer(k, price+c.repeatLength.prices[n], step{kind, n, distance})
			}
			p.offerResumed(k, price+c.repeatLength.prices[whole.length], whole)
			longest = max(longest, whole.length)
		}
	}
	return longest
}

// offerMatches offers copies at new distances, and returns the longest's length.
func (p *planner) offerMatches(k int) (longest int) {
	c, n := p.coder, shortestMatch
	base := p.nodes[k].price + c.price(func() { c.writeKind(p.nodes[k].history.state, step{kind: match}) })
	for _, found := range p.finder.matchesAt(p.start + k) {
		price := 0
		for first := n; n <= found.length; n++ {
			if n == first || n < shortestMatch+distanceContexts {
				price = base + c.price(func() { c.writeDistance(found.distance, n) })
			}
			p.offer(k, price+c.matchLength.prices[n], step{match, n, found.distance})
		}
		p.offerResumed(k, price+c.matchLength.prices[found.length], found)
		longest = found.length
	}
	return longest
}

// offerResumed offers a step (or none), one byte that differs, and the same copy again. Code is full
// of that pattern, and a node alone would forget the distance that makes it cheap.
func (p *planner) offerResumed(k, price int, first step) {
	at, h, c := p.start+k+first.length, p.nodes[k].history, p.coder
	if first.length > 0 {
		h = h.after(first)
	}
	if h.recent[0] >= at {
		return
	}
	again := step{0, commonLength(p.data, at-h.recent[0], at+1, 0, longestMatch), h.recent[0]}
	if again.length >= shortestMatch {
		price += c.repeatLength.prices[again.length] + c.price(func() {
			c.write(h, oneLiteral, p.data, at)
			c.writeKind(h.after(oneLiteral).state, again)
		})
		p.offer(k, price, first, oneLiteral, again)
	}
}

var oneLiteral = step{kind: literal, length: 1}

func (p *planner) offer(from, price int, steps ...step) {
	to := from
	for _, s := range steps {
		to += s.length
	}
	for ; p.end < to; p.end++ {
		p.nodes[p.end+1].price = math.MaxInt
	}
	if n := &p.nodes[to]; price < n.price {
		n.price, n.from, n.steps = price, from, [3]step{}
		copy(n.steps[:], steps)
	}
}
