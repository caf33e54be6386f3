package draw

import (
	"flag"
	"math"
	"strconv"
	"testing"

	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var draws = flag.Int("draws", 100, "how many times each design draws from fresh candidates")

// meagre is a draw from the fewest candidates, where any fault in the weights is at its largest.
type meagre struct{ request }

func (m *meagre) Run(ctx *job.Context) (*job.Result, error) {
	m.fewCandidates = leastPerSite
	return m.request.Run(ctx)
}

// Weights are true if they add up, on average, to the size of any part of the frame. The parts here are
// the classes, among them a stripe one cell wide, and the quarters of the map.
func TestWeightsFromCandidatesAreUnbiasedUnderEveryDesign(t *testing.T) {
	reference.Slow(t)
	const columns, rows = 48, 36
	runs := *draws
	class := func(column, row int) float64 {
		switch {
		case math.Hypot(float64(column-30), float64(row-12)) < 8:
			return math.NaN()
		case column == 9:
			return 2
		case column+row < 30:
			return 1
		}
		return 0
	}
	bands := map[string]func(int, int) float64{"value": class, "size": func(column, row int) float64 { return float64(1 + column*row%7*column/20) }}
	partsOf := func(column, row int) []int { return []int{int(class(column, row)), 3 + column/24 + row/18*2} }
	commands := []job.Command{job.NewCommand("draw", "", &meagre{})}
	draw := func(files jobtest.Files, options string, seed int) *job.Result {
		return jobtest.Run(t, commands, "draw", files, settings(options+" seed="+strconv.Itoa(seed)))
	}
	for _, c := range []struct {
		options, legacy string
		degrees         bool
	}{
		{options: "design=systematic n=5"},
		{options: "design=systematic lattice=triangular stratum=value n=9"},
		{options: "design=systematic n=5", degrees: true},
		{options: "design=one-per-stratum n=12", degrees: runs > 100}, // Outlines in degrees are slow.,
		{options: "design=one-per-stratum cells=shifted-grid n=12"},
		{options: "design=one-per-stratum density=normal n=12"},
		{options: "design=rss rank-by=size n=12"},
		{options: "design=dust gamma=0.6 simulations=50 n=6"},
		{options: "design=cube balance-on=size n=12"},
		{options: "n=24", legacy: "stratum=value n=0=3,1=3,2=10"},
		{options: "n=16 design=bas", legacy: "n=8", degrees: true},
		{options: "n=20 aux=size", legacy: "n=10", degrees: true},
		{options: "n=20 design=lpm2", legacy: "n=10 aux=size"},
		{options: "n=14 legacy-design=hand", legacy: "stratum=value n=0=0,1=0,2=6"},
	} {
		grid := raster.Grid{Columns: columns, Rows: rows, CRS: "EPSG:32612", Transform: [6]float64{500_000, 30, 0, 4_000_000, 0, -30}}
		var want, sums, squares [7]float64
		measure := func(int) float64 { return 1 }
		if c.degrees {
			grid.CRS, grid.Transform = "EPSG:4326", [6]float64{0, 1, 0, 70, 0, -1}
			measure = func(row int) float64 { return zoneArea(float64(70-row)) - zoneArea(float64(69-row)) }
		}
		for k := range columns * rows {
			if !math.IsNaN(class(k%columns, k/columns)) {
				for _, part := range partsOf(k%columns, k/columns) {
					want[part] += measure(k / columns)
				}
			}
		}
		files := rasterOf(t, grid, bands)
		for run := range runs {
			if delete(files, "legacy"); c.legacy != "" {
				files["legacy"] = jobtest.Written(t, "old.csv", draw(files, c.legacy, runs+run).Table("sites"))
			}
			var totals [7]float64
			sites := sampled(draw(files, c.options, run))
			for i, w := range sites.Find("wgt").Values {
				for _, part := range partsOf(int(sites.Find("col").Values[i])-1, int(sites.Find("row").Values[i])-1) {
					totals[part] += w
				}
			}
			for part, total := range totals {
				sums[part], squares[part] = sums[part]+total, squares[part]+total*total
			}
		}
		for part, sum := range sums {
			// One of these 98 sums passes four standard errors in about 200 such tests.
			n := float64(runs)
			mean := sum / n
			if spread := math.Sqrt(max(0, squares[part]/n-mean*mean) / n); math.Abs(mean-want[part]) > 4*spread+1e-4*want[part] {
				t.Errorf("%+v: part %d weighs %v ± %v, want %v", c, part, mean, spread, want[part])
			}
		}
	}
}

// zoneArea is that of one degree of longitude on WGS 84, from the equator to a latitude.
func zoneArea(latitude float64) float64 {
	const a, e = 6378137, 0.08181919084262
	s := math.Sin(latitude * math.Pi / 180)
	return math.Pi / 360 * a * a * (1 - e*e) * (s/(1-e*e*s*s) + math.Atanh(e*s)/e)
}
