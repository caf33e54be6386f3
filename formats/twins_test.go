package formats

import (
	"math"
	"os"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/formats/internal/shape"
	"quadrat/internal/testkit/reference"
)

// outlineGap is the furthest that a vertex of a feature in a lies from every vertex of that in b.
func outlineGap(a, b *frame.Geometry) (gap float64) {
	for i := range a.Len() {
		one, other := a.Take([]int{i}), b.Take([]int{i})
		for k, x := range one.X {
			nearest := math.Inf(1)
			for m := range other.X {
				nearest = min(nearest, frame.Distance(x-other.X[m], one.Y[k]-other.Y[m]))
			}
			gap = max(gap, nearest)
		}
	}
	return gap
}

func TestEveryFormatEqualsItsPlainTwin(t *testing.T) {
	files, err := os.ReadDir(reference.Open(t, "formats"))
	if err != nil || len(files) < 5 {
		t.Fatal(files, err)
	}
	for _, file := range files {
		t.Run(file.Name(), func(t *testing.T) {
			r := readOpen(t, "formats/"+file.Name())
			wantWarning(t, r)
			if file.Name() == "ny_sample.xlsx" {
				twin := readOpen(t, "ny_sample.csv").Frame
				wantColumns(t, r.Frame, reference.CSV(t, reference.Open(t, "ny_sample.csv")))
				wantGeometry(t, r.Frame.Geometry, twin.Geometry, 0)
				return
			}
			twin := readOpen(t, "nc_counties.geojson").Frame
			wantColumns(t, r.Frame, twin)
			g, err := shape.LonLat(r.Frame)
			if err != nil || len(r.Frame.Columns) != len(twin.Columns) || !slices.Equal(g.Features, twin.Geometry.Features) {
				t.Fatal(r.Frame.Names(), err)
			}
			// The twin's coordinates are rounded to 1e-7 degrees.
			if gap := max(outlineGap(g, twin.Geometry), outlineGap(twin.Geometry, g)); gap > 1e-7 {
				t.Errorf("outlines differ by %v degrees", gap)
			}
			for i := range g.Len() {
				reference.Close(t, "area", g.Measure(i), twin.Geometry.Measure(i), 1e-6)
			}
		})
	}
}

func TestLengthsAndAreasOfTheOpenData(t *testing.T) {
	reference.Close(t, "length of the rivers", readOpen(t, "seine_rivers.zip").Frame.Geometry.TotalMeasure(), 1218381.76, 1e-8)
	reference.Close(t, "area of the counties", readOpen(t, "formats/nc_albers.zip").Frame.Geometry.TotalMeasure(), 127031514322, 1e-11)
}

func TestPlainFilesRaiseNoWarning(t *testing.T) {
	for _, name := range []string{"nc_counties.geojson", "seine_rivers.zip", "ny_tracts.csv", "nc_binomial.csv", "wheat_sampled.csv", "simulated_panel.csv"} {
		wantWarning(t, readOpen(t, name))
	}
}
