package kriging

import (
	"maps"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func open(t *testing.T, name string) jobtest.Files { return jobtest.Input(t, reference.Open(t, name)) }

func with(options, more job.Options) job.Options {
	all := maps.Clone(options)
	maps.Copy(all, more)
	return all
}

func cell(t *testing.T, result *job.Result, table, column string, row int) float64 {
	t.Helper()
	if result.Table(table) == nil || result.Table(table).Find(column) == nil {
		t.Fatalf("no column %q in a table %q", column, table)
	}
	return result.Table(table).Find(column).Values[row]
}

func TestWheatVariogramMatchesGstat(t *testing.T) {
	result := jobtest.Run(t, Commands(), "variogram", open(t, "wheat.csv"), job.Options{"var": "yield", "cutoff": "40", "width": "4", "estimator": "moments,robust"})
	reference.Match(t, result.Tables[0], reference.CSV(t, reference.Open(t, "expected/wheat_variogram.csv")), 1e-9)
	jobtest.Mentions(t, result.Summary, "of the variation in yield is spatial", "(robust)")
}

func TestDirectionsShareOutThePairs(t *testing.T) {
	options := job.Options{"var": "yield", "cutoff": "30", "width": "30"}
	all := jobtest.Run(t, Commands(), "variogram", open(t, "wheat.csv"), options)
	parts := jobtest.Run(t, Commands(), "variogram", open(t, "wheat.csv"), with(options, job.Options{"directions": "0,45,90,135"}))
	var pairs, halfSquares float64
	for k := range 4 {
		n := cell(t, parts, "bins", "np", k)
		pairs, halfSquares = pairs+n, halfSquares+n*cell(t, parts, "bins", "gamma", k)
	}
	reference.Close(t, "pairs", pairs, cell(t, all, "bins", "np", 0), 0)
	reference.Close(t, "γ", halfSquares/pairs, cell(t, all, "bins", "gamma", 0), 1e-12)
	jobtest.Mentions(t, all.Warnings, "Fewer than 3 bins")
}

func TestCovariatesTakeOutATrend(t *testing.T) {
	options := job.Options{"var": "plot", "covariance": "best"}
	jobtest.Mentions(t, jobtest.Run(t, Commands(), "variogram", open(t, "wheat.csv"), options).Warnings, "has not levelled off")
	// Plots are numbered along the rows, so the number is a plane in x and y.
	flat := jobtest.Run(t, Commands(), "variogram", open(t, "wheat.csv"), with(options, job.Options{"covariates": "x,y"}))
	if gamma := cell(t, flat, "bins", "gamma", 5); gamma > 1e-20 {
		t.Errorf("γ of the residuals = %v, want 0", gamma)
	}
}

func TestVariogramRefusesBadSettings(t *testing.T) {
	for phrase, options := range map[string]job.Options{
		"not a usable distance": {"cutoff": "-1"},
		"more than 1,000 bins":  {"width": "0.001"},
		"no two sites":          {"cutoff": "1"},
		"direction 20°":         {"directions": "20", "tolerance": "1", "cutoff": "5"},
		"its own covariate":     {"covariates": "yield"},
		"collinear":             {"covariates": "x,col"},
	} {
		jobtest.Refused(t, Commands(), "variogram", open(t, "wheat.csv"), with(options, job.Options{"var": "yield"}), phrase)
	}
	jobtest.Refused(t, Commands(), "variogram", jobtest.Text("two.csv", "x,y,z\n500,1,1\n600,2,3\n700,2,\n"), job.Options{"var": "z"}, "at least 3 sites")
}
