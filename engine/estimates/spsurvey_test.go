package estimates_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

const tolerance = 1e-6

func run(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, estimates.Commands(), "estimate", files, options)
}

func newYork(t *testing.T) jobtest.Files { return jobtest.Input(t, reference.Open(t, "ny_sample.csv")) }

// value is a column's first number.
func value(r *job.Result, table, column string) float64 { return r.Table(table).Find(column).Values[0] }

func without(f *frame.Frame, prefixes ...string) *frame.Frame {
	return frame.New(f.Name, slices.DeleteFunc(slices.Clone(f.Columns), func(c *frame.Column) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(c.Name, prefix) })
	})...)
}

// match holds the tables to spsurvey's. Its standard error of a stratified total under the local
// variance is wrong, and has a test of its own.
func match(t *testing.T, result *job.Result, prefix string, wrongTotal bool, tables ...string) {
	t.Helper()
	for _, table := range tables {
		want := reference.CSV(t, prefix+"_"+table+".csv")
		if table == "total" && wrongTotal {
			want = without(want, "StdError", "Margin", "LCB", "UCB")
		}
		reference.Match(t, result.Table(table), want, tolerance)
	}
}

func TestNewYorkMatchesSpsurvey(t *testing.T) {
	for name, options := range map[string]job.Options{
		"ny_local":            {"variance": "local"},
		"ny_stratified_local": {"variance": "local", "stratum": "stratum"},
		"ny_stratified_srs":   {"variance": "srs", "stratum": "stratum"},
	} {
		options["var"] = "PCTAGE65P,PEXPOSURE,owners"
		match(t, run(t, newYork(t), options), reference.Open(t, "expected/"+name), name == "ny_stratified_local", "mean", "total", "cat", "cdf", "pct")
	}
	result := run(t, newYork(t), job.Options{"var": "PCTAGE65P", "variance": "local", "by": "owners", "no-overall": "true"})
	match(t, result, reference.Open(t, "expected/ny_by_owners_local"), false, "mean", "total", "cdf", "pct")
}

func TestLakesMatchSpsurvey(t *testing.T) {
	lakes := jobtest.Input(t, reference.Peer(t, "nla_pnw.csv"))
	result := run(t, lakes, job.Options{"var": "BMMI,NITR_COND", "variance": "local", "by": "STATE"})
	match(t, result, reference.Peer(t, "expected/nla_pnw"), false, "mean", "total", "cat", "cdf", "pct", "cdftest")
	result = run(t, lakes, job.Options{"var": "BMMI,NITR_COND", "variance": "local", "stratum": "URBAN"})
	match(t, result, reference.Peer(t, "expected/nla_pnw_stratified"), true, "mean", "total", "cat", "cdf", "pct")
}

// Strata are drawn independently, so the variances of their totals add. spsurvey first multiplies
// each by the square of its share of the weight, as it would for a mean. Doing that to ours gives
// its figure, which shows that this is the only difference.
func checkStratifiedTotal(t *testing.T, files jobtest.Files, variable, stratum, expected string) {
	t.Helper()
	result := run(t, files, job.Options{"var": variable, "variance": "local", "stratum": stratum, "by": stratum})
	jobtest.Mentions(t, result.Notes, "spsurvey 5.5.1 first multiplies")
	totals, means := result.Table("total"), result.Table("mean")
	size := func(i int) float64 { return totals.Find("Estimate").Values[i] / means.Find("Estimate").Values[i] }
	errors, all := totals.Find("StdError").Values, totals.Len()-1
	var added, shrunk float64
	for h, se := range errors[:all] {
		added, shrunk = added+se*se, shrunk+math.Pow(se*size(h)/size(all), 2)
	}
	reference.Close(t, "standard error", errors[all], math.Sqrt(added), 1e-12)
	want := reference.CSV(t, expected)
	row := slices.Index(want.Find("Indicator").Levels, variable)
	reference.Close(t, "spsurvey's standard error", math.Sqrt(shrunk), want.Find("StdError").Values[row], tolerance)
}

func TestStratifiedTotalAddsTheVariancesOfItsStrata(t *testing.T) {
	for _, variable := range []string{"PCTAGE65P", "PEXPOSURE"} {
		checkStratifiedTotal(t, newYork(t), variable, "stratum", reference.Open(t, "expected/ny_stratified_local_total.csv"))
	}
	t.Run("lakes", func(t *testing.T) {
		lakes := jobtest.Input(t, reference.Peer(t, "nla_pnw.csv"))
		checkStratifiedTotal(t, lakes, "BMMI", "URBAN", reference.Peer(t, "expected/nla_pnw_stratified_total.csv"))
	})
}
