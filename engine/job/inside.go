package job

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// OwnInside is Own for sites drawn on the file's polygons: site k on row rows[k], or on none if that
// is negative. An edge too short to gain vertices still bends a little on the plane, so a rare site
// comes back just outside its polygon. That site is mirrored in the edge.
func (d *Dataset) OwnInside(plane *frame.Geometry, rows []int) *frame.Geometry {
	own := d.Own(plane)
	if d.Geometry.Kind != frame.Polygons || d.Plane == d.Geometry {
		return own
	}
	turns := []float64{0}
	if d.System.IsGeographic() {
		turns = []float64{0, 360, -360}
	}
	locator := spatial.NewLocator(d.Geometry)
	for k, row := range rows {
		holds := func(turn float64) bool { return slices.Contains(locator.LocateAll(own.X[k]+turn, own.Y[k], nil), row) }
		if row >= 0 && !slices.ContainsFunc(turns, holds) {
			step := stepInside(spatial.ShapeOf(d.Geometry, row), spatial.Point{X: own.X[k], Y: own.Y[k]}, turns)
			own.X[k], own.Y[k] = own.X[k]+step.X, own.Y[k]+step.Y
		}
	}
	return own
}

// stepInside leads from p, at the nearest of its turns round the globe, over the nearest edge.
func stepInside(polygon spatial.Shape, p spatial.Point, turns []float64) spatial.Point {
	var from, step spatial.Point
	least := math.Inf(1)
	for _, turn := range turns {
		for a, b := range polygon.Edges {
			x, y, dx, dy := a.X-p.X-turn, a.Y-p.Y, b.X-a.X, b.Y-a.Y
			t := max(0, min(1, -(x*dx+y*dy)/(dx*dx+dy*dy)))
			if distance := frame.Distance(x+t*dx, y+t*dy); distance < least {
				least, from, step = distance, spatial.Point{X: p.X + turn, Y: p.Y}, spatial.Point{X: x + t*dx, Y: y + t*dy}
			}
		}
	}
	// Where the polygon is narrower than the step, the site goes less far in.
	for depth := 1.0; depth > 1e-6; depth /= 2 {
		if over := (spatial.Point{X: (1 + depth) * step.X, Y: (1 + depth) * step.Y}); polygon.Contains(spatial.Point{X: from.X + over.X, Y: from.Y + over.Y}) {
			return over
		}
	}
	return step
}
