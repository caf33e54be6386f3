package geotiff

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"quadrat/compute/crs"
	"quadrat/formats/internal/shape"
)

// The geo keys (OGC GeoTIFF 1.1).
const (
	keyModel           = 1024
	keyRasterType      = 1025
	keyCitation        = 1026
	keyGeographic      = 2048
	keyDatum           = 2050
	keyMeridian        = 2051
	keyAngleUnit       = 2054
	keyEllipsoid       = 2056
	keyMajorAxis       = 2057
	keyMinorAxis       = 2058
	keyFlattening      = 2059
	keyMeridianAngle   = 2061
	keyToWGS84         = 2062
	keyProjected       = 3072
	keyProjectedName   = 3073
	keyProjection      = 3074
	keyMethod          = 3075
	keyLengthUnit      = 3076
	keyLengthUnitSize  = 3077
	keyParallel1       = 3078
	keyParallel2       = 3079
	keyAzimuth         = 3094
	keyGridAngle       = 3096
	modelProjected     = 1
	modelGeographic    = 2
	pixelIsPoint       = 2
	userDefined        = 32767
	esriDefinitionMark = "ESRI PE String = "
)

// geoKeys are a file's numbers and texts by key.
type geoKeys struct {
	numbers map[int][]float64
	texts   map[int]string
}

func readKeys(d directory) geoKeys {
	keys := geoKeys{map[int][]float64{}, map[int]string{}}
	numbers, texts := d.doubles(tagGeoNumbers), d.text(tagGeoTexts)
	for k := 4; k+3 < d.count(tagGeoKeys); k += 4 {
		key, count, at := d.at(tagGeoKeys, k), d.at(tagGeoKeys, k+2), d.at(tagGeoKeys, k+3)
		switch place := d.at(tagGeoKeys, k+1); {
		case place == 0:
			keys.numbers[key] = []float64{float64(at)}
		case place == tagGeoNumbers && count > 0 && at+count <= len(numbers):
			keys.numbers[key] = numbers[at : at+count]
		case place == tagGeoTexts && at < len(texts):
			keys.texts[key] = strings.TrimRight(texts[at:min(at+count, len(texts))], "|")
		}
	}
	return keys
}

// number is the value of the first of the keys that is present, or NaN.
func (g geoKeys) number(keys ...int) float64 {
	for _, key := range keys {
		if values := g.numbers[key]; values != nil {
			return values[0]
		}
	}
	return math.NaN()
}

// code is a key's EPSG code, or 0 if it is absent or the user's own.
func (g geoKeys) code(key int) int {
	if v := g.number(key); v > 0 && v < 65536 && v != userDefined {
		return int(v)
	}
	return 0
}

var (
	metresIn   = map[int]float64{9001: 1, 9002: 0.3048, 9003: 1200.0 / 3937, 9036: 1000, 9093: 1609.344, 9096: 0.9144}
	ellipsoids = map[int]string{
		7001: "airy", 7004: "bessel", 7008: "clrk66", 7012: "clrk80", 7019: "grs80", 7022: "intl", 7024: "krass", 7030: "wgs84", 7043: "wgs72",
	}
	methods = map[int]string{
		1: "tmerc", 3: "omerc +no_uoff", 9815: "omerc", 7: "merc", 8: "lcc", 9: "lcc", 10: "laea", 11: "aea", 12: "aeqd", 13: "eqdc",
		14: "stere", 15: "stere", 16: "sterea", 17: "eqc", 18: "cass", 19: "gnom", 20: "mill", 21: "ortho", 22: "poly", 23: "robin",
		24: "sinu", 25: "vandg", 26: "nzmg", 27: "tmerc +axis=wsu", 28: "cea",
	}
)

// system is the file's coordinate system for crs.Parse, or "" if it names none.
func (g geoKeys) system() string {
	model, code := g.code(keyModel), g.code(keyProjected)
	if model == modelGeographic {
		code = g.code(keyGeographic)
	}
	if code != 0 {
		if known, err := crs.Parse(strconv.Itoa(code)); err == nil {
			return g.inOwnUnit(known)
		}
	}
	for _, key := range []int{keyProjectedName, keyCitation, keyGeographic + 1} {
		_, wkt, _ := strings.Cut(g.texts[key], esriDefinitionMark)
		wkt = wkt[:strings.LastIndex(wkt, "]")+1]
		if _, err := crs.Parse(wkt); err == nil || wkt != "" && g.projection() == "" {
			return wkt
		}
	}
	switch projection := g.projection(); {
	case projection != "" && model != modelGeographic:
		return projection + g.datum() + g.title()
	case code != 0:
		return "EPSG:" + strconv.Itoa(code)
	case model == modelGeographic && g.datum() != "":
		return "+proj=longlat" + g.datum()
	}
	return ""
}

// title is the file's own name for a system that, being on no known datum, has no other.
func (g geoKeys) title() string {
	name, _, _ := strings.Cut(strings.TrimPrefix(g.texts[keyCitation], "PCS Name = "), "|")
	if strings.Contains(g.datum(), "+datum=") || name == "" || name == "unnamed" || name == "unknown" {
		return ""
	}
	return ` +title="` + strings.ReplaceAll(name, `"`, "") + `"`
}

// unit is the metres in the unit of length: 0 if none is given, and NaN if it is not known.
func (g geoKeys) unit() float64 {
	if g.numbers[keyLengthUnit] == nil {
		return 0
	}
	return cmp.Or(metresIn[g.code(keyLengthUnit)], g.number(keyLengthUnitSize))
}

