package crs

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/internal/geometry/globe"
)

// Moving only the vertices is close enough for most frames, and keeps the sites that a seed gives.
// These are the errors from which it is not.
const (
	// frameError and featureError are shares of the area or length of all features, and of one.
	frameError, featureError = 5e-4, 5e-3
	// lineOffset is how many metres a line may lie from its place. An edge bends so far only if it is
	// some 50 km long, and a line drawn that coarsely is no surer of its course.
	lineOffset = 50
)

const (
	// closeness is how many metres an edge that was given more vertices may stray.
	closeness = 0.25
	// shortEdge is a length in metres at which no projection bends an edge by that much.
	shortEdge       = 1000
	metresPerDegree = wgs84A * radian
)

// Move returns a geometry in another system. Edges are straight in the system that they come from,
// so they gain vertices where the move bends them enough to matter. Lines moved to a plane made by
// Plane or PlaneOf get a Ruler if it misstates their lengths. If some vertex has no place in the
// other system it is NaN, and no vertex is added.
func Move(g *frame.Geometry, from, to *System) *frame.Geometry {
	if from.String() == to.String() {
		return g
	}
	if g.Kind == frame.Points {
		return g.Mapped(to.String(), Transform(from, to))
	}
	m := newMover(from, to)
	moved := g.Mapped(to.String(), m.move)
	if slices.ContainsFunc(moved.X, math.IsNaN) {
		return moved
	}
	if !from.sameProjection(to) && m.bends(g, moved) {
		moved = m.densify(g, math.Inf(1))
	}
	if g.Kind == frame.Lines && to.local {
		moved = m.ruled(g, moved)
	}
	if to.IsGeographic() && to.unit == 1 && from.period() == 0 {
		moved, _, _ = globe.Unwrap(moved)
	}
	to.recentre(moved)
	return moved
}

// PlaneOf is Plane for any geometry. It allows for the ground that long edges pass over, and sets
// aside a projection that misstates the lengths of lines by over a tenth.
func (s *System) PlaneOf(g *frame.Geometry) *System {
	plane := s.plane(g.X, g.Y, g.Kind == frame.Lines)
	if !plane.local || plane.period() > 0 {
		return plane
	}
	const stride = 1000e3
	x, y := slices.Clip(g.X), slices.Clip(g.Y)
	for p := range len(g.Parts) - 1 {
		for v := g.Parts[p] + 1; v < g.Parts[p+1]; v++ {
			dx, dy := g.X[v]-g.X[v-1], g.Y[v]-g.Y[v-1]
			steps := min(64, math.Ceil(frame.Distance(dx, dy)*s.metres()/stride))
			for k := 1.0; k < steps && len(x) < len(g.X)+1e6; k++ {
				x, y = append(x, g.X[v-1]+dx*k/steps), append(y, g.Y[v-1]+dy*k/steps)
			}
		}
	}
	if len(x) == len(g.X) {
		return plane
	}
	return s.plane(x, y, g.Kind == frame.Lines)
}

// metres is the length of a unit, on the equator if that is a degree.
func (s *System) metres() float64 {
	if s.IsGeographic() {
		return s.unit * metresPerDegree
	}
	return s.unit
}

// period is the width of the world where x is proportional to longitude, and otherwise 0.
func (s *System) period() float64 {
	switch {
	case s.IsGeographic():
		return 360 / s.unit
	case s.method.worldMap || s.method.proj == "cea":
		x, _ := s.projection.forward(1, 0)
		return 2 * math.Pi * x * s.datum.a / s.unit
	}
	return 0
}

// recentre moves each feature by whole turns so that its middle is on the map.
func (s *System) recentre(g *frame.Geometry) {
	period := s.period()
	for i := 0; i < g.Len() && period > 0; i++ {
		x := g.X[g.Parts[g.Features[i]]:g.Parts[g.Features[i+1]]]
		if len(x) == 0 {
			continue
		}
		if turns := ((slices.Min(x)+slices.Max(x))/2 - s.params[x0]/s.unit) / period; math.Abs(turns) > 0.5+1e-9 {
			for k := range x {
				x[k] -= float64(period * math.Round(turns))
			}
		}
	}
}

// mover takes edges from one system to another.
type mover struct {
	from, to *System
	move     func(x, y float64) (float64, float64)
}

