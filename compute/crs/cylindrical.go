package crs

import "math"

// transverseMercator is Krüger's series to n⁶ (Karney 2011), good to nanometres within 3,900 km of
// the central meridian.
func transverseMercator(el ellipsoid, p *params) projection {
	n := el.thirdFlattening()
	to, from := krugerTerms(&krugerForward, n), krugerTerms(&krugerInverse, n)
	k := p[scale] * (1 + n*n*(1.0/4+n*n*(1.0/64+n*n/256))) / (1 + n)
	origin, _ := krugerSum(&to, el.conformal(p.radians(lat0)), 0)
	// The series diverges towards the equator, 90° from the central meridian.
	const widest = 2.6
	return projection{
		forward: func(lam, phi float64) (float64, float64) {
			tan := math.Sinh(el.isometric(phi))
			sin, cos := math.Sincos(lam)
			eta := math.Asinh(sin / hypot(tan, cos))
			if math.Abs(eta) > widest {
				return math.NaN(), math.NaN()
			}
			xi, eta := krugerSum(&to, math.Atan2(tan, cos), eta)
			return k * eta, k * (xi - origin)
		},
		inverse: func(x, y float64) (float64, float64) {
			if math.Abs(x/k) > widest || math.Abs(y/k+origin) > math.Pi {
				return math.NaN(), math.NaN()
			}
			xi, eta := krugerSum(&from, y/k+origin, x/k)
			sin, cos := math.Sincos(xi)
			sinh := math.Sinh(eta)
			return math.Atan2(sinh, cos), el.fromIsometric(math.Asinh(sin / hypot(sinh, cos)))
		},
	}
}

// Row j holds the coefficients of n, n², ... n⁶ in the factor of sin 2(j+1)ζ.
var (
	krugerForward = [6][6]float64{
		{1.0 / 2, -2.0 / 3, 5.0 / 16, 41.0 / 180, -127.0 / 288, 7891.0 / 37800},
		{1: 13.0 / 48, -3.0 / 5, 557.0 / 1440, 281.0 / 630, -1983433.0 / 1935360},
		{2: 61.0 / 240, -103.0 / 140, 15061.0 / 26880, 167603.0 / 181440},
		{3: 49561.0 / 161280, -179.0 / 168, 6601661.0 / 7257600},
		{4: 34729.0 / 80640, -3418889.0 / 1995840},
		{5: 212378941.0 / 319334400},
	}
	krugerInverse = [6][6]float64{
		{-1.0 / 2, 2.0 / 3, -37.0 / 96, 1.0 / 360, 81.0 / 512, -96199.0 / 604800},
		{1: -1.0 / 48, -1.0 / 15, 437.0 / 1440, -46.0 / 105, 1118711.0 / 3870720},
		{2: -17.0 / 480, 37.0 / 840, 209.0 / 4480, -5569.0 / 90720},
		{3: -4397.0 / 161280, 11.0 / 504, 830251.0 / 7257600},
		{4: -4583.0 / 161280, 108847.0 / 3991680},
		{5: -20648693.0 / 638668800},
	}
)

func krugerTerms(table *[6][6]float64, n float64) (terms [6]float64) {
	for j, row := range table {
		for i := 5; i >= 0; i-- {
			terms[j] = (terms[j] + row[i]) * n
		}
	}
	return terms
}

// krugerSum is ζ + Σ terms[j] sin 2(j+1)ζ for ζ = ξ + iη, by Clenshaw's recurrence.
func krugerSum(terms *[6]float64, xi, eta float64) (float64, float64) {
	sin, cos := math.Sincos(2 * xi)
	grown := math.Expm1(2*eta) + 1
	sinh, cosh := (grown-1/grown)/2, (grown+1/grown)/2
	twiceCos := complex(2*cos*cosh, -2*sin*sinh)
	var b1, b2 complex128
	for j := 5; j >= 0; j-- {
		b1, b2 = twiceCos*b1-b2+complex(terms[j], 0), b1
	}
	sum := b1 * complex(sin*cosh, cos*sinh)
	return xi + real(sum), eta + imag(sum)
}

func mercator(el ellipsoid, p *params) projection {
	k := p[scale] * el.parallel(p.radians(lat1))
	return projection{
		forward: func(lam, phi float64) (float64, float64) { return k * lam, k * el.isometric(phi) },
		inverse: func(x, y float64) (float64, float64) { return x / k, el.fromIsometric(y / k) },
	}
}

// webMercator applies the sphere's formulas to the ellipsoid's latitudes.
func webMercator(_ ellipsoid, p *params) projection { return mercator(ellipsoid{}, p) }

func cylindricalEqualArea(el ellipsoid, p *params) projection {
	k, au := el.parallel(p.radians(lat1)), newAuthalic(el)
	return projection{
		forward: func(lam, phi float64) (float64, float64) { return k * lam, el.area(math.Sin(phi)) / (2 * k) },
		inverse: func(x, y float64) (float64, float64) { return x / k, au.latitude(asin(2 * k * y / au.pole)) },
	}
}

