package crs

import (
	"math"
	"strings"
	"testing"
)

func TestDatumShiftsMatchPROJ(t *testing.T) {
	// From PROJ's cct, running the EPSG transformation that each datum's note names.
	for _, c := range []struct {
		system                     string
		lon, lat, wantLon, wantLat float64
	}{
		{"EPSG:4267", -100, 40, -100.0004176222, 40.0000094828},
		{"EPSG:4277", -2, 53, -2.0014488535, 53.0003080221},
		{"EPSG:4230", 5, 45, 4.9988580106, 44.9990137509},
		{"EPSG:4289", 5, 52, 4.9996209391, 51.9990306817},
		{"EPSG:4313", 4.5, 50.5, 4.5012644258, 50.4994446248},
		{"EPSG:4272", 174, -41, 174.0001555209, -40.9982792205},
	} {
		s := mustParse(t, c.system)
		lon, lat := s.ToWGS84(c.lon, c.lat)
		backLon, backLat := s.FromWGS84(lon, lat)
		// The way back starts at height 0 on the other ellipsoid, which moves a point by millimetres.
		if miss, back := groundDistance(lon, lat, c.wantLon, c.wantLat), groundDistance(backLon, backLat, c.lon, c.lat); !(miss < 1e-3 && back < 1e-2) {
			t.Errorf("%s misses by %v m, and by %v m on the way back", s, miss, back)
		}
	}
}

const boundWKT = `BOUNDCRS[SOURCECRS[GEOGCRS["Old survey",DATUM["Old datum",ELLIPSOID["Airy",6377563.396,299.3249646]]]],
	TARGETCRS[GEOGCRS["WGS 84"]],ABRIDGEDTRANSFORMATION["shift",METHOD["Coordinate Frame rotation"],
	PARAMETER["x",446.448],PARAMETER["y",-125.157],PARAMETER["z",542.06],
	PARAMETER["rx",-0.15],PARAMETER["ry",-0.247],PARAMETER["rz",-0.842],PARAMETER["s",0.999979511]]]`

func TestADefinitionsOwnShiftIsUsed(t *testing.T) {
	wantLon, wantLat := mustParse(t, "4277").ToWGS84(-2, 53)
	own := "+proj=longlat +ellps=airy +towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489"
	for _, text := range []string{own, mustParse(t, own).WKT(), boundWKT} {
		if lon, lat := mustParse(t, text).ToWGS84(-2, 53); !(groundDistance(lon, lat, wantLon, wantLat) < 1e-6) {
			t.Errorf("%s gives %v, %v", text, lon, lat)
		}
	}
}

func TestDatumNotes(t *testing.T) {
	for text, phrase := range map[string]string{
		"4326": "", "5070": "", "25832": "", "3857": "",
		"26718": "about 10 m in its area of use (USA - CONUS", "26733": "Alaska", "27700": "about 2 m", "23030": "EPSG:1133",
		"+proj=longlat +ellps=bessel": "several hundred metres", "4490": "taken to be WGS 84",
		"+proj=longlat +ellps=intl +towgs84=-87,-98,-121": "not stated",
	} {
		if note := mustParse(t, text).DatumNote(); !strings.Contains(note, phrase) || (note == "") != (phrase == "") {
			t.Errorf("%s: %q", text, note)
		}
	}
}

func TestTransform(t *testing.T) {
	// Two systems on one datum are not shifted, though each has its own region's shift to WGS 84.
	alaska, degrees := mustParse(t, "26733"), mustParse(t, "4267")
	x, y := Transform(degrees, alaska)(-146, 61)
	if wantX, wantY := alaska.project(-146, 61); x != wantX || y != wantY {
		t.Errorf("NAD27 was shifted to %v, %v", x, y)
	}
	british, european := mustParse(t, "27700"), mustParse(t, "3035")
	x, y = Transform(british, european)(400000, 300000)
	if wantX, wantY := european.FromWGS84(british.ToWGS84(400000, 300000)); math.Hypot(x-wantX, y-wantY) > 1e-6 {
		t.Errorf("across datums: %v, %v", x, y)
	}
	for name, impossible := range map[string]func() (float64, float64){
		"a pole on Mercator":   func() (float64, float64) { return mustParse(t, "3857").FromWGS84(0, 90) },
		"latitude 91":          func() (float64, float64) { return european.FromWGS84(0, 91) },
		"metres as degrees":    func() (float64, float64) { return degrees.ToWGS84(400000, 30) },
		"beyond the disc":      func() (float64, float64) { return european.ToWGS84(4e7, 0) },
		"far from the zone":    func() (float64, float64) { return mustParse(t, "32631").FromWGS84(93, 0) },
		"a missing coordinate": func() (float64, float64) { return Transform(british, european)(math.NaN(), 0) },
	} {
		if x, y := impossible(); !math.IsNaN(x) || !math.IsNaN(y) {
			t.Errorf("%s gives %v, %v", name, x, y)
		}
	}
}
