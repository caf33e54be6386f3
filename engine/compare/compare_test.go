package compare

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func open(t *testing.T, name string) jobtest.Files { return jobtest.Input(t, reference.Open(t, name)) }

func run(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	options["seed"] = "1"
	return jobtest.Run(t, Commands(), "compare", files, options)
}

// near fails unless a figure of the summary is within four Monte Carlo errors of want.
func near(t *testing.T, summary *frame.Frame, i int, figure string, want float64) {
	t.Helper()
	if got, se := summary.Find(figure).Values[i], summary.Find(figure + "_se").Values[i]; !(math.Abs(got-want) <= 4*se) {
		t.Errorf("%s %s: %s = %v ± %v, want %v", summary.Find("design").Text(i), summary.Find("estimator").Text(i), figure, got, se, want)
	}
}

func TestSimpleRandomSamplingHasItsTextbookError(t *testing.T) {
	yields := reference.CSV(t, reference.Open(t, "wheat.csv")).Find("yield").Values
	se := math.Sqrt(stat.Variance(yields, nil) / 100 * (1 - 100.0/500))
	summary := run(t, open(t, "wheat.csv"), job.Options{"var": "yield", "designs": "srs", "estimators": "srs", "n": "100", "trials": "3000"}).Tables[0]
	if got, want := summary.Names()[:9], strings.Fields("design estimator n trials bias rmse coverage width failures"); !slices.Equal(got, want) {
		t.Errorf("columns %q, want %q", got, want)
	}
	for figure, want := range map[string]float64{"bias": 0, "rmse": se, "relative_rmse": 1, "coverage": 0.95} {
		near(t, summary, 0, figure, want)
	}
	// The median of s is under σ by about 1/(3n) of it.
	near(t, summary, 0, "width", 2*1.96*se*(1-0.8/300))
}

// The design options come from other packages, and a flag that they shared with ours would set both.
func TestFlagsAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, field := range Commands()[0].Fields() {
		if seen[field.Flag] {
			t.Errorf("two settings are named %q", field.Flag)
		}
		seen[field.Flag] = true
	}
}

func TestEveryDesignWorksWithEveryEstimator(t *testing.T) {
	values := func(choices []job.Choice) string { return job.JoinList(job.Field{Choices: choices}.Values()) }
	result := run(t, open(t, "ny_tracts.csv"), job.Options{
		"var": "PCTAGE65P", "designs": values(draw.DesignChoices()), "estimators": values(estimators()), "n": "30", "trials": "60",
		"covariates": "PCTOWNHOME", "rank-by": "PCTOWNHOME", "gamma": "0.5", "simulations": "500",
	})
	summary := result.Tables[0]
	if got, want := len(summary.Find("design").Levels), len(draw.Designs()); got != want {
		t.Errorf("%d designs were tried, want %d", got, want)
	}
	if got, want := len(summary.Find("estimator").Levels), len(estimators()); got != want {
		t.Errorf("%d estimators were tried, want %d", got, want)
	}
	for i := range summary.Len() {
		if summary.Find("failures").Values[i] > 0 {
			t.Errorf("%s with %s failed: %q", summary.Find("design").Text(i), summary.Find("estimator").Text(i), result.Warnings)
		}
		if summary.Find("estimator").Text(i) == "auto" {
			near(t, summary, i, "bias", 0)
		}
	}
}

func TestDesignOptionsReachTheTrials(t *testing.T) {
	var file strings.Builder
	file.WriteString("x,y,zone,size,value\n")
	var values [2][]float64
	for i := range 200 {
		zone := min(1, i%4)
		values[zone] = append(values[zone], float64(100*zone+i%7))
		fmt.Fprintf(&file, "%d,%d,z%d,%d,%d\n", 1000+i%20, 1000+i/20, zone, 1+9*zone, 100*zone+i%7)
	}
	files := jobtest.Text("zones.csv", file.String())
	summary := run(t, files, job.Options{"var": "value", "designs": "srs", "estimators": "srs", "n": "20", "stratum": "zone", "allocation": "equal"}).Tables[0]
	variance := 0.0
	for _, v := range values {
		units := float64(len(v))
		variance += math.Pow(units/200, 2) * stat.Variance(v, nil) / 10 * (1 - 10/units)
	}
	near(t, summary, 0, "rmse", math.Sqrt(variance))
	// The median of s differs from σ by under 1/(3·df) of it.
	reference.Close(t, "width", summary.Find("width").Values[0], 2*1.96*math.Sqrt(variance), 1.0/27)

	// One zone is then seldom drawn, and its heavy weights cost precision.
	summary = run(t, files, job.Options{"var": "value", "designs": "srs,systematic", "n": "40", "aux": "size", "estimators": "srs-calibrated", "trials": "300"}).Tables[0]
	if relative := summary.Find("relative_rmse").Values[0]; relative < 1.5 {
		t.Errorf("unequal probabilities left the relative RMSE at %v", relative)
	}
}

