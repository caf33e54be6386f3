package draw

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/jobtest"
	"quadrat/internal/reference"
)

func rasterOf(t *testing.T, grid raster.Grid, bands map[string]func(column, row int) float64) jobtest.Files {
	r := &raster.Raster{Grid: grid}
	for _, name := range []string{"value", "size"} {
		if value := bands[name]; value != nil {
			r.Bands = append(r.Bands, raster.Computed(raster.Band{Name: name, Type: raster.Float32}, grid.Columns, func() func(int, []float64) error {
				return func(row int, into []float64) error {
					for column := range into {
						into[column] = value(column, row)
					}
					return nil
				}
			}))
		}
	}
	data, err := formats.Write("map.tif", frame.OfRaster("", r))
	if err != nil {
		t.Fatal(err)
	}
	return jobtest.Files{job.MainInput: {Name: "map.tif", Data: data}}
}

// cover has 400 by 300 cells of 30 m: 20,000 of class 1, 89,990 of class 2, 10 of class 3 and 10,000 without a value.
func cover(t *testing.T) jobtest.Files {
	grid := raster.Grid{Columns: 400, Rows: 300, CRS: "EPSG:32612", Transform: [6]float64{500_000, 30, 0, 4_000_000, 0, -30}}
	return rasterOf(t, grid, map[string]func(int, int) float64{"value": coverClass, "size": coverSize})
}

func coverClass(column, row int) float64 {
	switch {
	case row < 50:
		return 1
	case column < 100 && row >= 200:
		return math.NaN()
	case row == 150 && column < 10:
		return 3
	}
	return 2
}

func coverSize(column, row int) float64 {
	if column == 7 && row == 9 {
		return 1e6
	}
	return float64(column % 5)
}

func TestSitesOnARasterAreCellsWithExactWeights(t *testing.T) {
	files := cover(t)
	for _, design := range []string{"grts", "srs", "lpm2", "scps", "bas"} {
		result := drawFrom(t, files, "stratum=value n=1=20,2=40,3=4 over=3 design="+design)
		expect(t, "sizes", result.Table("strata").Find("size").Values, 20_000, 89_990, 10)
		sites := result.Table("sites")
		for i, x := range sites.Find("x").Values {
			column, row := (x-500_000)/30-0.5, (4_000_000-sites.Find("y").Values[i])/30-0.5
			class := coverClass(int(column), int(row))
			if column != math.Floor(column) || row != math.Floor(row) || sites.Find("value").Values[i] != class || sites.Find("stratum").Text(i) != frame.FormatNumber(class) {
				t.Fatalf("%s: site %d is at column %v, row %v, of class %v", design, i, column, row, class)
			}
			reference.Close(t, design, sites.Find("wgt").Values[i], []float64{1000, 89_990.0 / 40, 2.5}[int(class)-1], 1e-12)
			expect(t, "fpcsize", sites.Find("fpcsize").Values[i:i+1], []float64{20_000, 89_990, 10}[int(class)-1])
		}
	}
	reference.Close(t, "hectares", weight(sampled(drawFrom(t, files, "n=30 wgt-units=ha"))), 110_000*0.09, 1e-12)
	for i, w := range sampled(drawFrom(t, files, "n=30 caty=value caty-n=1=10,2=18,3=2")).Find("wgt").Values {
		if !slices.ContainsFunc([]float64{2000, 89_990.0 / 18, 5}, func(want float64) bool { return math.Abs(w/want-1) < 1e-12 }) {
			t.Errorf("by category, site %d weighs %v", i, w)
		}
	}
}

func TestChancesOnARasterFollowASizeAndAreCapped(t *testing.T) {
	total := -1e6
	for k := range 400 * 300 {
		if !math.IsNaN(coverClass(k%400, k/400)) {
			total += coverSize(k%400, k/400)
		}
	}
	result := drawFrom(t, cover(t), "n=50 aux=size")
	jobtest.Mentions(t, result.Warnings, "zero in 22,000 cells")
	sites := result.Table("sites")
	for i, size := range sites.Find("size").Values {
		reference.Close(t, "ip", sites.Find("ip").Values[i], min(1, 49*size/total), 1e-12)
	}
	expect(t, "largest", []float64{slices.Max(sites.Find("size").Values), sites.Find("fpcsize").Values[0], sites.Find("frame_size").Values[0]}, 1e6, 88_000, 110_000)
}

