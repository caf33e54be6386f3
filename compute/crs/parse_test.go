package crs

import (
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"

	"quadrat/compute/problem"
	"quadrat/internal/testkit/reference"
)

// spelling is a row of testdata/spellings.tsv.
type spelling struct {
	code   string
	points []float64
	texts  []string
}

func spellings(t testing.TB) (all []spelling) {
	for line := range strings.Lines(string(reference.Bytes(t, "testdata/spellings.tsv"))) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); line[0] != '#' {
			s := spelling{code: fields[0], texts: fields[2:]}
			for field := range strings.FieldsSeq(fields[1]) {
				s.points = append(s.points, decimal(field))
			}
			all = append(all, s)
		}
	}
	return all
}

// check holds a system to PROJ's points, to a millimetre both ways.
func (sp spelling) check(t *testing.T, text string) *System {
	t.Helper()
	s := mustParse(t, text)
	for p := sp.points; len(p) > 0; p = p[4:] {
		x, y := s.project(p[0], p[1])
		lon, lat := s.unproject(p[2], p[3])
		miss := math.Hypot(x-p[2], y-p[3]) * s.unit
		if s.IsGeographic() {
			miss *= wgs84A * radian
		}
		if back := groundDistance(lon, lat, p[0], p[1]); !(miss < 1e-3 && back < 1e-3) {
			t.Errorf("%s misses by %v m forward and %v m back as %s", sp.code, miss, back, text)
		}
	}
	return s
}

func TestEveryProjectionInEverySpelling(t *testing.T) {
	seen := map[*method]bool{}
	for _, sp := range spellings(t) {
		known := sp.check(t, sp.code)
		seen[known.method] = true
		nameless := *known
		nameless.code = 0
		sp.check(t, nameless.String())
		sp.check(t, known.WKT())
		for _, text := range sp.texts {
			if text == "" {
				continue // GDAL has no such spelling
			}
			// Esri's Mercator trades its scale for a parallel, and a PROJ string names few datums.
			if s := sp.check(t, text); s.code != known.code && text[0] != '+' && known.code != 3001 {
				t.Errorf("%s is read as %s from %s", known, s, text)
			}
		}
	}
	for _, m := range methods {
		if !seen[m] {
			t.Errorf("no test of %s", m.title)
		}
	}
}

func TestGDALReadsOurWKT(t *testing.T) {
	if _, err := exec.LookPath("gdaltransform"); err != nil {
		t.Skip("gdal-bin is not installed")
	}
	for _, sp := range spellings(t) {
		s := mustParse(t, sp.code)
		if !strings.Contains(" 2264 3857 3031 2056 3375 5514 2052 3001 28992 ", " "+sp.code+" ") {
			continue // starting GDAL is slow, so only the irregular spellings are tried
		}
		command := exec.Command("gdaltransform", "-output_xy", "-s_srs", s.datum.wkt(1), "-t_srs", s.WKT())
		command.Stdin = strings.NewReader(fmt.Sprintln(sp.points[0], sp.points[1]))
		out, err := command.Output()
		var x, y float64
		if _, bad := fmt.Sscan(string(out), &x, &y); err != nil || bad != nil || math.Hypot(x-sp.points[2], y-sp.points[3]) > 1e-3 {
			t.Errorf("%s: GDAL gives %q (%v), want %v", s, out, err, sp.points[2:4])
		}
	}
}

func TestEveryRowOfTheTablesIsSound(t *testing.T) {
	datums, count := map[string]datum{}, 0
	for _, line := range strings.Split(strings.TrimSpace(datumTable), "\n")[1:] {
		row := strings.Split(line, "|")
		d := datumFrom(row)
		if datums[row[0]] = d; d.check() != nil || (row[10] != "" && !d.shift.known) {
			t.Errorf("datum %s", line)
		}
	}
	for _, line := range strings.Split(strings.TrimSpace(systemTable), "\n")[1:] {
		row := strings.Split(line, "|")
		s, err := systemFrom(row, datums[row[1]])
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		lon, lat := s.params[lon0]+s.datum.meridian+0.5, 0.9*(s.params[lat0]+s.params[lat1])/2
		if s.params[lat1] == 0 {
			lat = 0.98 * s.params[lat0]
		}
		if u, v := s.unproject(s.project(lon, lat)); !(groundDistance(lon, lat, u, v) < 1e-5) {
			t.Errorf("%s: (%v, %v) returns as (%v, %v)", s, lon, lat, u, v)
		}
		count++
	}
	for zone := 1; zone <= 60; zone++ {
		if s := mustParse(t, fmt.Sprintf("+proj=utm +zone=%d +south +datum=WGS84", zone)); s.code != 32700+zone {
			t.Errorf("zone %d south is %s", zone, s)
		}
	}
	if count < 5000 {
		t.Errorf("only %d systems", count)
	}
}

