package crs

import (
	"math"
	"strconv"
	"strings"

	"quadrat/compute/problem"
)

const (
	foot       = 0.3048
	surveyFoot = 1200.0 / 3937
)

// The names that PROJ strings use.
var (
	projParams = [paramCount][]string{
		lat0: {"lat_0"}, lon0: {"lon_0", "lonc"}, lat1: {"lat_1", "lat_ts"}, lat2: {"lat_2"},
		azimuth: {"alpha"}, gridAngle: {"gamma"}, scale: {"k_0", "k"}, x0: {"x_0"}, y0: {"y_0"},
	}
	projUnits = map[string]float64{
		"m": 1, "km": 1000, "cm": 0.01, "ft": foot, "us-ft": surveyFoot, "yd": 3 * foot, "us-yd": 3 * surveyFoot,
		"mi": 5280 * foot, "us-mi": 5280 * surveyFoot, "link": 0.201168, "ch": 20.1168, "kmi": 1852,
	}
	projDatums = map[string]int{
		"wgs84": wgs84Code, "nad83": 4269, "nad27": 4267, "osgb36": 4277, "potsdam": 4314, "nzgd49": 4272,
		"ire65": 4299, "ggrs87": 4121, "hermannskogel": 4312, "carthage": 4223,
	}
	projEllipsoids = map[string][2]float64{
		"wgs84": {wgs84A, wgs84RF}, "grs80": {wgs84A, 298.257222101}, "wgs72": {6378135, 298.26}, "wgs66": {6378145, 298.25},
		"clrk66": {6378206.4, 294.9786982139}, "clrk80": {6378249.145, 293.4663}, "clrk80ign": {6378249.2, 293.4660212936},
		"airy": {6377563.396, 299.3249646}, "mod_airy": {6377340.189, 299.3249646}, "intl": {6378388, 297},
		"bessel": {6377397.155, 299.1528128}, "bess_nam": {6377483.865, 299.1528128}, "krass": {6378245, 298.3},
		"aust_sa": {6378160, 298.25}, "grs67": {6378160, 298.247167427}, "helmert": {6378200, 298.3}, "sphere": {6370997, 0},
		"gsk2011": {6378136.5, 298.2564151}, "iau76": {6378140, 298.257}, "nwl9d": {6378145, 298.25}, "hough": {6378270, 297},
		"evrst30": {6377276.345, 300.8017}, "evrst48": {6377304.063, 300.8017}, "evrst69": {6377295.664, 300.8017}, "evrstss": {6377298.556, 300.8017},
	}
	projMeridians = map[string]float64{
		"greenwich": 0, "paris": 2.33722917, "lisbon": -9.1319061111, "madrid": -3.687375, "rome": 12.4523333333, "bern": 7.4395833333,
		"jakarta": 106.8077194444, "ferro": -17.6666666667, "brussels": 4.367975, "stockholm": 18.0582777778, "athens": 23.7163375,
		"oslo": 10.7229166667, "bogota": -74.0809166667,
	}
)

// options are a PROJ string's settings, and the first fault found in them.
type options struct {
	values map[string]string
	err    error
}

func splitOptions(text string) *options {
	o := &options{values: map[string]string{}}
	if before, after, found := strings.Cut(text, `+title="`); found {
		o.values["title"], after, _ = strings.Cut(after, `"`)
		text = before + after
	}
	for word := range strings.FieldsSeq(text) {
		key, value, _ := strings.Cut(strings.TrimPrefix(word, "+"), "=")
		if key = strings.ToLower(key); !o.has(key) {
			o.values[key] = value
		}
	}
	return o
}

func (o *options) has(key string) bool { _, ok := o.values[key]; return ok }

func (o *options) refuse(key string) {
	if o.err == nil {
		o.err = problem.New("+%s=%.40s in the PROJ string is not supported", key, o.values[key])
	}
}

// number is a setting's value, or otherwise when it is absent.
func (o *options) number(key string, otherwise float64) float64 {
	if !o.has(key) {
		return otherwise
	}
	v, ok := finite(o.values[key])
	if !ok {
		o.refuse(key)
	}
	return v
}

