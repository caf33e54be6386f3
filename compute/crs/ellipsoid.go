package crs

import "math"

// ellipsoid has semi-major axis 1. Its methods are the auxiliary latitudes that projections share.
type ellipsoid struct{ e, e2 float64 }

func squaredEccentricity(rf float64) float64 {
	if rf == 0 {
		return 0
	}
	return (2 - 1/rf) / rf
}

func newEllipsoid(rf float64) ellipsoid {
	e2 := squaredEccentricity(rf)
	return ellipsoid{math.Sqrt(e2), e2}
}

// hypot, unlike math.Hypot, gives the same bits on every platform.
func hypot(x, y float64) float64 { return math.Sqrt(x*x + y*y) }

// asin forgives rounding just past ±1, and is NaN beyond that.
func asin(v float64) float64 {
	if math.Abs(v) > 1 && math.Abs(v) < 1+1e-9 {
		return math.Copysign(math.Pi/2, v)
	}
	return math.Asin(v)
}

// normal is the radius of curvature in the prime vertical.
func (el ellipsoid) normal(phi float64) float64 {
	sin := math.Sin(phi)
	return 1 / math.Sqrt(1-el.e2*sin*sin)
}

// parallel is the radius of the parallel (Snyder's m).
func (el ellipsoid) parallel(phi float64) float64 { return math.Cos(phi) * el.normal(phi) }

// isometric is the isometric latitude ψ, the northing of Mercator's projection.
func (el ellipsoid) isometric(phi float64) float64 {
	return math.Asinh(math.Tan(phi)) - el.e*math.Atanh(el.e*math.Sin(phi))
}

// fromIsometric inverts isometric by Newton's method on tan φ (Karney 2011, equations 19 to 21).
func (el ellipsoid) fromIsometric(psi float64) float64 {
	if math.Abs(psi) > 40 {
		return math.Copysign(math.Pi/2, psi)
	}
	target := math.Sinh(psi)
	tan := target / (1 - el.e2)
	for range 2 {
		sec := hypot(1, tan)
		sigma := math.Sinh(el.e * math.Atanh(el.e*tan/sec))
		got := tan*hypot(1, sigma) - sigma*sec
		tan += (target - got) * (1 + (1-el.e2)*tan*tan) / ((1 - el.e2) * sec * hypot(1, got))
	}
	return math.Atan(tan)
}

// conformal is the latitude χ on the conformal sphere.
func (el ellipsoid) conformal(phi float64) float64 { return math.Atan(math.Sinh(el.isometric(phi))) }

func (el ellipsoid) fromConformal(chi float64) float64 {
	return el.fromIsometric(math.Asinh(math.Tan(chi)))
}

// area is Snyder's q, proportional to the area between the equator and the parallel of sine sin.
func (el ellipsoid) area(sin float64) float64 {
	if el.e == 0 {
		return 2 * sin
	}
	return (1 - el.e2) * (sin/(1-el.e2*sin*sin) + math.Atanh(el.e*sin)/el.e)
}

// authalic converts to and from the latitude β of the sphere of equal area.
type authalic struct {
	ellipsoid
	pole float64 // area at the pole
}

func newAuthalic(el ellipsoid) authalic { return authalic{el, el.area(1)} }

// sincos gives the sine and cosine of β. The cosine comes from the area of the cap beyond the
// parallel, written so that nothing cancels near a pole.
func (au authalic) sincos(phi float64) (sinBeta, cosBeta float64) {
	sin, cos := math.Sincos(math.Abs(phi))
	rest := cos * cos / (1 + sin)
	beyond := 2 * rest
	if au.e != 0 {
		beyond = rest*(1+au.e2*sin)/(1-au.e2*sin*sin) + (1-au.e2)*math.Atanh(au.e*rest/(1-au.e2*sin))/au.e
	}
	beyond /= au.pole
	return math.Copysign(1-beyond, phi), math.Sqrt(beyond * (2 - beyond))
}

// latitude inverts β: Snyder's series 3-18, which is good to 2 mm, and one correction.
func (au authalic) latitude(beta float64) float64 {
	e2 := au.e2
	sin, cos := math.Sincos(2 * beta)
	phi := beta + e2*sin*((1.0/3+e2*(31.0/180+e2*517/5040))+
		e2*(23.0/360+e2*251/3780)*2*cos+e2*e2*761/45360*(3-4*sin*sin))
	return phi + beta - math.Atan2(au.sincos(phi))
}

// thirdFlattening is the n in which Krüger's and Helmert's series are written.
func (el ellipsoid) thirdFlattening() float64 {
	b := math.Sqrt(1 - el.e2)
	return (1 - b) / (1 + b)
}

// arc is the distance from the equator along a meridian, by Helmert's series.
func (el ellipsoid) arc(phi float64) float64 {
	n := el.thirdFlattening()
	n2 := n * n
	return ((1+n2/4+n2*n2/64)*phi - 1.5*n*(1-n2/8)*math.Sin(2*phi) + 15.0/16*n2*(1-n2/4)*math.Sin(4*phi) -
		35.0/48*n*n2*math.Sin(6*phi) + 315.0/512*n2*n2*math.Sin(8*phi)) / (1 + n)
}

func (el ellipsoid) fromArc(distance float64) float64 {
	phi := distance
	for range 4 {
		n := el.normal(phi)
		phi += (distance - el.arc(phi)) / ((1 - el.e2) * n * n * n)
	}
	return phi
}
