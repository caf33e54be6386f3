package spatial

import (
	"slices"

	"quadrat/compute/frame"
)

// chainSize is the most edges that a search tests one by one.
const chainSize = 16

// Locator finds the polygon that holds a point. It takes near-linear time to build and about
// O(log vertices) to search.
//
// It is a tree of boxes: over rings at the top, and over runs of consecutive edges below. A run
// that lies to one side of the point adds to the winding number what the chord between its ends
// does, so a search only opens boxes that hold the point.
type Locator struct {
	g     *frame.Geometry
	rings []ring
	// groups is a binary heap of boxes that halves rings.
	groups []frame.Box
	chains []chain
}

type ring struct{ feature, root int32 }

// chain is the edges from vertex first to vertex last. Its halves are the next chain and right.
type chain struct {
	box                frame.Box
	first, last, right int32
}

// NewLocator indexes polygons.
func NewLocator(polygons *frame.Geometry) *Locator {
	l := &Locator{g: polygons}
	var rings []ring
	var x, y []float64
	for i := range polygons.Len() {
		for p, end := polygons.PartsOf(i); p < end; p++ {
			if first, last := polygons.Parts[p], polygons.Parts[p+1]-1; last > first {
				root := l.addChain(first, last)
				box := l.chains[root].box
				rings = append(rings, ring{int32(i), root})
				x, y = append(x, box.MinX+box.MaxX), append(y, box.MinY+box.MaxY)
			}
		}
	}
	centres := NewTree(x, y)
	for _, p := range centres.points {
		l.rings = append(l.rings, rings[p.row])
	}
	l.groups = make([]frame.Box, len(centres.nodes))
	l.group(1, l.rings)
	return l
}

func (l *Locator) addChain(first, last int32) int32 {
	at := int32(len(l.chains))
	l.chains = append(l.chains, chain{first: first, last: last})
	if last-first <= chainSize {
		l.chains[at].box = frame.BoxOf(l.g.X[first:last+1], l.g.Y[first:last+1])
		return at
	}
	middle := first + (last-first)/2
	left, right := l.addChain(first, middle), l.addChain(middle, last)
	l.chains[at].box, l.chains[at].right = l.chains[left].box.Union(l.chains[right].box), right
	return at
}

func (l *Locator) group(at int, rings []ring) frame.Box {
	box := frame.BoxOf(nil, nil)
	if half := len(rings) / 2; len(rings) > leafSize {
		box = l.group(2*at, rings[:half]).Union(l.group(2*at+1, rings[half:]))
	} else {
		for _, r := range rings {
			box = box.Union(l.chains[r.root].box)
		}
	}
	l.groups[at] = box
	return box
}

// turn is a ring that winds round the point searched.
type turn struct{ feature, winding int32 }

// Locate returns the first feature that holds (x, y), or -1. A point in a hole is outside. A point
// on a boundary belongs to the polygon on its right or above it, so neighbours never share it.
func (l *Locator) Locate(x, y float64) int {
	var buffer [4]int
	if features := l.LocateAll(x, y, buffer[:0]); len(features) > 0 {
		return features[0]
	}
	return -1
}

// Contains reports whether any polygon holds (x, y).
func (l *Locator) Contains(x, y float64) bool { return l.Locate(x, y) >= 0 }

// LocateAll returns every feature that holds (x, y), in order. It reuses buffer, which may be nil.
func (l *Locator) LocateAll(x, y float64, buffer []int) []int {
	var few [8]turn
	turns := l.turns(1, l.rings, x, y, few[:0])
	features := buffer[:0]
	for _, t := range turns {
		if t.winding != 0 {
			features = append(features, int(t.feature))
		}
	}
	slices.Sort(features)
	return features
}

func holds(b *frame.Box, x, y float64) bool {
	return x >= b.MinX && x <= b.MaxX && y >= b.MinY && y <= b.MaxY
}

func (l *Locator) turns(at int, rings []ring, x, y float64, turns []turn) []turn {
	if !holds(&l.groups[at], x, y) {
		return turns
	}
	if half := len(rings) / 2; len(rings) > leafSize {
		return l.turns(2*at+1, rings[half:], x, y, l.turns(2*at, rings[:half], x, y, turns))
	}
	for _, r := range rings {
		winding := l.winding(r.root, x, y)
		if winding == 0 {
			continue
		}
		if i := slices.IndexFunc(turns, func(t turn) bool { return t.feature == r.feature }); i >= 0 {
			turns[i].winding += winding
		} else {
			turns = append(turns, turn{r.feature, winding})
		}
	}
	return turns
}

// winding counts the chain's crossings of the ray to the right of (x, y), upwards less downwards.
func (l *Locator) winding(at int32, x, y float64) int32 {
	c := &l.chains[at]
	xs, ys := l.g.X, l.g.Y
	switch {
	case y < c.box.MinY || y >= c.box.MaxY || x > c.box.MaxX:
		return 0
	case x < c.box.MinX:
		return crossing(ys[c.first], ys[c.last], y)
	case c.right != 0:
		return l.winding(at+1, x, y) + l.winding(c.right, x, y)
	}
	var winding int32
	for k := c.first; k < c.last; k++ {
		if sign := crossing(ys[k], ys[k+1], y); sign != 0 && crossingX(xs[k], ys[k], xs[k+1], ys[k+1], y) > x {
			winding += sign
		}
	}
	return winding
}

// crossing is 1 for a path that rises through height y, -1 for one that falls, and otherwise 0.
func crossing(from, to, y float64) int32 {
	switch {
	case from <= y && to > y:
		return 1
	case from > y && to <= y:
		return -1
	}
	return 0
}

// crossingX is where an edge reaches height y. It starts from the lower end, so that two polygons
// agree about the edge they share.
func crossingX(ax, ay, bx, by, y float64) float64 {
	if ay > by {
		ax, ay, bx, by = bx, by, ax, ay
	}
	return ax + float64((y-ay)/(by-ay)*(bx-ax))
}
