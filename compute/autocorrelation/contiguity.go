package autocorrelation

import (
	"math"
	"slices"

	"quadrat/compute/frame"
)

// Contiguity says how two polygons must meet to be neighbours.
type Contiguity int

const (
	// Queen needs one point in common.
	Queen Contiguity = iota
	// Rook needs more than one, so that a shared corner is not enough.
	Rook
)

const (
	// gapShare is the default tolerance as a share of the median polygon's width.
	gapShare = 1e-3
	// cornerSpan is how many tolerances the contacts at a single corner can span.
	cornerSpan = 3
	// A box with few edges, or one split very often, is searched pair by pair.
	fewEdges, deepest = 48, 30
)

// DefaultGap is a tolerance for Touching that closes digitising gaps and no real ones: a thousandth
// of the square root of the median polygon's area.
func DefaultGap(polygons *frame.Geometry) float64 {
	if polygons.Len() == 0 {
		return 0
	}
	areas := make([]float64, polygons.Len())
	for i := range areas {
		areas[i] = math.Abs(polygons.Measure(i))
	}
	slices.Sort(areas)
	return gapShare * math.Sqrt(areas[len(areas)/2])
}

// Touching joins polygons whose boundaries cross or come within gap of each other. They need not
// share vertices. Edges are sorted into ever smaller boxes, so the cost is near n log n in vertices.
func Touching(polygons *frame.Geometry, rule Contiguity, gap float64) Neighbours {
	search := contactSearch{polygons: polygons, gap: gap, contacts: map[[2]int32]frame.Box{}}
	var edges []edge
	for i := range polygons.Len() {
		for p, end := polygons.PartsOf(i); p < end; p++ {
			for v := polygons.Parts[p]; v+1 < polygons.Parts[p+1]; v++ {
				edges = append(edges, edge{int32(i), v})
			}
		}
	}
	search.within(polygons.Bounds(), edges, 0)
	nb := make(Neighbours, polygons.Len())
	for pair, span := range search.contacts {
		if rule == Queen || frame.Distance(span.Width(), span.Height()) > cornerSpan*gap {
			i, j := int(pair[0]), int(pair[1])
			nb[i], nb[j] = append(nb[i], j), append(nb[j], i)
		}
	}
	for _, around := range nb {
		slices.Sort(around)
	}
	return nb
}

// edge runs from a vertex of a feature to the next one.
type edge struct{ feature, vertex int32 }

type segment struct{ x0, y0, x1, y1 float64 }

// contactSearch keeps, for each pair of features, the box around all the points where they meet.
type contactSearch struct {
	polygons *frame.Geometry
	gap      float64
	contacts map[[2]int32]frame.Box
}

func (s *contactSearch) segment(e edge) segment {
	x, y := s.polygons.X[e.vertex:], s.polygons.Y[e.vertex:]
	return segment{x[0], y[0], x[1], y[1]}
}

// within finds the contacts among edges, which are in order of feature.
func (s *contactSearch) within(box frame.Box, edges []edge, depth int) {
	if len(edges) == 0 || edges[0].feature == edges[len(edges)-1].feature {
		return
	}
	if len(edges) > fewEdges && depth < deepest && s.byQuarters(box, edges, depth) {
		return
	}
	for k, a := range edges {
		first := s.segment(a)
		reach := first.bounds()
		for _, b := range edges[k+1:] {
			if second := s.segment(b); a.feature != b.feature && second.near(reach, s.gap) {
				s.meet([2]int32{a.feature, b.feature}, first, second)
			}
		}
	}
}

// byQuarters searches the quarters of the box, unless its edges are so long that this adds pairs.
func (s *contactSearch) byQuarters(box frame.Box, edges []edge, depth int) bool {
	x, y := (box.MinX+box.MaxX)/2, (box.MinY+box.MaxY)/2
	quarters := [4]frame.Box{box, box, box, box}
	quarters[0].MaxX, quarters[1].MinX, quarters[2].MaxX, quarters[3].MinX = x, x, x, x
	quarters[0].MaxY, quarters[1].MaxY, quarters[2].MinY, quarters[3].MinY = y, y, y, y
	var inside [4][]edge
	pairs := 0.0
	for q, quarter := range quarters {
		for _, e := range edges {
			if s.segment(e).near(quarter, s.gap) {
				inside[q] = append(inside[q], e)
			}
		}
		pairs += square(float64(len(inside[q])))
	}
	if pairs > 1.5*square(float64(len(edges))) {
		return false
	}
	for q, quarter := range quarters {
		s.within(quarter, inside[q], depth+1)
	}
	return true
}

// meet records each end of one segment that lies by the other, or else the point where they cross.
func (s *contactSearch) meet(pair [2]int32, a, b segment) {
	met := false
	for _, end := range [4]struct {
		x, y  float64
		other segment
	}{{a.x0, a.y0, b}, {a.x1, a.y1, b}, {b.x0, b.y0, a}, {b.x1, b.y1, a}} {
		if end.other.distance(end.x, end.y) <= s.gap {
			s.record(pair, end.x, end.y)
			met = true
		}
	}
	from, to := b.side(a.x0, a.y0), b.side(a.x1, a.y1)
	if !met && from*to < 0 && a.side(b.x0, b.y0)*a.side(b.x1, b.y1) < 0 {
		t := from / (from - to)
		s.record(pair, a.x0+t*(a.x1-a.x0), a.y0+t*(a.y1-a.y0))
	}
}

func (s *contactSearch) record(pair [2]int32, x, y float64) {
	span := frame.Box{MinX: x, MinY: y, MaxX: x, MaxY: y}
	if earlier, ok := s.contacts[pair]; ok {
		span = span.Union(earlier)
	}
	s.contacts[pair] = span
}

func (a segment) bounds() frame.Box {
	return frame.BoxOf([]float64{a.x0, a.x1}, []float64{a.y0, a.y1})
}

// near reports whether the segment's bounds come within gap of the box.
func (a segment) near(b frame.Box, gap float64) bool {
	return (a.x0 <= b.MaxX+gap || a.x1 <= b.MaxX+gap) && (a.x0 >= b.MinX-gap || a.x1 >= b.MinX-gap) &&
		(a.y0 <= b.MaxY+gap || a.y1 <= b.MaxY+gap) && (a.y0 >= b.MinY-gap || a.y1 >= b.MinY-gap)
}

// side is positive for a point on the segment's left and negative on its right.
func (a segment) side(x, y float64) float64 {
	return float64((a.x1-a.x0)*(y-a.y0)) - float64((a.y1-a.y0)*(x-a.x0))
}

func (a segment) distance(x, y float64) float64 {
	dx, dy := a.x1-a.x0, a.y1-a.y0
	along, length2 := float64((x-a.x0)*dx)+float64((y-a.y0)*dy), float64(dx*dx)+float64(dy*dy)
	switch {
	case along <= 0:
		return frame.Distance(x-a.x0, y-a.y0)
	case along >= length2:
		return frame.Distance(x-a.x1, y-a.y1)
	}
	return math.Abs(a.side(x, y)) / math.Sqrt(length2)
}

func square(v float64) float64 { return v * v }
