package spatial

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

// Hull returns the convex hull of the points as one polygon (Andrew's monotone chain, O(n log n)).
// The polygon is empty when the points enclose no area. NaN coordinates are ignored.
func Hull(x, y []float64) *frame.Geometry {
	points := make([]point, 0, len(x))
	for i := range x {
		if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
			points = append(points, point{x: x[i], y: y[i]})
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	lower := leftTurns(points)
	slices.Reverse(points)
	upper := leftTurns(points)

	hull := frame.NewShapes(frame.Polygons)
	if len(lower)+len(upper) > 4 {
		for _, p := range append(lower, upper[1:]...) {
			hull.Add(p.x, p.y)
		}
		hull.EndPart()
	}
	hull.EndFeature()
	return hull
}

func leftTurns(points []point) []point {
	var path []point
	for _, p := range points {
		for n := len(path); n >= 2; n-- {
			a, b := path[n-2], path[n-1]
			if float64((b.x-a.x)*(p.y-a.y)) > float64((b.y-a.y)*(p.x-a.x)) {
				break
			}
			path = path[:n-1]
		}
		path = append(path, p)
	}
	return path
}