// inOwnUnit allows for a file that overrides its EPSG system's unit, as state planes in feet do.
func (g geoKeys) inOwnUnit(known *crs.System) string {
	if unit := g.unit(); !known.IsGeographic() && unit > 0 && math.Abs(unit/known.MetresPerUnit()-1) > 1e-9 {
		name := map[int]string{9001: "m", 9002: "ft", 9003: "us-ft", 9036: "km", 9093: "mi", 9096: "yd"}[g.code(keyLengthUnit)]
		return "+init=" + known.String() + " +units=" + name
	}
	return known.String()
}

func setting(name string, value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return " +" + name + "=" + strconv.FormatFloat(value, 'g', -1, 64)
}

// projection spells a user-defined projection as a PROJ string, or is "".
func (g geoKeys) projection() string {
	unit := cmp.Or(g.unit(), 1)
	inUnit := fmt.Sprintf(" +to_meter=%v", unit)
	code, method := g.code(keyProjection), g.code(keyMethod)
	switch {
	case method == 0 && code > 16000 && code <= 16060:
		return fmt.Sprintf("+proj=utm +zone=%d", code-16000) + inUnit
	case method == 0 && code > 16100 && code <= 16160:
		return fmt.Sprintf("+proj=utm +zone=%d +south", code-16100) + inUnit
	case method == 0 && code != 0:
		return fmt.Sprintf("+proj=EPSG:%d", code)
	case method == 0:
		return ""
	}
	// Writers differ over which of the natural origin, false origin and centre holds a parameter.
	lat, lon := g.number(3081, 3085, 3089), g.number(3095, 3080, 3084, 3088)
	east, north, parallel := g.number(3082, 3086, 3090), g.number(3083, 3087, 3091), g.number(keyParallel1)
	if method == 8 {
		lat, lon, east, north = g.number(3085, 3081, 3089), g.number(3084, 3080, 3088), g.number(3086, 3082), g.number(3087, 3083)
	}
	if method == 15 && math.Abs(lat) != 90 {
		lat, parallel = math.Copysign(90, lat), lat
	}
	return "+proj=" + cmp.Or(methods[method], fmt.Sprintf("GeoTIFF:%d", method)) + setting("lat_0", lat) + setting("lon_0", lon) +
		setting(map[bool]string{true: "lat_ts", false: "lat_1"}[method == 7], parallel) + setting("lat_2", g.number(keyParallel2)) +
		setting("alpha", g.number(keyAzimuth)) + setting("gamma", g.number(keyGridAngle)) + setting("k", g.number(3092, 3093)) +
		setting("x_0", east*unit) + setting("y_0", north*unit) + inUnit
}

// datum spells the datum for a PROJ string, or is "".
func (g geoKeys) datum() (text string) {
	const firstOnOwnDatum, datumOffset, degree, degreeAsSupplied = 4100, 2000, 9102, 9122
	if unit := g.code(keyAngleUnit); unit != 0 && unit != degree && unit != degreeAsSupplied {
		return fmt.Sprintf(" +datum=angles-in-unit-%d", unit)
	}
	code := cmp.Or(g.code(keyGeographic), g.code(keyDatum)-datumOffset)
	known, err := crs.Parse(strconv.Itoa(code))
	switch ellipsoid := cmp.Or(g.code(keyEllipsoid), code+3000); {
	case err == nil && known.IsGeographic() && (code >= firstOnOwnDatum || g.code(keyGeographic) != 0):
		text = " +datum=" + known.String()
	case g.numbers[keyMajorAxis] != nil && g.numbers[keyFlattening] != nil:
		text = setting("a", g.number(keyMajorAxis)) + setting("rf", g.number(keyFlattening))
	case g.numbers[keyMajorAxis] != nil:
		text = setting("a", g.number(keyMajorAxis)) + setting("b", g.number(keyMinorAxis))
	case ellipsoids[ellipsoid] != "":
		text = " +ellps=" + ellipsoids[ellipsoid]
	case code > 0:
		return fmt.Sprintf(" +datum=EPSG:%d", code)
	}
	if angle := g.number(keyMeridianAngle); angle != 0 {
		text += setting("pm", angle)
	}
	if shift := g.numbers[keyToWGS84]; shift != nil {
		text += " +towgs84=" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shift), "[]"), " ", ",")
	}
	return text
}

// keysOf is the key directory and its text for a coordinate system, or else for a foreign one. One
// without an EPSG code is written as Esri's definition, which GDAL reads too.
func keysOf(name, foreign string) (keys []int, text string, err error) {
	if name+foreign == "" {
		return nil, "", nil
	}
	authority, code := shape.Code(foreign)
	wkt := shape.ForeignWKT(foreign)
	geographic := code/1000 == 4
	if name != "" {
		system, err := crs.Parse(name)
		if err != nil {
			return nil, "", err
		}
		authority, code = shape.Code(system.String())
		wkt = system.WKT()
		geographic = system.IsGeographic()
	}
	model := modelProjected
	last := []int{keyProjected, 0, 1, code}
	switch {
	case authority != "EPSG" || code >= userDefined:
		text = esriDefinitionMark + wkt + "|"
		model = userDefined
		last = []int{keyProjectedName, tagGeoTexts, len(text), 0}
	case geographic:
		model = modelGeographic
		last[0] = keyGeographic
	}
	return append([]int{1, 1, 0, 3, keyModel, 0, 1, model, keyRasterType, 0, 1, 1}, last...), text, nil
}
