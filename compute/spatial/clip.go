package spatial

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
)

// HalfPlane is everything behind a line: the line passes through At, and Normal points away.
type HalfPlane struct{ At, Normal Point }

// Opposite is the rest of the plane. A path along the dividing line belongs to just one of the two.
func (h HalfPlane) Opposite() HalfPlane { return HalfPlane{h.At, Point{-h.Normal.X, -h.Normal.Y}} }

// Beyond is how far p lies outside, in lengths of Normal; it is negative inside.
func (h HalfPlane) Beyond(p Point) float64 {
	return float64((p.X-h.At.X)*h.Normal.X) + float64((p.Y-h.At.Y)*h.Normal.Y)
}

func (h HalfPlane) ownsLine() bool { return h.Normal.X < 0 || h.Normal.X == 0 && h.Normal.Y < 0 }

// meet is where the edge from a to b crosses the line, given how far beyond it they lie.
func (h HalfPlane) meet(a, b Point, da, db float64) Point {
	if db == 0 {
		return b
	}
	t := da / (da - db)
	p := Point{a.X + float64(t*(b.X-a.X)), a.Y + float64(t*(b.Y-a.Y))}
	if h.Normal.Y == 0 {
		p.X = h.At.X
	} else if h.Normal.X == 0 {
		p.Y = h.At.Y
	}
	return p
}

// Clip returns the part of the shape inside h.
func (s Shape) Clip(h HalfPlane) Shape {
	clipped := Shape{Feature: s.Feature, Area: s.Area, Ruler: s.Ruler}
	var arcs [][]Point
	for _, path := range s.Paths {
		inside, outside := 0, -1
		for k, p := range path {
			if h.Beyond(p) < 0 {
				inside++
			} else {
				outside = k
			}
		}
		switch {
		case outside < 0:
			clipped.Paths = append(clipped.Paths, path)
		case !s.Area:
			clipped.keepLine(path, h)
		case inside > 0:
			arcs = appendArcs(arcs, path, outside, inside, h)
		}
	}
	clipped.closeArcs(arcs, h)
	return clipped
}

func (s *Shape) keepLine(path []Point, h HalfPlane) {
	var run []Point
	for k := 1; k < len(path); k++ {
		a, b := path[k-1], path[k]
		da, db := h.Beyond(a), h.Beyond(b)
		if da >= 0 && db >= 0 && (da != db || da > 0 || !h.ownsLine()) {
			s.keep(run)
			run = nil
			continue
		}
		if da > 0 {
			s.keep(run)
			a, run = h.meet(a, b, da, db), nil
		} else if db > 0 {
			b = h.meet(a, b, da, db)
		}
		run = extend(extend(run, a), b)
	}
	s.keep(run)
}

// appendArcs adds the stretches of a ring inside h, walking from a vertex that is not.
func appendArcs(arcs [][]Point, ring []Point, start, inside int, h HalfPlane) [][]Point {
	arc := make([]Point, 0, inside+2)
	a, da := ring[start], h.Beyond(ring[start])
	for k := start + 1; k <= start+len(ring); k++ {
		b := ring[k%len(ring)]
		db := h.Beyond(b)
		switch {
		case db < 0 && da < 0:
			arc = append(arc, b)
		case db < 0:
			arc = extend(append(arc, h.meet(a, b, da, db)), b)
		case da < 0:
			arc = extend(arc, h.meet(a, b, da, db))
			arcs, arc = append(arcs, slices.Clip(arc)), arc[len(arc):]
		}
		a, da = b, db
	}
	return arcs
}

// closeArcs joins arcs into rings. Along the line, the k-th exit leads to the k-th entry. Any other
// pairing would enclose the same area, so rounding cannot make the result wrong.
func (s *Shape) closeArcs(arcs [][]Point, h HalfPlane) {
	if len(arcs) < 2 {
		for _, arc := range arcs {
			s.keep(arc)
		}
		return
	}
	along := HalfPlane{h.At, Point{-h.Normal.Y, h.Normal.X}}.Beyond
	slices.SortStableFunc(arcs, func(a, b []Point) int { return cmp.Compare(along(a[len(a)-1]), along(b[len(b)-1])) })
	next := make([]int, len(arcs))
	for k := range next {
		next[k] = k
	}
	slices.SortStableFunc(next, func(a, b int) int { return cmp.Compare(along(arcs[a][0]), along(arcs[b][0])) })
	for first := range arcs {
		var ring []Point
		for k := first; arcs[k] != nil; k = next[k] {
			ring = append(extend(ring, arcs[k][0]), arcs[k][1:]...)
			arcs[k] = nil
		}
		s.keep(ring)
	}
}

