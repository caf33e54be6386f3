package overlay

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// Locate gives the first of the polygons that holds each point or has it on its boundary, or -1.
func Locate(points, polygons *frame.Geometry, progress Progress) ([]int, error) {
	g := gridFor(0, points, polygons)
	cover, err := partition(polygons, g, progress.span(0, 0.5))
	if err != nil {
		return nil, err
	}
	finder := spatial.NewFinder(cover)
	return eachPoint(points, -1, func(x, y float64) int {
		if feature, distance := finder.Nearest(x, y); distance <= g.tolerance() {
			return feature
		}
		return -1
	}, progress.span(0.5, 1)), nil
}

// Near is Clip for points: it reports which are within a distance of the layer, measured exactly.
func Near(points, layer *frame.Geometry, distance float64, progress Progress) ([]bool, error) {
	g := gridFor(distance, points, layer)
	if layer.Kind == frame.Points {
		tree := spatial.NewTree(layer.X, layer.Y)
		return eachPoint(points, false, func(x, y float64) bool {
			nearest := tree.Closest(x, y)
			return nearest.Row >= 0 && nearest.Distance() <= distance+g.tolerance()
		}, progress), nil
	}
	if layer.Kind == frame.Polygons {
		merged, further, err := mergedFor(layer, distance, g, progress.span(0, 0.5))
		if err != nil {
			return nil, err
		}
		layer, distance, progress = merged.polygon(), further, progress.span(0.5, 1)
	}
	outline := *layer
	outline.Kind = frame.Lines
	inside, edges := func(_, _ float64) bool { return false }, spatial.NewFinder(&outline)
	if layer.Kind == frame.Polygons {
		inside = spatial.NewLocator(layer).Contains
	}
	return eachPoint(points, false, func(x, y float64) bool {
		sign := 1.0
		if inside(x, y) {
			if sign = -1; distance >= 0 {
				return true
			}
		}
		_, gap := edges.Nearest(x, y)
		return math.Copysign(gap, sign) <= distance+g.tolerance()
	}, progress), nil
}

func eachPoint[T bool | int](points *frame.Geometry, nowhere T, find func(x, y float64) T, progress Progress) []T {
	found := make([]T, points.Len())
	for i := range found {
		if found[i] = nowhere; !points.IsEmpty(i) {
			found[i] = find(points.X[i], points.Y[i])
		}
		if i%progressEvery == 0 {
			progress(float64(i) / float64(len(found)))
		}
	}
	return found
}
