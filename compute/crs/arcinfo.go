package crs

import (
	"math"
	"strings"

	"quadrat/compute/problem"
)

// arcInfoMethods give each projection's PROJ name, then what its lines under "Parameters" stand for.
var arcInfoMethods = map[string]string{
	"albers": "aea lat_1 lat_2 lon_0 lat_0 x_0 y_0", "lambert": "lcc lat_1 lat_2 lon_0 lat_0 x_0 y_0",
	"transverse": "tmerc k lon_0 lat_0 x_0 y_0", "mercator": "merc lon_0 lat_ts x_0 y_0",
	"lambertazimuthal": "laea r lon_0 lat_0 x_0 y_0", "polyconic": "poly lon_0 lat_0 x_0 y_0",
	"geographic": "longlat", "utm": "utm", "stateplane": "",
}

var arcInfoDatums = map[string]string{
	"wgs84": "4326", "wge": "4326", "wgs72": "4322", "nad83": "4269", "narc": "4269", "nad27": "4267", "nasc": "4267",
	"ed50": "4230", "eur": "4230", "eurm": "4230", "gda94": "4283", "etrs89": "4258",
}

var arcInfoSpheroids = map[string]string{
	"": "clrk66", "clarke1866": "clrk66", "grs80": "grs80", "grs1980": "grs80", "wgs84": "wgs84", "wgs72": "wgs72",
	"int1909": "intl", "international1909": "intl", "airy": "airy", "bessel": "bessel", "krasovsky": "krass", "sphere": "sphere",
}

func isArcInfo(text string) bool {
	words := strings.Fields(strings.ToLower(text[:min(len(text), 40)]))
	return len(words) > 1 && words[0] == "projection"
}

// arcInfo is a projection file: a keyword and its value on each line, then numbers under "Parameters".
type arcInfo struct {
	keys       map[string]string
	parameters []float64
}

func unsupportedArcInfo(what, value string) error {
	return problem.New("the %s %.40q in the ArcInfo projection file is not supported", what, value)
}

func readArcInfo(text string) (a arcInfo, err error) {
	a.keys = map[string]string{}
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line, _, _ = strings.Cut(line, "/*")
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		if _, isNumber := finite(words[0]); !isNumber {
			a.keys[fold(words[0])] = append(words, "")[1]
			continue
		}
		// An angle is degrees, minutes and seconds.
		value := 0.0
		for k, word := range words {
			v, ok := finite(word)
			if !ok || k > 2 {
				return a, unsupportedArcInfo("parameter", line)
			}
			value += math.Abs(v) / math.Pow(60, float64(k))
		}
		if strings.Contains(" "+line, " -") || words[0][0] == '-' {
			value = -value
		}
		a.parameters = append(a.parameters, value)
	}
	return a, nil
}

func parseArcInfo(text string) (*System, error) {
	a, err := readArcInfo(text)
	if err != nil {
		return nil, err
	}
	name := fold(a.keys["projection"])
	method, known := arcInfoMethods[name]
	if !known {
		return nil, unsupportedArcInfo("projection", a.keys["projection"])
	}
	unit, err := a.unit(name == "geographic")
	if err != nil {
		return nil, err
	}
	// A shift is added to the coordinates. It stands for the false northing of UTM in the south.
	xShift, yShift := decimal(a.keys["xshift"]), decimal(a.keys["yshift"])
	if xShift != 0 || (yShift != 0 && (name != "utm" || yShift != 1e7 || unit != 1)) {
		return nil, unsupportedArcInfo("shift", a.keys["xshift"]+" "+a.keys["yshift"])
	}
	if name == "stateplane" {
		return a.statePlane(unit)
	}
	names := strings.Fields(method)
	if name == "lambertazimuthal" && len(a.parameters) == 4 {
		a.parameters = append([]float64{0}, a.parameters...)
	}
	if len(names) > 1 && len(a.parameters) != len(names)-1 {
		return nil, problem.New("the ArcInfo projection file has %d parameters, and %s needs %d", len(a.parameters), name, len(names)-1)
	}
	definition, err := a.earth()
	for k, key := range names[1:] {
		if key != "r" || a.parameters[k] != 0 {
			definition += " +" + key + "=" + format(a.parameters[k])
		}
	}
	if zone := whole(a.keys["zone"]); name == "utm" {
		if definition += " +zone=" + format(math.Abs(float64(zone))); zone < 0 || yShift != 0 {
			definition += " +south"
		}
	}
	if err != nil {
		return nil, err
	}
	return parsePROJ("+proj=" + names[0] + definition + " +to_meter=" + format(unit))
}

// unit is in metres. A number in its place counts the units in a metre.
func (a arcInfo) unit(degrees bool) (float64, error) {
	text := a.keys["units"]
	switch perMetre, _ := finite(text); {
	case text == "" || (degrees && fold(text) == "dd") || (!degrees && strings.HasPrefix(fold(text), "met")):
		return 1, nil
	case !degrees && fold(text) == "feet":
		return surveyFoot, nil
	case !degrees && math.Abs(perMetre*foot-1) < 1e-7:
		return foot, nil
	case !degrees && perMetre > 0:
		return 1 / perMetre, nil
	}
	return 0, unsupportedArcInfo("unit", text)
}

// earth is the datum, or failing that the spheroid, as part of a PROJ string.
func (a arcInfo) earth() (string, error) {
	if datum := a.keys["datum"]; datum != "" && fold(datum) != "none" {
		if code := arcInfoDatums[fold(datum)]; code != "" {
			return " +datum=EPSG:" + code, nil
		}
		return "", unsupportedArcInfo("datum", datum)
	}
	if spheroid := arcInfoSpheroids[fold(a.keys["spheroid"])]; spheroid != "" {
		return " +ellps=" + spheroid, nil
	}
	return "", unsupportedArcInfo("spheroid", a.keys["spheroid"])
}

func (a arcInfo) statePlane(unit float64) (*System, error) {
	row := fieldsOf(zoneTable, whole(a.keys["fipszone"]))
	column := map[string]int{"4267": 1, "4269": 2}[arcInfoDatums[fold(a.keys["datum"])]]
	if row == nil || column == 0 {
		return nil, problem.New("a state plane in an ArcInfo projection file needs a Fipszone, and NAD27 or NAD83")
	}
	s, err := lookUp(whole(row[column]))
	if err != nil || a.keys["units"] == "" {
		return s, err
	}
	return s.inUnit(unit).identified(0), nil
}
