// Package heading tells what a column's name suggests about its cells.
package heading

import (
	"slices"
	"strings"
	"unicode"

	"quadrat/internal/base/nameparts"
)

var tokens, among = nameparts.Words, nameparts.Among

func hasToken(name, list string) bool {
	return slices.ContainsFunc(tokens(name), func(token string) bool { return among(token, list) })
}

const things = "site station plot unit sample lake point object geo area tract transect quadrat cell stratum strata zone"

// IsLabel reports whether the column holds identifiers or codes, which are not quantities.
func IsLabel(name string) bool {
	whole := strings.Join(tokens(name), "")
	if hasToken(name, "id key code name label fips zip postcode huc uid fid gid comid") || (among(whole, things) && whole != "area") {
		return true
	}
	for _, suffix := range []string{"id", "key", "code", "name", "no", "number"} {
		if thing, ok := strings.CutSuffix(whole, suffix); ok && among(thing, things) {
			return true
		}
	}
	return false
}

// IsDate reports whether the column is named as dates.
func IsDate(name string) bool {
	return hasToken(name, "date datetime timestamp datum fecha sampledate visitdate")
}

// IsYear reports whether the column is named as years.
func IsYear(name string) bool { return hasToken(name, "year yr jahr année annee año") }

// Axis is the coordinate that a column holds.
type Axis uint8

// The axes.
const (
	None Axis = iota
	X
	Y
	Longitude
	Latitude
)

var axisWords = [...]string{
	X:         "x easting eastings xcoord xcoordinate coordx pointx utmx utme xutm rechtswert ostwert",
	Y:         "y northing northings ycoord ycoordinate coordy pointy utmy utmn yutm hochwert nordwert",
	Longitude: "lon long lng longitude longitud längengrad decimallongitude londd longdd ddlon ddlong intptlon intptlong",
	Latitude:  "lat latitude latitud breitengrad decimallatitude latdd ddlat intptlat",
}

// qualifiers may stand beside x or y. Any other word, as in "x ray", makes the name something else.
const qualifiers = "coord coords coordinate coordinates point pos position centroid center centre site gps map " +
	"utm proj albers wgs nad etrs bng osgb lambert l lv rd zone m km ft feet meters metres dd deg degrees decimal dms " +
	"dec geo gis marinus station sample"

// vocabulary is the words into which a name without separators, such as XLONGDD, is split.
var vocabulary = strings.Join(axisWords[:], " ") + " coord coords coordinate point pos centroid center centre site gps map utm " +
	"proj albers marinus wgs nad dd deg degrees dec decimal dms geo gis mid start end new station sample actual east north"

// parts reads east and north as easting and northing in the name of a grid's coordinate, such as UTM_E.
func parts(name string) []string {
	parts := nameparts.Of(name, vocabulary)
	isAxis := func(part string) bool { return among(part, strings.Join(axisWords[:], " ")) }
	if slices.ContainsFunc(parts, isAxis) || !slices.ContainsFunc(parts, func(part string) bool { return among(part, "utm coord bng albers") }) {
		return parts
	}
	// In UTM17N_E the last letter is the axis.
	for k, part := range slices.Backward(parts) {
		if axis := map[string]string{"e": "easting", "east": "easting", "n": "northing", "north": "northing"}[part]; axis != "" {
			parts[k] = axis
			break
		}
	}
	return parts
}

// Coordinate returns the axis that a name stands for, and the rest of the name, which pairs
// start_lon with start_lat.
func Coordinate(name string) (axis Axis, rest string) {
	parts := parts(name)
	for _, axis := range []Axis{Longitude, Latitude, X, Y} {
		for i, part := range parts {
			if !among(part, axisWords[axis]) {
				continue
			}
			others := slices.Delete(slices.Clone(parts), i, i+1)
			if axis >= Longitude {
				others = slices.DeleteFunc(others, func(w string) bool { return among(w, "x y n s e w º north east west dd deg degrees dec decimal") })
			}
			foreign := slices.ContainsFunc(others, func(w string) bool {
				// "x1" is a covariate, and "x_l93" a coordinate.
				return !among(w, qualifiers) && (len(others) == 1 || !unicode.IsDigit(rune(w[0])))
			})
			if len(part) > 1 || !foreign {
				return axis, strings.Join(others, " ")
			}
		}
	}
	return None, ""
}

// IsDegrees reports whether the column is named as longitudes or latitudes.
func IsDegrees(name string) bool {
	axis, rest := Coordinate(name)
	return axis >= Longitude && !slices.ContainsFunc(strings.Fields(rest), func(w string) bool { return !among(w, qualifiers+" 83 84 27") })
}

// IsShape reports whether the column is named as well-known text.
func IsShape(name string) bool { return hasToken(name, "wkt geometry geom shape") }

// IsGeopoint reports whether the column is named as a latitude and a longitude in one cell.
func IsGeopoint(name string) bool {
	return hasToken(name, "geopoint gps geolocation location latlon latlong")
}

// IsMinutes reports whether the column is named as the minutes of a longitude or latitude.
func IsMinutes(name string) bool {
	axis, _ := Coordinate(name)
	return axis >= Longitude && hasToken(name, "min mins minute minutes")
}

// IsZone reports whether the column is named as zones.
func IsZone(name string) bool { return slices.Contains(nameparts.Of(name, "utm zone"), "zone") }

// SaysUTM reports whether UTM is part of the name.
func SaysUTM(name string) bool { return strings.Contains(strings.ToLower(name), "utm") }
