package crs

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/problem"
)

var (
	geographicKeywords = []string{"GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"}
	projectedKeywords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	// wktParams are the names of each parameter in Esri's, OGC's and EPSG's spellings, as fold leaves them.
	wktParams = [paramCount][]string{
		lat0:      {"latitudeoforigin", "latitudeofcenter", "latitudeofnaturalorigin", "latitudeoffalseorigin", "latitudeofprojectioncentre", "centralparallel"},
		lon0:      {"centralmeridian", "longitudeofcenter", "longitudeoforigin", "longitudeofnaturalorigin", "longitudeoffalseorigin", "longitudeofprojectioncentre"},
		lat1:      {"standardparallel1", "latitudeof1ststandardparallel", "latitudeofstandardparallel"},
		lat2:      {"standardparallel2", "latitudeof2ndstandardparallel"},
		azimuth:   {"azimuth", "azimuthofinitialline", "azimuthatprojectioncentre", "colatitudeofconeaxis"},
		gridAngle: {"rectifiedgridangle", "anglefromrectifiedtoskewgrid", "xyplanerotation"},
		scale:     {"scalefactor", "scalefactoratnaturalorigin", "scalefactoroninitialline", "scalefactoratprojectioncentre", "scalefactoronpseudostandardparallel", "ellipsoidscalingfactor"},
		x0:        {"falseeasting", "eastingatfalseorigin", "eastingatprojectioncentre"},
		y0:        {"falsenorthing", "northingatfalseorigin", "northingatprojectioncentre"},
	}
)

func parseWKT(text string) (*System, error) {
	root, err := readTree(text)
	if err != nil {
		return nil, err
	}
	n, bound := horizontal(root)
	if n == nil {
		return nil, problem.New("the coordinate system %.60q is not tied to the earth by longitude and latitude", root.text(0))
	}
	s, err := readSystem(n, bound)
	if err != nil {
		if known, unknown := lookUp(n.code()); unknown == nil {
			return known, nil
		}
		return nil, err
	}
	return s.identified(n.code()), nil
}

// horizontal finds the system of x and y inside a compound or bound one, and the latter's shift.
func horizontal(n *node) (system, shift *node) {
	if slices.Contains(geographicKeywords, n.keyword) || slices.Contains(projectedKeywords, n.keyword) {
		return n, nil
	}
	if !slices.Contains([]string{"COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"}, n.keyword) || len(n.children) == 0 {
		return nil, nil
	}
	system, shift = horizontal(n.children[0])
	if target := n.child("TARGETCRS").child(geographicKeywords...); fold(target.text(0)) == "wgs84" {
		shift = n.child("ABRIDGEDTRANSFORMATION")
	}
	return system, shift
}

func readSystem(n, bound *node) (*System, error) {
	base, projected := n, slices.Contains(projectedKeywords, n.keyword)
	if projected {
		base = n.child(geographicKeywords...)
	} else if n.child("DERIVINGCONVERSION", "EXTENSION") != nil && !strings.Contains(n.child("EXTENSION").text(1), "+proj=longlat") ||
		strings.EqualFold(n.child("CS").text(0), "Cartesian") {
		return nil, problem.New("the coordinate system %.60q is not plain longitude and latitude", n.text(0))
	}
	d, err := readDatum(base, bound)
	if err != nil {
		return nil, err
	}
	s := &System{name: cleanName(n.text(0)), datum: d, unit: base.unit(radian) / radian}
	if name := fold(s.name); name == "unknown" || name == "unnamed" {
		s.name = ""
	}
	if projected {
		if err := s.readConversion(n, s.unit); err != nil {
			return nil, err
		}
	}
	return s, s.finish()
}

