package regress

import (
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
)

// Region is the area that the sites sample.
type Region struct {
	polygons *frame.Geometry
	box      frame.Box
	area     float64
}

// NewRegion takes the union of polygons that do not overlap.
func NewRegion(polygons *frame.Geometry) (*Region, error) {
	r := &Region{polygons, polygons.Bounds(), polygons.TotalMeasure()}
	// Sites on a straight line keep a sliver of area from rounding.
	if diagonal := frame.Distance(r.box.Width(), r.box.Height()); !(r.area > 1e-9*diagonal*diagonal) {
		return nil, problem.New("the region has no area, so it cannot be cut into blocks").
			Fix("Check the coordinates: the sites must not all lie on one line.")
	}
	return r, nil
}

// Area is in the square of the coordinates' unit.
func (r *Region) Area() float64 { return r.area }

func (r *Region) centre() (x, y float64) {
	return (r.box.MinX + r.box.MaxX) / 2, (r.box.MinY + r.box.MaxY) / 2
}

// nudge, as a share of a length, moves a boundary off the round numbers where gridded sites lie.
// Without it their side of the boundary would depend on rounding, and so on the coordinates' unit.
const nudge = 1.4142e-6

// halves are the west, east, south and north halves of the bounding box.
func (r *Region) halves() []spatial.HalfPlane {
	x, y := r.centre()
	middle := spatial.Point{X: x - nudge*r.box.Width(), Y: y - nudge*r.box.Height()}
	west, south := spatial.HalfPlane{At: middle, Normal: spatial.Point{X: 1}}, spatial.HalfPlane{At: middle, Normal: spatial.Point{Y: 1}}
	return []spatial.HalfPlane{west, west.Opposite(), south, south.Opposite()}
}

func (r *Region) clip(half spatial.HalfPlane) (*Region, error) {
	kept := frame.NewShapes(frame.Polygons)
	for _, shape := range spatial.ClipAll(spatial.Shapes(r.polygons), half) {
		spatial.AddFeature(kept, shape)
	}
	return NewRegion(kept)
}
