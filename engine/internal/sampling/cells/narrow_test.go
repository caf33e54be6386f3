package cells

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quadrat/compute/raster"
	"quadrat/internal/testkit/reference"
)

// A candidate's Stands must be an unbiased estimate of its own measure, and times its size add up
// to the exact total every time, whichever way the cells are read.
func TestCandidatesStandForEveryCell(t *testing.T) {
	reference.Slow(t)
	const columns, rows, runs, hits = 70, 40, 1000, 200
	classes, sizes, even, uneven := make([]float64, columns*rows), make([]float64, columns*rows), make([]float64, rows), make([]float64, rows)
	for k := range classes {
		classes[k], sizes[k] = []float64{3, 3, 3, 7, 7, math.NaN()}[k/3%6], float64(k%4)
		even[k/columns], uneven[k/columns] = 1, 1+float64(k/columns)/rows
	}
	classes[5], sizes[9], sizes[1210] = 9, 5000, 90
	floats := raster.FromValues("value", columns, classes)
	grid := raster.Grid{Columns: columns, Rows: rows}
	bytes := grid.Derived(raster.Band{Type: raster.Uint8, HasNoData: true}, floats, func(v float64) float64 { return v })
	size := raster.FromValues("size", columns, sizes)
	for name, f := range map[string]Frame{
		"bytes in groups": {Raster: &raster.Raster{Bands: []*raster.Band{bytes}}, GroupBy: []*raster.Band{bytes}, Measures: even, Kept: []raster.Cell{{Column: 1, Row: 3}, {Column: 69, Row: 39}}},
		"bytes by area":   {Raster: &raster.Raster{Bands: []*raster.Band{bytes}}, Measures: uneven},
		"by size":         {Raster: &raster.Raster{Bands: []*raster.Band{floats}}, GroupBy: []*raster.Band{floats}, Measures: uneven, Size: size},
	} {
		f.Grid = grid
		sizeOf := func(k int) float64 {
			if f.Size == nil {
				return 1
			}
			return sizes[k]
		}
		var measure, total float64
		for k, class := range classes {
			if !math.IsNaN(class) {
				measure, total = measure+f.Measures[k/columns], total+f.Measures[k/columns]*sizeOf(k)
			}
		}
		census, err := f.Count(func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		sums, squares, random := make([]float64, len(classes)), make([]float64, len(classes)), rand.New(rand.NewPCG(1, 2))
		for run := range runs {
			found, err := census.Narrow([]int{hits, hits, hits}, Pattern(run%3), random)
			if err != nil || len(slices.Concat(found...)) > 3*hits {
				t.Fatalf("%s: %d candidates, %v", name, len(slices.Concat(found...)), err)
			}
			var shares, weight float64
			for _, c := range slices.Concat(found...) {
				k := c.Row*columns + c.Column
				shares, weight = shares+c.Share, weight+c.Stands*sizeOf(k)
				sums[k], squares[k] = sums[k]+c.Stands, squares[k]+c.Stands*c.Stands
			}
			reference.Close(t, name+": measure", shares, measure, 1e-12)
			reference.Close(t, name+": total", weight, total, 1e-12)
		}
		for k, sum := range sums {
			want, mean := f.Measures[k/columns], sum/runs
			if math.IsNaN(classes[k]) {
				want = 0
			}
			// Five standard errors are passed by one of these cells in about 200 such tests.
			if spread := math.Sqrt(max(0, squares[k]/runs-mean*mean) / runs); sizeOf(k) > 0 && math.Abs(mean-want) > 5*spread+1e-9 {
				t.Fatalf("%s: cell %d stands for %v ± %v, want %v", name, k, mean, spread, want)
			}
		}
	}
}
