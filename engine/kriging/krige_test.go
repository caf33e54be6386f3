package kriging

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func run(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "krige", files, options)
}

// plot is one of the wheat field's 500, of which 100 have a yield.
type plot struct {
	row, col    int
	x, y, yield float64
}

func (p plot) sampled() bool { return !math.IsNaN(p.yield) }
func (p plot) half() string  { return map[bool]string{true: "west", false: "east"}[p.col <= 12] }

// wheatFile writes a line for each plot: its place and then what cells gives, unless that is nil.
// NaN is an empty cell.
func wheatFile(t *testing.T, header string, cells func(plot) []any) jobtest.Files {
	data, lines := reference.CSV(t, reference.Open(t, "wheat_sampled.csv")), []string{"x,y," + header}
	for i := range data.Len() {
		at := func(name string) float64 { return data.Find(name).Values[i] }
		p := plot{int(at("row")), int(at("col")), at("x"), at("y"), at("yield")}
		if more := cells(p); more != nil {
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprintln(append([]any{p.x, p.y}, more...)...)), ","))
		}
	}
	return jobtest.Text("plots.csv", strings.ReplaceAll(strings.Join(lines, "\n"), "NaN", ""))
}

func sameRow(t *testing.T, what string, got *job.Result, table string, row int, estimate, stdError float64) {
	t.Helper()
	reference.Close(t, what, cell(t, got, table, "Estimate", row), estimate, 1e-6)
	reference.Close(t, what+"'s standard error", cell(t, got, table, "StdError", row), stdError, 1e-6)
}

func total(t *testing.T, result *job.Result) (estimate, stdError float64) {
	t.Helper()
	return cell(t, result, "prediction", "Estimate", 0), cell(t, result, "prediction", "StdError", 0)
}

func TestWheatMatchesThePeers(t *testing.T) {
	matchPeers(t, open(t, "wheat_sampled.csv"), 500, reference.CSV(t, reference.Open(t, "expected/wheat_kriging.csv")))
}

func TestMooseMatchesThePeers(t *testing.T) {
	matchPeers(t, jobtest.Input(t, reference.Peer(t, "alaska_moose.csv")), 860, reference.CSV(t, reference.Peer(t, "expected/alaska_moose_kriging.csv")))
}

func matchPeers(t *testing.T, files jobtest.Files, units float64, expected *frame.Frame) {
	for i := range expected.Len() {
		text, want := func(name string) string { return expected.Find(name).Text(i) }, func(name string) float64 { return expected.Find(name).Values[i] }
		response, covariates, _ := strings.Cut(text("formula"), " ~ ")
		options := job.Options{"x": "x", "y": "y", "var": response, "covariates": strings.TrimPrefix(covariates, "1"), "covariance": text("covariance"), "interval": "normal"}
		given := run(t, files, with(options, job.Options{"nugget": text("nugget"), "psill": text("psill"), "range": text("range")}))
		sameRow(t, "total", given, "prediction", 0, want("total"), want("total_se"))
		sameRow(t, "mean", given, "prediction", 1, want("total")/units, want("total_se")/units)
		reference.Close(t, "upper bound", cell(t, given, "prediction", "UCB95Pct", 0), want("total")+1.959964*want("total_se"), 1e-6)
		reference.Close(t, "−2 log L", cell(t, given, "fit", "minus2loglik", 0), want("minus2loglik"), 1e-6)
		for j, beta := range strings.Fields(text("beta")) {
			v, _ := strconv.ParseFloat(beta, 64)
			reference.Close(t, "β", cell(t, given, "coefficients", "Estimate", j), v, 1e-6)
		}
		sum := 0.0
		for _, v := range given.Table("sites").Find("Estimate").Values {
			sum += v
		}
		reference.Close(t, "sum of the map", sum, want("total"), 1e-6)
		if own := cell(t, run(t, files, options), "fit", "minus2loglik", 0); !(own <= want("minus2loglik")+0.01) {
			t.Errorf("%v: own −2 log L = %v, the peer's %v", options, own, want("minus2loglik"))
		}
	}
}

