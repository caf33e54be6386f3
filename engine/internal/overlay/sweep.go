package overlay

import (
	"cmp"
	"runtime"
	"slices"

	"quadrat/compute/frame"
)

// ring says whose outline some edges are, and how to read its winding number.
type ring struct {
	owner int32
	// sign is 1 for a shell and -1 for a hole, which count once wherever they wind round a place,
	// in either direction. It is 0 for curves whose winding number counts as it is.
	sign int32
}

// drawing is the rings of all shapes in an overlay, with their owners in ascending order. An owner
// covers the places where its rings add up to more than 0, so a bow-tie covers both its halves.
type drawing struct {
	grid  grid
	edges []edge
	rings []ring
}

// addPolygons makes feature i the owner first+i.
func (d *drawing) addPolygons(g *frame.Geometry, first int) {
	d.edges = slices.Grow(d.edges, len(g.X))
	for i := range g.Len() {
		for p, end := g.PartsOf(i); p < end; p++ {
			x, y := g.Part(p)
			r := ring{int32(first + i), 1}
			if p > int(g.Features[i]) && frame.RingArea(x, y) < 0 {
				r.sign = -1
			}
			from := d.grid.snap(x[len(x)-1], y[len(y)-1])
			for k := range x {
				to := d.grid.snap(x[k], y[k])
				d.edges, from = appendEdge(d.edges, from, to, int32(len(d.rings)), 1), to
			}
			d.rings = append(d.rings, r)
		}
	}
}

// network is a drawing's distinct edges, in the order in which a sweep from the left meets them.
type network struct {
	grid     grid
	vertices []point
	links    []link
	// borders has the sides round each region, which lies on their left.
	borders [][]side
}

// link joins two vertices. Under is the link just below its start, or -1.
type link struct{ from, to, under int32 }

// side is twice a link's index, and 1 more when it runs backwards.
type side int32

func (n *network) ends(s side) (from, to int32) {
	l := n.links[s>>1]
	if s&1 == 1 {
		return l.to, l.from
	}
	return l.from, l.to
}

// painter appends the regions that a place belongs to, given the ascending owners that cover it.
type painter func(regions, owners []int32) []int32

type winding struct{ ring, turns int32 }

// face is what holds between two edges: the rings that wind round it, and so its regions.
type face struct {
	windings []winding
	regions  []int32
}

// crossing is a link that the sweep line is on, with the face above it.
type crossing struct {
	edge, link int32
	above      *face
}

type sweeper struct {
	*drawing
	network
	paint  painter
	active []crossing
	ends   pointHeap
	// outside is the face round everything, and the rest is scratch space.
	outside  face
	starting []crossing
	owners   []int32
}

// trace finds the borders of the regions that paint names. It uses up the drawing.
func (d *drawing) trace(paint painter, progress Progress) (*network, error) {
	collect(len(d.edges))
	var err error
	if d.edges, err = node(d.edges, progress.span(0, 0.6)); err != nil {
		return nil, err
	}
	sortEdges(d.edges)
	count := len(d.edges)
	collect(count)
	s := sweeper{drawing: d, paint: paint, network: network{grid: d.grid, vertices: make([]point, 0, count), links: make([]link, 0, count)}}
	for next := 0; next < count || len(s.ends) > 0; {
		var v point
		if next < count && (len(s.ends) == 0 || d.edges[next].a.before(s.ends[0])) {
			v = d.edges[next].a
		} else {
			v = s.ends[0]
		}
		next = s.pass(v, next)
		if len(s.vertices)%progressEvery == 0 {
			progress(0.7 + 0.3*float64(next)/float64(count))
		}
	}
	d.edges = nil
	collect(count)
	traced := s.network
	return &traced, nil
}

// collect frees what one stage of a large overlay leaves before the next takes as much again.
// WebAssembly has 4 GB, and never gives any back.
func collect(edges int) {
	if edges > manyEdges {
		runtime.GC()
	}
}

// pass moves the sweep over a vertex: the links that end there give way to the edges from next on
// that start there. It returns the first edge that is still ahead.
func (s *sweeper) pass(v point, next int) int {
	edges, vertex := s.edges, int32(len(s.vertices))
	s.vertices = append(s.vertices, v)
	low, high := 0, len(s.active)
	for low < high {
		middle := (low + high) / 2
		if e := &edges[s.active[middle].edge]; v.y > max(e.a.y, e.b.y) || v.y >= min(e.a.y, e.b.y) && cross(e.a, e.b, v) > 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	for ; high < len(s.active) && edges[s.active[high].edge].b == v; high++ {
		s.links[s.active[high].link].to = vertex
		s.ends.pop()
	}
	below, top := s.beneath(low), s.beneath(high).above
	s.starting = s.starting[:0]
	for next < len(edges) && edges[next].a == v {
		first := next
		for next < len(edges) && edges[next].a == v && edges[next].b == edges[first].b {
			next++
		}
		c := crossing{int32(first), int32(len(s.links)), top}
		if next < len(edges) && edges[next].a == v {
			c.above = s.beyond(below.above, edges[first:next])
		}
		s.links = append(s.links, link{from: vertex, under: below.link})
		s.divide(c.above.regions, below.above.regions, side(2*c.link))
		s.divide(below.above.regions, c.above.regions, side(2*c.link+1))
		s.ends.push(edges[first].b)
		s.starting, below = append(s.starting, c), c
	}
	if len(s.starting) == high-low {
		copy(s.active[low:], s.starting)
	} else {
		s.active = slices.Replace(s.active, low, high, s.starting...)
	}
	return next
}

func (s *sweeper) beneath(at int) crossing {
	if at == 0 {
		return crossing{link: -1, above: &s.outside}
	}
	return s.active[at-1]
}

// beyond is the face above some equal edges.
func (s *sweeper) beyond(below *face, edges []edge) *face {
	windings := append(make([]winding, 0, len(below.windings)+1), below.windings...)
	for _, e := range edges {
		at, found := slices.BinarySearchFunc(windings, e.ring, func(w winding, ring int32) int { return int(w.ring - ring) })
		if !found {
			windings = slices.Insert(windings, at, winding{ring: e.ring})
		}
		if windings[at].turns += e.turn; windings[at].turns == 0 {
			windings = slices.Delete(windings, at, at+1)
		}
	}
	s.owners = s.owners[:0]
	var cover int32
	for k, w := range windings {
		r := s.rings[w.ring]
		cover += cmp.Or(r.sign, w.turns)
		if k+1 == len(windings) || s.rings[windings[k+1].ring].owner != r.owner {
			if cover > 0 {
				s.owners = append(s.owners, r.owner)
			}
			cover = 0
		}
	}
	if len(s.owners) == 0 {
		return &face{windings: windings}
	}
	regions := s.paint(nil, s.owners)
	slices.Sort(regions)
	return &face{windings, regions}
}

// divide makes a side part of the border of each region that is on its left only.
func (s *sweeper) divide(left, right []int32, between side) {
	for _, region := range left {
		for len(right) > 0 && right[0] < region {
			right = right[1:]
		}
		if len(right) == 0 || right[0] != region {
			for int(region) >= len(s.borders) {
				s.borders = append(s.borders, nil)
			}
			// Append grows a long list by a quarter at a time, which leaves four times its size behind.
			if border := s.borders[region]; len(border) == cap(border) {
				s.borders[region] = slices.Grow(border, len(border))
			}
			s.borders[region] = append(s.borders[region], between)
		}
	}
}
