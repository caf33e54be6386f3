package shape

import (
	"math"
	"slices"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/internal/geometry/globe"
)

// Required refuses to write a frame that has no places in a GIS format.
func Required(f *frame.Frame) error {
	if f.Geometry == nil {
		return problem.New("this table has no coordinates, so it cannot be written as a map").Fix("Write it as CSV or xlsx.")
	}
	return nil
}

// LonLat returns the frame's geometry on WGS 84, cut at the antimeridian, or an error that says why it
// has no such form.
func LonLat(f *frame.Frame) (*frame.Geometry, error) {
	if err := Required(f); err != nil {
		return nil, err
	}
	g := f.Geometry
	if g.CRS == "" {
		return lonLatColumns(f)
	}
	system, err := crs.Parse(g.CRS)
	if err != nil {
		return nil, err
	}
	wgs84, err := crs.Parse(crs.WGS84)
	if err != nil {
		return nil, err
	}
	moved := crs.Move(g, system, wgs84)
	if g.Kind == frame.Points {
		moved = moved.Mapped(crs.WGS84, func(x, y float64) (float64, float64) { return math.Remainder(x, 360), y })
	} else if !slices.ContainsFunc(moved.X, math.IsNaN) {
		moved = globe.Cut(moved)
	}
	for i := range g.Len() {
		if x, y := vertices(moved, i); !g.IsEmpty(i) && !allPairs(x, y, inDegrees) {
			return nil, problem.New("the place has no longitude and latitude in %s", system.Name()).At(i+1, "").For("crs").
				Fix("Check the coordinate system.")
		}
	}
	return moved, nil
}

// lonLatColumns serves a list of sites read back from CSV, which has lost its system but not these.
func lonLatColumns(f *frame.Frame) (*frame.Geometry, error) {
	lon, lat := f.Find("lon_WGS84"), f.Find("lat_WGS84")
	known := f.Geometry.Kind == frame.Points && lon != nil && lat != nil && lon.IsNumeric() && lat.IsNumeric()
	for i := 0; known && i < f.Len(); i++ {
		known = f.Geometry.IsEmpty(i) || inDegrees(lon.Values[i], lat.Values[i])
	}
	if !known {
		return nil, problem.New("this format needs longitude and latitude, and there are none because the coordinate system is unknown").
			For("crs").Fix("Set the frame's coordinate system, or write CSV, GeoJSON or a shapefile, which keep plane coordinates.")
	}
	return &frame.Geometry{Kind: frame.Points, X: lon.Values, Y: lat.Values, CRS: crs.WGS84}, nil
}

// Labels is the column that names features on a map or a GPS receiver, or nil.
func Labels(f *frame.Frame) *frame.Column { return f.Find("siteID", "site_id", "name", "site", "id") }