func TestRegionsAreWeightedSumsAndAddUp(t *testing.T) {
	files := wheatFile(t, "yield,half,east,plot", func(p plot) []any { return []any{p.yield, p.half(), p.col / 13, p.row*25 + p.col} })
	result := run(t, files, job.Options{"var": "yield", "by": "half", "weights": "east"})
	whole, _ := total(t, result)
	// Each region has rows for its total, mean and weighted sum.
	east, eastError := cell(t, result, "regions", "Estimate", 0), cell(t, result, "regions", "StdError", 0)
	sameRow(t, "weighted sum", result, "prediction", 2, east, eastError)
	sameRow(t, "east's mean", result, "regions", 1, east/260, eastError/260)
	sameRow(t, "west's weighted sum", result, "regions", 5, 0, 0)
	reference.Close(t, "east and west", east+cell(t, result, "regions", "Estimate", 3), whole, 1e-12)

	single := run(t, files, job.Options{"var": "yield", "by": "plot"})
	for i := range 25 {
		sameRow(t, "a region of one plot", single, "regions", 2*i, cell(t, single, "sites", "Estimate", i), cell(t, single, "sites", "StdError", i))
	}
}

func TestStrataAreSeparateAnalysesAddedUp(t *testing.T) {
	var sum, variance float64
	together := run(t, wheatFile(t, "yield,half", func(p plot) []any { return []any{p.yield, p.half()} }), job.Options{"var": "yield", "stratum": "half"})
	for h, half := range []string{"east", "west"} {
		estimate, stdError := total(t, run(t, wheatFile(t, "yield", func(p plot) []any {
			return map[bool][]any{true: {p.yield}}[p.half() == half]
		}), job.Options{"var": "yield"}))
		sameRow(t, half, together, "strata", 2*h, estimate, stdError)
		sum, variance = sum+estimate, variance+stdError*stdError
	}
	sameRow(t, "total", together, "prediction", 0, sum, math.Sqrt(variance))
}

func TestAreasModelDensityAndWeightTheSum(t *testing.T) {
	files := wheatFile(t, "yield,area,crop", func(p plot) []any { return []any{p.yield, 1 + p.col%3, p.yield * float64(1+p.col%3)} })
	weighted, byArea := run(t, files, job.Options{"var": "yield", "weights": "area"}), run(t, files, job.Options{"var": "crop", "area": "area"})
	estimate, stdError := cell(t, weighted, "prediction", "Estimate", 2), cell(t, weighted, "prediction", "StdError", 2)
	sameRow(t, "total", byArea, "prediction", 0, estimate, stdError)
	sameRow(t, "density", byArea, "prediction", 2, estimate/1000, stdError/1000)
	sameRow(t, "a unit of area 2", byArea, "sites", 0, 2*cell(t, weighted, "sites", "Estimate", 0), 2*cell(t, weighted, "sites", "StdError", 0))
}

func TestDetectionScalesUpAndAddsItsOwnError(t *testing.T) {
	counted, stdError := total(t, run(t, open(t, "wheat_sampled.csv"), job.Options{"var": "yield"}))
	options := job.Options{"var": "yield", "detection": "0.5"}
	exact := run(t, open(t, "wheat_sampled.csv"), options)
	sameRow(t, "total", exact, "prediction", 0, 2*counted, 2*stdError)
	jobtest.Mentions(t, exact.Warnings, "treat it as exact")
	// A standard error of 0.05 in the rate is one of 0.2 in its reciprocal.
	sameRow(t, "total", run(t, open(t, "wheat_sampled.csv"), with(options, job.Options{"detection-se": "0.05"})), "prediction", 0,
		2*counted, math.Sqrt(4*stdError*stdError+0.04*(counted*counted+stdError*stdError)))
}

func TestBestKeepsTheLowestAIC(t *testing.T) {
	chosen := run(t, open(t, "wheat_sampled.csv"), job.Options{"var": "yield", "covariance": "best"})
	models := chosen.Table("models")
	for k := range 5 {
		alone := run(t, open(t, "wheat_sampled.csv"), job.Options{"var": "yield", "covariance": models.Find("covariance").Text(k)})
		reference.Close(t, "AIC", cell(t, chosen, "models", "AIC", k), cell(t, alone, "fit", "minus2loglik", 0)+6, 1e-12)
		if cell(t, alone, "fit", "AIC", 0) < cell(t, chosen, "fit", "AIC", 0) {
			t.Errorf("model %d has a lower AIC than the one chosen", k)
		}
		if estimate, stdError := total(t, alone); k == 0 {
			sameRow(t, "total", chosen, "prediction", 0, estimate, stdError)
		}
	}
}

