package formats

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// gdal runs one of GDAL's programs, and skips the test where they are not installed.
func gdal(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("GDAL is not installed (Debian and Ubuntu: gdal-bin)")
	}
	command := exec.CommandContext(t.Context(), program, args...)
	command.Env = append(os.Environ(), "OGR_WKT_PRECISION=17")
	out, err := command.CombinedOutput()
	if err != nil || strings.Contains(string(out), "ERROR") {
		t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

func saved(t *testing.T, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// feature is what ogrinfo prints of one row.
type feature struct {
	fields  map[string]string
	numeric map[string]bool
	// outline is the well-known text with every position as a dot, and positions are those.
	outline   string
	positions []float64
}

func ogrinfo(t *testing.T, args ...string) (features []feature) {
	for _, block := range strings.Split(gdal(t, "ogrinfo", append([]string{"-ro", "-q"}, args...)...), "\nOGRFeature(")[1:] {
		f := feature{fields: map[string]string{}, numeric: map[string]bool{}}
		for _, line := range strings.Split(block, "\n  ")[1:] {
			if field, value, ok := strings.Cut(strings.TrimRight(line, "\n"), ") = "); ok {
				name, kind := field[:strings.LastIndex(field, " (")], field[strings.LastIndex(field, " (")+2:]
				f.fields[strings.ToLower(name)], f.numeric[strings.ToLower(name)] = strings.TrimPrefix(value, "(null)"), kind != "String"
				continue
			}
			for _, word := range strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("(), \n", r) }) {
				if v, err := strconv.ParseFloat(word, 64); err == nil {
					f.positions = append(f.positions, v)
				}
			}
			f.outline = line
		}
		features = append(features, f)
	}
	return features
}

// fieldIn is the name under which GDAL shows a column of each format.
func fieldIn(name, column string) string {
	switch column = strings.ToLower(column); filepath.Ext(name) {
	case ".zip":
		return column[:min(len(column), 10)]
	case ".gpx":
		return "q_" + column
	}
	return column
}

func compareFields(t *testing.T, name string, got feature, f *frame.Frame, i int) {
	for _, c := range f.Columns {
		field := fieldIn(name, c.Name)
		v, err := strconv.ParseFloat(got.fields[field], 64)
		// ogrinfo prints 15 digits, or a shapefile's 15 decimals.
		near := err == nil && c.IsNumeric() && math.Abs(v-c.Values[i]) <= 1e-14*max(1, math.Abs(v))
		typed := c.IsMissing(i) || got.numeric[field] == c.IsNumeric() || filepath.Ext(name) == ".gpx"
		if (got.fields[field] != c.Text(i) && !near) || !typed {
			t.Fatalf("row %d, %s = %q (numeric: %v), want %q", i+1, c.Name, got.fields[field], got.numeric[field], c.Text(i))
		}
	}
}

// compareShape allows a shapefile's rings their opposite direction.
func compareShape(t *testing.T, got feature, g *frame.Geometry, i int, reversed bool) {
	one := g.Take([]int{i})
	shells := 0
	for p := range max(0, len(one.Parts)-1) {
		x, y := one.Part(p)
		if frame.RingArea(x, y) > 0 {
			shells++
		}
		if reversed && g.Kind == frame.Polygons {
			slices.Reverse(x)
			slices.Reverse(y)
		}
	}
	if len(got.positions) != 2*len(one.X) || (g.Kind == frame.Polygons && strings.Count(got.outline, ")),(")+1 != shells) {
		t.Fatalf("row %d is %s, want %d vertices in %d shells", i+1, got.outline, len(one.X), shells)
	}
	for k, x := range one.X {
		if gap := frame.Distance(got.positions[2*k]-x, got.positions[2*k+1]-one.Y[k]); gap > 1e-8 {
			t.Fatalf("row %d, vertex %d is %v away", i+1, k, gap)
		}
	}
}

// degreesByGDAL is the frame's geometry as GDAL itself moves it to WGS 84, from the shapefile.
func degreesByGDAL(t *testing.T, f *frame.Frame) *frame.Geometry {
	text := gdal(t, "ogr2ogr", "-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/", "/vsizip/"+saved(t, "f.zip", mustWrite(t, "f.zip", f)))
	return mustRead(t, "f.geojson", text, Options{}).Frame.Geometry
}

