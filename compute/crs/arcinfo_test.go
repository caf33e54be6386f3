package crs

import (
	"strings"
	"testing"
)

func TestArcInfoProjectionFiles(t *testing.T) {
	for text, want := range map[string]string{
		"Projection    UTM;Zone 17;Datum NAD83;Spheroid GRS80;Units METERS;Zunits NO;Xshift 0.0;Yshift 0.0;Parameters": "EPSG:26917",
		"PROJECTION UTM;ZONE -33;DATUM WGS84":                        "EPSG:32733",
		"Projection UTM;Zone 33;Datum WGS84;Yshift 10000000":         "EPSG:32733",
		"Projection GEOGRAPHIC;Datum NAD27;Units DD;Parameters":      "EPSG:4267",
		"Projection STATEPLANE;Fipszone 3200;Datum NAD83;Units FEET": "EPSG:2264",
		"Projection STATEPLANE;Fipszone 3200;Datum NAD27;Units FEET": "EPSG:32019",
		"Projection ALBERS;Datum NAD83;Units METERS;Parameters;29 30 0.000 /* 1st standard parallel;45 30 0.000 /* 2nd;" +
			"-96 0 0.000 /* central meridian;23 0 0.000 /* origin;0.00000 /* false easting;0.00000 /* false northing": "EPSG:5070",
		"Projection LAMBERT;Datum NAD83;Units METERS;Parameters;34 20 0;36 10 0;-79 0 0;33 45 0;609601.22;0": "EPSG:32119",
		"Projection TRANSVERSE;Datum NAD83;Parameters;0.9996;-81 0 0;0 0 0;500000;0":                         "EPSG:26917",
	} {
		if got := mustParse(t, strings.ReplaceAll(text, ";", "\r\n")).String(); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{
		"Projection ROBINSON", "Projection UTM;Datum NAD83", "Projection UTM;Zone 17;Datum TOKYO", "Projection UTM;Zone 17;Xshift 5",
		"Projection GEOGRAPHIC;Units DS", "Projection ALBERS;Parameters;29 30 0", "Projection STATEPLANE;Zone 4901;Datum NAD83",
	} {
		if s, err := Parse(strings.ReplaceAll(text, ";", "\n")); err == nil {
			t.Errorf("%s was read as %s", text, s)
		}
	}
}
