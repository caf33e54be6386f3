package formats

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/internal/archive"
	"quadrat/internal/testkit/reference"
)

// layersByGDAL has GDAL convert a geodatabase to a GeoPackage, with curves cut finely.
func layersByGDAL(t *testing.T, path string) []byte {
	out := filepath.Join(t.TempDir(), "twin.gpkg")
	gdal(t, "ogr2ogr", "--config", "OGR_ARC_STEPSIZE", "1", "-nlt", "CONVERT_TO_LINEAR", "-dim", "XY", "-lco", "SPATIAL_INDEX=NO", "-preserve_fid", out, path)
	return reference.Bytes(t, out)
}

func wantSameLayer(t *testing.T, got, want *frame.Frame, tolerance float64) {
	t.Helper()
	if got.Len() != want.Len() || (got.Geometry == nil) != (want.Geometry == nil) {
		t.Fatalf("%d rows, want %d; or only one has shapes", got.Len(), want.Len())
	}
	for _, c := range want.Columns {
		own := got.Find(c.Name)
		for i := range c.Len() {
			// A GeoPackage widens single precision, and spells times in its own way.
			near := own.IsNumeric() && c.IsNumeric() && float32(own.Values[i]) == float32(c.Values[i]) && own.Values[i] != c.Values[i]
			moment := strings.TrimSuffix(strings.NewReplacer("T", " ", ".000", "", "Z", "").Replace(c.Text(i)), " 00:00:00")
			if own.Text(i) != c.Text(i) && own.Text(i) != moment && !near {
				t.Fatalf("row %d, %s = %q, want %q", i+1, c.Name, own.Text(i), c.Text(i))
			}
		}
	}
	g, w := got.Geometry, want.Geometry
	if g == nil {
		return
	} else if g.CRS != w.CRS || g.Kind != w.Kind || tolerance == 0 && (len(g.X) != len(w.X) || len(g.Parts) != len(w.Parts)) {
		t.Fatalf("%d vertices of %s in %q, want %d of %s in %q", len(g.X), g.Kind, g.CRS, len(w.X), w.Kind, w.CRS)
	}
	centres, wantCentres := g.Centroids(), w.Centroids()
	for i := range g.Len() {
		reference.Close(t, "size", g.Measure(i), w.Measure(i), max(tolerance, 1e-10))
		reference.Close(t, "x", centres.X[i], wantCentres.X[i], max(tolerance, 1e-10))
		reference.Close(t, "y", centres.Y[i], wantCentres.Y[i], max(tolerance, 1e-10))
	}
}

func TestPeersGeodatabasesMatchGDAL(t *testing.T) {
	reference.Slow(t)
	for file, layers := range map[string]int{"GRP": 4, "bostonferry": 3, "innerRing": 1, "testopenfilegdb": 37} {
		path := reference.Peer(t, "filegdb/"+file+".gdb.zip")
		data, twin := reference.Bytes(t, path), layersByGDAL(t, path)
		names := []string{"ringer"}
		_, err := Read("f.zip", data, Options{})
		if question, ok := errors.AsType[*problem.Error](err); ok {
			names = question.Choices
		}
		if len(names) != layers {
			t.Errorf("%s has the layers %q", file, names)
		}
		for _, name := range names {
			t.Run(file+"/"+name, func(t *testing.T) {
				o := Options{Layer: name}
				if refusal := map[string]string{"multipatch": "multipatch", "testnotnullable": "no rows"}[name]; refusal != "" {
					mustRefuse(t, "f.zip", data, o, refusal)
					return
				}
				wantSameLayer(t, mustRead(t, "f.zip", data, o).Frame, mustRead(t, "f.gpkg", twin, o).Frame, 0)
			})
		}
	}
}

// geodatabase has GDAL make a .gdb folder from a table with a WKT column.
func geodatabase(t *testing.T, table string, more ...string) string {
	if !strings.Contains(gdal(t, "ogrinfo", "--format", "OpenFileGDB"), "Create()") {
		t.Skip("GDAL writes geodatabases from version 3.6")
	}
	folder := filepath.Join(t.TempDir(), "made.gdb")
	gdal(t, "ogr2ogr", append([]string{"-f", "OpenFileGDB", "-a_srs", "EPSG:26912", "-oo", "AUTODETECT_TYPE=YES", "-oo", "KEEP_GEOM_COLUMNS=NO",
		folder, saved(t, "plots.csv", []byte(table))}, more...)...)
	return folder
}

func readFolder(t *testing.T, folder string) *Reading {
	names, _ := filepath.Glob(filepath.Join(folder, "*"))
	var parts [][]byte
	for _, name := range names {
		parts = append(parts, reference.Bytes(t, name))
	}
	name, data, err := Bundle(names, parts)
	if err != nil || name != "made.gdb.zip" {
		t.Fatal(name, err)
	}
	return mustRead(t, name, data, Options{})
}