func TestOgrinfoReadsEveryExport(t *testing.T) {
	reference.Slow(t)
	sites := mustRead(t, "s.csv", "siteID,x,y,inclusion_probability,count,remark\n"+
		"007,400000.123456789,4700000.5,0.3333333333333333,-3,\"<b>Léman & \"\"co\"\"</b>\"\nB,410000,4710000,1e-9,,=1+1\n", Options{CRS: "32618"}).Frame
	holes := shapesIn(t, "5070", ringWithHole, "MULTIPOLYGON(((20 0,30 0,30 9,20 0),(26 1,29 4,29 1,26 1)),((40 0,50 0,50 9,40 0)))").Frame
	counties := readOpen(t, "formats/nc_stateplane_feet.zip").Frame
	for label, f := range map[string]*frame.Frame{"sites": sites, "rivers": readOpen(t, "seine_rivers.zip").Frame, "holes": holes, "counties": counties} {
		degrees := degreesByGDAL(t, f)
		for _, name := range []string{"f.zip", "f.geojson", "f.kml", "f.kmz", "f.gpx"} {
			if name == "f.gpx" && f.Geometry.Kind == frame.Polygons {
				continue
			}
			t.Run(label+" as "+name, func(t *testing.T) {
				path, want := saved(t, name, mustWrite(t, name, f)), degrees
				args := []string{"-al", path}
				switch name {
				case "f.zip":
					args, want = []string{"-al", "/vsizip/" + path}, f.Geometry
				case "f.gpx":
					args = []string{path, "waypoints", "tracks"}
				}
				features := ogrinfo(t, args...)
				if len(features) != f.Len() {
					t.Fatalf("%d features, want %d", len(features), f.Len())
				}
				for i, got := range features {
					compareFields(t, name, got, f, i)
					compareShape(t, got, want, i, name == "f.zip")
				}
			})
		}
	}
}

func TestOgrinfoReadsWorkbooksAndPlaneCoordinates(t *testing.T) {
	plots := readOpen(t, "ny_tracts.csv").Frame.Take([]int{0, 1, 2})
	for _, name := range []string{"f.xlsx", "f.geojson", "f.zip"} {
		path := saved(t, name, mustWrite(t, name, plots))
		if name == "f.zip" {
			path = "/vsizip/" + path
		}
		features := ogrinfo(t, "-al", path)
		if len(features) != 3 {
			t.Fatalf("%s has %d features", name, len(features))
		}
		for i, got := range features {
			if compareFields(t, name, got, plots, i); name != "f.xlsx" {
				compareShape(t, got, plots.Geometry, i, false)
			}
		}
	}
}

func TestReadsWhatGDALWrites(t *testing.T) {
	for _, text := range []string{"POINT(1 2)", "MULTIPOINT(1 2)", "MULTILINESTRING((0 0,1 1),(2 2,3 4))", ringWithHole} {
		want := shapesIn(t, "4326", text).Frame
		source, dir := saved(t, "s.csv", []byte("name,WKT\na,\""+text+"\"\n")), t.TempDir()
		for name, dimensions := range map[string]string{"z.shp.zip": "XYZM", "m.shp.zip": "XYM", "z.gpkg": "XYZM"} {
			gdal(t, "ogr2ogr", "-a_srs", "EPSG:4326", "-dim", dimensions, filepath.Join(dir, name), source)
			got := mustRead(t, name, reference.Bytes(t, filepath.Join(dir, name)), Options{}).Frame
			wantColumns(t, got, want)
			if g := got.Geometry; g.CRS != "EPSG:4326" || g.TotalMeasure() != want.Geometry.TotalMeasure() || g.Bounds() != want.Geometry.Bounds() {
				t.Errorf("%s as %s: %+v", text, name, g)
			}
		}
	}
}

func TestGeoPackageLayersAreAQuestion(t *testing.T) {
	path := filepath.Join(t.TempDir(), "two.gpkg")
	gdal(t, "ogr2ogr", path, "/vsizip/"+reference.Open(t, "seine_rivers.zip"), "-nlt", "MULTILINESTRING")
	gdal(t, "ogr2ogr", "-update", "-oo", "AUTODETECT_TYPE=YES", path, reference.Open(t, "wheat.csv"))
	data := reference.Bytes(t, path)
	mustAsk(t, "two.gpkg", data, "layer: seine_rivers wheat", "2 layers")
	for layer, twin := range map[string]string{"seine_rivers": "seine_rivers.zip", "wheat": "wheat.csv"} {
		got, want := mustRead(t, "two.gpkg", data, Options{Layer: layer}).Frame, readOpen(t, twin).Frame
		wantColumns(t, got, want)
		wantGeometry(t, got.Geometry, want.Geometry, 0)
	}
}
