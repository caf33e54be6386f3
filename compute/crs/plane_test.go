package crs

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// box is the ring between two meridians and two parallels, with steps vertices a side.
func box(west, east, south, north float64, steps int) (lon, lat []float64) {
	corners := [][2]float64{{west, south}, {east, south}, {east, north}, {west, north}, {west, south}}
	for side := range 4 {
		for k := range steps {
			t := float64(k) / float64(steps)
			lon = append(lon, corners[side][0]+t*(corners[side+1][0]-corners[side][0]))
			lat = append(lat, corners[side][1]+t*(corners[side+1][1]-corners[side][1]))
		}
	}
	return append(lon, west), append(lat, south)
}

// boxArea integrates the product of the ellipsoid's two radii of curvature.
func boxArea(width, south, north float64) float64 {
	e2 := squaredEccentricity(wgs84RF)
	return wgs84A * wgs84A * width * radian * quad.Fixed(func(phi float64) float64 {
		return (1 - e2) * math.Cos(phi) / math.Pow(1-e2*math.Sin(phi)*math.Sin(phi), 2)
	}, south*radian, north*radian, 40, nil, 0)
}

func TestPlaneMeasuresTrueAreas(t *testing.T) {
	for name, c := range map[string]struct {
		system                   string
		west, east, south, north float64
		steps                    int
	}{
		"a county":              {WGS84, -80, -79, 35, 36, 1000},
		"the antimeridian":      {WGS84, 172, 190, 51, 55, 1000},
		"the north pole":        {WGS84, -180, 180, 70, 90, 5000},
		"the south pole":        {WGS84, -180, 180, -90, -63, 5000},
		"most of the globe":     {WGS84, -170, 175, -56, 78, 10},
		"a belt of four points": {WGS84, -180, 180, -60, 60, 1},
		"the globe, from 0":     {WGS84, 0, 360, -90, 90, 4},
		"Web Mercator":          {"3857", 5, 30, 58, 71, 1000},
		"far from its zone":     {"32618", -30, -25, 10, 15, 1000},
	} {
		s := mustParse(t, c.system)
		x, y := box(c.west, c.east, c.south, c.north, c.steps)
		if c.east-c.west < 360 {
			own := frame.NewPoints(x, y).Mapped("", s.FromWGS84)
			x, y = own.X, own.Y
		}
		plane := mustParse(t, s.Plane(x, y).String())
		ring := frame.NewPoints(x, y).Mapped("", Transform(s, plane))
		reference.Close(t, name, frame.RingArea(ring.X, ring.Y), boxArea(c.east-c.west, c.south, c.north), 1e-6)
	}
}

func TestPlaneKeepsLocalDistances(t *testing.T) {
	s, lon, lat := mustParse(t, WGS84), []float64{math.NaN(), 179.9, -179.9}, []float64{math.NaN(), 0, 0}
	points := frame.NewPoints(lon, lat).Mapped("", Transform(s, s.Plane(lon, lat)))
	reference.Close(t, "distance", points.X[2]-points.X[1], 0.2*radian*wgs84A, 1e-6)
}

func TestPlaneOfAProjection(t *testing.T) {
	for code, point := range map[string][2]float64{"2154": {7e5, 6.6e6}, "32618": {4e5, 4.6e6}, "3413": {0, 0}, "3978": {0, 2e6}} {
		if s := mustParse(t, code); s.Plane(point[:1], point[1:]) != s {
			t.Errorf("%s was set aside", code)
		}
	}
	feet := mustParse(t, "2264")
	plane := mustParse(t, feet.Plane([]float64{2e6}, []float64{7e5}).String())
	if x, y := Transform(feet, plane)(3937, 7874); plane.MetresPerUnit() != 1 || math.Hypot(x-1200, y-2400) > 1e-9 {
		t.Errorf("%s gives %v, %v", plane, x, y)
	}
}