func TestLegacySitesAndSpacingOnPolygons(t *testing.T) {
	reference.Slow(t)
	files := open(t, "nc_counties.geojson")
	files["legacy"] = job.File{Name: "old.csv", Data: []byte("lon,lat\n-79,35.5\n-75,35\n")} // The second is at sea.
	result := run(t, files, job.Options{"var": "SID74", "designs": "grts", "n": "20,400", "mindis": "30000", "legacy-design": "hand", "trials": "4"})
	summary := result.Tables[0]
	if sites, failures := summary.Find("mean_sites").Values[0], summary.Find("failures").Values; sites != 18 || !slices.Equal(failures, []float64{0, 4}) {
		t.Errorf("%v sites, and %v failures: 18 new sites fit so far apart and 398 do not", sites, failures)
	}
	jobtest.Mentions(t, result.Warnings, "chosen by hand", "n = 400 failed in 4 of 4 trials")
}

func TestBiasIsNamedAndMoreSitesAreNotAdvised(t *testing.T) {
	result := run(t, open(t, "ny_tracts.csv"), job.Options{
		"var": "POP8", "aux": "POP8", "designs": "grts", "estimators": "unweighted", "n": "60", "trials": "100",
	})
	jobtest.Mentions(t, result.Summary, "It is biased: on average its estimate is too high", "More sites would not mend that")
}

func TestLossesAreReplacedAndAdjustedFor(t *testing.T) {
	options := job.Options{"var": "yield", "designs": "srs,rss", "rank-by": "x", "n": "30", "loss": "25", "trials": "400"}
	summary := run(t, open(t, "wheat.csv"), options).Tables[0]
	// Replacements restore a simple random sample of 30. Ranked sets have none, and keep a binomial three quarters.
	near(t, summary, 0, "relative_rmse", 1)
	if sites := summary.Find("mean_sites").Values; sites[0] < 29.95 || math.Abs(sites[1]-22.5) > 4*math.Sqrt(30*0.25*0.75/400) {
		t.Errorf("%v sites were measured", sites)
	}
}

func TestWholeUnitDesignsTakePolygonsAsAList(t *testing.T) {
	result := run(t, open(t, "nc_counties.geojson"), job.Options{
		"var": "SID74", "designs": "srs,dust", "gamma": "0.5", "simulations": "200", "n": "40", "trials": "20",
	})
	jobtest.Mentions(t, result.Notes, "one unit", "whose mean is 6.67.")
}

func TestOtherMeansUnderUnequalProbabilities(t *testing.T) {
	people := reference.CSV(t, reference.Open(t, "ny_tracts.csv")).Find("POP8").Values
	summary := run(t, open(t, "ny_tracts.csv"), job.Options{
		"var": "POP8", "aux": "POP8", "designs": "grts", "estimators": "horvitz-thompson,unweighted", "n": "20", "trials": "300",
	}).Tables[0]
	if rmse := summary.Find("rmse").Values[0]; rmse > 1e-9 {
		t.Errorf("a total of the size itself has an error of %v", rmse)
	}
	near(t, summary, 1, "bias", stat.Mean(people, people)-stat.Mean(people, nil))
}

func TestSimulationOnEveryKindOfFrame(t *testing.T) {
	reference.Slow(t)
	for file, family := range map[string]string{"wheat.csv": "counts", "seine_rivers.zip": "binary", "nc_counties.geojson": "normal", "ny_tracts.csv": "lognormal"} {
		t.Run(file, func(t *testing.T) {
			result := run(t, open(t, file), job.Options{"family": family, "trend": "east", "designs": "srs,grts", "n": "60", "trials": "400"})
			jobtest.Mentions(t, result.Warnings, "stand-in")
			summary := result.Tables[0]
			near(t, summary, 0, "bias", 0)
			near(t, summary, 1, "bias", 0)
			near(t, summary, 0, "relative_rmse", 1)
			if relative := summary.Find("relative_rmse").Values[1]; relative > 0.9 {
				t.Errorf("GRTS has %v of the error of a random sample on a patterned population", relative)
			}
		})
	}
}

