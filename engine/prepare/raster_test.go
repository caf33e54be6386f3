package prepare

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// gridFile is a GeoTIFF of 40 by 30 cells of 10 m, from 500,000 east and 4,000,000 north.
func gridFile(t *testing.T, name string, value func(column, row int) float64) job.File {
	grid := raster.Grid{Columns: 40, Rows: 30, CRS: "EPSG:32612", Transform: [6]float64{500_000, 10, 0, 4_000_300, 0, -10}}
	return rasterFile(t, name, grid, value)
}

func rasterFile(t *testing.T, name string, grid raster.Grid, value func(column, row int) float64) job.File {
	values := make([]float64, grid.Columns*grid.Rows)
	for k := range values {
		values[k] = value(k%grid.Columns, k/grid.Columns)
	}
	return jobtest.Written(t, name, frame.OfRaster("", &raster.Raster{Grid: grid, Bands: []*raster.Band{raster.FromValues("value", grid.Columns, values)}}))
}

func speckles(seed uint64) func(column, row int) float64 {
	return func(column, row int) float64 {
		return []float64{1, 1, 2, 3, math.NaN()}[rand.New(rand.NewPCG(seed, uint64(column*1000+row))).IntN(5)]
	}
}

func utmShape(t *testing.T, text string) job.File {
	return jobtest.Written(t, "shape.zip", readBack(t, shapeFile("zone", "a", text), "EPSG:32612"))
}

func readBack(t *testing.T, file job.File, system string) *frame.Frame {
	in := job.Input{File: file}
	in.Reading.CRS = system
	data, err := (&job.Context{}).Load(in)
	if err != nil {
		t.Fatal(err)
	}
	return data.Frame
}

func sizesByStratum(result *job.Result) map[string]float64 {
	sizes, found := result.Table("sizes"), map[string]float64{}
	for i := 3; i < sizes.Len(); i++ {
		found[sizes.Find("value").Text(i)] = sizes.Find("size").Values[i]
	}
	return found
}

const holed = "POLYGON ((500031 4000022, 500372 4000051, 500203 4000284, 500031 4000022), (500151 4000083, 500252 4000083, 500201 4000172, 500151 4000083))"

func TestCellsAreKeptByTheirCentres(t *testing.T) {
	for seed := range uint64(3) {
		cover, shape := gridFile(t, "cover.tif", speckles(seed)), utmShape(t, holed)
		all, distance := readBack(t, cover, ""), 13*float64(seed)
		finder, want := spatial.NewFinder(readBack(t, shape, "").Geometry), map[string][]int{}
		for i, x := range all.Geometry.X {
			_, gap := finder.Nearest(x, all.Geometry.Y[i])
			step := map[bool]string{true: "inside", false: "outside"}[gap <= distance]
			want[step] = append(want[step], i)
		}
		for step, rows := range want {
			result := run(t, jobtest.Files{"input": cover, step: shape}, job.Options{"distance": fmt.Sprint(distance)})
			got, kept := readBack(t, jobtest.Written(t, "f.tif", result.Table("frame")), ""), all.Take(rows)
			for _, name := range []string{"x", "y", "value"} {
				if !slices.Equal(got.Find(name).Values, kept.Find(name).Values) {
					t.Fatalf("%s by %v: %d cells differ in %s from the %d expected", step, distance, got.Len(), name, len(rows))
				}
			}
			reference.Close(t, step, sizeAfter(result), 100*float64(len(rows)), 1e-12)
		}
	}
}

