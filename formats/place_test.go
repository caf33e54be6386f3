package formats

import (
	"math"
	"testing"
)

func TestCoordinateColumns(t *testing.T) {
	for _, c := range []struct {
		text   string
		o      Options
		x, y   float64
		system string
	}{
		{"x,y\n2.51,3.3", Options{}, 2.51, 3.3, ""},
		{"Latitude (°N),LONG\n43.5,-72.5", Options{}, -72.5, 43.5, "EPSG:4326"},
		{"decimalLatitude,decimalLongitude\n43.5,-72.5", Options{}, -72.5, 43.5, "EPSG:4326"},
		{"LAT_DD83,LON_DD83\n43.5,-72.5", Options{}, -72.5, 43.5, "EPSG:4326"},
		{"lat_nad27,lon_nad27\n43.5,-72.5", Options{}, -72.5, 43.5, "EPSG:4267"},
		{"lat;lon\n43,125;-72,250", Options{}, -72.25, 43.125, "EPSG:4326"},
		{"Northing (m),Easting (m)\n4700000,400000", Options{CRS: "32618"}, 400000, 4700000, "EPSG:32618"},
		{"lon,lat,x,y\n-72.5,43.5,400000,4700000", Options{}, 400000, 4700000, ""},
		{"lon,lat,x,y\n-72.5,43.5,400000,4700000", Options{CRS: "EPSG:4326"}, -72.5, 43.5, "EPSG:4326"},
		{"lon_WGS84,lat_WGS84,x,y\n-72.5,43.5,-72.5,43.5", Options{}, -72.5, 43.5, "EPSG:4326"},
		{"lon_WGS84,lat_WGS84,x,y\n-72.5,43.5,-72.5004,43.5001", Options{}, -72.5, 43.5, "EPSG:4326"},
		{"lon_WGS84,lat_WGS84,x,y\n,,2.5,3.5", Options{}, 2.5, 3.5, ""},
		{"lon,lat\n400000,4700000", Options{}, 400000, 4700000, ""},
		{"lon,lat\n-72.5,43.5", Options{CRS: "none"}, -72.5, 43.5, ""},
		{"a,b\n1,2", Options{X: "b", Y: "a"}, 2, 1, ""},
		{"lon,lat\n45,-120", Options{SwapXY: true}, -120, 45, "EPSG:4326"},
		{"lon,lat\n45,-120", Options{X: "lat"}, -120, 45, "EPSG:4326"},
		{"x,y\n72°30'36\"W,43°15'N", Options{}, -72.51, 43.25, "EPSG:4326"},
	} {
		r := mustRead(t, "t.csv", c.text+"\n", c.o)
		if g := r.Frame.Geometry; g == nil || math.Abs(g.X[0]-c.x) > 1e-12 || g.Y[0] != c.y || g.CRS != c.system {
			t.Errorf("%q: %+v, want %v %v in %q", c.text, g, c.x, c.y, c.system)
		}
	}
	for _, header := range []string{"x1,y1", "x_ray,y_ray", "long_name,v"} {
		if r := mustRead(t, "t.csv", header+"\n1,2\n", Options{}); r.Frame.Geometry != nil {
			t.Errorf("%s was taken for coordinates", header)
		}
	}
}

func TestSpellingsOfDegrees(t *testing.T) {
	for want, texts := range map[float64][]string{
		-79.5125: {`79°30'45"W`, "W 79 30 45", "79 30.75 w", "-79:30:45", "79d30m45sW", "-79d30m45s", "79.5125 West", "79º 30′ 45″ W", "79-30-45W", "79,5125°W", "79.5125S", "−79°30'45''"},
		400030:   {"400 030", "400030E"},
		-0.5:     {"-0°30'", "0 30 S"},
		35.2:     {"N35 12", "35.2N", "35d12m0s", "+35°12'"},
	} {
		for _, text := range texts {
			if got, _ := parseCoordinate(text); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%s = %v, want %v", text, got, want)
			}
		}
	}
	for _, text := range []string{"35 61 N", "-35 12 N", "35.5 12 N", "north", "1 2 3 4", "35 -12", "793045W"} {
		if got, axis := parseCoordinate(text); axis != unreadable {
			t.Errorf("%s was read as %v", text, got)
		}
	}
}

func TestDoubtfulPlacesAreFlagged(t *testing.T) {
	const north = "lon,lat\n-72.1,43.1\n-72.2,43.3\n-72.4,43.2\n-72.3,43.4\n"
	for text, phrases := range map[string][]string{
		north:                                         {},
		north + "43.2,-72.3\n":                        {"swapped", "row 6"},
		north + "72.3,43.2\n":                         {"wrong sign", "row 6"},
		north + "0,0\n":                               {"0, 0", "row 6"},
		north + "-72.3,143\n":                         {"beyond 90", "row 6"},
		north + ",43.2\n":                             {"no place", "row 6"},
		north + "lost,43.2\n":                         {`"lost"`, "row 6"},
		"lon,lat\n43.1,-72.1\n43.3,-72.2\n":           {"swapped", "--swap-xy"},
		"x,y\n0,0\n0,1\n1,0\n1,1\n2,2\n":              {},
		"x,y\n0,0\n4e5,47e5\n41e4,47e5\n42e4,471e4\n": {"0, 0", "row 2"},
	} {
		wantWarning(t, mustRead(t, "t.csv", text, Options{}), phrases...)
	}
	for _, text := range []string{"lon,lat\n45,-120\n46,-121\n", "x,y\n43.5N,72.5W\n"} {
		mustAsk(t, "t.csv", text, "swap-xy: true", "swapped")
	}
	mustRefuse(t, "t.csv", "x,y\n400000,4700000\n", Options{CRS: "4326"}, "too large")
}