// equirectangular uses the sphere's formulas on any ellipsoid, as PROJ and ArcGIS do.
func equirectangular(_ ellipsoid, p *params) projection {
	k, origin := math.Cos(p.radians(lat1)), p.radians(lat0)
	return projection{
		forward: func(lam, phi float64) (float64, float64) { return k * lam, phi - origin },
		inverse: func(x, y float64) (float64, float64) { return x / k, y + origin },
	}
}

// cassini is the series of EPSG method 9806.
func cassini(el ellipsoid, p *params) projection {
	origin := el.arc(p.radians(lat0))
	return solved(func(lam, phi float64) (float64, float64) {
		cos, tan, n := math.Cos(phi), math.Tan(phi), el.normal(phi)
		a, t, c := lam*cos, tan*tan, el.e2*cos*cos/(1-el.e2)
		return n * a * (1 - a*a*t*(1.0/6+(8-t+8*c)*a*a/120)),
			el.arc(phi) - origin + n*tan*a*a*(0.5+(5-t+6*c)*a*a/24)
	}, alongMeridian(el, origin))
}

// alongMeridian is the sinusoidal projection's inverse, a first guess for others that keep the
// central meridian's length.
func alongMeridian(el ellipsoid, origin float64) func(x, y float64) (lam, phi float64) {
	return func(x, y float64) (float64, float64) {
		phi := el.fromArc(y + origin)
		return x / el.parallel(phi), phi
	}
}

// obliqueMercator is Hotine's projection, with its false origin at the centre (EPSG method 9815) or
// where the central line meets the equator of the aposphere (9812).
func obliqueMercator(fromCentre bool) func(ellipsoid, *params) projection {
	return func(el ellipsoid, p *params) projection {
		phi0, alpha := p.radians(lat0), p.radians(azimuth)
		cos0, n0 := math.Cos(phi0), el.normal(phi0)
		b := math.Sqrt(1 + el.e2*cos0*cos0*cos0*cos0/(1-el.e2))
		k := p[scale] * math.Sqrt(1-el.e2) * n0 * n0 // A/B
		d := max(1, b*math.Sqrt(1-el.e2)*n0/cos0)
		g := math.Copysign(math.Sqrt(d*d-1), phi0)
		offset := math.Asinh(g) - b*el.isometric(phi0)
		sinG, cosG := math.Sincos(math.Asin(math.Sin(alpha) / d))
		// The note's asin(G tan γ₀), in a form that stays exact at an azimuth of 90°.
		turn := math.Atan2(g*math.Sin(alpha), d*math.Abs(math.Cos(alpha)))
		centre := 0.0
		if fromCentre {
			centre = math.Atan2(g, math.Abs(math.Cos(alpha)))
		}
		sinR, cosR := math.Sincos(p.radians(gridAngle))
		return projection{
			forward: func(lam, phi float64) (float64, float64) {
				psi := b*el.isometric(phi) + offset
				s := math.Sinh(psi)
				sin, cos := math.Sincos(b*lam + turn)
				u, v := math.Atan2(s*cosG+sin*sinG, cos)-centre, -math.Atanh((s*sinG-sin*cosG)/math.Cosh(psi))
				return k * (v*cosR + u*sinR), k * (u*cosR - v*sinR)
			},
			inverse: func(x, y float64) (float64, float64) {
				v := (x*cosR - y*sinR) / k
				s := -math.Sinh(v)
				sin, cos := math.Sincos((y*cosR+x*sinR)/k + centre)
				psi := math.Atanh((sin*cosG + s*sinG) / math.Cosh(v))
				lam := wrap((-math.Atan2(s*cosG-sin*sinG, cos)-turn)/radian) * radian
				return lam / b, el.fromIsometric((psi - offset) / b)
			},
		}
	}
}

// newZealandGrid is Reilly's conformal polynomial (EPSG method 9811).
func newZealandGrid(_ ellipsoid, p *params) projection {
	latitude := []float64{0.6399175073, -0.1358797613, 0.063294409, -0.02526853, 0.0117879, -0.0055161, 0.0026906, -0.001333, 0.00067, -0.00034}
	plane := []complex128{0.7557853228, 0.249204646 + 0.003371507i, -0.001541739 + 0.041058560i,
		-0.10162907 + 0.01727609i, -0.26623489 - 0.36249218i, -0.6870983 - 1.1651967i}
	origin := p.radians(lat0)
	return solved(func(lam, phi float64) (float64, float64) {
		psi, z := 0.0, 0i
		for i := len(latitude) - 1; i >= 0; i-- {
			psi = (psi + latitude[i]) * (phi - origin) / radian * 0.036
		}
		for i := len(plane) - 1; i >= 0; i-- {
			z = (z + plane[i]) * complex(psi, lam)
		}
		return imag(z), real(z)
	}, func(x, y float64) (float64, float64) { return x / real(plane[0]), y + origin })
}