const customFeet = `PROJCS["My county",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],
	PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",1000.0],
	PARAMETER["Central_Meridian",-90.3],PARAMETER["Latitude_Of_Origin",41.2],UNIT["Foot_US",0.3048006]]`

func TestOtherWaysToNameASystem(t *testing.T) {
	albers := mustParse(t, "5070").WKT()
	for text, want := range map[string]string{
		" epsg:5070\n": "EPSG:5070", "EPSG 5070": "EPSG:5070", "EPSG5070": "EPSG:5070", "urn:ogc:def:crs:EPSG:6.6:5070": "EPSG:5070",
		"http://www.opengis.net/def/crs/EPSG/0/5070": "EPSG:5070", "+init=epsg:5070": "EPSG:5070",
		"urn:ogc:def:crs:OGC:1.3:CRS84": WGS84, "WGS 84": WGS84, "+proj=longlat +datum=WGS84 +no_defs": WGS84,
		"EPSG:900913": "EPSG:3857", "102003": "ESRI:102003",
		"\ufeff" + albers + `,VERTCS["NAVD_1988",VDATUM["x"],UNIT["Meter",1.0]]` + "\x00": "EPSG:5070",
		`COMPD_CS["both",` + albers + `,VERT_CS["height"]]`:                               "EPSG:5070",
		strings.NewReplacer("[", "(", "]", ")").Replace(albers):                           "EPSG:5070",
		// The parameters win over a code that they contradict.
		strings.TrimSuffix(albers, "]") + `,AUTHORITY["EPSG","3338"]]`: "EPSG:5070",
		customFeet: `+proj=tmerc +lat_0=41.2 +lon_0=-90.3 +x_0=304.8006096012192 +to_meter=0.3048006096012192 +datum=NAD83 +title="My county"`,
	} {
		if got := mustParse(t, text).String(); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
	if s := mustParse(t, "+init=epsg:32618 +units=km"); s.MetresPerUnit() != 1000 {
		t.Errorf("kilometres are read as %s", s)
	}
}

func TestRefusals(t *testing.T) {
	for text, phrase := range map[string]string{
		"": "empty", "EPSG:1": "not known", "Albers": "not an EPSG code", "IGNF:5070": "not an EPSG code",
		customFeet[:200]: "cut short", `LOCAL_CS["site",UNIT["m",1]]`: "not tied to the earth",
		strings.Repeat(`A["x",`, 50): "nests", `GEOGCS["x"]`: "no ellipsoid",
		strings.Replace(customFeet, "Transverse_Mercator", "Robinson", 1): `"Robinson" is not supported`,
		strings.Replace(customFeet, "Latitude_Of_Origin", "Height", 1):    "this form",
		strings.Replace(customFeet, "41.2", "141.2", 1):                   "Latitude_Of_Origin is 141.2",
		strings.Replace(customFeet, "-90.3", "NaN", 1):                    "not a number",
		strings.Replace(customFeet, "6378137.0", "3396190", 1):            "not the earth's",
		"+proj=utm +zone=61": "+zone=61", "+proj=lcc +lat_1=30 +lat_2=-30": "do not define",
		"+proj=tmerc +units=furlong": "+units=furlong", "+proj=longlat +towgs84=1,2": "+towgs84",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), phrase) || problem.From(err).Flag != "crs" {
			t.Errorf("%.60s: got %v, want %q", text, err, phrase)
		}
	}
}

// FuzzParse checks that whatever is accepted can be used, and written and read back unchanged.
func FuzzParse(f *testing.F) {
	f.Add("Projection TRANSVERSE\nDatum NAD83\nUnits FEET\nParameters\n0.9996\n-81 0 0\n0 0 0\n500000\n0")
	f.Add("Projection STATEPLANE\nFipszone 3200\nDatum NAD83\nUnits 3.28")
	for _, sp := range spellings(f) {
		for _, text := range append(sp.texts, sp.code) {
			f.Add(text)
		}
	}
	f.Add(customFeet)
	f.Add(boundWKT)
	f.Add(`+proj=omerc +lat_0=4 +lonc=102 +alpha=323 +a=6377295 +b=6356094 +pm=paris +towgs84=1,2,3,4,5,6,7 +units=km +title="A grid"`)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			return
		}
		x, y := s.FromWGS84(s.params[lon0]+1, 0.9*s.params[lat0])
		if lon, lat := s.ToWGS84(x, y); math.IsInf(x+y, 0) || math.IsInf(lon+lat, 0) {
			t.Errorf("%s gives infinity", s)
		}
		for _, s := range []*System{s, s.Plane([]float64{x}, []float64{y})} {
			again, err := Parse(s.String())
			if err != nil || again.String() != s.String() || again.datum != s.datum || again.unit != s.unit || !again.sameProjection(s) {
				t.Fatalf("%s is read back as %v (%v)", s, again, err)
			}
			if _, err := Parse(s.WKT()); err != nil {
				t.Errorf("%s: %v", s.WKT(), err)
			}
		}
	})
}
