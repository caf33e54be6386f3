package formats

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

func wantPlaces(t *testing.T, r *Reading, system string, distance float64, xy ...float64) {
	t.Helper()
	want := frame.NewPoints(nil, nil)
	for place := range slices.Chunk(xy, 2) {
		want.Add(place[0], place[1])
	}
	if wantGeometry(t, r.Frame.Geometry, want, distance); r.Frame.Geometry.CRS != system {
		t.Errorf("%q is in %q, want %q", r.Frame.Names(), r.Frame.Geometry.CRS, system)
	}
}

const stationsRDB = "# \"Stations\n#\tsite_no\t-- number\nagency_cd\tsite_no\tlat_va\tlong_va\tdec_lat_va\tdec_long_va\n5s\t15s\t11s\t12s\t16s\t16s\n" +
	"XX\t01000000\t400000\t0760000\t40.00\t-76.000\nXX\t01001000\t400600\t0760835\t40.10\t-76.143\n"

func TestUSGSTables(t *testing.T) {
	r := mustRead(t, "sites.txt", strings.Repeat("#\n", 300)+stationsRDB, Options{})
	wantPlaces(t, r, "EPSG:4326", 0, -76, 40, -76.143, 40.1)
	wantColumn(t, r.Frame, "site_no", "'01000000' '01001000'")
	wantWarning(t, r)
	wantTable(t, mustRead(t, "daily.rdb", "site\tflow\n15s\t14n\na\t1.5\n#\nsite\ttemp\tflow\n15s\t14n\t14n\nb\t20\t2.5\n", Options{}).Frame,
		"site: 'a' 'b'", "flow: 1.5 2.5", "temp: _ 20")
	wantPlaces(t, mustRead(t, "resaved.csv", "site,lat,lon\n15s,16s,16s\na,40.5,-76.5\n", Options{}), "EPSG:4326", 0, -76.5, 40.5)
	mustRefuse(t, "sites.txt", stationsRDB[:len(stationsRDB)-20], Options{}, "cut short")
}

func TestCoordinatesAreKnownByTheirParts(t *testing.T) {
	for _, header := range []string{
		"XlongDD,YlatDD", "X_Long,Y_Lat", "GPSLon,GPSLat", "DECLONG,DECLAT", "SITELON,SITELAT", "MIDLONGDD,MIDLATDD",
		"ActivityLocation/LongitudeMeasure,ActivityLocation/LatitudeMeasure", "site-gps-Longitude,site-gps-Latitude",
		"_plot_longitude,_plot_latitude", "long_2_Where,lat_2_Where",
	} {
		wantPlaces(t, mustRead(t, "t.csv", header+"\n-72.5,43.5\n", Options{}), "EPSG:4326", 0, -72.5, 43.5)
	}
	for _, header := range []string{"UTM_E,UTM_N", "UTMEAST,UTMNORTH", "UTM17N_E,UTM17N_N", "ALBERSX,ALBERSY", "xmarinus,ymarinus", "POINT_X,POINT_Y"} {
		wantPlaces(t, mustRead(t, "t.csv", header+"\n400000,4700000\n", Options{}), "", 0, 400000, 4700000)
	}
	for _, header := range []string{"along,flat", "east,north", "longterm,lateral", "E,N"} {
		if r := mustRead(t, "t.csv", header+"\n1.5,2.5\n", Options{}); r.Frame.Geometry != nil {
			t.Errorf("%s was taken for coordinates", header)
		}
	}
}

func TestFieldAppsExports(t *testing.T) {
	for _, text := range []string{
		"ObjectID,GlobalID,CreationDate,x,y\n1,{A1},1/31/2024 5:00:00 PM,-72.5,43.5\n",
		"\"start\";\"plot\";\"_index\"\n\"2024-01-31T10:00:00.000-05:00\";\"43.5 -72.5 120.3 4.8\";\"1\"\n",
		"KEY,gps\nuuid:1,43.5 -72.5\n", "lat_deg,lat_min,lon_deg,lon_min,lat_dd,lon_dd\n43,30,-72,30,43.5,-72.5\n",
	} {
		wantPlaces(t, mustRead(t, "t.csv", text, Options{}), "EPSG:4326", 0, -72.5, 43.5)
	}
	wantWarning(t, mustRead(t, "t.csv", "lat_deg,lat_min,lon_deg,lon_min\n43,30,-72,30\n", Options{}), "whole degrees")
	if r := mustRead(t, "t.csv", "id,ticked\na,1 3 4 7\n", Options{}); r.Frame.Geometry != nil {
		t.Error("ticked choices were taken for a place")
	}
	wantTable(t, mustRead(t, "t.csv", "site,depth\nA,1.5\n<Null>,<Null>\nC,2.5\n", Options{}).Frame, "site: 'A' _ 'C'", "depth: 1.5 _ 2.5")
}

