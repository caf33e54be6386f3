package formats

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
)

func TestRingsAreMended(t *testing.T) {
	const shell, hole, island = "(0 0,10 0,10 10,0 10,0 0)", "(2 2,2 8,8 8,8 2,2 2)", "(4 4,5 4,5 5,4 5,4 4)"
	for text, c := range map[string]struct {
		areas   []float64
		warning []string
	}{
		"POLYGON(" + shell + "," + hole + ")":                           {[]float64{100, -36}, nil},
		"POLYGON((0 0,0 10,10 10,10 0,0 0),(2 2,8 2,8 8,2 8,2 2))":      {[]float64{100, -36}, nil},
		"POLYGON(" + hole + "," + shell + ")":                           {[]float64{100, -36}, []string{"wrong order", "row 2"}},
		"POLYGON(" + island + "," + hole + "," + shell + ")":            {[]float64{1, 100, -36}, []string{"wrong order"}},
		"POLYGON(" + shell + ",(0 0,2 4,4 2,0 0))":                      {[]float64{100, -6}, nil},
		"POLYGON((0 0,10 0,10 10,0 10))":                                {[]float64{100}, []string{"closed", "row 2"}},
		"POLYGON(" + shell + ",(1 1,2 2))":                              {[]float64{100}, []string{"too few"}},
		"MULTIPOLYGON Z (((0 0 1,4 0 1,0 3 1,0 0 1)),(" + island + "))": {[]float64{6, 1}, nil},
	} {
		r := shapes(t, text)
		var areas []float64
		for p := range len(r.Frame.Geometry.Parts) - 1 {
			areas = append(areas, frame.RingArea(r.Frame.Geometry.Part(p)))
		}
		if !slices.Equal(areas, c.areas) {
			t.Errorf("%s has rings of %v, want %v", text, areas, c.areas)
		}
		wantWarning(t, r, c.warning...)
	}
}

func box(x0, y0, x1, y1 float64) string {
	return fmt.Sprintf("POLYGON((%v %v,%v %v,%v %v,%v %v,%v %v))", x0, y0, x1, y0, x1, y1, x0, y1, x0, y0)
}

func TestOverlapsAndTwistsAreFlagged(t *testing.T) {
	wantWarning(t, shapes(t, box(0, 0, 1, 1), box(1, 0, 2, 1), box(0, 1, 2, 2)))
	wantWarning(t, shapes(t, ringWithHole, box(2, 2, 4, 4)))
	wantWarning(t, shapes(t, box(0, 0, 1, 1), box(1-1e-9, 0, 2, 1)))
	wantWarning(t, shapes(t, box(0, 0, 2, 1), box(1, 0, 3, 1)), "overlap", "rows 2 and 3", "25%")
	wantWarning(t, shapes(t, box(0, 0, 1, 1), box(5, 5, 6, 6), box(0, 0, 1, 1)), "overlap", "rows 2 and 4")
	wantWarning(t, shapes(t, box(0, 0, 10, 10), box(4, 4, 5, 5)), "overlap", "rows 2 and 3")
	wantWarning(t, shapes(t, box(0, 0, 9000, 9000), "POLYGON((-5 0,-4 1,-4 0,-5 1,-5 0))"), "cross themselves", "row 3")
	wantWarning(t, shapes(t, "MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((1 1,3 1,3 3,1 3,1 1)))"), "cross themselves")
}

func TestOneFaultAmongManyPolygonsIsFound(t *testing.T) {
	var table strings.Builder
	table.WriteString("id;wkt\n")
	for i := range 10_000 {
		x, y := float64(i%100), float64(i/100)+float64(i)/1e5
		fmt.Fprintf(&table, "%d;%s\n", i, box(x, y, x+0.5, y+0.5))
	}
	o := Options{CRS: "none"}
	wantWarning(t, mustRead(t, "t.csv", table.String(), o))
	wantWarning(t, mustRead(t, "t.csv", table.String()+"-1;"+box(7.2, 50.2, 7.7, 50.7)+"\n", o), "overlap (rows 5009 and 10002)")
}

func TestTheAntimeridianIsCrossedTheShortWay(t *testing.T) {
	r := shapesIn(t, "4326", "POLYGON((179 0,-179 0,-179 2,179 2,179 0),(-179.5 1,-179.5 1.5,179.5 1.5,179.5 1,-179.5 1))", box(-180, 10, 180, 20))
	if g := r.Frame.Geometry; g.Measure(0) != 3.5 || g.Measure(1) != 3600 {
		t.Errorf("areas of %v and %v square degrees, want 3.5 and 3600", g.Measure(0), g.Measure(1))
	}
	wantWarning(t, r, "antimeridian (row 2)")
	if length := shapesIn(t, "4326", "LINESTRING(-179 5,178 9)").Frame.Geometry.Measure(0); length != 5 {
		t.Errorf("the line is %v long, want 5", length)
	}
}

