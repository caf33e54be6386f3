package main

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestAPreparedFrameKeepsItsShapesInText(t *testing.T) {
	for name, rule := range map[string]string{"nc_counties.geojson": "BIR74 > 0", "seine_rivers.zip": "name != Marne", "formats/nc_albers.zip": "BIR74 > 0"} {
		var sizes [2]float64
		for k, extension := range []string{".csv", ".zip"} {
			out := filepath.Join(t.TempDir(), "frame"+extension)
			if code, _, stderr := quadrat("prepare", reference.Open(t, name), "--keep", rule, "--out", out); code != 0 {
				t.Fatal(stderr)
			}
			_, stdout, _ := quadrat("inspect", out, "--table", "frame")
			_, row, _ := strings.Cut(stdout, "\n")
			sizes[k], _ = strconv.ParseFloat(strings.Split(row, ",")[4], 64)
		}
		if reference.Close(t, name, sizes[0], sizes[1], 1e-12); sizes[0] == 0 {
			t.Errorf("%s has no size", name)
		}
	}
}
