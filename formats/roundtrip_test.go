package formats

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

func TestMain(m *testing.M) { reference.RunSeeded(m) }

// awkward are texts that a careless writer or reader would change.
var awkward = []string{
	"007", "12", "1.50", "1,234", "1e5", "-5", "+5", "-", "NA", "null", "TRUE", "=1+1", "'=1+1", "''@x", "-2+3", "@SUM(A1)", `=HYPERLINK("x","y")`,
	"a,b", "a;=b", "a\tb", "a|b", "a\nb", `"`, `say "hi"`, "'90s", "<b>&amp;</b>", "]]>", "_x000A_", "<0.05", "Léman", "湖😀", `\`,
	"Total", "Note: lost", "# 4", "Lake of the Woods in the north", "sep=;", "x",
}

var (
	texts   = rapid.OneOf(rapid.SampledFrom(awkward), rapid.Just(""), rapid.StringMatching(`[a-c0-2=,;"'<&.-]([a-c0-2 =,;"'<&.-]{0,3}[a-c0-2])?`))
	numbers = rapid.OneOf(rapid.Float64Range(-1e300, 1e300), rapid.Float64Range(-1, 1), rapid.SampledFrom([]float64{math.NaN(), 0, 1.234, -500, 2019, 1e17, 1e21, 5e-324}))
	names   = []string{"wgt", "a long name for a column", "a long name for another", "pH (field), 2nd", "=cmd", "température", "<i>", "2020", "0.5"}
)

// drawTable makes a table that, like any result, has a full first column and, unless that is all,
// a column of numbers, both plainly named.
func drawTable(t *rapid.T, rows int) *frame.Frame {
	f := frame.New("t")
	others := rapid.SliceOfNDistinct(rapid.SampledFrom(names), 0, 3, rapid.ID).Draw(t, "names")
	for j, name := range append([]string{rapid.SampledFrom([]string{"siteID", "Indicator", "the first column"}).Draw(t, "first")}, others...) {
		c := frame.TextColumn(name, rapid.SliceOfN(texts, rows, rows).Draw(t, "texts"))
		if rapid.Bool().Draw(t, "numeric") || len(c.Levels) == 0 {
			c = frame.NumberColumn(name, rapid.SliceOfN(numbers, rows, rows).Draw(t, "numbers"))
		}
		for i := 0; i < rows && j == 0; i++ {
			if c.IsMissing(i) && c.IsNumeric() {
				c.Values[i] = 1
			} else if c.IsMissing(i) {
				c.Codes[i] = 0
			}
		}
		f.Columns = append(f.Columns, c)
	}
	if len(others) > 0 {
		f.Columns = append(f.Columns, frame.NumberColumn("ip", rapid.SliceOfN(numbers, rows, rows).Draw(t, "ip")))
	}
	return f
}

// drawGeometry puts each part in a cell of its own near Paris, so that none overlap.
func drawGeometry(t *rapid.T, kind frame.Kind, rows int, empties bool) *frame.Geometry {
	g := frame.NewShapes(kind)
	star := func(x, y, radius, turn float64) {
		n, first := rapid.IntRange(5, 8).Draw(t, "vertices"), len(g.X)
		for k := range n {
			sin, cos := math.Sincos(turn * 2 * math.Pi * float64(k) / float64(n))
			r := radius * rapid.Float64Range(0.8, 1).Draw(t, "radius")
			g.Add(x+r*cos, y+r*sin)
		}
		if kind == frame.Polygons {
			g.Add(g.X[first], g.Y[first])
		}
		g.EndPart()
	}
	for i := range rows {
		parts := rapid.IntRange(1, 3).Draw(t, "parts")
		if empties && i > 0 && rapid.IntRange(0, 4).Draw(t, "empty") == 0 {
			parts = 0
		}
		if kind == frame.Points && parts == 0 {
			g.Add(math.NaN(), math.NaN())
		} else if kind == frame.Points {
			g.Add(rapid.Float64Range(-180, 180).Draw(t, "lon"), rapid.Float64Range(-90, 90).Draw(t, "lat"))
		}
		for p := 0; p < parts && kind != frame.Points; p++ {
			if star(float64(i), 46+float64(p), 0.4, 1); kind == frame.Polygons && rapid.Bool().Draw(t, "hole") {
				star(float64(i), 46+float64(p), 0.1, -1)
			}
		}
		g.EndFeature()
	}
	if kind == frame.Points {
		g = frame.NewPoints(g.X, g.Y)
	}
	g.CRS = "EPSG:4326"
	return g
}

func TestTablesRoundTrip(t *testing.T) {
	for _, name := range []string{"t.csv", "t.tsv", "t.xlsx"} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			for range 5 {
				want := drawTable(t, rapid.IntRange(1, 6).Draw(t, "rows"))
				data := mustWrite(t, name, want)
				if name != "t.xlsx" {
					t.Logf("%s", data)
				}
				got := mustRead(t, name, data, Options{}).Frame
				if wantColumns(t, got, want); !slices.Equal(got.Names(), want.Names()) {
					t.Fatalf("columns %q, want %q", got.Names(), want.Names())
				}
			}
		}))
	}
}

