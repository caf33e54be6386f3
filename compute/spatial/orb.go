package spatial

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"quadrat/compute/frame"
)

// FromOrb makes a feature of each of orb's geometries, which are all points, all lines or all
// polygons; nil is a feature with no place. Rings are closed and turned as frame.Geometry wants them.
// Everything in this package, and the designs, take the result.
func FromOrb(features ...orb.Geometry) (*frame.Geometry, error) {
	kind := frame.Kind(0)
	for i, feature := range features {
		switch feature.(type) {
		case nil:
			continue
		case orb.MultiPoint, orb.Collection:
			return nil, fmt.Errorf("feature %d is a %s: give each of its members as a feature", i+1, feature.GeoJSONType())
		}
		own := frame.Points + frame.Kind(feature.Dimensions())
		if kind != 0 && own != kind {
			return nil, fmt.Errorf("feature %d mixes %v with %v: keep one kind", i+1, own, kind)
		}
		kind = own
	}
	if kind <= frame.Points {
		g := frame.NewPoints(nil, nil)
		for _, feature := range features {
			p, ok := feature.(orb.Point)
			if !ok {
				p = orb.Point{math.NaN(), math.NaN()}
			}
			g.Add(p[0], p[1])
		}
		return g, nil
	}
	g := frame.NewShapes(kind)
	for _, feature := range features {
		addOrb(g, feature)
		g.EndFeature()
	}
	return g, nil
}

func addOrb(g *frame.Geometry, feature orb.Geometry) {
	switch feature := feature.(type) {
	case orb.LineString:
		for _, p := range feature {
			g.Add(p[0], p[1])
		}
		if len(feature) > 0 {
			g.EndPart()
		}
	case orb.MultiLineString:
		for _, line := range feature {
			addOrb(g, line)
		}
	case orb.Bound:
		addOrb(g, feature.ToPolygon())
	case orb.Ring:
		addOrb(g, orb.Polygon{feature})
	case orb.Polygon:
		for k, ring := range feature.Clone() {
			if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
				ring = append(ring, ring[0])
			}
			if len(ring) > 0 && (ring.Orientation() == orb.CCW) != (k == 0) {
				ring.Reverse()
			}
			addOrb(g, orb.LineString(ring))
		}
	case orb.MultiPolygon:
		for _, polygon := range feature {
			addOrb(g, polygon)
		}
	}
}

// ToOrb is feature i as an orb.Point, orb.MultiLineString or orb.MultiPolygon, or nil if it has no place.
func ToOrb(g *frame.Geometry, i int) orb.Geometry {
	switch {
	case g.IsEmpty(i):
		return nil
	case g.Kind == frame.Points:
		return orb.Point{g.X[i], g.Y[i]}
	}
	var lines orb.MultiLineString
	var polygons orb.MultiPolygon
	for part, end := g.PartsOf(i); part < end; part++ {
		x, y := g.Part(part)
		line := make(orb.LineString, len(x))
		for k := range line {
			line[k] = orb.Point{x[k], y[k]}
		}
		switch last := len(polygons) - 1; {
		case g.Kind == frame.Lines:
			lines = append(lines, line)
		case last >= 0 && frame.RingArea(x, y) < 0:
			polygons[last] = append(polygons[last], orb.Ring(line))
		default:
			polygons = append(polygons, orb.Polygon{orb.Ring(line)})
		}
	}
	if g.Kind == frame.Lines {
		return lines
	}
	return polygons
}
