package spatial

import (
	"math"
	"slices"

	"quadrat/compute/frame"
)

// Point is a place in the plane.
type Point struct{ X, Y float64 }

// Shape is a line or polygon feature, or a piece cut from one. Shapes share their paths, so paths
// are never changed.
type Shape struct {
	// Feature is the row of the frame that the shape came from.
	Feature int
	// Area tells a polygon from a line. Its paths are then rings, which do not repeat their first
	// vertex: shells anticlockwise, holes clockwise, in any order.
	Area  bool
	Paths [][]Point
	// Ruler is that of the geometry that a line came from.
	Ruler frame.Ruler `json:"-"`
}

// ShapeOf returns feature i of lines or polygons.
func ShapeOf(g *frame.Geometry, i int) Shape {
	s := Shape{Feature: i, Area: g.Kind == frame.Polygons, Ruler: g.Ruler}
	for p, end := g.PartsOf(i); p < end; p++ {
		x, y := g.Part(p)
		path := make([]Point, 0, len(x))
		for k := range x {
			path = extend(path, Point{x[k], y[k]})
		}
		s.keep(path)
	}
	return s
}

// Shapes returns the lines or polygons that have a length or area.
func Shapes(g *frame.Geometry) []Shape {
	var shapes []Shape
	for i := range g.Len() {
		if s := ShapeOf(g, i); s.Measure() > 0 {
			shapes = append(shapes, s)
		}
	}
	return shapes
}

// Rectangle is the ring round a box.
func Rectangle(b frame.Box) []Point {
	return []Point{{b.MinX, b.MinY}, {b.MaxX, b.MinY}, {b.MaxX, b.MaxY}, {b.MinX, b.MaxY}}
}

// Polygon is the shape inside one anticlockwise ring.
func Polygon(ring []Point) Shape {
	s := Shape{Area: true}
	s.keep(ring)
	return s
}

func extend(path []Point, p Point) []Point {
	if len(path) > 0 && path[len(path)-1] == p {
		return path
	}
	return append(path, p)
}

// keep adds a path unless it is too short to be a line or ring.
func (s *Shape) keep(path []Point) {
	if n := len(path); s.Area && n > 1 && path[0] == path[n-1] {
		path = path[:n-1]
	}
	if len(path) > 2 || len(path) == 2 && !s.Area {
		s.Paths = append(s.Paths, path)
	}
}

// Edges yields the two ends of every edge.
func (s Shape) Edges(yield func(a, b Point) bool) {
	for _, path := range s.Paths {
		a := path[len(path)-1]
		if !s.Area {
			a, path = path[0], path[1:]
		}
		for _, b := range path {
			if !yield(a, b) {
				return
			}
			a = b
		}
	}
}

// RingArea is the area inside a ring, negative when it runs clockwise.
func RingArea(ring []Point) float64 {
	sum := 0.0
	for k := 2; k < len(ring); k++ {
		sum += cross(ring[0], ring[k-1], ring[k])
	}
	return sum / 2
}

// cross is twice the signed area of the triangle o, a, b.
func cross(o, a, b Point) float64 {
	return float64((a.X-o.X)*(b.Y-o.Y)) - float64((b.X-o.X)*(a.Y-o.Y))
}

// Measure is the length or area.
func (s Shape) Measure() float64 {
	total := 0.0
	if s.Area {
		for _, ring := range s.Paths {
			total += RingArea(ring)
		}
		return total
	}
	for a, b := range s.Edges {
		total += s.Ruler.Length(a.X, a.Y, b.X, b.Y)
	}
	return total
}

// Bounds is the box around the shape.
func (s Shape) Bounds() frame.Box {
	if len(s.Paths) == 0 {
		return frame.BoxOf(nil, nil)
	}
	first := s.Paths[0][0]
	box := frame.Box{MinX: first.X, MinY: first.Y, MaxX: first.X, MaxY: first.Y}
	for _, path := range s.Paths {
		for _, p := range path {
			stretch(&box, p.X, p.Y)
		}
	}
	return box
}

// Contains reports whether a polygon holds p. It tests every edge: index large shapes with a Locator.
func (s Shape) Contains(p Point) bool {
	var winding int32
	for a, b := range s.Edges {
		if sign := crossing(a.Y, b.Y, p.Y); sign != 0 && crossingX(a.X, a.Y, b.X, b.Y, p.Y) > p.X {
			winding += sign
		}
	}
	return s.Area && winding > 0
}