func readDatum(base, bound *node) (datum, error) {
	frame := base.child("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
	figure := frame.child("SPHEROID", "ELLIPSOID")
	if figure == nil {
		return datum{}, problem.New("the coordinate system's WKT has no ellipsoid")
	}
	d := datum{name: cleanName(strings.TrimPrefix(frame.text(0), "D_")), a: figure.number(1) * figure.unit(1), rf: figure.number(2)}
	if meridian := base.child("PRIMEM", "PRIMEMERIDIAN"); meridian != nil {
		// WKT 1 is written in degrees here whatever its unit, though a few files give Paris in grads.
		if d.meridian = meridian.number(1) * (meridian.unit(radian) / radian); math.Abs(d.meridian-2.5969213) < 1e-7 {
			d.meridian = projMeridians["paris"]
		}
	}
	if row := fieldsOf(datumTable, base.code()); d.fits(row) {
		d = datumFrom(row)
	}
	for _, name := range []string{base.text(0), frame.text(0)} {
		if d.code == 0 {
			d = d.identified(name)
		}
	}
	if given := frame.child("TOWGS84"); given != nil {
		values, ok := helmert(given.values)
		if !ok {
			return d, problem.New("TOWGS84 in the coordinate system's WKT is not three or seven numbers")
		}
		d.adopt(values)
	} else if values, ok := boundShift(bound); ok {
		d.adopt(values)
	}
	return d, nil
}

// boundShift reads WKT 2's abridged transformation, if it is a Helmert transform.
func boundShift(n *node) (values [7]float64, ok bool) {
	var fields []string
	for _, p := range n.all("PARAMETER") {
		fields = append(fields, p.text(1))
	}
	if values, ok = helmert(fields); !ok || len(fields) == 3 {
		return values, ok
	}
	values[6] = (values[6] - 1) * 1e6
	if strings.HasPrefix(fold(n.child("METHOD").text(0)), "coordinateframe") {
		values[3], values[4], values[5] = -values[3], -values[4], -values[5]
	}
	return values, true
}

// readConversion reads the projection. WKT 1 gives angles in the base system's unit, of angle
// degrees, and lengths in the projected system's; WKT 2 gives each parameter its own.
func (s *System) readConversion(n *node, angle float64) error {
	conversion := n
	if inner := n.child("CONVERSION"); inner != nil {
		conversion = inner
	}
	title := conversion.child("PROJECTION", "METHOD").text(0)
	name := fold(title)
	if s.datum.rf == 0 {
		name = strings.TrimSuffix(name, "spherical")
	}
	i := slices.IndexFunc(methods, func(m *method) bool {
		return name == fold(m.title) || name == fold(m.esri) || slices.Contains(m.aliases, name)
	})
	if i < 0 {
		return problem.New("the projection %.60q is not supported", title)
	}
	s.method, s.params, s.unit = methods[i], unset(), n.unit(1)
	others := map[string]float64{}
	for _, p := range conversion.all("PARAMETER") {
		key, value := fold(p.text(0)), p.number(1)
		if math.IsNaN(value + p.unit(1)) {
			return problem.New("the projection's %.60q is not a number", p.text(0))
		}
		switch i := param(slices.IndexFunc(wktParams[:], func(names []string) bool { return slices.Contains(names, key) })); i {
		case -1:
			others[key] = value
		case x0, y0:
			s.params[i] = value * p.unit(s.unit)
		case scale:
			s.params[i] = value * p.unit(1)
		default:
			s.params[i] = value * (p.unit(angle*radian) / radian)
		}
	}
	if !s.readDialect(n, name, others) {
		return problem.New("this form of the projection %.60q is not supported", title)
	}
	return nil
}

// readDialect settles what the spellings of WKT say differently, and reports whether all is understood.
func (s *System) readDialect(n *node, name string, others map[string]float64) bool {
	p := &s.params
	var axes string
	for _, axis := range n.all("AXIS") {
		axes += fold(axis.text(1))
	}
	s.reversed = axes == "westsouth" || strings.HasSuffix(name, "southorientated")
	if p[scale] == -1 { // Esri's way of saying so
		s.reversed, p[scale] = true, 1
	}
	switch s.method.proj {
	case "igh":
		// Esri's other options are the map of the oceans and the uninterrupted one.
		if others["option"] == 1 {
			delete(others, "option")
		}
	case "stere":
		if name == "polarstereographic" && math.IsNaN(p[lat1]) {
			p[lat1] = p[lat0]
		}
		if name != "stereographic" && !math.IsNaN(p[lat1]) {
			p[lat0] = math.Copysign(90, p[lat1])
		}
	case "merc":
		title := fold(n.text(0))
		if strings.Contains(n.child("EXTENSION").text(1), "@null") || strings.Contains(title, "pseudomercator") ||
			strings.Contains(title, "webmercator") || strings.Contains(title, "popularvisualisation") || strings.Contains(title, "google") {
			s.method, s.datum = methodNamed("webmerc"), datumFrom(fieldsOf(datumTable, wgs84Code))
		} else if name == "mercator1sp" && math.IsNaN(p[lat1]) {
			p[lat1] = p[lat0]
		}
	case "cea":
		if name == "behrmann" {
			p[lat1] = 30
		}
	case "webmerc":
		return others["auxiliaryspheretype"] == 0 && !(math.Abs(p[lat1]) > 0)
	case "krovak":
		return (others["xscale"] == -1 || axes == "eastnorth") && !(math.Abs(p[azimuth]-krovakAxis) > 1e-6)
	case "omerc":
		if name == "swissobliquecylindrical" {
			p[azimuth] = 90
		}
	}
	// A parameter that is not understood, or a scale that the method would ignore, would be a silent misreading.
	ignoredScale := !s.method.has(scale) && math.Abs(p[scale]-1) > 0
	return len(others) == 0 && !ignoredScale && (s.reversed || !strings.Contains(axes, "west"))
}
