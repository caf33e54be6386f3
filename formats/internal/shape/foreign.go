package shape

import (
	"strconv"
	"strings"

	"quadrat/compute/crs"
)

// Code is the authority and code by which a system is named, or "" and 0.
func Code(definition string) (authority string, code int) {
	code, err := strconv.Atoi(definition[strings.LastIndexAny(definition, ":/")+1:])
	for _, authority := range []string{"EPSG", "ESRI"} {
		if err == nil && definition[0] != '+' && strings.Contains(strings.ToUpper(definition), authority) {
			return authority, code
		}
	}
	return "", 0
}

// ForeignWKT spells a ForeignCRS as WKT. A code or a PROJ string goes in the extension that GDAL has for those.
func ForeignWKT(definition string) string {
	authority, code := Code(definition)
	if code != 0 {
		definition = "+init=" + strings.ToLower(authority) + ":" + strconv.Itoa(code)
	}
	if !strings.HasPrefix(definition, "+") {
		return definition
	}
	definition, _, _ = strings.Cut(definition, " +title=")
	base, _ := crs.Parse(crs.WGS84) // It is built in.
	settings := strings.Fields(strings.ReplaceAll(definition, `"`, ""))
	for k, setting := range settings {
		// PROJ takes no code for a datum, so it is given the ellipsoid.
		datum, isDatum := strings.CutPrefix(setting, "+datum=")
		if own, err := crs.Parse(datum); isDatum && err == nil {
			base = own
			settings[k] = ellipsoidOf(own)
		}
	}
	return `PROJCS["unknown",` + base.WKT() + `,PROJECTION["custom_proj4"],UNIT["metre",1],EXTENSION["PROJ4","` +
		strings.Join(settings, " ") + ` +wktext"]]`
}

func ellipsoidOf(system *crs.System) string {
	usual := map[string]string{crs.WGS84: "WGS84", "EPSG:4269": "NAD83", "EPSG:4267": "NAD27"}
	if name := usual[system.String()]; name != "" {
		return "+datum=" + name
	}
	_, figure, _ := strings.Cut(system.WKT(), "SPHEROID[")
	figure, _, _ = strings.Cut(figure, "]")
	constants := strings.Split(figure, ",")
	if constants[2] == "0.0" {
		return "+R=" + constants[1]
	}
	return "+a=" + constants[1] + " +rf=" + constants[2]
}