func TestRowsWithNoShapeOrSeveral(t *testing.T) {
	r := shapes(t, "POINT(1 2)", "", "MULTIPOINT(3 4,(5 6))", "POINT EMPTY")
	wantColumn(t, r.Frame, "name", "'a' 'b' 'c' 'c' 'd'")
	wantGeometry(t, r.Frame.Geometry, frame.NewPoints([]float64{1, math.NaN(), 3, 5, math.NaN()}, []float64{2, 0, 4, 6, 0}), 0)
	wantWarning(t, r, "no shape in rows 3 and 5")
	wantWarning(t, r, "Several points", "row 4")
	if g := shapes(t, "", ringWithHole, "", box(20, 0, 21, 1)).Frame.Geometry; !slices.Equal(g.Features, []int32{0, 0, 2, 2, 3}) {
		t.Errorf("features %v", g.Features)
	}
}

func TestWKTColumn(t *testing.T) {
	r := mustRead(t, "t.csv", "id,geom\n1,SRID=5070;point zm (1 2 3 4)\n", Options{})
	if g := r.Frame.Geometry; g.CRS != "EPSG:5070" || g.Y[0] != 2 || len(r.Frame.Columns) != 1 {
		t.Errorf("%q at %+v", r.Frame.Names(), g)
	}
	mustRefuse(t, "t.csv", "id;wkt\n1;POINT(1 2)\n2;POLYGON((0 0,1 0,1\n", Options{}, "row 3", `column "wkt"`, "ends too soon")
	mustRefuse(t, "t.csv", "id;wkt\n1;LINESTRING(0 0,1 inf)\n", Options{}, "row 2", "not a usable number")
}

const (
	mixedGeoJSON = `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::5070"}},"features":[
{"type":"Feature","id":7,"properties":{"n":"a"},"geometry":{"type":"Point","coordinates":[1,2,3]}},
{"type":"Feature","properties":{"n":"b","ok":true},"geometry":{"type":"GeometryCollection","geometries":[
 {"type":"LineString","coordinates":[[0,0],[3,4]]},{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,3],[0,0]]]}]}},
{"type":"Feature","properties":null,"geometry":null}]}`
	reorderedGeoJSON = `{"geometry":{"coordinates":[[[-72,43],[-72,44]]],"type":"MultiLineString"},"properties":{"n":"\u00e9\ud83d\ude00\n\"x\"","v":-1e2,"l":[1,{"a":2}]},"type":"Feature"}`
)

func TestMixedGeoJSON(t *testing.T) {
	mustAsk(t, "m.geojson", mixedGeoJSON, "shapes: points lines polygons", "1 point, 1 line and 1 polygon")
	r := mustRead(t, "m.geojson", mixedGeoJSON, Options{Shapes: "polygons"})
	wantColumn(t, r.Frame, "ok", "'true' _")
	wantWarning(t, r, "not polygons", "row 1")
	if g := r.Frame.Geometry; g.CRS != "EPSG:5070" || g.TotalMeasure() != 6 || !slices.Equal(r.Frame.SourceRows, []int32{2, 3}) {
		t.Errorf("rows %v with %+v", r.Frame.SourceRows, g)
	}
	wantColumn(t, mustRead(t, "m.geojson", mixedGeoJSON, Options{Shapes: "points"}).Frame, "id", "7 _")
}

func TestFormsOfGeoJSON(t *testing.T) {
	r := mustRead(t, "f.json", reorderedGeoJSON+"\n"+reorderedGeoJSON, Options{})
	wantColumn(t, r.Frame, "n", "'é😀\n\"x\"' 'é😀\n\"x\"'")
	wantColumn(t, r.Frame, "v", "-100 -100")
	if g := r.Frame.Geometry; g.CRS != "EPSG:4326" || g.TotalMeasure() != 2 {
		t.Errorf("%+v", g)
	}
	projected := mustRead(t, "f.json", `{"type":"Point","coordinates":[400000,4700000]}`, Options{})
	if wantWarning(t, projected, "too large", "--crs"); projected.Frame.Geometry.CRS != "" {
		t.Error("metres were taken for degrees")
	}
	unnamed := mustRead(t, "f.json", `{"crs":null,"properties":{"n":"NA"},"geometry":{"type":"Point","coordinates":[-72.1234,43.5]}}`, Options{})
	wantWarning(t, unnamed, "read as WGS 84")
	wantWarning(t, unnamed, "NA stored as text", "row 1")
	mustRefuse(t, "f.geojson", mixedGeoJSON[:300], Options{}, "cut short")
	mustRefuse(t, "f.geojson", strings.Replace(mixedGeoJSON, `[3,4]`, `[3;4]`, 1), Options{}, "line 4")
	mustRefuse(t, "f.json", `{"type":"Topology"}`, Options{}, "TopoJSON")
}

