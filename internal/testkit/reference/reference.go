// Package reference gives tests the data and expected values that other programs computed.
package reference

import (
	"encoding/csv"
	"flag"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"quadrat/compute/frame"
)

// Root is the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, missing := os.Stat(filepath.Join(dir, "go.mod")); missing == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above the working folder (%v)", err)
	return ""
}

// Open is the path of a file of testdata/open-data, such as "expected/ny_local_mean.csv".
func Open(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(Root(t), "testdata", "open-data", name)
}

// Peer is the path of a file of the peers' data, which may not be copied into the project. The test
// is skipped where that folder is absent.
func Peer(t testing.TB, name string) string {
	t.Helper()
	dir := filepath.Join(Root(t), "..", "shared", "peer-data")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the peers' data is not in ../shared/peer-data")
	}
	return filepath.Join(dir, name)
}

// RunSeeded is the TestMain of a package with property tests, so that they try the same cases on every run.
// Pass -rapid.seed to explore.
func RunSeeded(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.nofailfile", "true") != nil || flag.Set("rapid.shrinktime", "2s") != nil {
		panic("rapid has renamed its flags")
	}
	os.Exit(m.Run())
}

// Slow leaves a test of about a second or more out of go test -short.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

// Bytes reads a whole file.
func Bytes(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// CSV reads a clean CSV file without the product's reader. Empty cells and NA are missing, and a
// column is numeric when all its other cells are numbers.
func CSV(t testing.TB, path string) *frame.Frame {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	table := frame.New(filepath.Base(path))
	for j, name := range records[0] {
		texts := make([]string, len(records)-1)
		for i, record := range records[1:] {
			if record[j] != "NA" {
				texts[i] = record[j]
			}
		}
		column := frame.TextColumn(name, texts)
		if values, bad := column.AsNumbers(); bad < 0 {
			column = frame.NumberColumn(name, values)
		}
		table.Columns = append(table.Columns, column)
	}
	return table
}

// Close fails the test unless got is within a relative tolerance of want.
func Close(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %v, want %v within %v of itself", what, got, want, tolerance)
	}
}

// rounding is what is left of a quantity that is zero in exact arithmetic.
const rounding = 1e-12

func agree(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want) || max(math.Abs(got), math.Abs(want)) < rounding
}

// Match fails the test unless got has want's rows in order and all of want's columns, with the same
// text and with numbers within a relative tolerance.
func Match(t testing.TB, got, want *frame.Frame, tolerance float64) {
	t.Helper()
	if got.Len() != want.Len() {
		t.Fatalf("%s: %d rows, want %d", want.Name, got.Len(), want.Len())
	}
	for _, w := range want.Columns {
		g := got.Find(w.Name)
		if g == nil || g.Name != w.Name {
			t.Errorf("%s: no column %q among %q", want.Name, w.Name, got.Names())
			continue
		}
		for i := range w.Len() {
			if g.Text(i) == w.Text(i) {
				continue
			}
			v, err := strconv.ParseFloat(g.Text(i), 64)
			if err != nil || !w.IsNumeric() || !agree(v, w.Values[i], tolerance) {
				t.Errorf("%s row %d, %s = %q, want %q", want.Name, i+1, w.Name, g.Text(i), w.Text(i))
			}
		}
	}
}
