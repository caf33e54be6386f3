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
	// curve is the space's own, and so must not be changed, until the tree is first rebuilt.
	curve
	rebuilt bool
	dims    int
	// coords has dims values for each unit.
	coords, chance []float64
	// from is room for the place of one query.
	from []float64
	// later is room for the halves that a search has passed by: one for each level of the tree.
	later *[keyBits + 32]entry
	// sure lists the units whose probability is 1.
	sure   []int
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
	open int32
	// width is that of each half. The plane is at a multiple of it.
	width int32
	plane float64
}

func newShrinkingTree(s *space, r *rand.Rand) *shrinkingTree {
	p := &shrinkingTree{r: r, live: len(s.rows), leafOf: make([]int32, len(s.rows)),
		nodes: make([]branch, 0, len(s.rows)/5+1)}
	p.curve = s.curve
	p.dims = len(s.axes)
	p.from = make([]float64, p.dims)
	p.later = new([keyBits + 32]entry)
	p.sure = slices.Clone(s.sure)
	p.coords, p.chance = s.gather()
	p.build(0, len(p.rows), -1)
	return p
}

func (p *shrinkingTree) build(lo, hi int, parent int32) {
	for {
		at := int32(len(p.nodes))
		p.nodes = append(p.nodes, branch{lo: int32(lo), hi: int32(hi), parent: parent, axis: -1, open: int32(hi - lo)})
		if hi-lo <= mostInLeaf {
			leafOf := p.leafOf[lo:hi]
			for k := range leafOf {
				leafOf[k] = at
			}
			return
		}
		b := &p.nodes[at]
		b.open = 2
		middle := (lo + hi) / 2
		if differ := p.keys[lo] ^ p.keys[hi-1]; differ != 0 {
			bit := uint32(bits.Len64(differ)-1) & 63
			level := bit / uint32(p.dims)
			middle = lo + countBelow(p.keys[lo:hi], p.keys[hi-1]>>bit<<bit)
			b.axis = int32(bit - level*uint32(p.dims))
			b.width = 1 << level
			b.plane = float64(int64(p.coords[middle*p.dims+int(b.axis)]) &^ int64(b.width-1))
		}
		p.build(lo, middle, at)
		p.nodes[at].upper = int32(len(p.nodes))
		lo = middle
		parent = at
	}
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
	from := p.curve
	if !p.rebuilt {
		p.curve = curve{make([]uint64, p.live), make([]int32, p.live)}
		p.rebuilt = true
	}
	// Listing the units first leaves the processor no branch to guess. Building fills leafOf again.
	undecided := p.leafOf
	kept := 0
	for i, chance := range p.chance {
		undecided[kept] = int32(i)
		kept += int(-math.Float64bits(chance) >> 63)
	}
	for k, i := range undecided[:kept] {
		p.keys[k] = from.keys[i]
		p.rows[k] = from.rows[i]
		p.chance[k] = p.chance[i]
		for a := range p.dims {
			p.coords[k*p.dims+a] = p.coords[int(i)*p.dims+a]
		}
	}
	p.curve = p.slice(0, kept)
	p.chance = p.chance[:kept]
	p.nodes = p.nodes[:0]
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

// query is a search for the nearest neighbour of a place.
type query struct {
	from    []float64
	nearest int
	squared float64
	ties    int
}

// nearest returns unit i's nearest undecided neighbour, at random among equals, and the squared
// distance to it. It climbs from i's leaf, opening only the halves that could hold a nearer one.
func (p *shrinkingTree) nearest(i int) (int, float64) {
	q := query{from: p.from, squared: math.MaxFloat64}
	place := p.place(i)
	for a, v := range place { //nolint:staticcheck // A call of copy costs more than these two or three moves.
		q.from[a] = v
	}
	place[0] = math.Inf(1)
	at := p.leafOf[i]
	if p.dims == 2 {
		p.scanPlane(&p.nodes[at], &q)
	} else {
		p.scan(&p.nodes[at], &q)
	}
	place[0] = q.from[0]
	// No plane at a multiple of more than crossed passes within reach.
	crossed := int64(0)
	reach := int64(math.Sqrt(q.bounded())) + 2
	for _, v := range q.from {
		crossed |= (int64(v) - reach) ^ (int64(v) + reach)
	}
	nodes := p.nodes
	for parent := nodes[at].parent; parent >= 0 && q.squared > 0; {
		b := &nodes[parent]
		if uint64(b.width) > uint64(crossed) {
			break
		}
		if gap := b.gap(q.from); gap*gap <= q.squared {
			p.search(parent+1+b.upper-at, &q)
		}
		at = parent
		parent = b.parent
	}
	return q.nearest, q.squared
}

// bounded is the squared distance, but no more than spans the whole space.
func (q *query) bounded() float64 {
	if q.squared > 1<<keyBits {
		return 1 << keyBits
	}
	return q.squared
}

// gap is how far a place lies above the dividing plane.
func (b *branch) gap(from []float64) float64 {
	if b.axis < 0 {
		return 0
	}
	return from[b.axis] - b.plane
}

func (p *shrinkingTree) search(at int32, q *query) {
	nodes := p.nodes
	later := p.later
	for waiting := 0; ; at = later[waiting].item {
		b := &nodes[at]
		for b.open > 0 && b.upper != 0 {
			gap := b.gap(q.from)
			near := at + 1
			if gap >= 0 {
				near = b.upper
			}
			if gap*gap <= q.squared {
				later[waiting] = entry{gap * gap, at + 1 + b.upper - near}
				waiting++
			}
			at = near
			b = &nodes[at]
		}
		if b.open > 0 && p.dims == 2 {
			p.scanPlane(b, q)
		} else if b.open > 0 {
			p.scan(b, q)
		}
		for waiting--; waiting >= 0 && later[waiting].squared > q.squared; {
			waiting--
		}
		if waiting < 0 || q.squared == 0 {
			return
		}
	}
}

func (p *shrinkingTree) scan(leaf *branch, q *query) {
	for i := int(leaf.lo); i < int(leaf.hi); i++ {
		if d := p.squaredFrom(q.from, i); d < q.squared {
			*q = query{q.from, i, d, 1}
		} else if d == q.squared && p.winsTie(q) {
			q.nearest = i
		}
	}
}

// scanPlane compares the distances' bits, which are in the same order, so that it can choose without branching.
func (p *shrinkingTree) scanPlane(leaf *branch, q *query) {
	x := q.from[0]
	y := q.from[1]
	coords := p.coords[:2*leaf.hi]
	least := math.Float64bits(q.squared)
	nearest := -1
	for k := 2*uint(leaf.lo) + 1; k < uint(len(coords)); k += 2 {
		dx := coords[k-1] - x
		dy := coords[k] - y
		d := math.Float64bits(float64(dx*dx) + float64(dy*dy))
		if d == least {
			q.take(nearest)
			nearest = -1
			if p.winsTie(q) {
				q.nearest = int(k / 2)
			}
		}
		if d < least {
			least = d
			nearest = int(k)
		}
	}
	q.take(nearest)
	q.squared = math.Float64frombits(least)
}

func (q *query) take(k int) {
	if k >= 0 {
		q.nearest = k / 2
		q.ties = 1
	}
}

func (p *shrinkingTree) squaredFrom(from []float64, i int) (sum float64) {
	for a, v := range p.place(i) {
		sum += float64((v - from[a]) * (v - from[a]))
	}
	return sum
}

// winsTie gives each of the units at the least distance the same chance.
func (p *shrinkingTree) winsTie(q *query) bool {
	q.ties++
	return p.r.IntN(q.ties) == 0
}