func TestDegreesOutrankAnUnknownPlane(t *testing.T) {
	const rows = "52.10,-0.02,5776257,704104,30U\n52.11,0.02,5777369,295942,31U\n52.12,-0.03,5778452,703328,30U\n52.13,0.03,5779565,296718,31U\n"
	places := []float64{-0.02, 52.1, 0.02, 52.11, -0.03, 52.12, 0.03, 52.13}
	for _, header := range []string{"lat_2_Where,long_2_Where,UTM_Northing_2_Where,UTM_Easting_2_Where,UTM_Zone_2_Where", "lat,lon,y,x,z"} {
		wantPlaces(t, mustRead(t, "t.csv", header+"\n"+rows, Options{}), "EPSG:4326", 0, places...)
	}
	zoned := mustRead(t, "t.csv", "a,b,northing,easting,zone\n"+rows, Options{})
	wantPlaces(t, zoned, "EPSG:4326", 1e-3, places...)
	wantWarning(t, zoned, "several UTM zones")
	wantWarning(t, mustRead(t, "t.csv", "a,b,northing,easting,zone\n"+rows, Options{CRS: "32630"}), "misplaces")

	const carried = "lon_WGS84,lat_WGS84,x,y,lon,lat\n,,0,0,1.5,2.5\n,,1,0,3.5,2.5\n,,900,0,3.5,4.5\n"
	wantPlaces(t, mustRead(t, "sites.csv", carried, Options{}), "", 0, 0, 0, 1, 0, 900, 0)

	const oneZone = "52.10,-0.02,5776257,704104\n52.12,-0.03,5778452,703328\n"
	wantPlaces(t, mustRead(t, "t.csv", "lat,lon,northing,easting\n"+oneZone, Options{}), "EPSG:4326", 0, -0.02, 52.1, -0.03, 52.12)
	for _, text := range []string{"lat,lon,y,x\n" + oneZone, "lat,lon,northing,easting\n" + strings.Replace(oneZone, "52.12,-0.03", ",", 1)} {
		wantPlaces(t, mustRead(t, "t.csv", text, Options{}), "", 0, 704104, 5776257, 703328, 5778452)
	}
	wantPlaces(t, mustRead(t, "t.csv", "easting,northing,zone\n704104,5776257,1\n703328,5778452,2\n", Options{}), "", 0, 704104, 5776257, 703328, 5778452)
}

func TestShapesAsRWritesThem(t *testing.T) {
	points := mustRead(t, "s.csv", "\"\",\"v\",\"geometry\"\n\"1\",2,c(0.5, 0.5)\n\"2\",3,c(100.5, 2e+05)\n", Options{})
	wantPlaces(t, points, "", 0, 0.5, 0.5, 100.5, 2e5)
	wantColumn(t, points.Frame, "v", "2 3")
	for cell, want := range map[string]float64{
		"c(0, 3, 0, 4)": 5, "list(c(0, 3, 0, 4), c(0, 0, 0, 1))": 6, "list(c(0, 3, 0, 0, \n0, 0, 4, 0))": 6,
		"list(list(c(0, 3, 0, 0, 0, 0, 4, 0)), list(c(10, 11, 10, 10, 0, 0, 2, 0)))": 7,
	} {
		f := mustRead(t, "s.csv", "\"geometry\",\"v\"\n"+cell+",1\n", Options{}).Frame
		if wantTable(t, f, "v: 1"); f.Geometry.TotalMeasure() != want {
			t.Errorf("%s measures %v, want %v", cell, f.Geometry.TotalMeasure(), want)
		}
	}
}

func TestStrayQuotesInsideAQuotedCell(t *testing.T) {
	for cell, want := range map[string]string{
		`"Long Run, side stream ("North Arm")"`: `Long Run, side stream ("North Arm")`, `"5" pipe, old"`: `5" pipe, old`,
		`"say "a", then b"`: `say "a", then b`, `""North" arm, east"`: `"North" arm, east`, `"a \"b\", c"`: `a "b", c`, `"he said "hi""`: `he said "hi"`,
	} {
		r := mustRead(t, "lab.csv", "site,place,v,note\nA,\"Mill\",4.5,\"x\"\nB,"+cell+",6.1,\"y\"\n", Options{})
		wantTable(t, r.Frame, "site: 'A' 'B'", "place: 'Mill' '"+want+"'", "v: 4.5 6.1", "note: 'x' 'y'")
		wantWarning(t, r, "not doubled", "row 3")
	}
	mustRefuse(t, "lab.csv", "a,b,c\n1,2,3\n\"x\"y,5,6\"\n", Options{}, "out of place", "row 3")
}

