package crs

import (
	"fmt"
	"math"
	"strings"

	"quadrat/compute/words"
)

var esriParams = [paramCount]string{
	lat0: "Latitude_Of_Origin", lon0: "Central_Meridian", lat1: "Standard_Parallel_1", lat2: "Standard_Parallel_2",
	azimuth: "Azimuth", gridAngle: "XY_Plane_Rotation", scale: "Scale_Factor", x0: "False_Easting", y0: "False_Northing",
}

// WKT is the text of a shapefile's .prj: WKT 1 in Esri's spelling, which GDAL reads too.
func (s *System) WKT() string {
	if s.IsGeographic() {
		return s.datum.wkt(s.unit)
	}
	name, parameters := s.esriProjection()
	unit := "Unknown"
	switch s.unit {
	case 1:
		unit = "Meter"
	case 1000:
		unit = "Kilometer"
	case foot:
		unit = "Foot"
	case surveyFoot:
		unit = "Foot_US"
	}
	return fmt.Sprintf(`PROJCS["%s",%s,PROJECTION["%s"]%s,UNIT["%s",%s]]`,
		esriName(s.Name()), s.datum.wkt(1), name, parameters, unit, esriNumber(s.unit))
}

func (d *datum) wkt(degrees float64) string {
	system, name, figure := d.esriName, d.esriDatum, d.esriEllipsoid
	if d.code == 0 {
		system, name, figure = "GCS_"+esriName(d.title()), "D_"+esriName(d.title()), "Unknown"
	}
	shift, meridian, unit := "", "Greenwich", "Degree"
	if d.shift.known && d.shift.code == 0 && (d.code != wgs84Code || d.moves()) {
		shift = ",TOWGS84[" + formatAll(d.shift.values[:]) + "]"
	}
	if d.meridian != 0 {
		meridian = "Reference_Meridian"
		for known, lon := range projMeridians {
			if math.Abs(lon-d.meridian) < slack {
				meridian = words.Capital(known)
			}
		}
	}
	if degrees != 1 {
		unit = "Grad"
	}
	return fmt.Sprintf(`GEOGCS["%s",DATUM["%s",SPHEROID["%s",%s,%s]%s],PRIMEM["%s",%s],UNIT["%s",%.15g]]`,
		system, name, figure, esriNumber(d.a), esriNumber(d.rf), shift, meridian, esriNumber(d.meridian), unit, degrees*radian)
}

// esriProjection gives the method's name and its PARAMETER nodes.
func (s *System) esriProjection() (name, parameters string) {
	name, p, labels := s.method.esri, s.params, esriParams
	p[x0], p[y0] = p[x0]/s.unit, p[y0]/s.unit
	if s.reversed {
		name += "_South_Orientated"
	}
	extra := ""
	switch s.method.proj {
	case "lcc":
		if p.tangent() && p[lat0] == p[lat1] {
			labels[lat2] = ""
		} else if p[scale] == 1 {
			labels[scale] = ""
		}
	case "stere":
		if labels[lat1] = ""; math.Abs(p[lat0]) == 90 && math.Abs(p[lat1]) != 90 {
			name, labels[lat0], labels[lat1], labels[scale] = "Stereographic_North_Pole", "", esriParams[lat1], ""
			if p[lat0] < 0 {
				name = "Stereographic_South_Pole"
			}
		}
	case "merc":
		// Esri's Mercator has no scale factor, only the parallel on which the scale is true.
		if k, e2 := p[scale], squaredEccentricity(s.datum.rf); k < 1 {
			p[lat1] = math.Asin(math.Sqrt((1-k*k)/(1-e2*k*k))) / radian
		}
		if p[scale] <= 1 {
			labels[scale] = ""
		}
	case "eqc":
		if p[lat0] == 0 {
			labels[lat0] = ""
		}
	case "webmerc":
		extra = `,PARAMETER["Standard_Parallel_1",0.0],PARAMETER["Auxiliary_Sphere_Type",0.0]`
	case "igh":
		extra = `,PARAMETER["Option",1.0]`
	case "nzmg":
		labels[lon0] = "Longitude_Of_Origin"
	case "krovak":
		labels[lon0], labels[lat0] = "Longitude_Of_Center", "Latitude_Of_Center"
		extra = fmt.Sprintf(`,PARAMETER["Pseudo_Standard_Parallel_1",%v],PARAMETER["Azimuth",%v],PARAMETER["X_Scale",-1.0],`+
			`PARAMETER["Y_Scale",1.0],PARAMETER["XY_Plane_Rotation",90.0]`, krovakParallel, krovakAxis)
	case "omerc", "omerc +no_uoff":
		labels[lon0], labels[lat0] = "Longitude_Of_Center", "Latitude_Of_Center"
		if p[azimuth] == p[gridAngle] {
			name, labels[gridAngle] = strings.Replace(name, "Rectified_Skew_Orthomorphic", "Hotine_Oblique_Mercator_Azimuth", 1), ""
		}
	}
	for _, i := range []param{x0, y0, lon0, lat1, lat2, scale, azimuth, lat0, gridAngle} {
		if s.method.has(i) && labels[i] != "" {
			parameters += `,PARAMETER["` + labels[i] + `",` + esriNumber(p[i]) + "]"
		}
	}
	return name, parameters + extra
}

func esriNumber(v float64) string {
	text := format(v)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// esriName joins a name's words with underscores.
func esriName(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return fold(string(r)) == "" }), "_")
}