// Moments are the measure of some shapes, and the mean and variance of a place drawn evenly on them.
type Moments struct {
	Measure          float64
	Centre, Variance Point
}

// MomentsOf integrates exactly, edge by edge.
func MomentsOf(shapes ...Shape) Moments {
	var origin, first, second Point
	mass, started := 0.0, false
	for _, s := range shapes {
		for a, b := range s.Edges {
			if !started {
				origin, started = a, true
			}
			a, b = Point{a.X - origin.X, a.Y - origin.Y}, Point{b.X - origin.X, b.Y - origin.Y}
			w, mean, square := cross(Point{}, a, b)/2, 3.0, 6.0
			if !s.Area {
				w, mean, square = frame.Distance(b.X-a.X, b.Y-a.Y), 2, 3
			}
			mass += w
			first.X, first.Y = first.X+w*(a.X+b.X)/mean, first.Y+w*(a.Y+b.Y)/mean
			second.X += w * (squared(a.X, b.X) + float64(a.X*b.X)) / square
			second.Y += w * (squared(a.Y, b.Y) + float64(a.Y*b.Y)) / square
		}
	}
	if !(mass > 0) {
		return Moments{Centre: origin}
	}
	x, y := first.X/mass, first.Y/mass
	return Moments{mass, Point{origin.X + x, origin.Y + y},
		Point{max(0, second.X/mass-float64(x*x)), max(0, second.Y/mass-float64(y*y))}}
}

// Middle is a place on the shapes that stands for them: their centre of mass if a polygon holds it,
// and otherwise the nearest place on a line, or a place across a polygon from the nearest edge.
func Middle(shapes ...Shape) Point {
	centre := MomentsOf(shapes...).Centre
	best, nearest := math.Inf(1), centre
	var owner Shape
	var height float64
	for _, s := range shapes {
		if s.Contains(centre) {
			return centre
		}
		for a, b := range s.Edges {
			p := nearestOn(a, b, centre)
			if d := squared(p.X-centre.X, p.Y-centre.Y); d < best && (a.Y != b.Y || !s.Area) {
				best, nearest, owner, height = d, p, s, (a.Y+b.Y)/2
			}
		}
	}
	if owner.Area {
		return owner.across(Point{nearest.X, height})
	}
	return nearest
}

// across is the midpoint, nearest p, of the level chords through a polygon at p's height.
func (s Shape) across(p Point) Point {
	var cuts []float64
	for a, b := range s.Edges {
		if crossing(a.Y, b.Y, p.Y) != 0 {
			cuts = append(cuts, crossingX(a.X, a.Y, b.X, b.Y, p.Y))
		}
	}
	slices.Sort(cuts)
	best, middle := math.Inf(1), p
	for k := 1; k < len(cuts); k += 2 {
		if x := (cuts[k-1] + cuts[k]) / 2; cuts[k] > cuts[k-1] && math.Abs(x-p.X) < best {
			best, middle.X = math.Abs(x-p.X), x
		}
	}
	return middle
}

// AddFeature appends the shapes to g as one feature, dissolved, each shell followed by its holes.
func AddFeature(g *frame.Geometry, shapes ...Shape) {
	for _, s := range dissolve(shapes) {
		for _, path := range s.nested() {
			for _, p := range path {
				g.Add(p.X, p.Y)
			}
			if s.Area {
				g.Add(path[0].X, path[0].Y)
			}
			g.EndPart()
		}
	}
	g.EndFeature()
}

func (s Shape) nested() [][]Point {
	if !s.Area || len(s.Paths) < 2 {
		return s.Paths
	}
	var shells [][][]Point
	var holes [][]Point
	for _, ring := range s.Paths {
		if area := RingArea(ring); area > 0 {
			shells = append(shells, [][]Point{ring})
		} else if area < 0 {
			holes = append(holes, ring)
		}
	}
	if len(shells) == 0 {
		return nil
	}
	for _, hole := range holes {
		probe := Point{(hole[0].X + hole[1].X) / 2, (hole[0].Y + hole[1].Y) / 2}
		owner, least := 0, math.Inf(1)
		for k, shell := range shells {
			if len(shells) > 1 && Polygon(shell[0]).Contains(probe) && RingArea(shell[0]) < least {
				owner, least = k, RingArea(shell[0])
			}
		}
		shells[owner] = append(shells[owner], hole)
	}
	return slices.Concat(shells...)
}
