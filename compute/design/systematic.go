package design

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
)

// Systematic is a square or triangular lattice with a random start. It ignores Population.Size.
//
// On polygons the number of sites varies around n. Lines, which a lattice would miss, get n sites
// equally spaced along them. A point is drawn when the lattice falls in its Voronoi polygon within
// half a step of it, so it cannot be hit twice and its probability is that area over a cell's.
type Systematic struct{ Triangular bool }

// Prepare is the Method.
func (s Systematic) Prepare(p Population, n int) (Sampler, error) {
	p.Size = nil
	if err := p.Check(n); err != nil {
		return nil, err
	}
	g := p.Geometry
	switch g.Kind {
	case frame.Lines:
		return newEvenlySpaced(g, n), nil
	case frame.Polygons:
		return &overPolygons{g, s.Lattice(g.Bounds(), g.TotalMeasure()/float64(n))}, nil
	}
	return s.overPoints(newTerritory(g).divide(), n)
}

// Lattice starts at the corner of the box, and gives each of its points the same area.
func (s Systematic) Lattice(box frame.Box, area float64) spatial.Lattice {
	l := spatial.Lattice{X: box.MinX, Y: box.MinY, StepX: math.Sqrt(area)}
	if s.Triangular {
		l.StepX = math.Sqrt(2 * area / math.Sqrt(3))
		l.Skew = l.StepX / 2
	}
	l.StepY = area / l.StepX
	return l
}

// RandomStart shifts a lattice so that every place is as likely to be one of its points.
func RandomStart(l spatial.Lattice, r *rand.Rand) spatial.Lattice {
	l.X += float64(r.Float64() * l.StepX)
	l.Y += float64(r.Float64() * l.StepY)
	return l
}

func sitesAt(places *spatial.Places, cell *Cell) []Site {
	sites := make([]Site, places.Len())
	for k := range sites {
		sites[k] = Site{Unit: places.Feature[k], X: places.X[k], Y: places.Y[k], IP: 1 / cell.Size, Group: k + 1, Cell: cell}
	}
	return sites
}

type overPolygons struct {
	g       *frame.Geometry
	lattice spatial.Lattice
}

func (o *overPolygons) Draw(r *rand.Rand) []Site {
	l := o.lattice
	return sitesAt(RandomStart(l, r).Inside(o.g), &Cell{Size: l.StepX * l.StepY, Width: l.StepX, Height: l.StepY})
}

// evenlySpaced joins the lines end to end, neighbours together whatever the order of the file.
type evenlySpaced struct {
	lines *frame.Geometry
	rows  []int
	step  float64
	n     int
}

func newEvenlySpaced(g *frame.Geometry, n int) *evenlySpaced {
	centres := g.Centroids()
	e := &evenlySpaced{step: g.TotalMeasure() / float64(n), n: n}
	for _, i := range planeCurve(centres.X, centres.Y, squareAround(g.Bounds())).rows {
		e.rows = append(e.rows, int(i))
	}
	e.lines = g.Take(e.rows)
	return e
}

func (e *evenlySpaced) Draw(r *rand.Rand) []Site {
	// A straight stretch of this length is as spread out as a square of this side.
	side := e.step / math.Sqrt2
	sites := sitesAt(spatial.Along(e.lines, r.Float64()*e.step, e.step), &Cell{Size: e.step, Width: side, Height: side})
	for k := range sites {
		sites[k].Unit = e.rows[sites[k].Unit]
	}
	return sites[:min(len(sites), e.n)]
}

type overPoints struct {
	*territory
	lattice spatial.Lattice
	// places are the owners of polygons.
	places []catchment
}

type catchment struct {
	owner int
	area  float64
	// reach is the furthest that the polygon gets from its point along either axis.
	reach float64
}

func (s Systematic) overPoints(t *territory, n int) (Sampler, error) {
	o := &overPoints{territory: t}
	for i, ring := range t.polygons {
		if box, x, y := spatial.Polygon(ring).Bounds(), t.g.X[i], t.g.Y[i]; t.owner[i] == i {
			o.places = append(o.places, catchment{i, spatial.RingArea(ring), max(box.MaxX-x, x-box.MinX, box.MaxY-y, y-box.MinY)})
		}
	}
	if n > len(o.places) {
		return nil, problem.New("a systematic sample takes one unit from a place, and the units lie at only %s", words.Count(len(o.places), "place")).
			For("n").Fix("Ask for at most " + words.Int(len(o.places)) + " sites, or choose GRTS.")
	}
	// The expected size falls as the cell grows. Find the largest cell that gives n.
	box := t.g.Bounds()
	enough := func(area float64) bool {
		o.lattice = s.Lattice(box, area)
		expected := 0.0
		for _, c := range o.places {
			expected += o.chance(c)
		}
		return expected >= float64(n)*(1-1e-10)
	}
	high := spatial.RingArea(t.boundary) / float64(n)
	low := high
	for tries := 0; !enough(low) && tries < 60; tries++ {
		low, high = low/2, low
	}
	for high > low*(1+1e-9) {
		if middle := (low + high) / 2; enough(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	o.lattice = s.Lattice(box, low)
	return o, nil
}

// chance is the probability that the lattice falls in a catchment.
func (o *overPoints) chance(c catchment) float64 {
	width, height := o.lattice.StepX, o.lattice.StepY
	if 2*c.reach <= min(width, height) {
		return c.area / (width * height)
	}
	x, y := o.g.X[c.owner], o.g.Y[c.owner]
	var first, second [24]spatial.Point
	ring := first[:0]
	for _, p := range o.polygons[c.owner] {
		ring = append(ring, spatial.Point{X: (p.X - x) / width, Y: (p.Y - y) / height})
	}
	spare := second[:0]
	for _, side := range [...]spatial.Point{{X: 0.5}, {X: -0.5}, {Y: 0.5}, {Y: -0.5}} {
		ring, spare = spatial.ClipConvex(spare[:0], ring, spatial.HalfPlane{At: side, Normal: side}), ring
	}
	return min(1, spatial.RingArea(ring))
}

func (o *overPoints) Draw(r *rand.Rand) []Site {
	l := RandomStart(o.lattice, r)
	var sites []Site
	for _, c := range o.places {
		// Exactly one point of the lattice lies within half a step of a place.
		x, y := o.g.X[c.owner], o.g.Y[c.owner]
		row := math.Floor((y-l.Y)/l.StepY + 0.5)
		origin := l.X + float64(row*l.Skew)
		p := spatial.Point{X: origin + float64(math.Floor((x-origin)/l.StepX+0.5)*l.StepX), Y: l.Y + float64(row*l.StepY)}
		if math.Abs(p.X-x) > c.reach || math.Abs(p.Y-y) > c.reach {
			continue
		}
		if polygon, share := o.polygon(c.owner); polygon.Contains(p) {
			site := o.site(o.oneOf(c.owner, r), share*o.chance(c))
			site.Group, site.Cell = len(sites)+1, &Cell{Size: 1 / site.IP, Width: l.StepX, Height: l.StepY}
			sites = append(sites, site)
		}
	}
	return sites
}