const earthKML = `<?xml version="1.0" encoding="ISO-8859-1"?><kml xmlns="http://earth.google.com/kml/2.1"><Document><name>Survey</name>
<Folder><name>North</name><!-- <Placemark> --><Placemark><name>L` + "\xe9" + `man &amp; co</name><LookAt><longitude>1</longitude></LookAt>
<description><![CDATA[<table><tr><td>depth</td><td>1.5</td></tr></table>]]></description><Point><coordinates>
 6.5, 46.4, 0 </coordinates></Point></Placemark></Folder>
<Folder><name>South</name><Placemark><name>007</name><ExtendedData><Data name='depth'><displayName>D</displayName><value>2</value></Data></ExtendedData>
<MultiGeometry><Point><coordinates>6.6,46.3</coordinates></Point></MultiGeometry></Placemark></Folder></Document></kml>`

func TestKMLAndKMZ(t *testing.T) {
	for _, data := range []string{earthKML, string(zipped(t, "files/icon.png", "x", "doc.kml", earthKML))} {
		r := mustRead(t, "survey", data, Options{})
		wantColumn(t, r.Frame, "name", "'Léman & co' '007'")
		wantColumn(t, r.Frame, "depth", "1.5 2")
		wantColumn(t, r.Frame, "folder", "'North' 'South'")
		wantGeometry(t, r.Frame.Geometry, frame.NewPoints([]float64{6.5, 6.6}, []float64{46.4, 46.3}), 0)
		wantColumn(t, mustRead(t, "survey", data, Options{Layer: "south"}).Frame, "name", "'007'")
	}
	mustRefuse(t, "s.kml", earthKML[:400], Options{}, "cut short")
}

const receiverGPX = `<?xml version="1.0"?><gpx version="1.1"><metadata><name>Trip</name></metadata>
<wpt lat="43.5" lon="-72.5"><ele>120.5</ele><name>001</name><link href="x"><type>photo</type></link>
<extensions><gpxx:WaypointExtension><gpxx:DisplayMode>Name</gpxx:DisplayMode></gpxx:WaypointExtension></extensions></wpt>
<trk><name>Walk</name><trkseg><trkpt lat="0" lon="0"><ele>1</ele></trkpt><trkpt lat="4" lon="3"/></trkseg><trkseg><trkpt lat="9" lon="9"/><trkpt lat="9" lon="10"/></trkseg></trk>
<rte><rtept lat="1" lon="1"><name>turn</name></rtept><rtept lat="1" lon="3"/></rte></gpx>`

func TestGPX(t *testing.T) {
	points := mustRead(t, "t.gpx", receiverGPX, Options{Shapes: "points"}).Frame
	wantColumn(t, points, "name", "'001'")
	wantColumn(t, points, "ele", "120.5")
	lines := mustRead(t, "t.gpx", receiverGPX, Options{Shapes: "lines"}).Frame
	wantColumn(t, lines, "name", "'Walk' _")
	if len(points.Columns) != 2 || points.Geometry.X[0] != -72.5 || lines.Geometry.Measure(0) != 6 || lines.Geometry.Measure(1) != 2 {
		t.Errorf("%q at %+v, and %+v", points.Names(), points.Geometry, lines.Geometry)
	}
}

const smallGrid = "NCOLS 3\r\nnrows 2\r\nxllcorner 1000\r\nyllcenter 2005\r\ncellsize 10\r\nNODATA_value -1\r\n1 -1 3\r\n4 5.5\r\n-1.0\r\n"

func TestASCIIGrid(t *testing.T) {
	r := mustRead(t, "g.zip", zipped(t, "g.asc", smallGrid, "g.prj", "EPSG:5070"), Options{})
	wantColumn(t, r.Frame, "value", "1 3 4 5.5")
	wantGeometry(t, r.Frame.Geometry, frame.NewPoints([]float64{1005, 1025, 1005, 1015}, []float64{2015, 2015, 2005, 2005}), 0)
	if wantWarning(t, r); r.Frame.Geometry.CRS != "EPSG:5070" {
		t.Errorf("system %q", r.Frame.Geometry.CRS)
	}
	mustRefuse(t, "g.asc", strings.TrimSuffix(smallGrid, "-1.0\r\n"), Options{}, "5 of its 6 cells")
	mustRefuse(t, "g.asc", smallGrid+"7", Options{}, "more cells")
}