func TestKrigingCoversOnAContinuumUnderItsOwnModel(t *testing.T) {
	reference.Slow(t)
	summary := run(t, open(t, "nc_counties.geojson"), job.Options{
		"mean": "0", "nugget": "1", "psill": "2", "range": "60000", "designs": "grts", "estimators": "kriging", "n": "80", "trials": "400",
	}).Tables[0]
	near(t, summary, 0, "bias", 0)
	near(t, summary, 0, "coverage", 0.95)
}

func TestIndependentValuesHaveTheTypedVariance(t *testing.T) {
	summary := run(t, open(t, "seine_rivers.zip"), job.Options{"mean": "5", "nugget": "9", "designs": "grts", "n": "36", "trials": "500"}).Tables[0]
	near(t, summary, 0, "rmse", 0.5)
}

func TestPilotDataGivesTheREMLVariogram(t *testing.T) {
	options := job.Options{"pilot-var": "yield", "designs": "grts", "n": "20", "trials": "10"}
	own := run(t, open(t, "wheat_sampled.csv"), options)
	files := open(t, "wheat.csv")
	files["pilot-sites"] = open(t, "wheat_sampled.csv")[job.MainInput]
	reference.Match(t, run(t, files, options).Table("model"), own.Table("model"), 1e-12)
	want := reference.CSV(t, reference.Open(t, "expected/wheat_kriging.csv"))
	for _, name := range []string{"nugget", "psill", "range"} {
		reference.Close(t, name, own.Table("model").Find(name).Values[0], want.Find(name).Values[0], 0.05)
	}
}

func TestAdviceNamesTheFewestSites(t *testing.T) {
	// A random sample of wheat has a margin of about 0.9·√(1/n − 1/500): 0.12 at 50, and 0.08 at 100.
	options := job.Options{"var": "yield", "designs": "srs", "n": "50,100,200", "margin": "0.1"}
	result := run(t, open(t, "wheat.csv"), options)
	jobtest.Mentions(t, result.Summary[:1], "±0.1", "sites by simple random sampling")
	reference.Close(t, "sites for the target", result.Table("advice").Find("n").Values[0], 1/(0.01/0.81+0.002), 0.05)

	options["margin"], options["n"] = "1%", "25,50"
	result = run(t, open(t, "wheat.csv"), options)
	jobtest.Mentions(t, result.Summary, "None of these honestly reaches ±0.0395", "extrapolation")
	reference.Close(t, "sites for 1%", result.Table("advice").Find("n_for_target").Values[0], 1/(0.0395*0.0395/0.81+0.002), 0.05)
}

func TestFailuresAreCountedAndExplained(t *testing.T) {
	// Kriging on a category fails whenever the sample misses one of its two units in 40.
	var file strings.Builder
	file.WriteString("x,y,kind,value\n")
	for i := range 40 {
		fmt.Fprintf(&file, "%d,%d,%s,%d\n", 1000+i%8, 1000+i/8, []string{"rare", "usual"}[min(1, i%20)], i*i%11)
	}
	result := run(t, jobtest.Text("rare.csv", file.String()), job.Options{
		"var": "value", "designs": "srs", "estimators": "kriging", "covariates": "kind", "n": "10", "trials": "400",
	})
	const chance = 30.0 * 29 / (40 * 39)
	if got := result.Table("failures").Find("failures").Values[0]; math.Abs(got-400*chance) > 4*math.Sqrt(400*chance*(1-chance)) {
		t.Errorf("%v failures, want about %v", got, 400*chance)
	}
	jobtest.Mentions(t, result.Warnings, "of 400 trials", `category "rare"`)
	jobtest.Mentions(t, result.Summary, "None of these has honest intervals")
}

