package crs

import "math"

// aspect views the unit sphere from above a point on the central meridian.
type aspect struct{ sin, cos float64 }

// view gives a point's components eastwards, northwards and towards the viewer.
func (a aspect) view(lam, sinLat, cosLat float64) (east, north, up float64) {
	sin, cos := math.Sincos(lam)
	return cosLat * sin, a.cos*sinLat - a.sin*cosLat*cos, a.sin*sinLat + a.cos*cosLat*cos
}

// place is the inverse of view.
func (a aspect) place(east, north, up float64) (lam, lat float64) {
	front := a.cos*up - a.sin*north
	return math.Atan2(east, front), math.Atan2(a.sin*up+a.cos*north, hypot(east, front))
}

// equalAreaAspect gives the centre on the authalic sphere, and the stretch that keeps shapes true there.
func equalAreaAspect(au authalic, p *params) (centre aspect, stretch float64) {
	centre.sin, centre.cos = au.sincos(p.radians(lat0))
	if math.Abs(p[lat0]) == 90 {
		return centre, 1
	}
	return centre, au.parallel(p.radians(lat0)) / (math.Sqrt(au.pole/2) * centre.cos)
}

// azimuthalEqualArea is Lambert's, through the authalic sphere (EPSG method 9820).
func azimuthalEqualArea(el ellipsoid, p *params) projection {
	au := newAuthalic(el)
	radius := math.Sqrt(au.pole / 2)
	centre, stretch := equalAreaAspect(au, p)
	return projection{
		forward: func(lam, phi float64) (float64, float64) {
			sin, cos := au.sincos(phi)
			east, north, up := centre.view(lam, sin, cos)
			if up < -1+1e-12 {
				return math.NaN(), math.NaN() // the antipode is the whole rim
			}
			k := radius * math.Sqrt(2/(1+up))
			return k * stretch * east, k / stretch * north
		},
		inverse: func(x, y float64) (float64, float64) {
			x, y = x/(radius*stretch), y*stretch/radius
			r2 := x*x + y*y
			k := math.Sqrt(1 - r2/4)
			lam, beta := centre.place(k*x, k*y, 1-r2/2)
			return lam, au.latitude(beta)
		},
	}
}

// sphereStereographic projects a conformal sphere, reached by to and left by from, with scale k at
// the latitude chi0.
func sphereStereographic(k, chi0 float64, to, from func(lam, lat float64) (float64, float64)) projection {
	var centre aspect
	centre.sin, centre.cos = math.Sincos(chi0)
	return projection{
		forward: func(lam, phi float64) (float64, float64) {
			lam, chi := to(lam, phi)
			east, north, up := centre.view(lam, math.Sin(chi), math.Cos(chi))
			return 2 * k * east / (1 + up), 2 * k * north / (1 + up)
		},
		inverse: func(x, y float64) (float64, float64) {
			x, y = x/(2*k), y/(2*k)
			return from(centre.place(2*x, 2*y, 1-x*x-y*y))
		},
	}
}

// stereographic is Snyder's, polar (EPSG methods 9810 and 9829) or oblique.
func stereographic(el ellipsoid, p *params) projection {
	chi0, chi1 := el.conformal(p.radians(lat0)), el.conformal(p.radians(lat1))
	var k float64
	switch {
	case math.Abs(p[lat0]) != 90:
		k = p[scale] * el.parallel(p.radians(lat0)) / math.Cos(chi0)
	case math.Abs(p[lat1]) != 90:
		k = el.parallel(p.radians(lat1)) * (1 + math.Abs(math.Sin(chi1))) / (2 * math.Cos(chi1))
	default:
		k = p[scale] / math.Sqrt(math.Pow(1+el.e, 1+el.e)*math.Pow(1-el.e, 1-el.e))
	}
	return sphereStereographic(k, chi0,
		func(lam, phi float64) (float64, float64) { return lam, el.conformal(phi) },
		func(lam, chi float64) (float64, float64) { return lam, el.fromConformal(chi) })
}

// doubleStereographic goes through Gauss's sphere, as the Dutch grid does (EPSG method 9809).
func doubleStereographic(el ellipsoid, p *params) projection {
	sphere := newGaussSphere(el, p.radians(lat0))
	return sphereStereographic(p[scale]*sphere.radius, sphere.origin, sphere.to, sphere.from)
}

// gaussSphere is the conformal sphere that fits the ellipsoid best at one latitude.
type gaussSphere struct {
	ellipsoid
	radius, n, offset float64
	origin            float64 // that latitude, on the sphere
}

func newGaussSphere(el ellipsoid, phi0 float64) gaussSphere {
	sin, cos := math.Sincos(phi0)
	n := math.Sqrt(1 + el.e2*cos*cos*cos*cos/(1-el.e2))
	origin := math.Asin(sin / n)
	return gaussSphere{el, math.Sqrt(1-el.e2) / (1 - el.e2*sin*sin), n, math.Asinh(math.Tan(origin)) - n*el.isometric(phi0), origin}
}

func (g gaussSphere) to(lam, phi float64) (float64, float64) {
	return g.n * lam, math.Atan(math.Sinh(g.n*g.isometric(phi) + g.offset))
}

func (g gaussSphere) from(lam, chi float64) (float64, float64) {
	return lam / g.n, g.fromIsometric((math.Asinh(math.Tan(chi)) - g.offset) / g.n)
}
