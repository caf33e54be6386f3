package crs

import (
	"fmt"
	"math"
)

const (
	// worstAreaError is how far a projection may misstate areas at the data before it is set aside.
	// National grids stay within it over their countries, so results agree with the user's GIS.
	worstAreaError = 0.1
	// widestView is the angle from the centre up to which an azimuthal projection keeps shapes usable.
	widestView = 80 * radian
	// probes is about how many vertices are looked at to choose a projection.
	probes = 2000
)

// Plane returns the system, in metres, in which data with these coordinates is measured. That is s
// itself for an ordinary projection, or the same projection in metres if its unit is another. For
// longitude and latitude, world maps such as Web Mercator, and projections that misstate the
// data's areas by over a tenth, it is an equal-area projection on the same datum, centred on the
// data: azimuthal, or cylindrical when the data covers most of the globe. NaN coordinates are skipped.
func (s *System) Plane(x, y []float64) *System { return s.plane(x, y, false) }

func (s *System) plane(x, y []float64, lines bool) *System {
	lon, lat := s.probe(x, y)
	if !s.IsGeographic() && !s.method.worldMap && !s.misstates(lon, lat, lines) {
		return s.inUnit(1)
	}
	local := &System{datum: s.datum, unit: 1, method: methodNamed("laea"), params: params{scale: 1}, local: true}
	// Rounding keeps the centre, and so every coordinate, the same on all platforms.
	round := func(degrees float64) float64 { return math.Round(degrees*100)/100 + 0 }
	centreLon, centreLat, ok := centre(lon, lat)
	if ok {
		local.params[lon0], local.params[lat0] = round(wrap(centreLon-s.datum.meridian)), round(centreLat)
		local.name = fmt.Sprintf("%s / equal-area, centred on longitude %v, latitude %v", s.datum.title(), local.params[lon0], local.params[lat0])
	} else {
		local.method, local.params[lat1], local.params[lon0] = methodNamed("cea"), 30, s.seamOpposite(x)
		local.name = s.datum.title() + " / cylindrical equal-area"
	}
	local.name = cleanName(local.name)
	local.projection = local.method.build(newEllipsoid(s.datum.rf), &local.params)
	return local
}

// inUnit is the same projection in another unit.
func (s *System) inUnit(metres float64) *System {
	if s.unit == metres {
		return s
	}
	other := *s
	other.code, other.unit, other.name = 0, metres, s.Name()+", in metres"
	if metres != 1 {
		other.name = s.Name() + ", in units of " + format(metres) + " m"
	}
	other.name = cleanName(other.name)
	return &other
}

// probe returns the longitudes and latitudes of evenly spaced vertices and of the outermost ones.
func (s *System) probe(x, y []float64) (lon, lat []float64) {
	add := func(i int) {
		if u, v := s.unproject(x[i], y[i]); !math.IsNaN(u) {
			lon, lat = append(lon, u), append(lat, v)
		}
	}
	var outermost [4]int
	stride, seen := len(x)/probes+1, 0
	for i := range x {
		if math.IsNaN(x[i] + y[i]) {
			continue
		}
		if seen%stride == 0 {
			add(i)
		}
		for side, beyond := range [4]bool{x[i] < x[outermost[0]], x[i] > x[outermost[1]], y[i] < y[outermost[2]], y[i] > y[outermost[3]]} {
			if beyond || seen == 0 {
				outermost[side] = i
			}
		}
		seen++
	}
	if seen > 0 {
		for _, i := range outermost {
			add(i)
		}
	}
	return lon, lat
}

// misstates compares a small cell's area, and for lines its sides, on the map and on the ellipsoid. It
// is true when they differ too much at over half of the points, so that a stray point decides nothing.
func (s *System) misstates(lon, lat []float64, lines bool) bool {
	const step = 1e-5
	el, bad := newEllipsoid(s.datum.rf), 0
	for i := range lon {
		lam, phi := wrap(lon[i]-s.datum.meridian-s.params[lon0])*radian, max(-89, min(89, lat[i]))*radian
		x, y := s.projection.forward(lam, phi)
		ax, ay := s.projection.forward(lam+step, phi)
		bx, by := s.projection.forward(lam, phi+step)
		onMap := math.Abs((ax-x)*(by-y) - (ay-y)*(bx-x))
		onEllipsoid := step * (el.area(math.Sin(phi+step)) - el.area(math.Sin(phi))) / 2
		width := step * el.parallel(phi)
		off := func(ratio float64) bool { return math.Abs(ratio-1) > worstAreaError }
		if off(onMap/onEllipsoid) || (lines && (off(hypot(ax-x, ay-y)/width) || off(hypot(bx-x, by-y)*width/onEllipsoid))) {
			bad++
		}
	}
	return 2*bad > len(lon)
}

// centre is the middle of the box that holds the points in space, which does not depend on where
// vertices are dense and knows no antimeridian. It fails if some point is too far from there.
func centre(lon, lat []float64) (centreLon, centreLat float64, ok bool) {
	if len(lon) == 0 {
		return 0, 0, true
	}
	points := make([][3]float64, len(lon))
	low, high := [3]float64{1, 1, 1}, [3]float64{-1, -1, -1}
	west, east, inside := false, false, false
	for i := range lon {
		points[i] = geocentric(1, 0, lon[i], lat[i])
		for k, v := range points[i] {
			low[k], high[k] = min(low[k], v), max(high[k], v)
		}
		west, east = west || lon[i] < slack-180, east || lon[i] > 180-slack
		inside = inside || math.Abs(lon[i]) <= 180-slack
	}
	if west && east && !inside {
		return 0, 0, false // the corners of a belt round the globe
	}
	mid := [3]float64{low[0] + high[0], low[1] + high[1], low[2] + high[2]}
	length := hypot(hypot(mid[0], mid[1]), mid[2])
	for _, p := range points {
		if !((p[0]*mid[0]+p[1]*mid[1]+p[2]*mid[2])/length > math.Cos(widestView)) {
			return 0, 0, false
		}
	}
	return math.Atan2(mid[1], mid[0]) / radian, math.Asin(mid[2]/length) / radian, true
}

// seamOpposite is the central meridian that keeps the seam where the file has it, so that no shape is cut.
func (s *System) seamOpposite(x []float64) float64 {
	if !s.IsGeographic() {
		return s.params[lon0]
	}
	west, east := math.Inf(1), math.Inf(-1)
	for _, v := range x {
		if lon := v * s.unit; onEarth(lon, 0) {
			west, east = min(west, lon), max(east, lon)
		}
	}
	if west >= -180-slack && east <= 180+slack {
		return 0
	}
	return max(-360, min(360, (west+east)/2))
}
