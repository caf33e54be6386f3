package design

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// mostInLeaf is the most units in a leaf of the tree.
const mostInLeaf = 16

// shrinkingTree is one draw's copy of a space: a k-d tree from which units leave as they are decided. The
// tree is read off the sorted keys, so building it is O(N), and it is rebuilt as it empties.
type shrinkingTree struct {
	space
	r      *rand.Rand
	live   int
	leafOf []int32
	nodes  []branch
}

// branch holds units lo to hi. Its lower half is the next node, and a leaf has no upper half.
type branch struct {
	lo, hi, upper, parent int32
	// axis is −1 where the units cannot be told apart.
	axis int32
	// open counts a leaf's undecided units, or the halves that have any.
	open  int32
	plane float64
}

func newShrinkingTree(s *space, r *rand.Rand) *shrinkingTree {
	p := &shrinkingTree{r: r, live: len(s.rows), leafOf: make([]int32, len(s.rows)),
		nodes: make([]branch, 0, len(s.rows)/5+1)}
	p.space = space{curve{slices.Clone(s.keys), slices.Clone(s.rows)}, s.dims, slices.Clone(s.coords),
		slices.Clone(s.chance), slices.Clone(s.sure)}
	p.build(0, len(p.rows), -1)
	return p
}

func (p *shrinkingTree) build(lo, hi int, parent int32) int32 {
	at := int32(len(p.nodes))
	b := branch{lo: int32(lo), hi: int32(hi), parent: parent, axis: -1, open: int32(hi - lo)}
	if hi-lo <= mostInLeaf {
		for i := lo; i < hi; i++ {
			p.leafOf[i] = at
		}
		p.nodes = append(p.nodes, b)
		return at
	}
	middle := (lo + hi) / 2
	if differ := p.keys[lo] ^ p.keys[hi-1]; differ != 0 {
		bit := bits.Len64(differ) - 1
		count, _ := slices.BinarySearch(p.keys[lo:hi], p.keys[hi-1]>>bit<<bit)
		middle, b.axis = lo+count, int32(bit%p.dims)
		b.plane = float64(int64(p.coords[middle*p.dims+int(b.axis)]) >> (bit / p.dims) << (bit / p.dims))
	}
	b.open = 2
	p.nodes = append(p.nodes, b)
	p.build(lo, middle, at)
	upper := p.build(middle, hi, at)
	p.nodes[at].upper = upper
	return at
}

func (p *shrinkingTree) undecided(i int) bool { return p.chance[i] > 0 }

func (p *shrinkingTree) place(i int) []float64 { return p.coords[i*p.dims : (i+1)*p.dims] }

// set changes a unit's probability, and takes it out once that is 0 or 1.
func (p *shrinkingTree) set(i int, chance float64) {
	if p.chance[i] = chance; chance > 1e-14 && chance < certain {
		return
	}
	if chance >= certain {
		p.sure = append(p.sure, int(p.rows[i]))
	}
	// At an infinite distance it is nobody's neighbour.
	p.chance[i], p.coords[i*p.dims] = 0, math.Inf(1)
	p.live--
	for at := p.leafOf[i]; at >= 0; at = p.nodes[at].parent {
		if p.nodes[at].open--; p.nodes[at].open > 0 {
			break
		}
	}
}

// tidy drops the decided units once they are the greater part, which renumbers the others.
func (p *shrinkingTree) tidy() bool {
	if 2*p.live > len(p.rows) || len(p.rows) <= mostInLeaf {
		return false
	}
	kept := 0
	for i, chance := range p.chance {
		if chance > 0 {
			p.keys[kept], p.rows[kept], p.chance[kept] = p.keys[i], p.rows[i], chance
			for a := range p.dims {
				p.coords[kept*p.dims+a] = p.coords[i*p.dims+a]
			}
			kept++
		}
	}
	p.curve, p.chance, p.nodes = p.slice(0, kept), p.chance[:kept], p.nodes[:0]
	p.build(0, kept, -1)
	return true
}

// someone draws an undecided unit.
func (p *shrinkingTree) someone() int {
	for {
		if i := p.r.IntN(len(p.rows)); p.undecided(i) {
			return i
		}
	}
}

// chosen ends a draw. A unit left over is within rounding of 0 or 1.
func (p *shrinkingTree) chosen() []int {
	for i, chance := range p.chance {
		if chance > 0.5 {
			p.sure = append(p.sure, int(p.rows[i]))
		}
	}
	return p.sure
}

// query is a search for the nearest neighbour of unit self.
type query struct {
	from          []float64
	self, nearest int
	squared       float64
	ties          int
}

// nearest returns unit i's nearest undecided neighbour, at random among equals, and the squared
// distance to it. It climbs from i's leaf, opening only the halves that could hold a nearer one.
func (p *shrinkingTree) nearest(i int) (int, float64) {
	q := query{from: p.place(i), self: i, squared: math.MaxFloat64}
	at := p.leafOf[i]
	p.scan(&p.nodes[at], &q)
	for parent := p.nodes[at].parent; parent >= 0 && q.squared > 0; {
		b := &p.nodes[parent]
		if gap := b.gap(q.from); gap*gap <= q.squared {
			p.search(parent+1+b.upper-at, &q)
		}
		at, parent = parent, b.parent
	}
	return q.nearest, q.squared
}

// gap is how far a place lies above the dividing plane.
func (b *branch) gap(from []float64) float64 {
	if b.axis < 0 {
		return 0
	}
	return from[b.axis] - b.plane
}

func (p *shrinkingTree) search(at int32, q *query) {
	for p.nodes[at].open > 0 {
		b := &p.nodes[at]
		if b.upper == 0 {
			p.scan(b, q)
			return
		}
		gap, near, far := b.gap(q.from), at+1, b.upper
		if gap >= 0 {
			near, far = far, near
		}
		if p.search(near, q); gap*gap > q.squared || q.squared == 0 {
			return
		}
		at = far
	}
}

func (p *shrinkingTree) scan(leaf *branch, q *query) {
	if p.dims > 2 {
		for i := int(leaf.lo); i < int(leaf.hi); i++ {
			if d := p.squaredFrom(q.from, i); d <= q.squared && i != q.self {
				p.consider(q, i, d)
			}
		}
		return
	}
	x, y, coords := q.from[0], q.from[1], p.coords[2*leaf.lo:2*leaf.hi]
	for k := 1; k < len(coords); k += 2 {
		dx, dy := coords[k-1]-x, coords[k]-y
		if d := float64(dx*dx) + float64(dy*dy); d <= q.squared {
			if i := int(leaf.lo) + k/2; i == q.self {
				continue
			} else if d < q.squared {
				q.nearest, q.squared, q.ties = i, d, 1
			} else {
				p.consider(q, i, d)
			}
		}
	}
}

func (p *shrinkingTree) squaredFrom(from []float64, i int) (sum float64) {
	for a, v := range p.place(i) {
		sum += float64((v - from[a]) * (v - from[a]))
	}
	return sum
}

func (p *shrinkingTree) consider(q *query, i int, squared float64) {
	if squared < q.squared {
		q.nearest, q.squared, q.ties = i, squared, 1
	} else if q.ties++; p.r.IntN(q.ties) == 0 {
		q.nearest = i
	}
}
