package balance

import (
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/internal/testkit/reference"
)

func TestMetricsMatchSpsurvey(t *testing.T) {
	sites, tracts := reference.CSV(t, reference.Open(t, "ny_sample.csv")), reference.CSV(t, reference.Open(t, "ny_tracts.csv"))
	f := New(frame.NewPoints(tracts.Find("x").Values, tracts.Find("y").Values), nil)
	var got frame.Builder
	for _, m := range Metrics(f.Shares(sites.Find("x").Values, sites.Find("y").Values))[:7] {
		got.Row(frame.Text("stratum", "None"), frame.Text("metric", m.Name), frame.Number("value", m.Value))
	}
	reference.Match(t, got.Frame("balance"), reference.CSV(t, reference.Open(t, "expected/ny_balance.csv")), 1e-9)
}

func TestSharesInClosedForm(t *testing.T) {
	strip, line := frame.NewShapes(frame.Polygons), frame.NewShapes(frame.Lines)
	for _, from := range []float64{0, 5} {
		spatial.AddFeature(strip, spatial.Polygon(spatial.Rectangle(frame.Box{MinX: from, MaxX: from + 5, MaxY: 2})))
		spatial.AddFeature(line, spatial.Shape{Paths: [][]spatial.Point{{{X: from}, {X: from + 5}}}})
	}
	// The sites part the strip at x = 3, and the last two share what lies beyond.
	x, y := []float64{1, 5, 5}, []float64{1, 1, 1}
	for name, c := range map[string]struct {
		frame *Frame
		first float64
	}{
		"polygons":       {New(strip, nil), 0.3},
		"lines":          {New(line, nil), 0.3},
		"unequal":        {New(strip, []float64{3, 1}), 0.45},
		"points, a tie":  {New(frame.NewPoints([]float64{0, 3, 4, 9}, make([]float64, 4)), nil), (1 + 1.0/3) / 4},
		"unequal points": {New(frame.NewPoints([]float64{0, 9}, make([]float64, 2)), []float64{1, 4}), 0.2},
	} {
		for k, share := range c.frame.Shares(x, y) {
			reference.Close(t, name, share, []float64{c.first, (1 - c.first) / 2, (1 - c.first) / 2}[k], 1e-12)
		}
	}
}

func TestSharesOnAGridMatchTryingEverySite(t *testing.T) {
	grid, r := frame.NewPoints(nil, nil), rng.New(1, "sites", 0)
	for k := range 2500 {
		grid.Add(float64(k%50), float64(k/50))
	}
	for _, n := range []int{1, 9, 30, 600} {
		x, y, want := make([]float64, n), make([]float64, n), make([]float64, n)
		for k := range x {
			x[k], y[k] = float64(r.IntN(50)), float64(r.IntN(50))
		}
		for i := range grid.X {
			var nearest []int
			least := 1e9
			for k := range x {
				if d := frame.Distance(x[k]-grid.X[i], y[k]-grid.Y[i]); d < least {
					least, nearest = d, []int{k}
				} else if d == least {
					nearest = append(nearest, k)
				}
			}
			for _, k := range nearest {
				want[k] += 1 / float64(2500*len(nearest))
			}
		}
		for k, share := range New(grid, nil).Shares(x, y) {
			reference.Close(t, "share", share, want[k], 1e-10)
		}
	}
}
