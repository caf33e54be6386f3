package crs

import "math"

// cone lays a conic projection of constant n on the plane, given the radius of each parallel and the
// inverse of that function. Radii have the sign of n.
func cone(n, phi0 float64, radius, latitude func(float64) float64) projection {
	if math.Abs(n) < 1e-6 {
		n = math.NaN()
	}
	origin, sign := radius(phi0), math.Copysign(1, n)
	return projection{
		forward: func(lam, phi float64) (float64, float64) {
			r := radius(phi)
			sin, cos := math.Sincos(n * lam)
			return r * sin, origin - r*cos
		},
		inverse: func(x, y float64) (float64, float64) {
			lam := math.Atan2(sign*x, sign*(origin-y)) / n
			if math.Abs(lam) > math.Pi+slack {
				return math.NaN(), math.NaN() // in the gap of the unrolled cone
			}
			return lam, latitude(sign * hypot(x, origin-y))
		},
	}
}

// tangent reports whether the two standard parallels are one.
func (p *params) tangent() bool { return math.Abs(p[lat1]-p[lat2]) < slack }

// conformalConic is Lambert's, with one standard parallel or two (EPSG methods 9801 and 9802).
func conformalConic(el ellipsoid, p *params) projection {
	phi1, phi2 := p.radians(lat1), p.radians(lat2)
	n, psi1 := math.Sin(phi1), el.isometric(phi1)
	if !p.tangent() {
		n = math.Log(el.parallel(phi1)/el.parallel(phi2)) / (el.isometric(phi2) - psi1)
	}
	r1 := p[scale] * el.parallel(phi1) / n
	return cone(n, p.radians(lat0),
		func(phi float64) float64 {
			if phi == math.Copysign(90*radian, n) {
				return 0
			}
			return r1 * (1 + math.Expm1(n*(psi1-el.isometric(phi))))
		},
		func(r float64) float64 { return el.fromIsometric(psi1 - math.Log(r/r1)/n) })
}

// albers is the equal-area conic (EPSG method 9822).
func albers(el ellipsoid, p *params) projection {
	phi1, phi2, au := p.radians(lat1), p.radians(lat2), newAuthalic(el)
	n, m1, m2, q1 := math.Sin(phi1), el.parallel(phi1), el.parallel(phi2), el.area(math.Sin(phi1))
	if !p.tangent() {
		n = (m1*m1 - m2*m2) / (el.area(math.Sin(phi2)) - q1)
	}
	c := m1*m1 + n*q1
	return cone(n, p.radians(lat0),
		func(phi float64) float64 { return math.Sqrt(max(0, c-n*el.area(math.Sin(phi)))) / n },
		func(r float64) float64 { return au.latitude(asin((c - r*r*n*n) / n / au.pole)) })
}

func equidistantConic(el ellipsoid, p *params) projection {
	phi1, phi2 := p.radians(lat1), p.radians(lat2)
	n := math.Sin(phi1)
	if !p.tangent() {
		n = (el.parallel(phi1) - el.parallel(phi2)) / (el.arc(phi2) - el.arc(phi1))
	}
	apex := el.parallel(phi1)/n + el.arc(phi1)
	return cone(n, p.radians(lat0),
		func(phi float64) float64 { return apex - el.arc(phi) },
		func(r float64) float64 { return el.fromArc(apex - r) })
}

// polyconic is the American polyconic (EPSG method 9818).
func polyconic(el ellipsoid, p *params) projection {
	origin := el.arc(p.radians(lat0))
	return solved(func(lam, phi float64) (float64, float64) {
		if phi == 0 {
			return lam, -origin
		}
		r := el.normal(phi) / math.Tan(phi)
		sin, cos := math.Sincos(lam * math.Sin(phi) / 2)
		return 2 * r * sin * cos, el.arc(phi) - origin + 2*r*sin*sin
	}, alongMeridian(el, origin))
}

// The Czech and Slovak grid's cone: the co-latitude of its axis and its pseudo standard parallel.
const (
	krovakAxis     = 30.28813975277778
	krovakParallel = 78.5
)

// krovak is an oblique conformal cone on Gauss's sphere, with axes east and north (EPSG method 1041).
func krovak(el ellipsoid, p *params) projection {
	sphere := newGaussSphere(el, p.radians(lat0))
	conic := conformalConic(ellipsoid{}, &params{lat0: 90, lat1: krovakParallel, lat2: krovakParallel, scale: p[scale] * sphere.radius})
	return projection{
		forward: func(lam, phi float64) (float64, float64) {
			lam, phi = sphere.to(lam, phi)
			return conic.forward(tilt(lam, phi, krovakAxis*radian))
		},
		inverse: func(x, y float64) (float64, float64) {
			lam, phi := conic.inverse(x, y)
			return sphere.from(tilt(lam, phi, -krovakAxis*radian))
		},
	}
}

// tilt gives a point's place on a sphere whose pole is moved down the central meridian by angle.
func tilt(lam, phi, angle float64) (float64, float64) {
	sinL, cosL := math.Sincos(lam)
	sinP, cosP := math.Sincos(phi)
	sin, cos := math.Sincos(angle)
	x, y, z := cos*cosP*cosL-sin*sinP, cosP*sinL, sin*cosP*cosL+cos*sinP
	return math.Atan2(y, x), math.Atan2(z, hypot(x, y))
}