// Each step must do to a raster's cells what it does to the same cells as points.
func TestRasterStepsAgreeWithPoints(t *testing.T) {
	height := gridFile(t, "height.tif", func(column, row int) float64 { return float64(column*row) / 7 })
	both := run(t, jobtest.Files{"input": gridFile(t, "cover.tif", speckles(1)), "attach": height}, nil).Table("frame")
	cells, points := jobtest.Written(t, "f.tif", both), jobtest.Written(t, "f.zip", both)
	coarse := rasterFile(t, "coarse.tif", raster.Grid{Columns: 9, Rows: 9, CRS: "EPSG:4326", Transform: [6]float64{-111.001, 5e-4, 0, 36.148, 0, -5e-4}}, speckles(2))
	for _, c := range []struct {
		files   jobtest.Files
		options job.Options
	}{
		{nil, job.Options{"keep": "value != 2 and height < 40"}},
		{nil, job.Options{"classify": "height", "classes": "3"}},
		{nil, job.Options{"classify": "height", "breaks": "10,20", "name": "band"}},
		{nil, job.Options{"group": "value", "into": "1=wet,*=dry"}},
		{jobtest.Files{"join": job.File{Name: "n.csv", Data: []byte("code,label,cost\n1,Pine,2.5\n3,Oak,4\n")}}, job.Options{"key": "value=code"}},
		{jobtest.Files{"attach": utmShape(t, holed)}, nil},
		{jobtest.Files{"attach": coarse}, nil},
		{jobtest.Files{"inside": coarse}, nil},
		{jobtest.Files{"outside": coarse}, job.Options{"distance": "3"}},
	} {
		step := func(input job.File) *frame.Frame {
			files := jobtest.Files{"input": input}
			for flag, file := range c.files {
				files[flag] = file
			}
			return readBack(t, jobtest.Written(t, input.Name, run(t, files, c.options).Table("frame")), "")
		}
		got, want := step(cells), step(points)
		if !slices.Equal(got.Names(), want.Names()) || got.Len() != want.Len() {
			t.Fatalf("%v: %d cells of %v, want %d of %v", c.options, got.Len(), got.Names(), want.Len(), want.Names())
		}
		for _, column := range want.Columns[2:] {
			for i := range want.Len() {
				if own := got.Find(column.Name); own.Text(i) != column.Text(i) && !(own.IsNumeric() && math.Abs(own.Values[i]-column.Values[i]) < 1e-9) {
					t.Fatalf("%v: cell %d has %s %q, want %q", c.options, i, column.Name, own.Text(i), column.Text(i))
				}
			}
		}
	}
}

func TestShapesAreCutAtClassesAndAverageMeasurements(t *testing.T) {
	cover, want := gridFile(t, "cover.tif", speckles(3)), map[string]float64{}
	for k := range 20 * 10 {
		want[frame.NumberColumn("", []float64{speckles(3)(5+k%20, 10+k/20)}).Text(0)] += 100
	}
	block := utmShape(t, rectangle(500_050, 4_000_100, 500_250, 4_000_200))
	got := sizesByStratum(run(t, jobtest.Files{"input": block, "attach": cover}, nil))
	for class, area := range want {
		reference.Close(t, "class "+class, got[class], area, 1e-6)
	}
	reference.Close(t, "outside", sizeAfter(run(t, jobtest.Files{"input": block, "outside": cover}, nil)), want[""], 1e-6)

	ramp := gridFile(t, "ramp.tif", func(column, _ int) float64 { return float64(column) + 0.5 })
	for text, mean := range map[string]float64{
		rectangle(500_050, 4_000_100, 500_250, 4_000_200): 15, "LINESTRING (500100 4000105, 500300 4000205)": 20,
		rectangle(500_071, 4_000_101, 500_073, 4_000_103): 7.5,
	} {
		result := run(t, jobtest.Files{"input": utmShape(t, text), "attach": ramp}, job.Options{"name": "slope"})
		reference.Close(t, text, result.Table("frame").Find("slope").Values[0], mean, 5e-3)
	}
}

// On the WGS 84 ellipsoid, whose area is 510,065,621.7 km², the zone from the equator to 30° has 0.2491606267 of it.
func TestCellsInDegreesHaveTheirTrueAreas(t *testing.T) {
	world := raster.Grid{Columns: 36, Rows: 18, CRS: "EPSG:4326", Transform: [6]float64{-180, 10, 0, 90, 0, -10}}
	file := rasterFile(t, "world.tif", world, func(_, row int) float64 { return float64(85 - 10*row) })
	result := run(t, jobtest.Files{"input": file}, job.Options{"keep": "value > 0 and value < 30"})
	reference.Close(t, "world", result.Table("sizes").Find("size").Values[0], 510_065_621.7e6, 1e-9)
	reference.Close(t, "zone", sizeAfter(result)/510_065_621.7e6, 0.2491606267, 1e-9)
}

func TestVariedCellsAreClassedFromASample(t *testing.T) {
	grid := raster.Grid{Columns: 600, Rows: 500, Transform: [6]float64{1000, 1, 0, 1000, 0, -1}}
	file := rasterFile(t, "noise.tif", grid, func(column, row int) float64 { return float64(row*600 + column) })
	result := run(t, jobtest.Files{"input": file}, job.Options{"classify": "value", "classes": "3"})
	jobtest.Mentions(t, result.Notes, "even sample")
	sizes := sizesByStratum(result)
	for class, size := range sizes {
		reference.Close(t, class, size, 300_000/3, 1e-3)
	}
	if len(sizes) != 3 {
		t.Errorf("the classes are %v", sizes)
	}
	jobtest.Refused(t, Commands(), "prepare", jobtest.Files{"input": file}, job.Options{"group": "value", "into": "1=a"}, "Classify them first")
	jobtest.Refused(t, Commands(), "prepare", jobtest.Files{"input": file}, job.Options{"keep": "value < 0"}, "leaves nothing")
}
