package logistic

import (
	"errors"
	"math"
	"slices"
	"testing"

	"quadrat/compute/linalg"
	"quadrat/internal/testkit/reference"
)

func withIntercept(x ...float64) linalg.Matrix {
	m := linalg.NewMatrix(len(x), 2)
	for i, v := range x {
		copy(m.Row(i), []float64{1, v})
	}
	return m
}

func TestTwoGroupsGiveTheLogOddsRatio(t *testing.T) {
	beta, err := Fit(withIntercept(4e6, 4e6, 4e6+1, 4e6+1), []float64{1, 2, 9, 6}, []float64{5, 5, 10, 10})
	if err != nil {
		t.Fatal(err)
	}
	reference.Close(t, "slope", beta[1], math.Log(15.0/5)-math.Log(3.0/7), 1e-7)
	reference.Close(t, "first group", beta[0]+4e6*beta[1], math.Log(3.0/7), 1e-7)
}

func TestSeparationNamesItsRows(t *testing.T) {
	ones := []float64{1, 1, 1, 1, 1, 1}
	for name, c := range map[string]struct {
		x, y []float64
		rows []int
	}{
		"complete":     {[]float64{1, 2, 3, 4, 5, 6}, []float64{0, 0, 0, 1, 1, 1}, []int{0, 1, 2, 3, 4, 5}},
		"one category": {[]float64{0, 0, 0, 0, 1, 1}, []float64{0, 1, 0, 1, 0, 0}, []int{4, 5}},
		"no success":   {[]float64{1, 2, 3, 4, 5, 6}, make([]float64, 6), []int{0, 1, 2, 3, 4, 5}},
		"an outlier":   {[]float64{1, 2, 3, 4, 5, 1e6}, []float64{0, 0, 1, 0, 1, 1}, nil},
	} {
		_, err := Fit(withIntercept(c.x...), c.y, ones)
		var rows []int
		if separated, ok := errors.AsType[*SeparatedError](err); ok {
			rows = separated.Rows
		}
		if !slices.Equal(rows, c.rows) {
			t.Errorf("%s: rows %v, want %v", name, rows, c.rows)
		}
	}
}
