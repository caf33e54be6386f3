package formats

import (
	"encoding/binary"
	"testing"

	"quadrat/compute/frame"
	"quadrat/formats/shapefile"
	"quadrat/internal/testkit/reference"
)

// ponds is a shapefile of three polygons named a, b and c.
func ponds(t *testing.T) (f *frame.Frame, shp, dbf, prj string) {
	f = shapes(t, ringWithHole, box(20, 0, 21, 1), box(30, 0, 32, 1)).Frame
	parts, err := shapefile.Write(f)
	if err != nil {
		t.Fatal(err)
	}
	return f, string(parts.SHP), string(parts.DBF), string(parts.PRJ)
}

// firstRecord is where the .dbf of ponds has its first row: a deletion flag, then one letter.
const firstRecord = 65

func patched(data string, at int, with string) string { return data[:at] + with + data[at+len(with):] }

func TestShapefilesAsPeopleZipThem(t *testing.T) {
	want, shp, dbf, prj := ponds(t)
	name, loose, err := Bundle([]string{"p.dbf", "p.shp", "p.prj"}, [][]byte{[]byte(dbf), []byte(shp), []byte(prj)})
	if err != nil || name != "p.zip" {
		t.Fatal(name, err)
	}
	for _, data := range [][]byte{
		loose,
		zipped(t, "gis/2024/P.SHP", shp, "gis/2024/p.DBF", dbf, "gis/2024/P.Prj", "\ufeff"+prj+"\r\n", "readme.txt", "x", "fields.csv", "a,b"),
		zipped(t, "__MACOSX/._p.shp", "junk", "._p.shp", "junk", ".DS_Store", "", `d\p.shp`, shp, `d\p.dbf`, dbf, `d\p.prj`, prj, `d\p.shp.xml`, "<x/>"),
	} {
		r := mustRead(t, "p.zip", data, Options{})
		wantColumns(t, r.Frame, want)
		wantGeometry(t, r.Frame.Geometry, want.Geometry, 0)
		if wantWarning(t, r); r.Frame.Geometry.CRS != "EPSG:32618" {
			t.Errorf("system %q", r.Frame.Geometry.CRS)
		}
	}
}

func TestSeveralShapefilesAreAQuestion(t *testing.T) {
	_, shp, dbf, _ := ponds(t)
	data := zipped(t, "p.shp", shp, "p.dbf", dbf, "old/q.shp", shp, "old/q.dbf", patched(dbf, firstRecord+1, "z"))
	mustAsk(t, "p.zip", data, "layer: p q", "2 layers")
	wantColumn(t, mustRead(t, "p.zip", data, Options{Layer: "Q.shp"}).Frame, "name", "'z' 'b' 'c'")
}

func TestShapefilesWithPartsMissing(t *testing.T) {
	_, shp, dbf, prj := ponds(t)
	r := mustRead(t, "p.zip", zipped(t, "p.shp", shp, "p.dbf", dbf), Options{})
	if wantWarning(t, r, "no coordinate system", "plane", "--crs"); r.Frame.Geometry.CRS != "" {
		t.Errorf("system %q", r.Frame.Geometry.CRS)
	}
	wantWarning(t, mustRead(t, "p.zip", zipped(t, "p.shp", shp, "p.dbf", dbf, "p.prj", "PROJCS[oops"), Options{}), "cannot be used")
	wantWarning(t, mustRead(t, "p.shp", shp, Options{}), "no .dbf")
	mustRefuse(t, "p.zip", zipped(t, "p.dbf", dbf, "p.prj", prj), Options{}, "no .shp")
	mustRefuse(t, "p.prj", prj, Options{}, "only one part")
	mustRefuse(t, "p.zip", zipped(t, "p.shp", shp[:len(shp)-9], "p.dbf", dbf), Options{}, ".shp", "cut short")
	mustRefuse(t, "p.zip", zipped(t, "p.shp", shp, "p.dbf", dbf[:len(dbf)-3]), Options{}, "2 of its 3 rows")
	mustRefuse(t, "p.zip", zipped(t, "p.shp", shp, "p.dbf", patched(dbf, 4, "\x02")), Options{}, "3 shapes", "2 rows")

	parts, _ := shapefile.Write(readOpen(t, "nc_counties.geojson").Frame)
	r = mustRead(t, "nc.zip", zipped(t, "nc.shp", string(parts.SHP), "nc.dbf", string(parts.DBF)), Options{})
	if wantWarning(t, r, "read as WGS 84"); r.Frame.Geometry.CRS != "EPSG:4326" {
		t.Errorf("system %q", r.Frame.Geometry.CRS)
	}
}

