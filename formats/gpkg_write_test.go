package formats

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// sound writes a GeoPackage, and has the SQLite inside GDAL check it.
func sound(t *testing.T, f *frame.Frame) (path string, back *frame.Frame) {
	t.Helper()
	data, err := Write("2025 sites.gpkg", f)
	if err != nil {
		t.Fatal(err)
	}
	reading, err := Read("sites.gpkg", data, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for j, c := range f.Columns {
		got := reading.Frame.Columns[j]
		for i := range f.Len() {
			if got.Text(i) != c.Text(i) || got.IsNumeric() != c.IsNumeric() {
				t.Fatalf("row %d of %s is %.40q, want %.40q", i, c.Name, got.Text(i), c.Text(i))
			}
		}
	}
	path = saved(t, "sites.gpkg", data)
	check := gdal(t, "ogrinfo", "-ro", "-q", path, "-sql", "SELECT group_concat(integrity_check) AS verdict FROM pragma_integrity_check")
	if !strings.Contains(check, "verdict (String) = ok\n") || strings.Contains(check, "Warning") {
		t.Fatalf("the integrity check says %.600s", check)
	}
	return path, reading.Frame
}

func numberedPoints(n int, system string) *frame.Frame {
	ids, x, y := make([]string, n), make([]float64, n), make([]float64, n)
	for i := range n {
		ids[i], x[i], y[i] = fmt.Sprintf("%07d", i), 5e5+float64(i)/4, 4e6+float64(i%97)
	}
	f := frame.New("sites", frame.TextColumn("siteID", ids), frame.NumberColumn("east", x))
	f.Geometry = &frame.Geometry{Kind: frame.Points, X: x, Y: y, CRS: system}
	return f
}

func TestAGeoPackageOfManyRowsIsSound(t *testing.T) {
	reference.Slow(t)
	path, _ := sound(t, numberedPoints(100_000, "EPSG:32618"))
	got := ogrinfo(t, path, "-sql", "SELECT count(*) AS n, sum(ST_MinX(geom) - 500000) AS x, max(siteID) AS last FROM layer_2025_sites")[0].fields
	if got["n"] != "100000" || got["x"] != "1249987500" || got["last"] != "0099999" { // A quarter of the sum of 0 to 99,999.
		t.Errorf("GDAL finds %v", got)
	}
	if about := gdal(t, "ogrinfo", "-ro", "-so", "-al", path); !strings.Contains(about, "UTM zone 18N") || !strings.Contains(about, "Count: 100000") {
		t.Errorf("GDAL describes it as %s", about)
	}
	// A field app must be able to add to it.
	gdal(t, "ogrinfo", path, "-sql", "INSERT INTO layer_2025_sites (siteID) VALUES ('new')")
	if got := ogrinfo(t, path, "-sql", "SELECT fid + 0 AS id FROM layer_2025_sites WHERE siteID = 'new'")[0].fields; got["id"] != "100001" {
		t.Errorf("a new row is %v", got)
	}
}

func TestAGeoPackageHoldsAwkwardTables(t *testing.T) {
	reference.Slow(t)
	// Lengths on both sides of where a row starts to overflow its page, and one of many pages.
	long := numberedPoints(120, "+proj=laea +lat_0=40 +lon_0=-75 +datum=WGS84")
	texts, gaps := make([]string, 120), make([]float64, 120)
	for i := range texts {
		texts[i], gaps[i] = "=é"+strings.Repeat("x", 3950+i+i/119*30_000), []float64{1.5, math.NaN()}[i%2]
	}
	long.Columns = append(long.Columns, frame.TextColumn(`a "b"`, texts), frame.NumberColumn("FID", gaps), frame.NumberColumn("geom", gaps))
	if _, back := sound(t, long); back.Geometry.CRS == "" {
		t.Error("a system without a code was lost")
	}
	// So many columns that the list of tables outgrows the first page.
	for _, columns := range []int{125, 400} {
		wide := numberedPoints(2, "")
		for j := range columns {
			wide.Columns = append(wide.Columns, frame.NumberColumn(fmt.Sprint("measure_", j), []float64{1, float64(j)}))
		}
		sound(t, wide)
	}
	sound(t, frame.New("means", frame.NumberColumn("mean", []float64{1, 2})))

	ring := frame.NewShapes(frame.Polygons)
	for _, corners := range [][]float64{{0, 0, 4, 0, 4, 4, 0, 4, 0, 0}, {1, 1, 1, 2, 2, 2, 2, 1, 1, 1}} {
		for k := 0; k < len(corners); k += 2 {
			ring.Add(corners[k], corners[k+1])
		}
		ring.EndPart()
	}
	ring.EndFeature()
	ring.CRS = "EPSG:3857"
	path, _ := sound(t, &frame.Frame{Geometry: ring, Columns: []*frame.Column{frame.TextColumn("name", []string{"atoll"})}})
	if got := ogrinfo(t, path, "-dialect", "OGRSQL", "-sql", "SELECT OGR_GEOM_AREA FROM layer_2025_sites")[0].fields; got["ogr_geom_area"] != "15" {
		t.Errorf("the area is %v", got)
	}
}

func TestAReceiverTellsBaseSitesFromReplacements(t *testing.T) {
	sites := numberedPoints(4, "EPSG:32618").With(frame.TextColumn("siteuse", []string{"Base", "Over", "Over", "Near-1st"}),
		frame.TextColumn("stratum", []string{"A & B", "A & B", "A & B", "None"}), frame.TextColumn("replsite", []string{"None", "Next", "Next", "S1"}))
	data, err := Write("sites.gpx", sites)
	if err != nil {
		t.Fatal(err)
	}
	waypoints := ogrinfo(t, saved(t, "sites.gpx", data), "waypoints")
	for i, want := range [][2]string{{"Flag, Blue", "Base site, A & B"}, {"Pin, Red", "Replacement 1, A & B"},
		{"Pin, Red", "Replacement 2, A & B"}, {"Pin, Red", "Replacement 1 for S1"}} {
		if got := waypoints[i].fields; got["sym"] != want[0] || got["cmt"] != want[1] || !strings.HasPrefix(got["desc"], want[1]+". ") {
			t.Errorf("waypoint %d is %v, want %q", i, got, want)
		}
	}
}
