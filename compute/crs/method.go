package crs

import (
	"math"
	"slices"

	"quadrat/compute/problem"
)

// projection maps radians, with longitude counted from the central meridian, to a plane measured in
// semi-major axes, and back. It leaves false eastings and units to System.
type projection struct {
	forward func(lam, phi float64) (x, y float64)
	inverse func(x, y float64) (lam, phi float64)
}

// param indexes a projection's parameters, which are in degrees and metres.
type param int

const (
	lat0 param = iota
	lon0
	lat1 // the first or only standard parallel
	lat2
	azimuth
	gridAngle
	scale
	x0
	y0
	paramCount
)

type params [paramCount]float64

// unset returns parameters that are all NaN, for tidy to fill in.
func unset() (p params) {
	for i := range p {
		p[i] = math.NaN()
	}
	return p
}

func (p *params) radians(i param) float64 { return p[i] * radian }

// method is a kind of projection.
type method struct {
	proj, title, esri string
	// aliases are its other names in WKT, as fold leaves them.
	aliases []string
	// uses lists its parameters besides lon0, x0 and y0, which all have.
	uses  []param
	build func(ellipsoid, *params) projection
	// worldMap marks projections that distort area by design.
	worldMap bool
}

var methods = []*method{
	{proj: "tmerc", title: "Transverse Mercator", esri: "Transverse_Mercator", uses: []param{lat0, scale}, build: transverseMercator,
		aliases: []string{"gausskruger", "transversemercatorsouthorientated", "transversemercatorcomplex"}},
	{proj: "lcc", title: "Lambert Conformal Conic", esri: "Lambert_Conformal_Conic", uses: []param{lat0, lat1, lat2, scale}, build: conformalConic,
		aliases: []string{"lambertconformalconic1sp", "lambertconformalconic2sp", "lambertconicconformal1sp", "lambertconicconformal2sp",
			"lambertconicconformal2spmichigan"}},
	{proj: "aea", title: "Albers Equal Area", esri: "Albers", uses: []param{lat0, lat1, lat2}, build: albers,
		aliases: []string{"albersconicequalarea"}},
	{proj: "eqdc", title: "Equidistant Conic", esri: "Equidistant_Conic", uses: []param{lat0, lat1, lat2}, build: equidistantConic},
	{proj: "laea", title: "Lambert Azimuthal Equal Area", esri: "Lambert_Azimuthal_Equal_Area", uses: []param{lat0}, build: azimuthalEqualArea},
	{proj: "stere", title: "Stereographic", esri: "Stereographic", uses: []param{lat0, lat1, scale}, build: stereographic,
		aliases: []string{"polarstereographic", "polarstereographicvarianta", "polarstereographicvariantb", "stereographicnorthpole", "stereographicsouthpole"}},
	{proj: "sterea", title: "Oblique Stereographic", esri: "Double_Stereographic", uses: []param{lat0, scale}, build: doubleStereographic},
	{proj: "merc", title: "Mercator", esri: "Mercator", uses: []param{lat1, scale}, build: mercator, worldMap: true,
		aliases: []string{"mercator1sp", "mercator2sp", "mercatorvarianta", "mercatorvariantb"}},
	{proj: "webmerc", title: "Web Mercator", esri: "Mercator_Auxiliary_Sphere", build: webMercator, worldMap: true,
		aliases: []string{"popularvisualisationpseudomercator"}},
	{proj: "cea", title: "Lambert Cylindrical Equal Area", esri: "Cylindrical_Equal_Area", uses: []param{lat1}, build: cylindricalEqualArea,
		aliases: []string{"behrmann"}},
	{proj: "eqc", title: "Equirectangular", esri: "Equidistant_Cylindrical", uses: []param{lat0, lat1}, build: equirectangular, worldMap: true,
		aliases: []string{"platecarree", "equidistantcylindricalspherical"}},
	{proj: "omerc", title: "Hotine Oblique Mercator (variant B)", esri: "Rectified_Skew_Orthomorphic_Center",
		uses: []param{lat0, azimuth, gridAngle, scale}, build: obliqueMercator(true),
		aliases: []string{"hotineobliquemercatorazimuthcenter", "obliquemercator", "swissobliquecylindrical"}},
	{proj: "omerc +no_uoff", title: "Hotine Oblique Mercator (variant A)", esri: "Rectified_Skew_Orthomorphic_Natural_Origin",
		uses: []param{lat0, azimuth, gridAngle, scale}, build: obliqueMercator(false),
		aliases: []string{"hotineobliquemercator", "hotineobliquemercatorazimuthnaturalorigin"}},
	{proj: "krovak", title: "Krovak (North Orientated)", esri: "Krovak", uses: []param{lat0, scale}, build: krovak},
	{proj: "cass", title: "Cassini-Soldner", esri: "Cassini", uses: []param{lat0}, build: cassini},
	{proj: "poly", title: "American Polyconic", esri: "Polyconic", uses: []param{lat0}, build: polyconic},
	{proj: "nzmg", title: "New Zealand Map Grid", esri: "New_Zealand_Map_Grid", uses: []param{lat0}, build: newZealandGrid},
	{proj: "sinu", title: "Sinusoidal", esri: "Sinusoidal", build: sinusoidal},
	{proj: "moll", title: "Mollweide", esri: "Mollweide", build: mollweide},
	{proj: "eqearth", title: "Equal Earth", esri: "Equal_Earth", build: equalEarth},
	{proj: "igh", title: "Interrupted Goode Homolosine", esri: "Goode_Homolosine", build: homolosine},
}

