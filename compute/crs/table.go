package crs

import (
	_ "embed" // the EPSG tables
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// The tables have a header, then one row a line with fields between bars. They are searched as
// text, which costs no start-up time and no memory.
var (
	//go:embed epsg/systems.txt
	systemTable string
	//go:embed epsg/datums.txt
	datumTable string
	//go:embed epsg/shifts.txt
	shiftTable string
	//go:embed epsg/zones.txt
	zoneTable string
	//go:embed epsg/areas.txt
	areaTable string
)

const (
	firstEsriCode   = 32768
	webMercatorCode = 3857
	homolosineCode  = 54052
	degreesPerGrad  = 0.9
)

// fieldsOf returns the row of a code, or nil.
func fieldsOf(table string, code int) []string {
	start := strings.Index(table, "\n"+strconv.Itoa(code)+"|")
	if start < 0 {
		return nil
	}
	row, _, _ := strings.Cut(table[start+1:], "\n")
	return strings.Split(row, "|")
}

// whole and decimal read fields that the tests have checked; an empty field is 0.
func whole(field string) int       { n, _ := strconv.Atoi(field); return n }
func decimal(field string) float64 { v, _ := strconv.ParseFloat(field, 64); return v }

// parseCode reads "5070", "EPSG:5070", "urn:ogc:def:crs:EPSG::5070" and their like.
func parseCode(text string) (*System, error) {
	lower := strings.ToLower(text)
	cut := strings.LastIndexAny(lower, ":/# ") + 1
	authority, last := lower[:cut], lower[cut:]
	if code, ok := map[string]int{"wgs84": wgs84Code, "crs84": wgs84Code, "nad83": 4269, "crs83": 4269, "nad27": 4267, "crs27": 4267}[fold(last)]; ok {
		return lookUp(code)
	}
	if fold(lower) == "wgs84" || lower == "crs:84" {
		return lookUp(wgs84Code)
	}
	code, err := strconv.Atoi(strings.TrimPrefix(last, "epsg"))
	if err != nil || authority != "" && !strings.Contains(authority, "epsg") && !strings.Contains(authority, "esri") {
		return nil, problem.New("%.60q is not an EPSG code, WKT or a PROJ string", text)
	}
	return lookUp(code)
}

// lookUp builds the system of a code.
func lookUp(code int) (*System, error) {
	switch code {
	case 900913, 3785, 102100, 102113:
		code = webMercatorCode
	case 152160: // SoilGrids' own code
		code = homolosineCode
	case 4979: // with heights
		code = wgs84Code
	}
	if row := fieldsOf(datumTable, code); row != nil {
		s := &System{code: code, name: row[1], datum: datumFrom(row), unit: 1}
		if row[9] == "grad" {
			s.unit = degreesPerGrad
		}
		return s, nil
	}
	row := fieldsOf(systemTable, code)
	if row == nil {
		return nil, problem.New("the coordinate system with code %d is not known", code)
	}
	return systemFrom(row, datumFrom(fieldsOf(datumTable, whole(row[1]))))
}

func systemFrom(row []string, d datum) (*System, error) {
	s := &System{code: whole(row[0]), name: row[2], datum: d}
	if strings.HasPrefix(s.name, "/") {
		s.name = d.name + " " + s.name
	}
	options := splitOptions("proj=" + row[3])
	if options.has("shift") {
		s.datum.shift = shiftOf(whole(options.values["shift"]))
	}
	if err := s.readProjection(options); err != nil {
		return nil, err
	}
	return s, s.finish()
}

func datumFrom(row []string) datum {
	d := datum{
		code: whole(row[0]), name: row[1], esriName: "GCS_" + row[3], esriDatum: row[4], esriEllipsoid: row[5],
		a: decimal(row[6]), rf: decimal(row[7]), meridian: decimal(row[8]), shift: shiftOf(whole(row[10])),
	}
	if d.esriDatum == "" {
		d.esriDatum = "D_" + row[3]
	}
	d.shift.known = d.shift.known || d.code == wgs84Code
	return d
}

func shiftOf(code int) shift {
	row := fieldsOf(shiftTable, code)
	if row == nil {
		return shift{}
	}
	s := shift{known: true, code: code, accuracy: decimal(row[2]), area: row[3]}
	for i, field := range strings.Split(row[1], ",") {
		s.values[i] = decimal(field)
	}
	return s
}

// AreaOfUse bounds the longitudes and latitudes that the system is meant for, in whole degrees. MaxX
// is over 180 where they cross the antimeridian. It is not known for a system without a code.
func (s *System) AreaOfUse() (area frame.Box, known bool) {
	// A row holds from its code up to the next row's.
	var bounds string
	for line := range strings.Lines(areaTable) {
		code, rest, _ := strings.Cut(line, "|")
		if whole(code) > s.code {
			break
		}
		bounds = rest
	}
	if s.code == 0 {
		return area, false
	}
	sides := strings.Split(strings.TrimSpace(bounds), "|")
	area.MinX = decimal(sides[0])
	area.MaxX = area.MinX + decimal(sides[1])
	area.MinY = decimal(sides[2])
	area.MaxY = area.MinY + decimal(sides[3])
	return area, true
}

// fold keeps a name's letters and digits, in lower case.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r == '+' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

// identified returns the table's datum of that name and with d's constants, or else d.
func (d datum) identified(name string) datum {
	name = strings.TrimSuffix(fold(strings.TrimPrefix(strings.TrimPrefix(name, "D_"), "GCS_")), "ensemble")
	for line := range strings.Lines(datumTable) {
		row := strings.Split(strings.TrimSpace(line), "|")
		if !d.fits(row) || name == "" {
			continue
		}
		if slices.ContainsFunc(row[1:5], func(known string) bool { return fold(strings.TrimPrefix(known, "D_")) == name }) {
			return datumFrom(row)
		}
	}
	return d
}

// fits reports whether a row of the datum table has d's ellipsoid and prime meridian.
func (d datum) fits(row []string) bool {
	return row != nil && d.hasEllipsoid(decimal(row[6]), decimal(row[7])) && math.Abs(d.meridian-decimal(row[8])) < 1e-6
}

// adopt takes a definition's own shift, unless it only repeats the published one or is a
// placeholder of zeros.
func (d *datum) adopt(values [7]float64) {
	same := true
	for i, v := range values {
		same = same && math.Abs(v-d.shift.values[i]) < 1e-3
	}
	if !d.shift.known || !same && values != [7]float64{} {
		d.shift = shift{known: true, values: values}
	}
}

// identified returns the table's system that equals s, or else s. Several may be equal, so the code
// that the definition claims is tried first, and then one of the same name is preferred.
func (s *System) identified(claimed int) *System {
	for _, code := range []int{claimed, s.datum.code} {
		if known, err := lookUp(code); err == nil && s.equals(known) {
			return known
		}
	}
	best := s
	if s.datum.code == 0 || s.IsGeographic() {
		return best
	}
	key, d := "|"+strconv.Itoa(s.datum.code)+"|", datumFrom(fieldsOf(datumTable, s.datum.code))
	for line := range strings.Lines(systemTable) {
		if !strings.Contains(line, key) {
			continue
		}
		known, err := systemFrom(strings.Split(strings.TrimSpace(line), "|"), d)
		if err == nil && s.equals(known) && (best == s || fold(known.name) == fold(s.name)) {
			best = known
		}
	}
	return best
}

// equals allows differences of about a millimetre on the ground.
func (s *System) equals(known *System) bool {
	ownShift := s.datum.shift.known && s.datum.shift.code == 0 && s.datum.shift.values != known.datum.shift.values
	if ownShift || s.datum.code != known.datum.code || s.method != known.method || s.reversed != known.reversed ||
		math.Abs(s.unit/known.unit-1) > 1e-10 {
		return false
	}
	for i, v := range s.params {
		tolerance := 1e-8
		if param(i) == x0 || param(i) == y0 {
			tolerance = 1e-3
		} else if param(i) == scale {
			tolerance = 2e-10
		}
		if math.Abs(v-known.params[i]) > tolerance {
			return false
		}
	}
	return true
}
