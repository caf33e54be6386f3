package draw

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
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
	reference.Close(t, "southern sites", slice.Sum(sites.Find("value").Values), 1000*0.24916063/0.43252662, 0.02)
}

// Simple random sampling would put the mean of a coordinate off by 300/√(12·100), or 8.7 cells.
func TestNarrowingLeavesASampleSpread(t *testing.T) {
	reference.Slow(t)
	const runs = 20
	grid := raster.Grid{Columns: 300, Rows: 300, Transform: [6]float64{1000, 1, 0, 1000, 0, -1}}
	files, squares := rasterOf(t, grid, map[string]func(int, int) float64{"value": func(_, _ int) float64 { return 1 }}), 0.0
	for seed := range runs {
		sites := drawFrom(t, files, "n=100 seed="+strconv.Itoa(seed)).Table("sites")
		for _, axis := range []string{"row", "col"} {
			squares += math.Pow(slice.Sum(sites.Find(axis).Values)/100-150.5, 2)
		}
	}
	if miss := math.Sqrt(squares / (2 * runs)); miss > 8.7/3 {
		t.Errorf("the mean is off by %v cells", miss)
	}
}

func TestLegacySitesOnARasterAreCellsWithExactWeights(t *testing.T) {
	files := with(cover(t), "legacy", "old.csv", "x,y\n500020,3999990\n505000,3995000\n")
	result := drawFrom(t, files, "n=10 near=1 legacy-crs=32612 legacy-design=random")
	jobtest.Mentions(t, result.Notes, "110,000 cells were first narrowed", "nearest candidates")
	expect(t, "legacy", result.Table("sites").Find("x").Values[:2], 500_015, 504_995)
	for _, w := range sampled(result).Find("wgt").Values {
		reference.Close(t, "weight", w, 11_000, 1e-9)
	}
	off := with(files, "legacy", "old.csv", "x,y\n500020,3992000\n")
	jobtest.Refused(t, Commands(), "draw", off, settings("legacy-crs=32612"), "on no cell")

	// An earlier draw by class has p = n/N in each, and the new one takes 30 of the 109,976 cells left.
	files = cover(t)
	files["legacy"] = jobtest.Written(t, "old.csv", drawFrom(t, files, "stratum=value n=1=12,2=8,3=4").Table("sites"))
	sites := sampled(drawFrom(t, files, "n=54 seed=2"))
	for i, class := range sites.Find("value").Values {
		p := []float64{12.0 / 20_000, 8.0 / 89_990, 0.4}[int(class)-1]
		reference.Close(t, "ip", sites.Find("ip").Values[i], p+(1-p)*30/109_976, 1e-9)
	}
	notes := drawFrom(t, files, "stratum=value n=1=20,2=20,3=6").Notes
	expect(t, "notes", slices.DeleteFunc(notes, func(n string) bool { return !strings.Contains(n, "The weights in column") }),
		`The weights in column "wgt" of old.csv in each stratum are equal, and each site's weight combines that design with this one.`)
}

func TestASystematicSampleOfARasterIsALattice(t *testing.T) {
	// 110,000 cells for 44 sites make a step of 50 cells, so the sites are all the frame's cells on 6 rows and 8 columns.
	for seed := range 3 {
		sites := drawFrom(t, cover(t), "design=systematic n=44 seed="+strconv.Itoa(seed)).Table("sites")
		rows, columns, want := sites.Find("row").Values, sites.Find("col").Values, 0
		for row := int(rows[0]-1) % 50; row < 300; row += 50 {
			for column := int(columns[0]-1) % 50; column < 400; column += 50 {
				if !math.IsNaN(coverClass(column, row)) {
					want++
				}
			}
		}
		for i, w := range sites.Find("wgt").Values {
			expect(t, "offsets and count", []int{int(rows[i]-rows[0]) % 50, int(columns[i]-columns[0]) % 50, sites.Len()}, 0, 0, want)
			reference.Close(t, "weight", w, 2500, 1e-9)
			reference.Close(t, "spacing", sites.Find("cell_width").Values[i], 1500, 1e-9)
		}
	}
	// Cells twice as wide as high still get a square lattice.
	for _, mirror := range []float64{1, -1} {
		grid := raster.Grid{Columns: 300, Rows: 600, Transform: [6]float64{1e4, 2, 0, 1e4, 0, mirror}}
		sites := drawFrom(t, rasterOf(t, grid, map[string]func(int, int) float64{"value": func(_, _ int) float64 { return 1 }}), "design=systematic n=36").Table("sites")
		for _, axis := range []string{"x", "y"} {
			reference.Close(t, axis, slices.Max(sites.Find(axis).Values)-slices.Min(sites.Find(axis).Values), 500, 1e-9)
		}
	}
}