func TestMapsRoundTrip(t *testing.T) {
	for _, name := range []string{"t.geojson", "t.zip", "t.kml", "t.kmz", "t.gpx"} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			kinds, rows := []frame.Kind{frame.Points, frame.Lines, frame.Polygons}, rapid.IntRange(1, 5).Draw(t, "rows")
			if name == "t.gpx" {
				kinds = kinds[:2]
			}
			want := drawTable(t, rows)
			want.Geometry = drawGeometry(t, rapid.SampledFrom(kinds).Draw(t, "kind"), rows, name != "t.gpx")
			got := mustRead(t, name, mustWrite(t, name, want), Options{}).Frame
			wantColumns(t, got, want)
			if wantGeometry(t, got.Geometry, want.Geometry, 0); got.Geometry.CRS != want.Geometry.CRS {
				t.Fatalf("system %q", got.Geometry.CRS)
			}
		}))
	}
}

func TestOwnSitesReadBackQuietly(t *testing.T) {
	lon, lat := []float64{-72.125, -72.5, math.NaN()}, []float64{43.125, 43.25, math.NaN()}
	sites := frame.New("sites",
		frame.TextColumn("siteID", []string{"Site-1", "Site-2", "Site-3"}), frame.TextColumn("stratum", []string{"None", "1", "2"}),
		frame.NumberColumn("lon_WGS84", lon), frame.NumberColumn("lat_WGS84", lat), frame.NumberColumn("x", lon), frame.NumberColumn("y", lat),
		frame.NumberColumn("wgt", []float64{1.234, 500, 2}), frame.TextColumn("FIPS", []string{"37009", "01001", "=A1"}))
	for _, name := range []string{"s.csv", "s.tsv", "s.xlsx"} {
		r := mustRead(t, name, mustWrite(t, name, sites.Take([]int{0, 1})), Options{})
		if wantWarning(t, r); r.Frame.Geometry.CRS != "EPSG:4326" {
			t.Errorf("%s is in %q", name, r.Frame.Geometry.CRS)
		}
	}
	sparse := sites.Take([]int{0, 2, 1})
	sparse.Columns = sparse.Columns[2:4]
	wantColumns(t, mustRead(t, "s.csv", mustWrite(t, "s.csv", sparse), Options{}).Frame, sparse)
}

func TestNoFormulaOrMarkupIsWritten(t *testing.T) {
	f := frame.New("t", frame.TextColumn("=name", []string{"=1+1", "+A1", "-A1", "@x", "<b>"}), frame.NumberColumn("v", []float64{-1, -0.5, -1e-9, 0, 1}))
	if got, want := string(mustWrite(t, "t.csv", f)), "'=name,v\n'=1+1,-1\n'+A1,-0.5\n'-A1,-1e-09\n'@x,0\n<b>,1\n"; got != want {
		t.Errorf("wrote %q, want %q", got, want)
	}
	f.Geometry = &frame.Geometry{Kind: frame.Points, X: make([]float64, 5), Y: make([]float64, 5), CRS: "EPSG:4326"}
	for _, name := range []string{"t.geojson", "t.kml", "t.gpx"} {
		if text := string(mustWrite(t, name, f)); strings.Contains(text, "<b>") {
			t.Errorf("%s has markup: %s", name, text)
		}
	}
}

func TestExportsSayWhyThereIsNoLongitude(t *testing.T) {
	wheat := readOpen(t, "wheat.csv").Frame
	for _, name := range []string{"w.kml", "w.gpx"} {
		if _, err := Write(name, wheat); err == nil || !strings.Contains(err.Error(), "coordinate system is unknown") {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, name := range []string{"w.geojson", "w.zip"} {
		r := mustRead(t, name, mustWrite(t, name, wheat), Options{})
		wantGeometry(t, r.Frame.Geometry, wheat.Geometry, 0)
		if wantWarning(t, r); r.Frame.Geometry.CRS != "" {
			t.Errorf("%s is in %q", name, r.Frame.Geometry.CRS)
		}
	}
}

func TestOnlyAccentedCSVGetsAByteOrderMark(t *testing.T) {
	if plain, accented := string(ForSpreadsheets([]byte("a"))), string(ForSpreadsheets([]byte("é"))); plain != "a" || accented != "\ufeffé" {
		t.Errorf("%q and %q", plain, accented)
	}
}

func TestASeparatorInsideQuotedCellsSplitsNothing(t *testing.T) {
	for _, inner := range []string{";", "\t", "|"} {
		list := strings.Repeat("a"+inner+"b\n", 4) + "c"
		want := frame.New("t", frame.TextColumn("site", []string{"S1", "S2"}), frame.TextColumn("notes", []string{list, list}))
		wantColumns(t, mustRead(t, "t.csv", mustWrite(t, "t.csv", want), Options{}).Frame, want)
	}
}
