package crs

import "math"

// outlined makes the inverse NaN outside the outline of a world map.
func outlined(p projection) projection {
	return projection{p.forward, func(x, y float64) (float64, float64) {
		lam, phi := p.inverse(x, y)
		if math.Abs(lam) > math.Pi+slack {
			return math.NaN(), math.NaN()
		}
		return lam, phi
	}}
}

func sinusoidal(el ellipsoid, _ *params) projection {
	return outlined(projection{
		forward: func(lam, phi float64) (float64, float64) { return lam * el.parallel(phi), el.arc(phi) },
		inverse: alongMeridian(el, 0),
	})
}

// mollweide uses the sphere's formulas on any ellipsoid, as PROJ and ArcGIS do.
func mollweide(ellipsoid, *params) projection {
	const width = 2 * math.Sqrt2 / math.Pi
	return outlined(projection{
		forward: func(lam, phi float64) (float64, float64) {
			// Solve t + sin t = π sin φ; the function is concave, so Newton's steps rise to the root.
			t, target := 0.0, math.Pi*math.Abs(math.Sin(phi))
			for gap := target; gap > 1e-15; gap = target - t - math.Sin(t) {
				t += gap / (1 + math.Cos(t))
			}
			return width * lam * math.Cos(t/2), math.Copysign(math.Sqrt2*math.Sin(t/2), phi)
		},
		inverse: func(x, y float64) (float64, float64) {
			theta := asin(y / math.Sqrt2)
			return x / (width * math.Cos(theta)), asin((2*theta + math.Sin(2*theta)) / math.Pi)
		},
	})
}

// equalEarth is the projection of Šavrič, Patterson and Jenny (EPSG method 1078).
func equalEarth(el ellipsoid, _ *params) projection {
	au := newAuthalic(el)
	radius, m := math.Sqrt(au.pole/2), math.Sqrt(3)/2
	height := func(t float64) (y, slope float64) {
		const a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
		t2, t6 := t*t, t*t*t*t*t*t
		return radius * t * (a1 + a2*t2 + t6*(a3+a4*t2)), a1 + 3*a2*t2 + t6*(7*a3+9*a4*t2)
	}
	return outlined(projection{
		forward: func(lam, phi float64) (float64, float64) {
			sin, _ := au.sincos(phi)
			theta := math.Asin(m * sin)
			y, slope := height(theta)
			return radius * lam * math.Cos(theta) / (m * slope), y
		},
		inverse: func(x, y float64) (float64, float64) {
			theta, slope := y, 0.0
			for range 12 {
				var got float64
				got, slope = height(theta)
				theta += (y - got) / (radius * slope)
			}
			return x * m * slope / (radius * math.Cos(theta)), au.latitude(asin(math.Sin(theta) / m))
		},
	})
}

// lobe is a part of an interrupted map, with its meridians in degrees.
type lobe struct{ west, middle, east float64 }

// The lobes of Goode's map of the land.
var (
	northernLobes = []lobe{{-180, -100, -40}, {-40, 30, 180}}
	southernLobes = []lobe{{-180, -160, -100}, {-100, -60, -20}, {-20, 20, 80}, {80, 140, 180}}
)

// lobeAt takes a longitude and latitude or, since lobes meet on the equator, a place on the map.
func lobeAt(across, up float64) lobe {
	lobes := northernLobes
	if up < 0 {
		lobes = southernLobes
	}
	for len(lobes) > 1 && across > lobes[0].east*radian {
		lobes = lobes[1:]
	}
	return lobes[0]
}

// shows allows for Greenland and the tip of Siberia, which the northern lobes repeat.
func (l lobe) shows(lon, lat float64) bool {
	switch {
	case l == northernLobes[0] && lat >= 60:
		l.east = -10
	case l == northernLobes[1] && lat >= 60:
		l.west = -50
	}
	if l.middle == northernLobes[1].middle && lat >= 50 {
		l.east = 200
	}
	return lon >= l.west-slack && lon <= l.east+slack
}

// homolosine is Goode's interrupted map: sinusoidal up to the parallel that has the same length in
// Mollweide's, and Mollweide's beyond. It uses the sphere's formulas on any ellipsoid, as PROJ does.
func homolosine(el ellipsoid, p *params) projection {
	const seam = (40 + 44.0/60 + 11.8/3600) * radian
	polar := mollweide(el, p)
	_, height := polar.forward(0, seam)
	drop := height - seam
	return projection{
		forward: func(lam, phi float64) (float64, float64) {
			middle := lobeAt(lam, phi).middle * radian
			if math.Abs(phi) < seam {
				return middle + (lam-middle)*math.Cos(phi), phi
			}
			x, y := polar.forward(lam-middle, phi)
			return middle + x, y - math.Copysign(drop, phi)
		},
		inverse: func(x, y float64) (lam, phi float64) {
			l := lobeAt(x, y)
			x -= l.middle * radian
			if math.Abs(y) < seam {
				lam = x / math.Cos(y)
				phi = y
			} else {
				lam, phi = polar.inverse(x, y+math.Copysign(drop, y))
			}
			if lam += l.middle * radian; !l.shows(lam/radian, phi/radian) {
				return math.NaN(), math.NaN()
			}
			return lam, phi
		},
	}
}