func TestARasterMayHaveManyStrataWithTheirOwnSizes(t *testing.T) {
	zone := func(column, row int) float64 { return float64((column + 7*row) % 300) }
	grid := raster.Grid{Columns: 600, Rows: 400, Transform: [6]float64{1e3, 1, 0, 1e3, 0, -1}}
	files := rasterOf(t, grid, map[string]func(int, int) float64{"value": zone, "size": func(c, r int) float64 { return 1 + math.Mod(zone(c, r), 3) }})
	sites := drawFrom(t, files, "stratum=value n-column=size").Table("sites")
	expect(t, "sites", []int{sites.Len()}, 600)
	for i, n := range sites.Find("size").Values {
		expect(t, "stratum", []string{sites.Find("stratum").Text(i)}, frame.FormatNumber(zone(int(sites.Find("col").Values[i])-1, int(sites.Find("row").Values[i])-1)))
		reference.Close(t, "weight", sites.Find("wgt").Values[i], 800/n, 1e-12)
	}
	expect(t, "by position", drawFrom(t, files, "stratum=row n=800").Table("strata").Find("size").Values[:2], 600, 600)
}

// One cell of class 1 has nearly all its variance, and that cell is seldom a candidate.
func TestNeymanAllocationAndBalancedTotalsCountEveryCell(t *testing.T) {
	grid := raster.Grid{Columns: 600, Rows: 1000, Transform: [6]float64{1e3, 1, 0, 1e3, 0, -1}}
	files := rasterOf(t, grid, map[string]func(int, int) float64{"value": func(_, row int) float64 { return float64(row / 500) },
		"size": func(column, row int) float64 {
			if column == 5 && row == 700 {
				return 1643 // The deviation is 1643/√300,000, or 3.
			}
			return float64(column % 2 * 2 * (1 - row/500))
		}})
	expect(t, "sites", drawFrom(t, files, "stratum=value allocation=neyman neyman=size n=100").Table("strata").Find("base").Values, 25, 75)
	reference.Slow(t)
	reference.Close(t, "total", drawFrom(t, files, "design=cube balance-on=size n=20").Table("totals").Find("frame_total").Values[0], 301_643, 1e-12)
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

// The candidates hold one cell for all those of no size, so only a count of the raster can leave them out.
func TestBalancedTotalsLeaveOutTheCellsThatCannotBeDrawn(t *testing.T) {
	commands := []job.Command{job.NewCommand("draw", "", &meagre{})}
	files := cover(t)
	for options, drawable := range map[string]func(column, row int) bool{
		"aux=size":                       func(column, row int) bool { return coverSize(column, row) > 0 },
		"caty=value caty-n=1=0,2=18,3=2": func(column, row int) bool { return coverClass(column, row) > 1 },
	} {
		want := 0.0
		for k := range 400 * 300 {
			if !math.IsNaN(coverClass(k%400, k/400)) && drawable(k%400, k/400) {
				want += float64(k%400 + 1)
			}
		}
		result := jobtest.Run(t, commands, "draw", files, settings("design=cube balance-on=col n=20 "+options))
		reference.Close(t, options, result.Table("totals").Find("frame_total").Values[0], want, 1e-12)
	}
}
