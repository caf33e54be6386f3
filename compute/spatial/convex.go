package spatial

import (
	"cmp"
	"slices"
)

// ConvexParts cuts a polygon along level lines into convex anticlockwise rings.
func ConvexParts(s Shape) [][]Point {
	if len(s.Paths) == 0 || len(s.Paths) == 1 && isConvex(s.Paths[0]) {
		return s.Paths
	}
	if len(s.Paths) > 1 && !slices.ContainsFunc(s.Paths, func(ring []Point) bool { return RingArea(ring) < 0 }) {
		var parts [][]Point
		for _, ring := range s.Paths {
			parts = append(parts, ConvexParts(Polygon(ring))...)
		}
		return parts
	}
	box := s.Bounds()
	var heights []float64
	for p := range s.Edges {
		if p.Y > box.MinY && p.Y < box.MaxY {
			heights = append(heights, p.Y)
		}
	}
	if heights == nil {
		return trapezoids(s)
	}
	slices.Sort(heights)
	below := HalfPlane{Point{0, heights[len(heights)/2]}, Point{0, 1}}
	return append(ConvexParts(s.Clip(below)), ConvexParts(s.Clip(below.Opposite()))...)
}

// isConvex holds for a ring that turns left at every vertex and goes round once.
func isConvex(ring []Point) bool {
	peaks := 0
	for k, a := range ring {
		b, c := ring[(k+1)%len(ring)], ring[(k+2)%len(ring)]
		if cross(a, b, c) <= 0 {
			return false
		}
		if b.Y > a.Y && c.Y <= b.Y {
			peaks++
		}
	}
	return peaks == 1
}

// trapezoids fills between the rising and falling edges of a polygon whose vertices are all at its
// top or bottom.
func trapezoids(s Shape) (parts [][]Point) {
	// Each side is an edge's foot and head.
	var sides [][]Point
	for a, b := range s.Edges {
		if a.Y < b.Y {
			sides = append(sides, []Point{a, b})
		} else if a.Y > b.Y {
			sides = append(sides, []Point{b, a})
		}
	}
	slices.SortStableFunc(sides, func(a, b []Point) int { return cmp.Compare(a[0].X+a[1].X, b[0].X+b[1].X) })
	for k := 1; k < len(sides); k += 2 {
		if ring := []Point{sides[k-1][0], sides[k][0], sides[k][1], sides[k-1][1]}; RingArea(ring) > 0 {
			parts = append(parts, ring)
		}
	}
	return parts
}