func TestAwkwardDataGiveAnAnswerAndSaySo(t *testing.T) {
	for phrase, c := range map[string]struct {
		cells   func(p plot) []any
		options job.Options
	}{
		"Every sampled value is the same":       {func(p plot) []any { return []any{0*p.yield + 2, 0} }, nil},
		`value in stratum "east" is the same`:   {func(p plot) []any { return []any{p.yield * float64(1-p.col/13), p.half()} }, job.Options{"stratum": "other"}},
		"with no spatial part":                  {func(p plot) []any { return []any{0*p.yield + float64((p.row+p.col)%2), 0} }, job.Options{"range": "30"}},
		"its range is far beyond the sites":     {func(p plot) []any { return []any{0*p.yield + p.x, 0} }, nil},
		"Every unit has a value":                {func(p plot) []any { return map[bool][]any{true: {p.yield, 0}}[p.sampled()] }, nil},
		"times as large as the model expects":   {func(p plot) []any { return []any{p.yield, 0} }, job.Options{"nugget": "0.01", "psill": "0.01"}},
		"strongly skewed":                       {func(p plot) []any { return []any{math.Exp(4 * p.yield), 0} }, nil},
		`Stratum "true" was measured in full`:   {func(p plot) []any { return []any{p.yield, p.yield > 5} }, job.Options{"stratum": "other"}},
		"They count in the overall total, but ": {func(p plot) []any { return []any{p.yield, 0 * p.yield} }, job.Options{"by": "other"}},
	} {
		result := run(t, wheatFile(t, "z,other", c.cells), with(job.Options{"var": "z"}, c.options))
		jobtest.Mentions(t, append(result.Warnings, result.Notes...), phrase)
		for _, table := range []string{"prediction", "sites", "coefficients", "validation"} {
			for i := range result.Table(table).Len() {
				if v := cell(t, result, table, "Estimate", i) + cell(t, result, table, "StdError", i); math.IsNaN(v) || math.IsInf(v, 0) {
					t.Fatalf("%s: %v in row %d of %s", phrase, v, i, table)
				}
			}
		}
	}
}

func TestRepeatedCoordinates(t *testing.T) {
	file := open(t, "wheat_sampled.csv")[job.MainInput]
	files := jobtest.Text("repeats.csv", string(file.Data)+"501,0,0,70,70,3.5\n502,0,0,70,70,4.1\n503,0,0,70,70,\n")
	result := run(t, files, job.Options{"var": "yield"})
	jobtest.Mentions(t, result.Notes, "coordinates of another")
	if stdError := cell(t, result, "sites", "StdError", 502); !(stdError*stdError > cell(t, result, "fit", "nugget", 0)) {
		t.Errorf("an unsampled unit at a site's place has standard error %v, under the nugget's", stdError)
	}
	jobtest.Refused(t, Commands(), "krige", files, job.Options{"var": "yield", "nugget": "0"}, "repeats.csv", "same place")
}

func TestKrigeRefusesWhatItCannotAnswer(t *testing.T) {
	files := wheatFile(t, "yield,soil,twice,gappy,none", func(p plot) []any {
		return []any{p.yield, map[bool]string{true: "peat", false: p.half()}[p.row == 1 && p.col == 2], 2 * p.x, p.yield, math.NaN()}
	})
	for phrase, options := range map[string]job.Options{
		`row 3, column "soil": no row with data is in category "peat"`: {"covariates": "soil"},
		`no site was sampled in stratum "peat"`:                        {"stratum": "soil"},
		`"twice" is collinear`:                                         {"covariates": "x,twice"},
		`row 2, column "gappy": the covariate is missing`:              {"covariates": "gappy"},
		`row 2, column "gappy": the area is missing`:                   {"area": "gappy"},
		`row 2, column "gappy": the weight is missing`:                 {"weights": "gappy"},
		`row 2, column "gappy": the cell is empty`:                     {"stratum": "gappy"},
		`no row has a value`:                                           {"var": "none"},
		`"west" is not a number`:                                       {"var": "soil"},
		`the range is not positive`:                                    {"range": "0"},
	} {
		jobtest.Refused(t, Commands(), "krige", files, with(job.Options{"var": "yield"}, options), phrase)
	}
	z := job.Options{"var": "z"}
	jobtest.Refused(t, Commands(), "krige", jobtest.Text("few.csv", "x,y,z\n500,1,1\n600,2,3\n700,2,\n"), z, "2 sampled sites cannot determine")
	jobtest.Refused(t, Commands(), "krige", jobtest.Text("one.csv", "x,y,z\n500,1,1\n500,1,3\n500,1,4\n500,1,7\n700,2,\n"), z, "at one place")
}
