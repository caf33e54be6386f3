package overlay

import (
	"slices"

	"quadrat/compute/frame"
)

// measure is the area within a border, and its length, in the plane's units.
func (n *network) measure(border []side) (area, length float64) {
	if len(border) == 0 {
		return 0, 0
	}
	origin := n.vertices[n.links[border[0]>>1].from]
	for _, s := range border {
		from, to := n.ends(s)
		area += cross(origin, n.vertices[from], n.vertices[to])
		length += n.length(s)
	}
	return area / 2 / float64(n.grid*n.grid), length
}

func (n *network) length(s side) float64 {
	from, to := n.ends(s)
	a, b := n.vertices[from], n.vertices[to]
	return frame.Distance(float64(b.x-a.x), float64(b.y-a.y)) / float64(n.grid)
}

// stitcher makes valid polygons of borders: simple rings, each hole after the shell that it is in.
type stitcher struct {
	*network
	// leaving is, for each vertex, 1 more than the position in the border of a side that starts there,
	// and visited likewise for the path being walked. Both are 0 between borders.
	leaving, visited []int32
	// polygon is, for each link, 1 more than the number of a polygon that it is in or on.
	polygon  []int32
	polygons int32
}

func (n *network) stitcher() *stitcher {
	vertices := len(n.vertices)
	return &stitcher{network: n, leaving: make([]int32, vertices), visited: make([]int32, vertices), polygon: make([]int32, len(n.links))}
}

// addFeature appends the region within a border to g.
func (s *stitcher) addFeature(g *frame.Geometry, border []side) {
	rings := s.rings(border)
	slices.SortFunc(rings, func(a, b []side) int { return int(a[0] - b[0]) })
	var polygons [][][]side
	earlier := s.polygons
	for _, ring := range rings {
		// A ring starts with its lowest side at its leftmost vertex, and only a shell has the region above that.
		var number int32
		if ring[0]&1 == 0 {
			s.polygons++
			number, polygons = s.polygons, append(polygons, nil)
		} else {
			number = s.polygonUnder(int32(ring[0]>>1), earlier)
		}
		for _, side := range ring {
			s.polygon[side>>1] = number
		}
		polygons[number-earlier-1] = append(polygons[number-earlier-1], ring)
	}
	for _, ring := range slices.Concat(polygons...) {
		start, _ := s.ends(ring[0])
		g.Add(s.grid.place(s.vertices[start]))
		for _, side := range ring {
			_, to := s.ends(side)
			g.Add(s.grid.place(s.vertices[to]))
		}
		g.EndPart()
	}
	g.EndFeature()
}

// polygonUnder goes down from a hole, through the region, to a ring whose polygon is known.
func (s *stitcher) polygonUnder(hole, earlier int32) int32 {
	known := hole
	for s.polygon[known] <= earlier {
		known = s.links[known].under
	}
	for at := hole; at != known; at = s.links[at].under {
		s.polygon[at] = s.polygon[known]
	}
	return s.polygon[known]
}

// rings walks the border, turning as far left as it can, and pinches off a ring whenever it comes
// to a vertex again. Each ring starts with its least side.
func (s *stitcher) rings(border []side) (rings [][]side) {
	others, walked := make([]int32, len(border)), make([]bool, len(border))
	for k, side := range border {
		from, _ := s.ends(side)
		others[k], s.leaving[from] = s.leaving[from], int32(k+1)
	}
	var path []side
	for k := range border {
		for ; !walked[k]; k = s.following(border, others, k) {
			from, to := s.ends(border[k])
			path, walked[k] = append(path, border[k]), true
			s.visited[from] = int32(len(path))
			if start := s.visited[to]; start > 0 {
				ring := path[start-1:]
				for _, side := range ring {
					from, _ := s.ends(side)
					s.visited[from] = 0
				}
				least := slices.Index(ring, slices.Min(ring))
				rings, path = append(rings, slices.Concat(ring[least:], ring[:least])), path[:start-1]
			}
		}
	}
	for _, side := range border {
		from, _ := s.ends(side)
		s.leaving[from] = 0
	}
	return rings
}

// following is the position of the side that is first clockwise from the way back along side k.
func (s *stitcher) following(border []side, others []int32, k int) int {
	from, at := s.ends(border[k])
	back, v := s.vertices[from], s.vertices[at]
	target := func(position int32) point {
		_, to := s.ends(border[position-1])
		return s.vertices[to]
	}
	best := s.leaving[at]
	for other := others[best-1]; other > 0; other = others[other-1] {
		p, q := target(other), target(best)
		pLeft, qLeft := cross(back, v, p) > 0, cross(back, v, q) > 0
		if pLeft && !qLeft || pLeft == qLeft && cross(v, q, p) > 0 {
			best = other
		}
	}
	return int(best - 1)
}
