package compare

import (
	"math"
	"testing"
)

func TestSearchFindsTheFewestSitesInFewSteps(t *testing.T) {
	for _, c := range []struct {
		name             string
		rate, target     float64
		honestFrom, want int
	}{
		{"between two sizes", 0.5, 0.1251, 0, 64},
		{"a spread design, below them", 0.7, 0.1, 0, 27},
		{"above them", 0.5, 0.0701, 0, 204},
		{"down to the least", 0.5, 0.9, 0, 10},
		{"where only honesty fails", 0.5, 0.9, 70, 70},
	} {
		row := func(n int) Row {
			r := Row{N: n, Summary: Summary{Trials: 1000, Width: Figure{Value: 2 * math.Pow(float64(n), -c.rate)}}}
			if n >= c.honestFrom {
				r.Coverage.Value = 0.95
			}
			return r
		}
		s := Search{Level: 0.95, Target: c.target, Units: math.Inf(1), Least: 10, Most: 400}
		rows := []Row{row(50), row(100)}
		for n, more := s.Next(rows); more && len(rows) < 7; n, more = s.Next(rows) {
			rows = append(rows, row(n))
		}
		if a, _ := Advise(rows, s.Level, s.Target, s.Units); a.Verdict != Reached || a.Row.N < c.want || float64(a.Row.N) > 1.04*float64(c.want) {
			t.Errorf("%s: %d sites after %d rows, want %d", c.name, a.Row.N, len(rows), c.want)
		}
	}
}
