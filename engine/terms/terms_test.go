package terms

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/jobtest"
)

func plots() *frame.Frame {
	return frame.New("plots.csv",
		frame.NumberColumn("height", []float64{1, 2, 4, 8, 3, 5, math.NaN(), 6}),
		frame.NumberColumn("feet", []float64{3, 6, 12, 24, 9, 15, 0, 18}),
		frame.NumberColumn("zone", []float64{10, 2, 2, 10, 2, 10, 2, 2}),
		frame.TextColumn("soil", []string{"sand", "clay", "sand", "clay", "sand", "clay", "", "peat"}),
		frame.TextColumn("lead", []string{"1", "2", "3", "<0.5", "5", "6", "7", "8"}),
		frame.TextColumn("state", slices.Repeat([]string{"NY"}, 8)))
}

func build(t *testing.T, covariates, categorical []string) *Design {
	t.Helper()
	d, err := Build(plots(), covariates, categorical)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestMatrixHasTreatmentContrasts(t *testing.T) {
	d := build(t, []string{"soil", "height", "HEIGHT"}, []string{"zone"})
	if want := []string{Intercept, "soilpeat", "soilsand", "height", "zone10"}; !slices.Equal(d.Names, want) {
		t.Errorf("names = %q, want %q", d.Names, want)
	}
	if got, want := d.X.Take([]int{0, 1, 7}).Data, []float64{1, 0, 1, 1, 1, 1, 0, 0, 2, 0, 1, 1, 0, 6, 0}; !slices.Equal(got, want) {
		t.Errorf("rows = %v, want %v", got, want)
	}
	if d.Complete(6) || !d.Complete(5) {
		t.Error("only row 7 lacks a covariate")
	}
}

func TestErrorsNameTheCovariate(t *testing.T) {
	first := []int{0, 1, 2, 3, 4, 5}
	failed := func(_ *Design, err error) error { return err }
	for phrase, err := range map[string]error{
		`row 7, column "height": the covariate is missing`:                 build(t, []string{"height"}, nil).RequireComplete(),
		`row 8, column "soil": no row with data is in category "peat"`:     build(t, []string{"soil"}, nil).Estimable(first),
		`column "feet": the term "feet" is collinear`:                      build(t, []string{"height", "feet"}, nil).Estimable(first),
		`column "zone": the covariate is 2 in every row with data`:         build(t, []string{"zone"}, nil).Estimable([]int{1, 2, 4}),
		`2 rows with data cannot fit 2 coefficients`:                       build(t, []string{"zone"}, nil).Estimable([]int{0, 1}),
		`row 4, column "lead": "<0.5" is not a number, though most of the`: failed(Build(plots(), []string{"lead"}, nil)),
		`column "state": the covariate has 1 category`:                     failed(Build(plots(), []string{"state"}, nil)),
		`there is no column "depth"`:                                       failed(Build(plots(), []string{"depth"}, nil)),
	} {
		if err == nil {
			t.Fatalf("no error, want %q", phrase)
		}
		jobtest.Mentions(t, []string{err.Error()}, phrase)
	}
}
