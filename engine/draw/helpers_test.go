package draw

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// settings reads "n=5 design=srs", with a seed of 1 unless one is given.
func settings(text string) job.Options {
	options := job.Options{"seed": "1"}
	for item := range strings.FieldsSeq(text) {
		flag, value, _ := strings.Cut(item, "=")
		options[flag] = value
	}
	return options
}

func drawFrom(t *testing.T, files jobtest.Files, options string) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "draw", files, settings(options))
}

func openFile(t *testing.T, name string) jobtest.Files {
	return jobtest.Input(t, reference.Open(t, name))
}

func with(files jobtest.Files, flag, name, contents string) jobtest.Files {
	more := maps.Clone(files)
	more[flag] = job.File{Name: name, Data: []byte(contents)}
	return more
}

// plots is 60 points: 40 in the west and 20 in the east, a third of them big.
func plots() jobtest.Files {
	text := "id,x,y,side,kind,size,old\n"
	for k := range 60 {
		side, kind, size, old := "west", "small", 1+k%3, ""
		if k%6 >= 4 {
			side, size = "east", 10*size
		}
		if k/6%3 == 1 {
			kind = "big"
		}
		if k%20 == 7 {
			old = "yes"
		}
		text += fmt.Sprintf("p%d,%d,%d,%s,%s,%d,%s\n", k, 1000+100*(k%6), 5000+100*(k/6), side, kind, size, old)
	}
	return jobtest.Text("plots.csv", text)
}

// fields is two squares of 1 ha, one with a hole of 0.16 ha, and a row without a shape.
func fields() jobtest.Files {
	return jobtest.Text("fields.csv", `name,crop,wkt
a,oats,"POLYGON((1000 1000,1100 1000,1100 1100,1000 1100,1000 1000),(1030 1030,1070 1030,1070 1070,1030 1070,1030 1030))"
b,rye,"POLYGON((1200 1000,1300 1000,1300 1100,1200 1100,1200 1000))"
c,rye,POLYGON EMPTY
`)
}

// where lists the rows at which a column has one of the texts.
func where(table *frame.Frame, column string, texts ...string) (rows []int) {
	for i := range table.Len() {
		if slices.Contains(texts, table.Find(column).Text(i)) {
			rows = append(rows, i)
		}
	}
	return rows
}

// sampled is the base and legacy sites.
func sampled(result *job.Result) *frame.Frame {
	sites := result.Table("sites")
	return sites.Take(where(sites, "siteuse", "Base", "Legacy"))
}

func weight(sites *frame.Frame) float64 { return slice.Sum(sites.Find("wgt").Values) }

func expect[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
