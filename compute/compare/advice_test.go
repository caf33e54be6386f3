package compare

import (
	"math"
	"testing"
)

func row(design string, n int, margin, coverage float64, failures int) Row {
	return Row{Design: design, N: n, Summary: Summary{Trials: 1000, Failures: failures, Width: Figure{Value: 2 * margin}, Coverage: Figure{Value: coverage}}}
}

func TestAdvice(t *testing.T) {
	rows := []Row{
		row("wide", 25, 10, 0.95, 0), row("wide", 100, 5, 0.95, 0),
		row("good", 25, 8, 0.935, 0), row("good", 100, 4, 0.96, 10),
		row("boastful", 25, 1, 0.93, 0), row("fragile", 25, 1, 0.95, 11), row("broken", 25, math.NaN(), math.NaN(), 1000),
	}
	for _, c := range []struct {
		name          string
		rows          []Row
		target, units float64
		verdict       Verdict
		design        string
		n, enough     int
	}{
		{"no target", rows, 0, 500, Narrowest, "good", 100, 0},
		{"met by the smallest size", rows, 10, 500, Reached, "good", 25, 0},
		{"met between sizes: 25·(8/6)²", rows, 6, 500, Reached, "good", 100, 45},
		{"beyond, on a continuum: 100·(4/2)²", rows, 2, math.Inf(1), Beyond, "good", 100, 400},
		{"beyond, of 500 units: 1/(0.002 + 0.008/4)", rows, 2, 500, Beyond, "good", 100, 250},
		{"no way down through a dishonest size", []Row{row("a", 25, 8, 0.9, 0), row("a", 100, 4, 0.95, 0)}, 6, 500, Reached, "a", 100, 0},
		{"none honest", rows[4:], 6, 500, NoneHonest, "fragile", 25, 0},
	} {
		a, ok := Advise(c.rows, 0.95, c.target, c.units)
		if !ok || a.Verdict != c.verdict || a.Row.Design != c.design || a.Row.N != c.n || a.Enough != c.enough {
			t.Errorf("%s: verdict %d for %s at %d, with %d enough", c.name, a.Verdict, a.Row.Design, a.Row.N, a.Enough)
		}
	}
	if _, ok := Advise(rows[6:], 0.95, 1, 500); ok {
		t.Error("advice was given although every trial failed")
	}
}
