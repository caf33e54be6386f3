package raster

import (
	"math"
	"slices"
	"testing"
)

func same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return u == v || math.IsNaN(u) && math.IsNaN(v) })
}

func TestATurnedGridFindsItsOwnCells(t *testing.T) {
	g := Grid{Columns: 4, Rows: 3, Transform: [6]float64{100, 1.5, -5, 200, -5, -1.5}}
	for k := range 12 {
		if c := (Cell{k % 4, k / 4}); g.CellAt(g.Centre(c)) != c {
			t.Errorf("the centre of %v lies in %v", c, g.CellAt(g.Centre(c)))
		}
	}
	if c := g.CellAt(g.Place(4.01, 1)); c.Row != -1 {
		t.Errorf("a place off the grid lies in %v", c)
	}
}

func TestEveryTypeKeepsValuesAndSummarisesThem(t *testing.T) {
	values := []float64{10, 10.5, math.NaN(), 12, 12, 10}
	g := Grid{Columns: 2, Rows: 3}
	for kind := Uint8; kind <= Float64; kind++ {
		like := Band{Type: kind, NoData: 99, HasNoData: true, Scale: 0.5, Offset: 10, StripeRows: 2}
		b := Computed(like, 2, func() func(int, []float64) error {
			return func(row int, into []float64) error { copy(into, values[2*row:]); return nil }
		})
		got, err := g.Values(b, []Cell{{1, 2}, {-1, -1}, {1, 0}, {0, 1}})
		if err != nil || !same(got, []float64{10, math.NaN(), 10.5, math.NaN()}) {
			t.Errorf("type %d: %v, %v", kind, got, err)
		}
		s, err := g.Summarise(b, []float64{1, 2, 4}, nil)
		want := []Share{{10, 2, 5}, {10.5, 1, 1}, {12, 2, 6}}
		if err != nil || !slices.Equal(s.Shares, want) || s.Sum != 54.5 || s.Min != 10 || s.Max != 12 {
			t.Errorf("type %d: %+v, %v", kind, s, err)
		}
	}
}