func TestDeletedRecordsAndNullShapes(t *testing.T) {
	_, shp, dbf, prj := ponds(t)
	second := 108 + 2*int(binary.BigEndian.Uint32([]byte(shp[104:])))
	r := mustRead(t, "p.zip", zipped(t, "p.shp", patched(shp, second+8, "\x00"), "p.dbf", patched(dbf, firstRecord, "*"), "p.prj", prj), Options{})
	wantColumn(t, r.Frame, "name", "'b' 'c'")
	if wantWarning(t, r, "no shape in row 2"); r.Frame.Geometry.Measure(1) != 2 {
		t.Errorf("%+v", r.Frame.Geometry)
	}
}

func TestShapefileEncodings(t *testing.T) {
	_, shp, dbf, prj := ponds(t)
	const language = 29
	for _, c := range []struct{ letter, driver, cpg, want string }{
		{"\xe9", "\x00", "", "é"}, {"\xe9", "\x57", "", "é"}, {"\xe9", "\xc9", "", "й"}, {"\x82", "\x02", "", "é"},
		{"\xe9", "\x03", "ANSI 1251\r\n", "й"}, {"\xb3", "\x00", "88592", "ł"},
		{"\xb1", "\x00", "SJIS", "ｱ"}, {"\xb1", "\x13", "", "ｱ"},
	} {
		table := patched(patched(dbf, firstRecord+1, c.letter), language, c.driver)
		r := mustRead(t, "p.zip", zipped(t, "p.shp", shp, "p.dbf", table, "p.prj", prj, "p.cpg", c.cpg), Options{})
		wantColumn(t, r.Frame, "name", "'"+c.want+"' 'b' 'c'")
		wantWarning(t, r)
	}
	wantWarning(t, mustRead(t, "p.zip", zipped(t, "p.shp", shp, "p.dbf", patched(dbf, firstRecord+1, "\xb1"), "p.cpg", "VISCII"), Options{}), "VISCII", "garbled")
}

// The file has pages of 512 bytes, so its few rows need an interior page and an overflow page.
func TestSmallGeoPackage(t *testing.T) {
	data := reference.Bytes(t, "testdata/small.gpkg")
	r := mustRead(t, "small.gpkg", data, Options{})
	wantColumn(t, r.Frame, "depth", "0 1 -70000 2.5 _ 1099511627776")
	wantColumn(t, r.Frame, "wet", "'false' 'true' 'false' 'true' 'false' 'true'")
	wantColumn(t, r.Frame, "owner", "'state' 'state' 'state' 'state' 'state' 'state'")
	wantWarning(t, r, "no shape in row 50")
	if g := r.Frame.Geometry; len(r.Frame.Find(`pond, "name"`).Text(2)) != 700 || g.TotalMeasure() != 500 || g.CRS != "EPSG:32618" {
		t.Errorf("%q with %+v", r.Frame.Names(), g)
	}
	mustRefuse(t, "small.gpkg", data[:len(data)-600], Options{}, "cut short")
	mustRefuse(t, "small.gpkg", data, Options{Layer: "lakes"}, `no layer "lakes"`, "ponds")
}
