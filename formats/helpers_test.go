package formats

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/internal/archive"
	"quadrat/internal/testkit/reference"
)

// reporter is the part of testing.TB that property tests have too.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustRead[T string | []byte](t reporter, name string, data T, o Options) *Reading {
	t.Helper()
	r, err := Read(name, []byte(data), o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	checkSound(t, r.Frame)
	return r
}

func readOpen(t testing.TB, name string) *Reading {
	t.Helper()
	return mustRead(t, name, reference.Bytes(t, reference.Open(t, name)), Options{})
}

func mustWrite(t reporter, name string, f *frame.Frame) []byte {
	t.Helper()
	data, err := Write(name, f)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return data
}

// mustRefuse fails unless reading gives an error that has a remedy and says all the phrases.
func mustRefuse[T string | []byte](t testing.TB, name string, data T, o Options, phrases ...string) {
	t.Helper()
	_, err := Read(name, []byte(data), o)
	if err == nil {
		t.Fatalf("%s was read, want an error with %q", name, phrases)
	}
	fault := problem.From(err)
	if fault.File != name || fault.Remedy == "" || !saysAll(err.Error(), phrases) {
		t.Fatalf("error %q, want the file, a remedy and %q", err, phrases)
	}
}

// mustAsk fails unless reading stops with a question, given as "flag: choice choice".
func mustAsk[T string | []byte](t testing.TB, name string, data T, want string, phrases ...string) {
	t.Helper()
	mustRefuse(t, name, data, Options{}, phrases...)
	_, err := Read(name, []byte(data), Options{})
	if fault := problem.From(err); fault.Flag+": "+strings.Join(fault.Choices, " ") != want {
		t.Fatalf("asks %+v, want %s", fault, want)
	}
}

func saysAll(text string, phrases []string) bool {
	return !slices.ContainsFunc(phrases, func(phrase string) bool { return !strings.Contains(text, phrase) })
}

// wantWarning fails unless one warning says all the phrases or, with none given, there is no warning.
func wantWarning(t reporter, r *Reading, phrases ...string) {
	t.Helper()
	found := slices.ContainsFunc(r.Warnings, func(w string) bool { return saysAll(w, phrases) })
	if found != (len(phrases) > 0) {
		t.Fatalf("warnings %q, want %q", r.Warnings, phrases)
	}
}

// show writes a column as "1 2.5 _" or "'a' 'b' _", so that one comparison checks type and values.
func show(c *frame.Column) string {
	if c == nil {
		return "no column"
	}
	texts := make([]string, c.Len())
	for i := range texts {
		if texts[i] = c.Text(i); c.IsMissing(i) {
			texts[i] = "_"
		} else if !c.IsNumeric() {
			texts[i] = "'" + texts[i] + "'"
		}
	}
	return strings.Join(texts, " ")
}

func wantColumn(t reporter, f *frame.Frame, name, want string) {
	t.Helper()
	if got := show(f.Find(name)); got != want {
		t.Fatalf("column %q of %q = %s, want %s", name, f.Names(), got, want)
	}
}

// wantColumns fails unless got has all of want's columns, with their types and values.
func wantColumns(t reporter, got, want *frame.Frame) {
	t.Helper()
	for _, c := range want.Columns {
		wantColumn(t, got, c.Name, show(c))
	}
}

// wantGeometry fails unless the features, parts and vertices agree to within a distance.
func wantGeometry(t reporter, got, want *frame.Geometry, distance float64) {
	t.Helper()
	if got == nil || got.Kind != want.Kind || !slices.Equal(got.Parts, want.Parts) || !slices.Equal(got.Features, want.Features) || len(got.X) != len(want.X) {
		t.Fatalf("geometry %+v, want %+v", got, want)
	}
	for k, x := range want.X {
		if gap := frame.Distance(got.X[k]-x, got.Y[k]-want.Y[k]); !(gap <= distance) && !(math.IsNaN(x) && math.IsNaN(got.X[k])) {
			t.Fatalf("vertex %d = %v %v, want %v %v", k, got.X[k], got.Y[k], x, want.Y[k])
		}
	}
}

// checkSound holds a frame to what package frame promises.
func checkSound(t reporter, f *frame.Frame) {
	t.Helper()
	rows := max(f.Len(), len(f.SourceRows))
	if names := slices.Sorted(slices.Values(f.Names())); len(slices.Compact(names)) < len(f.Columns) || slices.Contains(f.Names(), "") {
		t.Fatalf("names %q are not distinct", f.Names())
	}
	for _, c := range f.Columns {
		if c.Len() != rows || slices.ContainsFunc(c.Values, func(v float64) bool { return math.IsInf(v, 0) }) || slices.Contains(c.Levels, "") {
			t.Fatalf("column %q = %s in a frame of %d rows", c.Name, show(c), rows)
		}
	}
	g := f.Geometry
	if g == nil {
		return
	}
	if total := g.TotalMeasure(); g.Len() != rows || math.IsNaN(total) || math.IsInf(total, 0) {
		t.Fatalf("%d features measuring %v in a frame of %d rows", g.Len(), total, rows)
	}
	for p := range len(g.Parts) - 1 {
		x, y := g.Part(p)
		if last := len(x) - 1; last < 1 || (g.Kind == frame.Polygons && (last < 3 || x[0] != x[last] || y[0] != y[last])) {
			t.Fatalf("part %d is %v %v", p, x, y)
		}
	}
}

// zipped packs names and contents, given in turn.
func zipped(t reporter, pairs ...string) []byte {
	t.Helper()
	var files []archive.File
	for k := 0; k < len(pairs); k += 2 {
		files = append(files, archive.File{Name: pairs[k], Data: []byte(pairs[k+1])})
	}
	data, err := archive.Zip(files, false)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return data
}

// shapes makes a frame in UTM zone 18 from well-known texts, with a name for each row.
func shapes(t reporter, texts ...string) *Reading {
	t.Helper()
	return shapesIn(t, "EPSG:32618", texts...)
}

func shapesIn(t reporter, system string, texts ...string) *Reading {
	t.Helper()
	table := "name;wkt\n"
	for k, text := range texts {
		table += string(rune('a'+k)) + ";" + text + "\n"
	}
	return mustRead(t, "shapes.csv", table, Options{CRS: system})
}

const ringWithHole = "POLYGON((0 0,10 0,10 10,0 10,0 0),(2 2,2 4,4 4,4 2,2 2))"