// The area from the equator to 60° is 0.43252662 of the WGS 84 ellipsoid's 510,065,621.7 km², and that to 30° is 0.24916063.
func TestCellsInDegreesAreDrawnByArea(t *testing.T) {
	grid := raster.Grid{Columns: 360, Rows: 600, CRS: "EPSG:4326", Transform: [6]float64{0, 0.1, 0, 60, 0, -0.1}}
	sites := drawFrom(t, rasterOf(t, grid, map[string]func(int, int) float64{"value": func(_, row int) float64 { return float64(row / 300) }}), "n=1000 wgt-units=km2").Table("sites")
	for _, w := range sites.Find("wgt").Values {
		reference.Close(t, "weight", w, 510_065_621.7*0.43252662/10/1000, 1e-6)
	}
	// GRTS is within a few sites of the share, where equal chances for cells would give 500.
	reference.Close(t, "southern sites", sum(sites.Find("value").Values), 1000*0.24916063/0.43252662, 0.02)
}

// Simple random sampling would put the mean of a coordinate off by 300/√(12·100), or 8.7 cells.
func TestThinningLeavesASampleSpread(t *testing.T) {
	reference.Slow(t)
	const runs = 20
	grid := raster.Grid{Columns: 300, Rows: 300, Transform: [6]float64{1000, 1, 0, 1000, 0, -1}}
	files, squares := rasterOf(t, grid, map[string]func(int, int) float64{"value": func(_, _ int) float64 { return 1 }}), 0.0
	for seed := range runs {
		sites := drawFrom(t, files, "n=100 seed="+strconv.Itoa(seed)).Table("sites")
		for _, axis := range []string{"row", "col"} {
			squares += math.Pow(sum(sites.Find(axis).Values)/100-150.5, 2)
		}
	}
	if miss := math.Sqrt(squares / (2 * runs)); miss > 8.7/3 {
		t.Errorf("the mean is off by %v cells", miss)
	}
}

func TestSettingsThatNeedEveryCell(t *testing.T) {
	reference.Slow(t)
	files := with(cover(t), "legacy", "old.csv", "x,y\n500020,3999990\n505000,3995000\n")
	sites := drawFrom(t, files, "n=10 near=1 legacy-crs=32612 legacy-design=random").Table("sites")
	expect(t, "legacy", sites.Find("x").Values[:2], 500_015, 504_995)
	reference.Close(t, "weights", weight(sites.Take(where(sites, "siteuse", "Base", "Legacy"))), 110_000, 1e-4)
	reference.Close(t, "nearest", frame.Distance(sites.Find("x").Values[10]-500_015, sites.Find("y").Values[10]-3_999_985), 30, 1e-12)
	off := with(files, "legacy", "old.csv", "x,y\n500020,3992000\n")
	jobtest.Refused(t, Commands(), "draw", off, settings("legacy-crs=32612"), "on no cell")
	large := rasterOf(t, raster.Grid{Columns: 2000, Rows: 1001, Transform: [6]float64{1e3, 1, 0, 1e3, 0, -1}},
		map[string]func(int, int) float64{"value": func(_, _ int) float64 { return 1 }})
	expect(t, "blamed", []string{jobtest.Refused(t, Commands(), "draw", large, settings("design=systematic"), "this design needs a row for each cell")}, "design")
}

func TestMoreSitesCanBeAddedToADrawFromARaster(t *testing.T) {
	reference.Slow(t)
	for _, options := range []string{"stratum=value n=1=20,2=40,3=4 wgt-units=km2", "n=10 near=1 wgt-units=km2"} {
		files := cover(t)
		first := drawFrom(t, files, options).Table("sites")
		files["extend"] = jobtest.Written(t, "sites.csv", first)
		longer := sampled(drawFrom(t, files, options+" add-sites=2"))
		expect(t, "the first sites", longer.Find("x").Values[:10], first.Find("x").Values[:10]...)
		reference.Close(t, options, weight(longer), 110_000*900/1e6, 1e-9)
	}
}