func TestASwapIsAdvisedOnlyWhereItMends(t *testing.T) {
	stray := mustRead(t, "t.csv", "lon,lat\n72.1W,43.1N\n72.2W,43.2N\n16s,43.3N\n", Options{})
	if wantWarning(t, stray, `"16s"`, "row 4"); !math.IsNaN(stray.Frame.Geometry.X[2]) {
		t.Errorf("%+v", stray.Frame.Geometry)
	}
	for _, text := range []string{"lon,lat\n72.1W,43.1N\n", "lon,lat\n-120,45\n"} {
		mustRefuse(t, "t.csv", text, Options{SwapXY: true}, "do not swap")
	}
	wantPlaces(t, mustRead(t, "t.csv", "x,y\n43.5N,72.5W\n", Options{SwapXY: true}), "EPSG:4326", 0, -72.5, 43.5)
}

func TestTheProjectionBesideAFile(t *testing.T) {
	if system := readCase(t, "old.zip", Options{}).Frame.Geometry.CRS; system != "EPSG:26917" {
		t.Errorf("old.zip is in %q", system)
	}
	beside := func(table string) *Reading {
		return mustRead(t, "t.zip", zipped(t, "t.csv", table, "t.prj", "EPSG:26917"), Options{})
	}
	wantPlaces(t, beside("lon,lat,easting,northing\n-81.1,36.1,500000,4000000\n"), "EPSG:26917", 0, 5e5, 4e6)
	wantPlaces(t, beside("id,wkt\n1,POINT(500000 4000000)\n"), "EPSG:26917", 0, 5e5, 4e6)
	wantPlaces(t, beside("lon,lat\n-81.1,36.1\n"), "EPSG:4326", 0, -81.1, 36.1)

	folder := []string{"a.shp", "A.DBF", "a.prj", "a.columns.json", "a.csv", "b.csv", "b.prj", "b.cpg", "ab.prj"}
	for name, want := range map[string]string{"a.shp": "A.DBF a.prj a.columns.json", "a.csv": "", "b.csv": "b.prj b.cpg", "b.geojson": ""} {
		if got := strings.Join(Companions(name, folder), " "); got != want {
			t.Errorf("%s goes with %q, want %q", name, got, want)
		}
	}
	packed := reference.Bytes(t, "testdata/cases/lab.dbf.gz")
	mustRefuse(t, "lab.dbf.gz", packed[:len(packed)-9], Options{}, "cut short")
}

func TestExportsAreCutAtTheAntimeridian(t *testing.T) {
	line := shapesIn(t, "4326", "LINESTRING(179.5 -17,-179.5 -17.2)").Frame
	want := &frame.Geometry{Kind: frame.Lines, X: []float64{179.5, 180, -180, -179.5}, Y: []float64{-17, -17.1, -17.1, -17.2},
		Parts: []int32{0, 2, 4}, Features: []int32{0, 2}}
	for _, name := range []string{"o.gpx", "o.geojson", "o.kml", "o.zip"} {
		wantGeometry(t, mustRead(t, name, mustWrite(t, name, line), Options{}).Frame.Geometry, want, 1e-12)
	}
	for name, c := range map[string]struct {
		f           *frame.Frame
		parts       int
		least, most float64
	}{
		"Fiji":              {readCase(t, "fiji.gpkg.gz", Options{}).Frame, 2, 0.99, 1.01},
		"a fork and a hole": {shapesIn(t, "4326", "POLYGON((178 0,-178 0,-178 1,179 1,179 2,-178 2,-178 5,178 5,178 0),(-179.5 3,-179 3,-179 4,-179.5 3))").Frame, 4, 16.75, 16.75},
		"round the pole":    {shapesIn(t, "3031", box(-1e6, -1e6, 1e6, 1e6)).Frame, 1, 3600, 3800},
	} {
		r := mustRead(t, "o.geojson", mustWrite(t, "o.geojson", c.f), Options{})
		g := r.Frame.Geometry
		if area := g.TotalMeasure(); len(g.Parts)-1 < c.parts || area < c.least || area > c.most || g.Bounds().MinX != -180 || g.Bounds().MaxX != 180 {
			t.Errorf("%s: %d rings of %v square degrees in %v", name, len(g.Parts)-1, area, g.Bounds())
		}
		wantWarning(t, r)
	}
}