func newMover(from, to *System) mover {
	move, before, after := Transform(from, to), from.period(), to.period()
	if before == 0 || after == 0 {
		return mover{from, to, move}
	}
	// Between two world maps, a shape that runs off the side of one runs off the side of the other.
	shift := (from.params[lon0] + from.datum.meridian - to.params[lon0] - to.datum.meridian) / 360
	return mover{from, to, func(x, y float64) (float64, float64) {
		u, v := move(x, y)
		turns := (x-from.params[x0]/from.unit)/before + shift - (u-to.params[x0]/to.unit)/after
		return u + float64(after*math.Round(turns)), v
	}}
}

// vertex is a place before the move, at (x, y), and after it, at (u, v).
type vertex struct{ x, y, u, v float64 }

func (m mover) at(x, y float64) vertex {
	u, v := m.move(x, y)
	return vertex{x, y, u, v}
}

func (m mover) between(a, b vertex) vertex { return m.at((a.x+b.x)/2, (a.y+b.y)/2) }

// span is the moved vector from a to b, in metres.
func (m mover) span(a, b vertex) (du, dv float64) {
	if du = b.u - a.u; m.to.IsGeographic() {
		du = math.Remainder(du, 360/m.to.unit)
	}
	return du * m.to.metres(), (b.v - a.v) * m.to.metres()
}

// stray is how many metres an edge bends away from the line between its moved ends. It looks at the
// quarters too, since an edge across the equator bends both ways.
func (m mover) stray(a, b vertex) float64 {
	if frame.Distance(b.x-a.x, b.y-a.y)*m.from.metres() < shortEdge {
		return 0
	}
	middle, most := m.between(a, b), 0.0
	du, dv := m.span(a, b)
	for _, p := range [3]vertex{middle, m.between(a, middle), m.between(middle, b)} {
		pu, pv := m.span(a, p)
		t := max(0, min(1, (pu*du+pv*dv)/(du*du+dv*dv+1e-30)))
		if off := frame.Distance(pu-t*du, pv-t*dv); off > most {
			most = off
		}
	}
	return most
}

// bends reports whether moving the vertices alone misplaces too much.
func (m mover) bends(g, moved *frame.Geometry) bool {
	flat, unit := moved, m.to.metres()
	if m.to.IsGeographic() {
		flat, unit = g, m.from.metres()
	}
	var all, allMisplaced float64
	for i := range g.Len() {
		misplaced := 0.0
		for p, end := g.PartsOf(i); p < end; p++ {
			for k := g.Parts[p] + 1; k < g.Parts[p+1]; k++ {
				a, b := vertex{g.X[k-1], g.Y[k-1], moved.X[k-1], moved.Y[k-1]}, vertex{g.X[k], g.Y[k], moved.X[k], moved.Y[k]}
				if off := m.stray(a, b); g.Kind == frame.Lines && off > lineOffset {
					return true
				} else if off > closeness && g.Kind == frame.Polygons {
					misplaced += 2.0 / 3 * off * max(off, frame.Distance(m.span(a, b))) // a parabola's segment
				}
			}
		}
		area := flat.Measure(i) * unit * unit
		if misplaced > 0 && misplaced > featureError*area {
			return true
		}
		all, allMisplaced = all+area, allMisplaced+misplaced
	}
	return allMisplaced > 0 && allMisplaced > frameError*all
}

// densify halves each edge until the pieces lie close to it and none is over longest metres. Two
// polygons that share an edge get the same vertices. It settles for less where they would be too many.
func (m mover) densify(g *frame.Geometry, longest float64) *frame.Geometry {
	const spare, deepest = 2_000_000, 20
	for tolerance := closeness; ; tolerance, longest = 16*tolerance, 4*longest {
		out, most := frame.NewShapes(g.Kind), len(g.X)+spare
		out.CRS, out.Features = m.to.String(), g.Features
		var halve func(a, b vertex, depth int)
		halve = func(a, b vertex, depth int) {
			if depth < deepest && len(out.X) <= most && (frame.Distance(m.span(a, b)) > longest || m.stray(a, b) > tolerance) {
				if middle := m.between(a, b); !math.IsNaN(middle.u) {
					halve(a, middle, depth+1)
					halve(middle, b, depth+1)
					return
				}
			}
			out.Add(b.u, b.v)
		}
		for p := range len(g.Parts) - 1 {
			x, y := g.Part(p)
			var a vertex
			for k := range x {
				b := m.at(x[k], y[k])
				if k == 0 {
					out.Add(b.u, b.v)
				} else {
					halve(a, b, 0)
				}
				a = b
			}
			out.EndPart()
		}
		if len(out.X) <= most {
			return out
		}
	}
}
