// Package spatial answers questions about places in the plane: which points are nearest, which
// polygon holds a point, and where a regular grid meets a frame. Indexes are never changed once
// built, so goroutines may share them.
package spatial

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

// leafSize is the most points that a search scans without descending further.
const leafSize = 12

// Neighbour is a point that a search found.
type Neighbour struct {
	// Row is the point's position in the slices given to NewTree.
	Row int
	// Squared is its squared distance from the place searched.
	Squared float64
}

// Distance is how far the point is from the place searched.
func (n Neighbour) Distance() float64 { return math.Sqrt(n.Squared) }

func (n Neighbour) before(o Neighbour) bool {
	return n.Squared < o.Squared || n.Squared == o.Squared && n.Row < o.Row
}

// Tree is a k-d tree (Bentley 1975). It takes O(n log n) to build and about O(log n) to search,
// also when points are repeated or collinear.
type Tree struct {
	points []point
	// nodes is a binary heap: node i has children 2i and 2i+1, which halve its points.
	nodes []node
}

type point struct {
	x, y float64
	row  int
}

type node struct {
	box frame.Box
	// firstRow lets a search skip a node that could only lose a tie.
	firstRow int
}

// NewTree indexes the points, leaving out any with a NaN coordinate.
func NewTree(x, y []float64) *Tree {
	t := &Tree{points: make([]point, 0, len(x))}
	for i := range x {
		if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
			t.points = append(t.points, point{x[i], y[i], i})
		}
	}
	size := 2
	for n := len(t.points); n > leafSize; n = (n + 1) / 2 {
		size *= 2
	}
	t.nodes = make([]node, size)
	if len(t.points) > 0 {
		t.build(1, t.points)
	}
	return t
}

// Len is the number of points indexed.
func (t *Tree) Len() int { return len(t.points) }

func (t *Tree) build(at int, points []point) {
	n := node{frame.Box{MinX: points[0].x, MinY: points[0].y, MaxX: points[0].x, MaxY: points[0].y}, points[0].row}
	for _, p := range points[1:] {
		stretch(&n.box, p.x, p.y)
		n.firstRow = min(n.firstRow, p.row)
	}
	t.nodes[at] = n
	if len(points) <= leafSize {
		return
	}
	half := len(points) / 2
	partition(points, half, n.box.Height() > n.box.Width())
	t.build(2*at, points[:half])
	t.build(2*at+1, points[half:])
}

// stretch avoids min and max, whose care for NaN and signed zeros is slow.
func stretch(b *frame.Box, x, y float64) {
	if x < b.MinX {
		b.MinX = x
	} else if x > b.MaxX {
		b.MaxX = x
	}
	if y < b.MinY {
		b.MinY = y
	} else if y > b.MaxY {
		b.MaxY = y
	}
}

func (p *point) less(q *point, alongY bool) bool {
	a, b := p.x, q.x
	if alongY {
		a, b = p.y, q.y
	}
	return a < b || a == b && p.row < q.row
}