func TestCircularArcsAreDensifiedWithANote(t *testing.T) {
	folder := geodatabase(t, `id,name,seen,WKT
7,Léman,2024-01-31 10:20:30,"CURVEPOLYGON Z(CIRCULARSTRING Z(500000 0 1,500200 0 1,500000 0 1))"
900000,,,"CURVEPOLYGON Z(COMPOUNDCURVE Z(CIRCULARSTRING Z(501000 0 1,501100 100 2,501200 0 3),(501200 0 3,501000 0 1)))"
`, "-nlt", "MULTISURFACEZ", "-lco", "FID=id")
	r := readFolder(t, folder)
	reference.Close(t, "circle", r.Frame.Geometry.Measure(0), math.Pi*1e4, 1e-4)
	reference.Close(t, "half", r.Frame.Geometry.Measure(1), math.Pi*5e3, 1e-4)
	wantColumn(t, r.Frame, "seen", show(frame.TextColumn("", []string{"2024-01-31T10:20:30", ""})))
	if !slices.ContainsFunc(r.Understood, func(g Guess) bool { return strings.Contains(g.Note, "Curves (rows 7 and 900000)") }) {
		t.Errorf("no note of the curves in %v", r.Understood)
	}
}

// GDAL writes only arcs through a point, so the other curves are put in place of one.
func TestOtherCurvesMatchGDAL(t *testing.T) {
	reference.Slow(t)
	folder := geodatabase(t, "id,WKT\n1,\"CIRCULARSTRING(500100 100,500170 170,500240 100,500310 30,500380 100,500450 170,500520 100)\"\n", "-nlt", "MULTICURVE")
	path := filepath.Join(folder, "a00000009.gdbtable")
	table := reference.Bytes(t, path)
	curve := func(kind byte, flags uint32, numbers ...float64) []byte {
		record, _ := binary.Append([]byte{0, kind}, binary.LittleEndian, numbers)
		return binary.LittleEndian.AppendUint32(record, flags)
	}
	at := bytes.Index(table, curve(1, 0, 500170, 170)[:18])
	// The count of curves follows the type, in five bytes, and the counts of points and parts.
	table[bytes.LastIndex(table[:at], []byte{4, 1, 3})+2] = 1
	below := 100 - 25*math.Sqrt(3)
	for name, record := range map[string][]byte{
		"clockwise": curve(1, 0, 500170, 60), "anticlockwise": curve(1, 8, 500170, 60), "bezier": curve(4, 0, 500120, 190, 500200, 20)[:34],
		"lesser": curve(5, 0x1000, 500170, below, 0, 140, 50.0/140), "greater": curve(5, 0x800, 500170, below, 0, 140, 50.0/140),
		// Its ends are those of the two axes, 84 and 112 long.
		"turned": curve(5, 0x1000, 500189.6, 167.2, math.Atan2(3, 4), 112, 0.75),
	} {
		t.Run(name, func(t *testing.T) {
			changed := slices.Clone(table)
			copy(changed[at:], record)
			if err := os.WriteFile(path, changed, 0o600); err != nil {
				t.Fatal(err)
			}
			wantSameLayer(t, readFolder(t, folder).Frame, mustRead(t, "f.gpkg", layersByGDAL(t, folder), Options{}).Frame, 2e-3)
		})
	}
}

func FuzzFileGeodatabase(f *testing.F) {
	a, err := archive.Open(reference.Bytes(f, "testdata/plots.gdb.zip"))
	if err != nil {
		f.Fatal(err)
	}
	var parts [4][]byte
	names := [4]string{"a00000001.gdbtable", "a00000001.gdbtablx", "a00000009.gdbtable", "a00000009.gdbtablx"}
	for k, name := range names {
		parts[k], _ = a.Read("plots.gdb/" + name)
	}
	f.Add(parts[2], parts[3])
	f.Fuzz(func(t *testing.T, table, index []byte) {
		data := zipped(t, names[0], string(parts[0]), names[1], string(parts[1]), names[2], string(table), names[3], string(index))
		survive(t, "f.zip", data, Options{})
	})
}

func TestASmallGeodatabaseCannotClaimAHugeSize(t *testing.T) {
	a, _ := archive.Open(reference.Bytes(t, "testdata/plots.gdb.zip"))
	for phrase, damage := range map[string]func(index []byte){
		"index of rows is incomplete": func(index []byte) { binary.LittleEndian.PutUint32(index[4:], math.MaxUint32) },
		"row is incomplete": func(index []byte) {
			size := int(index[12])
			copy(index[16:], bytes.Repeat(index[16:16+size], 1024))
		},
	} {
		var files []string
		for _, name := range a.Names {
			content, _ := a.Read(name)
			if strings.HasSuffix(name, "9.gdbtablx") {
				damage(content)
			}
			files = append(files, name, string(content))
		}
		survive(t, "f.zip", zipped(t, files...), Options{})
		mustRefuse(t, "f.zip", zipped(t, files...), Options{}, phrase)
	}
}