func TestClassesAndCensuses(t *testing.T) {
	files := jobtest.Text("six.csv", "x,y,state\n501,501,good\n502,501,poor\n503,501,good\n501,502,good\n502,502,poor\n503,502,good\n")
	result := run(t, files, job.Options{"var": "state", "class": "poor", "designs": "srs", "n": "2,6", "trials": "2000"})
	near(t, result.Tables[0], 0, "rmse", math.Sqrt(2.0/9/2*4/5))
	if rmse, coverage := result.Tables[0].Find("rmse").Values[1], result.Tables[0].Find("coverage").Values[1]; rmse > 1e-12 || coverage != 1 {
		t.Errorf("a census has RMSE %v and coverage %v", rmse, coverage)
	}
	jobtest.Mentions(t, result.Summary, "percentage points")
	jobtest.Refused(t, Commands(), "compare", files, job.Options{"var": "state"}, "row 2", `"good" and "poor"`)
	jobtest.Refused(t, Commands(), "compare", files, job.Options{"var": "state", "class": "fair"}, `"fair"`)
}

func TestResultsDoNotDependOnWorkersOrOnOtherRows(t *testing.T) {
	for _, command := range Commands() {
		call := job.Call{Command: "compare", Options: job.Options{"seed": "7", "trials": "6", "n": "20,30", "estimators": "auto,kriging"}}
		if command.Study == "" {
			call.Files = open(t, "wheat.csv")
		}
		results := func(workers int) *frame.Frame {
			result, err := command.Run(call, workers, nil)
			if err != nil {
				t.Fatal(err)
			}
			return result.Tables[0]
		}
		one := results(1)
		reference.Match(t, results(3), one, 0)
		call.Options["n"] = "30"
		reference.Match(t, results(1), one.Take(one.Find("n").Categories().Groups()[1]), 0)
	}
}

func TestChartsCanFillInFromAnyFinishedParts(t *testing.T) {
	call := job.Call{Command: "compare", Files: open(t, "wheat.csv"), Options: job.Options{"seed": "1", "trials": "40", "var": "yield"}}
	work, err := Commands()[0].Prepare(call, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	parts := make([][]float64, work.Parts())
	for _, want := range []float64{0, 40 / float64(len(parts))} {
		result, err := work.Merge(parts)
		if err != nil || result.Tables[0].Find("trials").Values[0] != want {
			t.Fatalf("want %v trials: %v", want, err)
		}
		if parts[3], err = work.RunPart(3); err != nil {
			t.Fatal(err)
		}
	}
}

func TestBadSettingsNameTheirControl(t *testing.T) {
	for _, c := range []struct {
		file, flag, phrase string
		options            job.Options
	}{
		{"wheat_sampled.csv", "var", "pilot", job.Options{"var": "yield"}},
		{"wheat.csv", "var", "no column", job.Options{"var": "barley"}},
		{"wheat.csv", "n", "at most 500", job.Options{"n": "501"}},
		{"wheat.csv", "n", "nothing", job.Options{"n": ","}},
		{"wheat.csv", "designs", "grts", job.Options{"designs": "quota"}},
		{"wheat.csv", "margin", "positive", job.Options{"margin": "-1"}},
		{"wheat.csv", "margin", "mean is 0", job.Options{"margin": "5%", "mean": "0"}},
		{"wheat.csv", "mean", "0.3", job.Options{"mean": "30", "family": "binary"}},
		{"wheat.csv", "mean", "too small", job.Options{"mean": "0.001", "psill": "1e9", "family": "lognormal"}},
		{"wheat.csv", "psill", "both 0", job.Options{"nugget": "0"}},
		{"wheat.csv", "range", "positive", job.Options{"range": "0"}},
		{"wheat.csv", "family", "not a count", job.Options{"pilot-var": "yield", "family": "counts"}},
		{"wheat_sampled.csv", "trend-column", "missing", job.Options{"trend": "column", "trend-column": "yield"}},
		{"wheat.csv", "trials", "at most 92,592", job.Options{"trials": "100000", "estimators": "auto,srs,local"}},
		{"wheat.csv", "cycles", "sample sizes", job.Options{"designs": "rss", "rank-by": "yield", "cycles": "3"}},
		{"wheat.csv", "estimators", "suits", job.Options{"estimators": "ranked-set"}},
	} {
		options := job.Options{"trials": "2"}
		maps.Copy(options, c.options)
		if blamed := jobtest.Refused(t, Commands(), "compare", open(t, c.file), options, c.phrase); blamed != c.flag {
			t.Errorf("%v is blamed on %q, want %q", c.options, blamed, c.flag)
		}
	}
}

func estimators() []job.Choice {
	fields := Commands()[0].Fields()
	return fields[slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "estimators" })].Choices
}