// partition moves the k least points to the front (Hoare's FIND). Pivots come from a fixed
// pseudo-random sequence, so that sorted and gridded files are no slower than others.
func partition(points []point, k int, alongY bool) {
	state := uint64(len(points))
	for lo, hi := 0, len(points)-1; lo < hi; {
		state = state*6364136223846793005 + 1442695040888963407
		pivot := points[lo+int((state>>32)*uint64(hi-lo+1)>>32)]
		i, j := lo, hi
		for i <= j {
			for points[i].less(&pivot, alongY) {
				i++
			}
			for pivot.less(&points[j], alongY) {
				j--
			}
			if i <= j {
				points[i], points[j] = points[j], points[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}

// squared forbids fused multiply-add, so that every processor sees the same ties.
func squared(dx, dy float64) float64 { return float64(dx*dx) + float64(dy*dy) }

// reach is the best that any point of the node could be.
func (n *node) reach(x, y float64) Neighbour {
	var dx, dy float64
	if x < n.box.MinX {
		dx = n.box.MinX - x
	} else if x > n.box.MaxX {
		dx = x - n.box.MaxX
	}
	if y < n.box.MinY {
		dy = n.box.MinY - y
	} else if y > n.box.MaxY {
		dy = y - n.box.MaxY
	}
	return Neighbour{n.firstRow, squared(dx, dy)}
}

// Nearest returns the k points nearest (x, y), nearest first and ties in row order, or all points
// when there are fewer. A point at (x, y) itself counts. It reuses buffer, which may be nil.
func (t *Tree) Nearest(x, y float64, k int, buffer []Neighbour) []Neighbour {
	k = min(k, len(t.points))
	if k <= 0 {
		return buffer[:0]
	}
	found := slices.Grow(buffer[:0], k)[:k]
	for i := range found {
		found[i] = Neighbour{math.MaxInt, math.Inf(1)}
	}
	t.search(1, t.points, x, y, found)
	return found
}

// Closest returns the point nearest (x, y), the first in row order among equals. Its Row is -1 when
// the tree is empty.
func (t *Tree) Closest(x, y float64) Neighbour {
	if len(t.points) == 0 {
		return Neighbour{-1, math.Inf(1)}
	}
	found := [1]Neighbour{{math.MaxInt, math.Inf(1)}}
	t.search(1, t.points, x, y, found[:])
	return found[0]
}

func (t *Tree) search(at int, points []point, x, y float64, found []Neighbour) {
	last := len(found) - 1
	if len(points) <= leafSize {
		for _, p := range points {
			n := Neighbour{p.row, squared(p.x-x, p.y-y)}
			if !n.before(found[last]) {
				continue
			}
			i := last
			for ; i > 0 && n.before(found[i-1]); i-- {
				found[i] = found[i-1]
			}
			found[i] = n
		}
		return
	}
	near, far := 2*at, 2*at+1
	nearPoints, farPoints := points[:len(points)/2], points[len(points)/2:]
	nearReach, farReach := t.nodes[near].reach(x, y), t.nodes[far].reach(x, y)
	if farReach.before(nearReach) {
		near, far, nearPoints, farPoints, nearReach, farReach = far, near, farPoints, nearPoints, farReach, nearReach
	}
	if nearReach.before(found[last]) {
		t.search(near, nearPoints, x, y, found)
	}
	if farReach.before(found[last]) {
		t.search(far, farPoints, x, y, found)
	}
}

// Within returns the points no further than radius from (x, y), in row order. It reuses buffer,
// which may be nil.
func (t *Tree) Within(x, y, radius float64, buffer []Neighbour) []Neighbour {
	found := buffer[:0]
	if len(t.points) > 0 && radius >= 0 {
		found = t.collect(1, t.points, x, y, radius*radius, found)
	}
	slices.SortFunc(found, func(a, b Neighbour) int { return cmp.Compare(a.Row, b.Row) })
	return found
}

func (t *Tree) collect(at int, points []point, x, y, limit float64, found []Neighbour) []Neighbour {
	if t.nodes[at].reach(x, y).Squared > limit {
		return found
	}
	if len(points) > leafSize {
		found = t.collect(2*at, points[:len(points)/2], x, y, limit, found)
		return t.collect(2*at+1, points[len(points)/2:], x, y, limit, found)
	}
	for _, p := range points {
		if d := squared(p.x-x, p.y-y); d <= limit {
			found = append(found, Neighbour{p.row, d})
		}
	}
	return found
}

// Leaves yields the points in small groups that lie close together: their box, and their rows in a
// slice that is reused.
func (t *Tree) Leaves(yield func(box frame.Box, rows []int) bool) {
	rows := make([]int, 0, leafSize)
	var visit func(at int, points []point) bool
	visit = func(at int, points []point) bool {
		if half := len(points) / 2; len(points) > leafSize {
			return visit(2*at, points[:half]) && visit(2*at+1, points[half:])
		}
		rows = rows[:0]
		for _, p := range points {
			rows = append(rows, p.row)
		}
		return len(rows) == 0 || yield(t.nodes[at].box, rows)
	}
	visit(1, t.points)
}
