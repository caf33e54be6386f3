package globe

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// Cut brings unwrapped lines or polygons within ±180°, in several parts where they cross the
// antimeridian (RFC 7946, section 3.1.9).
func Cut(g *frame.Geometry) *frame.Geometry {
	if box := g.Bounds(); box.MinX >= -180 && box.MaxX <= 180 {
		return g
	}
	out := frame.NewShapes(g.Kind)
	out.CRS = g.CRS
	for i := range g.Len() {
		feature := g.Take([]int{i})
		west, east := turns(feature.Bounds())
		if g.IsEmpty(i) || west >= east {
			appendTurned(out, feature, west)
		} else {
			for turn := west; turn <= east; turn++ {
				piece := frame.NewShapes(g.Kind)
				spatial.AddFeature(piece, spatial.ShapeOf(g, i).Clip(side(360*turn, -1)).Clip(side(360*turn, 1)))
				appendTurned(out, piece, turn)
			}
		}
		out.EndFeature()
	}
	return out
}

// Crosses reports whether some part lies on both sides of the antimeridian.
func Crosses(g *frame.Geometry) bool {
	for p := range len(g.Parts) - 1 {
		if west, east := turns(frame.BoxOf(g.Part(p))); west < east {
			return true
		}
	}
	return false
}

// turns numbers the first and last copies of the world map that a box lies on.
func turns(box frame.Box) (west, east float64) {
	west, east = math.Round((box.MinX+slack)/360), math.Round((box.MaxX-slack)/360)
	if west > east { // a line along the antimeridian
		west = math.Trunc((box.MinX + box.MaxX) / 720)
		return west, west
	}
	return west, east
}

// side is the half-plane within the western (-1) or eastern (1) edge of the map centred on a meridian.
func side(centre, direction float64) spatial.HalfPlane {
	return spatial.HalfPlane{At: spatial.Point{X: centre + 180*direction}, Normal: spatial.Point{X: direction}}
}

func appendTurned(out, g *frame.Geometry, turn float64) {
	for p := range len(g.Parts) - 1 {
		x, y := g.Part(p)
		for k := range x {
			out.Add(max(-180, min(180, x[k]-360*turn)), y[k])
		}
		out.EndPart()
	}
}