// methodNamed finds a method by its PROJ name, or returns nil.
func methodNamed(proj string) *method {
	if i := slices.IndexFunc(methods, func(m *method) bool { return m.proj == proj }); i >= 0 {
		return methods[i]
	}
	return nil
}

func (m *method) has(i param) bool {
	return i == lon0 || i == x0 || i == y0 || slices.Contains(m.uses, i)
}

// tidy fills in defaults and puts the parameters in one form, so that equal projections compare equal.
func (p *params) tidy(m *method) error {
	p.implied(m)
	for i := range paramCount {
		if !m.has(i) || math.IsNaN(p[i]) {
			p[i] = params{scale: 1}[i]
		}
		limit := params{lat0: 90, lon0: 360, lat1: 90, lat2: 90, azimuth: 360, gridAngle: 360, scale: 10, x0: 1e9, y0: 1e9}[i]
		if math.Abs(p[i]) > limit || i == scale && p[i] < 0.1 {
			return problem.New("the projection's %s is %v", esriParams[i], p[i])
		}
		p[i] += 0 // no negative zero
	}
	if m.has(lat2) && p[lat1] > p[lat2] {
		p[lat1], p[lat2] = p[lat2], p[lat1]
	}
	p[azimuth], p[gridAngle] = wrap(p[azimuth]), wrap(p[gridAngle])
	return nil
}

// implied sets the parameters that follow from others when a definition leaves them out.
func (p *params) implied(m *method) {
	fill := func(i, from param) {
		if math.IsNaN(p[i]) {
			p[i] = p[from]
		}
	}
	fill(gridAngle, azimuth)
	fill(azimuth, gridAngle)
	for _, i := range []param{lat0, lat1} {
		if math.Abs(math.Abs(p[i])-90) < slack {
			p[i] = math.Copysign(90, p[i])
		}
	}
	switch m.proj {
	case "lcc", "aea", "eqdc":
		fill(lat1, lat0)
		if m.proj == "lcc" && math.IsNaN(p[lat2]) {
			fill(lat0, lat1)
		}
		fill(lat2, lat1)
	case "stere":
		if math.Abs(p[lat0]) != 90 || math.IsNaN(p[lat1]) {
			p[lat1] = p[lat0]
		}
	}
}

// solved inverts forward by Newton's method from a first guess, for projections with no closed inverse.
func solved(forward func(lam, phi float64) (x, y float64), guess func(x, y float64) (lam, phi float64)) projection {
	return projection{forward, func(x, y float64) (float64, float64) {
		const step = 1e-7
		lam, phi := guess(x, y)
		for range 30 {
			fx, fy := forward(lam, phi)
			if hypot(fx-x, fy-y) < 1e-13 {
				return lam, phi
			}
			ax, ay := forward(lam+step, phi)
			bx, by := forward(lam, phi+step)
			ax, ay, bx, by = ax-fx, ay-fy, bx-fx, by-fy
			k := step / (ax*by - ay*bx)
			lam, phi = lam+k*(by*(x-fx)-bx*(y-fy)), phi+k*(ax*(y-fy)-ay*(x-fx))
		}
		return math.NaN(), math.NaN()
	}}
}
