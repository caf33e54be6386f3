package compare

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func TestSummaryOfFourTrialsByHand(t *testing.T) {
	record := Record{}.Add([]Outcome{{1, 1, 4, 10}}, 2).Add([]Outcome{failure()}, 99).Add([]Outcome{{-3, 0, 2, 10}}, 4)
	s := Summarise(Cell([][]float64{record, nil, Record{}.Add([]Outcome{{5, 1, 9, 13}}, 6)}, 1, 0))
	if s.Trials != 4 || s.Failures != 1 {
		t.Errorf("%d trials and %d failures, want 4 and 1", s.Trials, s.Failures)
	}
	for what, pair := range map[string][2]float64{
		"bias": {s.Bias.Value, 1}, "its error": {s.Bias.Error, 4 / math.Sqrt(3)}, "rmse": {s.RMSE.Value, math.Sqrt(35.0 / 3)},
		"relative": {s.Relative.Value, math.Sqrt(35.0 / 12)}, "coverage": {s.Coverage.Value, 2.0 / 3}, "width": {s.Width.Value, 4}, "sites": {s.Sites, 11},
	} {
		reference.Close(t, what, pair[0], pair[1], 1e-12)
	}
}

func TestMonteCarloErrorsAreTheSpreadOverRepeats(t *testing.T) {
	const repeats, trials = 400, 500
	values, errors := map[string][]float64{}, map[string][]float64{}
	for repeat := range repeats {
		r := rng.New(1, "repeat", repeat)
		var record Record
		for range trials {
			sd := 0.5 + r.Float64()
			o := Outcome{Error: sd * r.NormFloat64(), Width: r.ExpFloat64()}
			if r.Float64() < 0.9 {
				o.Covered = 1
			}
			record = record.Add([]Outcome{o}, 2*sd*sd)
		}
		s := Summarise(Cell([][]float64{record}, 1, 0))
		for name, f := range map[string]Figure{"bias": s.Bias, "rmse": s.RMSE, "relative": s.Relative, "coverage": s.Coverage, "width": s.Width} {
			values[name], errors[name] = append(values[name], f.Value), append(errors[name], f.Error)
		}
	}
	for name := range values {
		// A standard deviation from so many repeats has a relative error of 1/√(2·repeats).
		reference.Close(t, name, stat.Mean(errors[name], nil), stat.StdDev(values[name], nil), 4/math.Sqrt(2*repeats))
	}
}
