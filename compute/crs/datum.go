package crs

import (
	"fmt"
	"math"

	"quadrat/compute/problem"
)

// datum is an ellipsoid, its prime meridian and its place relative to WGS 84.
type datum struct {
	code                               int // of the EPSG longitude-latitude system, or 0
	name                               string
	esriName, esriDatum, esriEllipsoid string
	a, rf                              float64 // semi-major axis and inverse flattening, 0 for a sphere
	meridian                           float64 // degrees east of Greenwich
	shift                              shift
}

// shift is a Helmert transform to WGS 84 in the position-vector convention (EPSG method 9606).
type shift struct {
	known bool
	code  int // of the EPSG transformation, or 0 when the definition brought its own
	// values are three translations in metres, three rotations in arc seconds and a scale in ppm.
	values   [7]float64
	accuracy float64 // metres, 0 when not stated
	area     string
}

const (
	wgs84Code = 4326
	wgs84A    = 6378137
	wgs84RF   = 298.257223563
)

func (d *datum) title() string {
	if d.name == "" {
		return "Unnamed datum"
	}
	return d.name
}

func (d *datum) check() error {
	if !(d.a > 6.2e6 && d.a < 6.5e6) || !(d.rf == 0 || d.rf > 100 && d.rf < 1e6) {
		return problem.New("an ellipsoid of radius %v m and inverse flattening %v is not the earth's", d.a, d.rf)
	}
	if !(math.Abs(d.meridian) <= 180) {
		return problem.New("the prime meridian is at %v degrees", d.meridian)
	}
	for _, v := range d.shift.values {
		if !(math.Abs(v) < 1e4) {
			return problem.New("the datum shift has the impossible value %v", v)
		}
	}
	return nil
}

// hasEllipsoid allows for the rounding with which files write the constants.
func (d *datum) hasEllipsoid(a, rf float64) bool {
	return math.Abs(d.a-a) < 0.01 && math.Abs(d.rf-rf) < 1e-4
}

// same reports whether longitudes and latitudes mean the same on both datums.
func (d *datum) same(other *datum) bool {
	if d.code != 0 && d.code == other.code {
		return true
	}
	return d.a == other.a && d.rf == other.rf && d.shift.values == other.shift.values
}

// moves is false when there is no shift, or a null one between all but equal ellipsoids.
func (d *datum) moves() bool {
	return d.shift.values != [7]float64{} || d.shift.known && d.rf != 0 && !d.hasEllipsoid(wgs84A, wgs84RF)
}

func (d *datum) note() string {
	const start = "Longitudes and latitudes on WGS 84 "
	switch {
	case !d.shift.known && d.hasEllipsoid(wgs84A, wgs84RF):
		return fmt.Sprintf("No shift to WGS 84 is known for this datum (%s), so it is taken to be WGS 84. "+
			"Most datums on its ellipsoid are within 2 m of that.", d.title())
	case !d.shift.known:
		return fmt.Sprintf("No shift to WGS 84 is known for this datum (%s), so none is made: "+
			"longitudes and latitudes may be several hundred metres from those of a GPS receiver.", d.title())
	case !d.moves():
		return ""
	case d.shift.code == 0:
		return start + "use the datum shift given with the coordinate system, whose accuracy is not stated."
	}
	accuracy := "whose accuracy is not stated"
	if d.shift.accuracy > 0 {
		accuracy = fmt.Sprintf("accurate to about %v m", d.shift.accuracy)
	}
	if d.shift.area != "" {
		accuracy += " in its area of use (" + d.shift.area + ")"
	}
	return fmt.Sprintf(start+"are shifted from %s by the Helmert transform EPSG:%d, %s.", d.name, d.shift.code, accuracy)
}

func (d *datum) toWGS84(lon, lat float64) (float64, float64) {
	if !d.moves() {
		return lon, lat
	}
	v := &d.shift.values
	p := rotate(geocentric(d.a, d.rf, lon, lat), v, 1)
	for i := range p {
		p[i] = p[i]*(1+v[6]*1e-6) + v[i]
	}
	return geodetic(wgs84A, wgs84RF, p, lon)
}

func (d *datum) fromWGS84(lon, lat float64) (float64, float64) {
	if !d.moves() {
		return lon, lat
	}
	v := &d.shift.values
	p := geocentric(wgs84A, wgs84RF, lon, lat)
	for i := range p {
		p[i] = (p[i] - v[i]) / (1 + v[6]*1e-6)
	}
	return geodetic(d.a, d.rf, rotate(p, v, -1), lon)
}

func rotate(p [3]float64, v *[7]float64, sign float64) [3]float64 {
	second := sign * radian / 3600
	rx, ry, rz := v[3]*second, v[4]*second, v[5]*second
	return [3]float64{p[0] - rz*p[1] + ry*p[2], rz*p[0] + p[1] - rx*p[2], -ry*p[0] + rx*p[1] + p[2]}
}

// geocentric places a point on the ellipsoid's surface.
func geocentric(a, rf, lon, lat float64) [3]float64 {
	e2 := squaredEccentricity(rf)
	sinLat, cosLat := math.Sincos(lat * radian)
	sinLon, cosLon := math.Sincos(lon * radian)
	n := a / math.Sqrt(1-e2*sinLat*sinLat)
	return [3]float64{n * cosLat * cosLon, n * cosLat * sinLon, n * (1 - e2) * sinLat}
}

// geodetic is Bowring's formula, exact to micrometres near the surface. The longitude is the one
// closest to near, so that a shift does not tear a shape at the antimeridian.
func geodetic(a, rf float64, p [3]float64, near float64) (lon, lat float64) {
	e2 := squaredEccentricity(rf)
	b, r := a*math.Sqrt(1-e2), hypot(p[0], p[1])
	sin, cos := math.Sincos(math.Atan2(p[2]*a, r*b))
	lat = math.Atan2(p[2]+e2/(1-e2)*b*sin*sin*sin, r-e2*a*cos*cos*cos) / radian
	return near + wrap(math.Atan2(p[1], p[0])/radian-near), lat
}
