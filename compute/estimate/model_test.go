package estimate

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// wheatStrata draws one plot from each block of 4 × 5, which is also its stratum.
func wheatStrata(x, y, yield []float64, trial int) (s Sample, values []float64) {
	random := rng.New(1, "wheat strata", trial)
	s = Sample{Design: "one-per-stratum", Weight: slices.Repeat([]float64{20}, 25), Population: slices.Repeat([]float64{20}, 25)}
	for h := range 25 {
		plot := (h/5*4+random.IntN(4))*25 + h%5*5 + random.IntN(5)
		s.X, s.Y, s.Stratum, values = append(s.X, x[plot]), append(s.Y, y[plot]), append(s.Stratum, int32(h)), append(values, yield[plot])
	}
	return s, values
}

// Nothing but the sites is known here, as when a user brings a survey file.
func TestVariogramVarianceOnTheWheat(t *testing.T) {
	const trials, trueVariance = 2000, 0.0063771
	wheat := reference.CSV(t, reference.Open(t, "wheat.csv"))
	yield, mean := wheat.Find("yield").Values, 0.0
	for _, v := range yield {
		mean += v / 500
	}
	var squares, covered float64
	for trial := range trials {
		sample, values := wheatStrata(wheat.Find("x").Values, wheat.Find("y").Values, yield, trial)
		survey, err := New(sample)
		if err != nil {
			t.Fatal(err)
		}
		e, err := survey.Estimator(Auto, 0.95)
		if err != nil || e.Method().Name != "variogram" {
			t.Fatal(err, e.Method().Name)
		}
		v := e.All().Mean(values)
		squares += math.Pow(v.StdError*v.StdError/trueVariance-1, 2) / trials
		if v.Lower <= mean && mean <= v.Upper {
			covered += 1. / trials
		}
	}
	t.Logf("relative RMSE %.3f, coverage %.3f", math.Sqrt(squares), covered)
	if math.Sqrt(squares) > 0.37 || covered < 0.92 {
		t.Errorf("the relative RMSE is %.3f and the coverage %.3f", math.Sqrt(squares), covered)
	}
}

func TestModelVariancesAddOverLargeStrata(t *testing.T) {
	wheat := reference.CSV(t, reference.Open(t, "wheat.csv"))
	variance := func(name string, s Sample, values []float64) float64 {
		survey, err := New(s)
		if err != nil {
			t.Fatal(err)
		}
		e, err := survey.Estimator(name, 0.95)
		if err != nil {
			t.Fatal(err)
		}
		return math.Pow(e.All().Total(values).StdError, 2)
	}
	a, first := wheatStrata(wheat.Find("x").Values, wheat.Find("y").Values, wheat.Find("yield").Values, 0)
	b, second := wheatStrata(wheat.Find("x").Values, wheat.Find("y").Values, wheat.Find("col").Values, 1)
	both := Sample{
		Weight: slices.Concat(a.Weight, b.Weight), X: slices.Concat(a.X, b.X), Y: slices.Concat(a.Y, b.Y),
		Stratum: append(make([]int32, 25), slices.Repeat([]int32{1}, 25)...), Population: []float64{500, 500},
	}
	for _, m := range modelMethods() {
		reference.Close(t, m.Name, variance(m.Name, both, slices.Concat(first, second)), variance(m.Name, a, first)+variance(m.Name, b, second), 1e-9)
	}
}
