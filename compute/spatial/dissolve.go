package spatial

import "math"

// dissolve joins polygons by removing the edges that two of them share, end for end. Lines, and
// boundaries whose vertices do not match, stay as they are.
func dissolve(shapes []Shape) []Shape {
	if len(shapes) < 2 || !shapes[0].Area {
		return shapes
	}
	points, edges := numberEdges(shapes)
	unmatched := map[uint64]int{}
	for _, e := range edges {
		if back := e<<32 | e>>32; unmatched[back] > 0 {
			unmatched[back]--
		} else {
			unmatched[e]++
		}
	}
	onward := make([][]uint32, len(points))
	for _, e := range edges {
		if unmatched[e] > 0 {
			unmatched[e]--
			onward[e>>32] = append(onward[e>>32], uint32(e))
		}
	}
	// As many edges leave a vertex as reach it, so every walk comes back to its start.
	joined := Shape{Feature: shapes[0].Feature, Area: true}
	for start := range onward {
		for len(onward[start]) > 0 {
			var ring []Point
			for at := start; ring == nil || at != start; {
				ring = append(ring, points[at])
				at, onward[at] = int(onward[at][0]), onward[at][1:]
			}
			joined.keep(ring)
		}
	}
	return []Shape{joined}
}

// numberEdges numbers the vertices, alike where they differ only by rounding, and packs each edge's
// two numbers into one.
func numberEdges(shapes []Shape) (points []Point, edges []uint64) {
	box := BoundsOf(shapes)
	scale, numbers := (1<<30)/max(box.Width(), box.Height()), map[uint64]uint64{}
	number := func(p Point) uint64 {
		key := uint64(math.Round((p.X-box.MinX)*scale))<<32 | uint64(math.Round((p.Y-box.MinY)*scale))
		if _, seen := numbers[key]; !seen {
			numbers[key], points = uint64(len(points)), append(points, p)
		}
		return numbers[key]
	}
	for _, s := range shapes {
		for a, b := range s.Edges {
			if from, to := number(a), number(b); from != to {
				edges = append(edges, from<<32|to)
			}
		}
	}
	return points, edges
}