// ClipAll returns the parts of the shapes inside h.
func ClipAll(shapes []Shape, h HalfPlane) []Shape {
	var clipped []Shape
	for _, s := range shapes {
		if part := s.Clip(h); len(part.Paths) > 0 {
			clipped = append(clipped, part)
		}
	}
	return clipped
}

// ClipConvex appends to dst the part of a convex ring inside h.
func ClipConvex(dst, ring []Point, h HalfPlane) []Point {
	if len(ring) == 0 {
		return dst
	}
	a := ring[len(ring)-1]
	da := h.Beyond(a)
	for _, b := range ring {
		db := h.Beyond(b)
		if da < 0 && db > 0 || da > 0 && db < 0 {
			dst = append(dst, h.meet(a, b, da, db))
		}
		if db <= 0 {
			dst = append(dst, b)
		}
		a, da = b, db
	}
	return dst
}

// within returns the part of the shape inside a convex anticlockwise ring.
func (s Shape) within(ring []Point) Shape {
	box := Polygon(ring).Bounds()
	// The direction of an edge as short as rounding error means nothing.
	shortest := 1e-9 * max(box.Width(), box.Height())
	a := ring[len(ring)-1]
	for _, b := range ring {
		if frame.Distance(b.X-a.X, b.Y-a.Y) > shortest && len(s.Paths) > 0 {
			// Both cells on an edge measure from the same end, and so agree on what lies along it.
			at := a
			if b.X < a.X || b.X == a.X && b.Y < a.Y {
				at = b
			}
			s = s.Clip(HalfPlane{at, Point{b.Y - a.Y, a.X - b.X}})
		}
		a = b
	}
	return s
}

// Overlay cuts shapes by cells, which are convex anticlockwise rings, and visits each piece that has
// a length or area. It halves the cells recursively, so the cost is near-linear in vertices plus cells.
func Overlay(shapes []Shape, cells [][]Point, visit func(cell int, piece Shape)) {
	boxes := make([]frame.Box, len(cells))
	x, y := make([]float64, len(cells)), make([]float64, len(cells))
	for k, ring := range cells {
		// The centre of an empty box is NaN, which leaves an empty cell out.
		boxes[k] = Polygon(ring).Bounds()
		x[k], y[k] = boxes[k].MinX+boxes[k].MaxX, boxes[k].MinY+boxes[k].MaxY
	}
	var descend func(shapes []Shape, group []point)
	descend = func(shapes []Shape, group []point) {
		box := frame.BoxOf(nil, nil)
		for _, c := range group {
			box = box.Union(boxes[c.row])
		}
		shapes = crop(shapes, box)
		switch half := len(group) / 2; {
		case len(shapes) == 0:
		case half > 0:
			descend(shapes, group[:half])
			descend(shapes, group[half:])
		default:
			for _, s := range shapes {
				if piece := s.within(cells[group[0].row]); piece.Substantial(box) {
					visit(group[0].row, piece)
				}
			}
		}
	}
	descend(shapes, NewTree(x, y).points)
}

// Substantial reports whether a piece cut from within a box is more than rounding error.
func (s Shape) Substantial(box frame.Box) bool {
	if s.Area {
		return s.Measure() > 1e-12*box.Width()*box.Height()
	}
	return s.Measure() > 1e-12*max(box.Width(), box.Height())
}

func crop(shapes []Shape, box frame.Box) []Shape {
	var kept []Shape
	low, high := Point{box.MinX, box.MinY}, Point{box.MaxX, box.MaxY}
	for _, s := range shapes {
		b := s.Bounds()
		if b.MinX > box.MaxX || b.MaxX < box.MinX || b.MinY > box.MaxY || b.MaxY < box.MinY {
			continue
		}
		if b.MinX < box.MinX {
			s = s.Clip(HalfPlane{low, Point{-1, 0}})
		}
		if b.MaxX > box.MaxX {
			s = s.Clip(HalfPlane{high, Point{1, 0}})
		}
		if b.MinY < box.MinY {
			s = s.Clip(HalfPlane{low, Point{0, -1}})
		}
		if b.MaxY > box.MaxY {
			s = s.Clip(HalfPlane{high, Point{0, 1}})
		}
		if len(s.Paths) > 0 {
			kept = append(kept, s)
		}
	}
	return kept
}