func finite(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

// named looks a setting's value up in a list of names.
func named[T any](o *options, key string, names map[string]T) T {
	v, ok := names[strings.ToLower(o.values[key])]
	if !ok {
		o.refuse(key)
	}
	return v
}

func parsePROJ(text string) (*System, error) {
	o := splitOptions(text)
	if o.has("init") {
		return parseInit(o)
	}
	s := &System{name: cleanName(o.values["title"]), datum: o.datum()}
	if err := s.readProjection(o); err != nil {
		return nil, err
	}
	// Web Mercator's customary disguise: a sphere whose latitudes are not to be converted.
	if s.method == methodNamed("merc") && s.datum.a == wgs84A && s.datum.rf == 0 && o.number("lat_ts", 0) == 0 && !(math.Abs(s.params[scale]-1) > 0) {
		s.method, s.datum = methodNamed("webmerc"), datumFrom(fieldsOf(datumTable, wgs84Code))
	}
	if err := s.finish(); err != nil {
		return nil, err
	}
	if o.has("title") {
		return s, nil // String wrote it, or someone who wants that name
	}
	return s.identified(0), nil
}

// parseInit reads "+init=epsg:32618", which R users often follow with "+units=km".
func parseInit(o *options) (*System, error) {
	s, err := parseCode(o.values["init"])
	if err != nil || s.IsGeographic() || !o.has("units") {
		return s, err
	}
	return s.inUnit(named(o, "units", projUnits)), o.err
}

func (o *options) datum() datum {
	d := datum{a: wgs84A, rf: wgs84RF}
	if o.has("datum") {
		code, coded := strings.CutPrefix(o.values["datum"], "EPSG:")
		if !coded {
			code = strconv.Itoa(named(o, "datum", projDatums))
		}
		if row := fieldsOf(datumTable, whole(code)); row != nil {
			d = datumFrom(row)
		} else {
			o.refuse("datum")
		}
	}
	if own := o.ellipsoid(d); !d.hasEllipsoid(own.a, own.rf) || own.meridian != d.meridian || d.code == 0 {
		d = own
	}
	if o.has("shift") {
		d.shift = shiftOf(whole(o.values["shift"]))
	}
	if o.has("towgs84") {
		values, ok := helmert(strings.Split(o.values["towgs84"], ","))
		if !ok {
			o.refuse("towgs84")
		}
		d.adopt(values)
	}
	return d
}

// ellipsoid reads the figure of the earth and the prime meridian, which default to those of d.
func (o *options) ellipsoid(d datum) datum {
	own := datum{name: cleanName(strings.ReplaceAll(o.values["datum_name"], "_", " ")), a: d.a, rf: d.rf, meridian: d.meridian}
	if o.has("ellps") {
		constants := named(o, "ellps", projEllipsoids)
		own.a, own.rf = constants[0], constants[1]
	} else if o.has("a") {
		own.rf = 0
	}
	own.a, own.rf = o.number("a", own.a), o.number("rf", own.rf)
	if f := o.number("f", 1-o.number("b", own.a)/own.a); f != 0 {
		own.rf = 1 / f
	} else if o.has("b") || o.has("f") {
		own.rf = 0
	}
	if o.has("r") {
		own.a, own.rf = o.number("r", 0), 0
	}
	if known, ok := projMeridians[o.values["pm"]]; ok {
		own.meridian = known
	} else {
		own.meridian = o.number("pm", own.meridian)
	}
	return own
}

// helmert reads three or seven parameters.
func helmert(fields []string) (values [7]float64, ok bool) {
	if len(fields) != 3 && len(fields) != 7 {
		return values, false
	}
	for i, field := range fields {
		if values[i], ok = finite(field); !ok {
			return values, false
		}
	}
	return values, true
}

// readProjection sets all but the datum.
func (s *System) readProjection(o *options) error {
	s.params, s.unit = unset(), 1
	for i, keys := range projParams {
		for _, key := range keys {
			s.params[i] = o.number(key, s.params[i])
		}
	}
	for _, key := range []string{"r_a", "es", "e", "czech", "geoc", "lon_1", "no_rot"} {
		if o.has(key) {
			o.refuse(key)
		}
	}
	if s.reversed = o.values["axis"] == "wsu"; o.has("axis") && !s.reversed && o.values["axis"] != "enu" {
		o.refuse("axis")
	}
	switch name := o.values["proj"]; name {
	case "longlat", "latlong", "lonlat", "latlon":
		s.unit = o.number("to_degree", 1)
		return o.err
	default:
		s.readMethod(name, o)
	}
	if o.has("units") {
		s.unit = named(o, "units", projUnits)
	}
	s.unit = o.number("to_meter", s.unit)
	return o.err
}

func (s *System) readMethod(name string, o *options) {
	switch name {
	case "utm":
		zone := o.number("zone", 0)
		if zone < 1 || zone > 60 || zone != math.Floor(zone) {
			o.refuse("zone")
		}
		name, s.params = "tmerc", params{lon0: 6*zone - 183, scale: 0.9996, x0: 500000}
		if o.has("south") {
			s.params[y0] = 1e7
		}
	case "etmerc":
		name = "tmerc"
	case "somerc":
		name, s.params[azimuth] = "omerc", 90
	case "omerc":
		if o.has("no_uoff") || o.has("no_off") {
			name = "omerc +no_uoff"
		}
	case "aea", "eqdc":
		s.params[lat1], s.params[lat2] = o.number("lat_1", 0), o.number("lat_2", 0)
	case "merc":
		if o.number("lat_ts", 0) != 0 {
			s.params[scale] = 1
		}
	case "cea":
		if math.Abs(s.params[scale]-1) > 0 {
			o.refuse("k_0")
		}
	}
	if s.method = methodNamed(name); s.method == nil {
		o.refuse("proj")
	}
}

func format(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

func formatAll(values []float64) string {
	fields := make([]string, len(values))
	for i, v := range values {
		fields[i] = format(v)
	}
	return strings.Join(fields, ",")
}

// projString writes a system that has no code. Beyond PROJ's own settings it may name a datum or a
// shift by its EPSG code, so that neither is lost.
func (s *System) projString() string {
	text, unitKey := "+proj=longlat", "to_degree"
	if !s.IsGeographic() {
		text, unitKey = "+proj="+s.method.proj, "to_meter"
		for i := range paramCount {
			if !s.method.has(i) || i >= scale && s.params[i] == (params{scale: 1})[i] {
				continue
			}
			keys := projParams[i]
			key := keys[0]
			if i == lat1 && !s.method.has(lat2) || i == lon0 && s.method.has(azimuth) {
				key = keys[1]
			}
			text += " +" + key + "=" + format(s.params[i])
		}
	}
	if s.unit != 1 {
		text += " +" + unitKey + "=" + format(s.unit)
	}
	if s.reversed {
		text += " +axis=wsu"
	}
	return text + s.datum.projString() + ` +title="` + s.Name() + `"`
}

func (d *datum) projString() string {
	text := " +a=" + format(d.a) + " +rf=" + format(d.rf)
	usual := shift{}
	switch {
	case d.code == wgs84Code || d.code == 4269:
		text = " +datum=" + strings.ReplaceAll(d.name, " ", "")
	case d.code != 0:
		text = " +datum=EPSG:" + strconv.Itoa(d.code)
	case d.meridian != 0:
		text += " +pm=" + format(d.meridian)
	}
	if d.code != 0 {
		usual = datumFrom(fieldsOf(datumTable, d.code)).shift
	} else if d.name != "" {
		text += " +datum_name=" + strings.ReplaceAll(d.name, " ", "_")
	}
	switch {
	case d.shift == usual:
		return text
	case d.shift.code != 0:
		return text + " +shift=" + strconv.Itoa(d.shift.code)
	}
	return text + " +towgs84=" + formatAll(d.shift.values[:])
}

// cleanName makes a name from a file safe to quote in WKT and PROJ strings.
func cleanName(name string) string {
	const longest = 120
	kept := []rune(strings.Map(func(r rune) rune {
		if r < ' ' || r == '"' || r == '_' || r == '=' {
			return ' '
		}
		return r
	}, name))
	return strings.Join(strings.Fields(string(kept[:min(len(kept), longest)])), " ")
}
