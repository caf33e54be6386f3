package estimates_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func meaningCase(t *testing.T, name string) jobtest.Files {
	return jobtest.Input(t, filepath.Join(reference.Root(t), "testdata/cases", name))
}

// rowsWith keeps the rows that have the given text in each column, as "Survey", "2019", "Category", "Poor".
func rowsWith(table *frame.Frame, pairs ...string) *frame.Frame {
	for pair := range slices.Chunk(pairs, 2) {
		var rows []int
		for i := range table.Len() {
			if table.Find(pair[0]).Text(i) == pair[1] {
				rows = append(rows, i)
			}
		}
		table = table.Take(rows)
	}
	return table
}

func hasTotal(result *job.Result) bool {
	return slices.ContainsFunc(result.Findings, func(f say.Finding) bool { return f.Kind == say.Total })
}

func wantQuestion(t *testing.T, result *job.Result, id string, fixes ...string) {
	t.Helper()
	question := jobtest.Message(t, result, id)
	if !question.Question || len(result.Findings)+len(result.Summary) > 0 || result.Tables[0].Len() == 0 {
		t.Errorf("a question keeps the tables and nothing else: %+v, %q", question, result.Summary)
	}
	if got := fmt.Sprint(question.Text.Fixes()); got != fmt.Sprint(fixes) {
		t.Errorf("the answers are %s, want %s", got, fixes)
	}
}

func TestTwoYearsInOneFile(t *testing.T) {
	ponds := meaningCase(t, "two-years-one-file/survey.csv")
	asked := run(t, ponds, job.Options{"var": "COND"})
	wantQuestion(t, asked, "surveys-may-be-pooled", "--survey=YEAR", "--survey=none")
	pooled := run(t, ponds, job.Options{"var": "COND", "survey": "none"})
	reference.Match(t, asked.Table("cat"), pooled.Table("cat"), 0)
	if len(pooled.Summary) == 0 {
		t.Error("an answered question still holds back the sentences")
	}
	result := run(t, ponds, job.Options{"var": "COND", "survey": "YEAR", "by": "REGION"})
	for key, want := range map[[2]string]float64{
		{"2019", "All Sites"}: 240, {"2024", "All Sites"}: 340, {"2019", "east"}: 40, {"2024", "east"}: 80,
	} {
		row := rowsWith(result.Table("cat"), "Survey", key[0], "Subpopulation", key[1], "Category", "Poor")
		reference.Close(t, fmt.Sprint(key), row.Find("Estimate.U").Values[0], want, 1e-12)
	}
	if result.Findings[0].Survey != "2024" {
		t.Errorf("the first finding is of %q", result.Findings[0].Survey)
	}
}

func TestNationalSurveyByCycle(t *testing.T) {
	path := reference.Peer(t, "nrsa_epa7.csv")
	rivers := jobtest.Input(t, path)
	wantQuestion(t, run(t, rivers, job.Options{"var": "PHOS_COND"}), "surveys-may-be-pooled",
		"--survey=YEAR", "--survey=none")
	result := run(t, rivers, job.Options{"var": "PHOS_COND", "survey": "YEAR", "by": "STATE,ECOREGION", "cross": "true"})
	crossed := rowsWith(result.Table("cat"), "Type", "STATE × ECOREGION", "Category", "Poor")
	want := map[string]float64{}
	poor := rowsWith(reference.CSV(t, path), "PHOS_COND", "Poor")
	for i, weight := range poor.Find("WEIGHT").Values {
		want[poor.Find("YEAR").Text(i)+poor.Find("STATE").Text(i)+" × "+poor.Find("ECOREGION").Text(i)] += weight
	}
	if crossed.Len() < len(want) {
		t.Fatalf("%d rows for %d combinations", crossed.Len(), len(want))
	}
	for i, extent := range crossed.Find("Estimate.U").Values {
		key := crossed.Find("Survey").Text(i) + crossed.Find("Subpopulation").Text(i)
		reference.Close(t, key, extent, want[key], 1e-9)
	}
}

func TestCrossedSubpopulations(t *testing.T) {
	totals := run(t, edited(), job.Options{"var": "depth", "by": "zone,kind", "cross": "true"}).Table("total")
	sums := map[string]float64{"east × pond": 110, "east × lake": 40, "west × lake": 220, "west": 240}
	for name, want := range sums {
		reference.Close(t, name, rowsWith(totals, "Subpopulation", name).Find("Estimate").Values[0], want, 1e-12)
	}
}

func TestAmountsPerHectare(t *testing.T) {
	farm := meaningCase(t, "per-hectare/sites.csv")
	unknown := run(t, farm, job.Options{"var": "soc_t_ha"})
	offered := jobtest.Message(t, unknown, "unit-suggested").Text.Fixes()[0]
	if hasTotal(unknown) || unknown.Table("total").Find("Unit") != nil || len(unknown.Summary) == 0 {
		t.Errorf("without a unit: %q", unknown.Summary)
	}
	result := run(t, farm, job.Options{"var": "soc_t_ha", offered.Flag: *offered.Value})
	reference.Close(t, "total", value(result, "total", "Estimate"), 6212.5, 1e-12)
	units := result.Table("total").Find("Unit").Text(0) + " " + result.Table("mean").Find("Unit").Text(0)
	if units != "t t/ha" || !hasTotal(result) {
		t.Errorf("the units are %s, in %q", units, result.Summary)
	}
	for _, level := range []string{"mg/kg", "cm", "t/km"} {
		result := run(t, farm, job.Options{"var": "soc_t_ha", "units": "soc_t_ha=" + level})
		if hasTotal(result) || !result.Table("total").Find("Unit").IsMissing(0) {
			t.Errorf("%s has a total: %q", level, result.Summary)
		}
	}
	contradicted := run(t, farm, job.Options{"var": "soc_t_ha", "units": "soc_t_ha=t/ha", "wgt-units": "ha"})
	jobtest.Message(t, contradicted, "weight-unit-stated")
	reference.Close(t, "the file's own unit", value(contradicted, "total", "Estimate"), 6212.5, 1e-12)
	scaled := run(t, farm,
		job.Options{"var": "soc_t_ha", "units": "soc_t_ha=t/ha", "known-totals": "100", "wgt-units": "ha"})
	reference.Close(t, "scaled to hectares", value(scaled, "total", "Estimate"), 6212.5, 1e-12)
}

func TestUnitOfWeightsIsAskedFor(t *testing.T) {
	result := run(t, edited(), job.Options{"var": "depth", "units": "depth=kg/km"})
	fix := jobtest.Message(t, result, "weight-unit-unknown").Text.Fixes()[0]
	if hasTotal(result) || fmt.Sprint(fix.Choices) != "[m km mi]" || len(result.Summary) == 0 {
		t.Errorf("%v, %q", fix.Choices, result.Summary)
	}
	// The weights count lakes, and the size weight makes them hectares: Σ weight × area × depth is 630.
	sized := run(t, edited(),
		job.Options{"var": "depth", "units": "depth=kg/m2,area=ha", "wgt-units": "units", "size-weight": "area"})
	reference.Close(t, "by area", value(sized, "total", "Estimate"), 630e4, 1e-12)
}

func TestListOfAllUnits(t *testing.T) {
	units := meaningCase(t, "unsampled-rows/units.csv")
	for _, size := range []string{"200", ""} {
		result := run(t, units, job.Options{"var": "count", "fpc": size})
		reference.Close(t, "total", value(result, "total", "Estimate"), 770, 1e-12)
		reference.Close(t, "standard error", value(result, "mean", "StdError"), 0.357, 2e-3)
		if fixes := jobtest.Message(t, result, "all-units-listed").Text.Fixes(); fixes[0].Command != "krige" {
			t.Errorf("the fixes are %v", fixes)
		}
		if len(say.Questions(result.Messages)) > 0 {
			t.Errorf("a simple random sample is questioned: %q", result.Warnings)
		}
	}
}

// The expected values are Cochran's formulas for a stratified random sample.
func TestMooseAreAStratifiedSampleOfAllUnits(t *testing.T) {
	path := reference.Peer(t, "alaska_moose.csv")
	wantQuestion(t, run(t, jobtest.Input(t, path), job.Options{"var": "total"}), "units-sampled-unevenly",
		"--stratum=strat", "--stratum=none")
	var total, variance float64
	for _, stratum := range []string{"L", "M"} {
		counts := rowsWith(reference.CSV(t, path), "strat", stratum).Find("total").Values
		size := float64(len(counts))
		counts = slices.DeleteFunc(counts, math.IsNaN)
		mean, spread := stat.MeanVariance(counts, nil)
		total += size * mean
		variance += size * (size - float64(len(counts))) * spread / float64(len(counts))
	}
	result := run(t, jobtest.Input(t, path), job.Options{"var": "total", "stratum": "strat"})
	reference.Close(t, "total", value(result, "total", "Estimate"), total, 1e-9)
	reference.Close(t, "standard error", value(result, "total", "StdError"), math.Sqrt(variance), 1e-9)
}

func TestUnknownDesignGetsTheCautiousVariance(t *testing.T) {
	stdError := func(files jobtest.Files, variance string) float64 {
		return value(run(t, files, job.Options{"var": "depth", "variance": variance}), "mean", "StdError")
	}
	if stdError(edited(), "calibrated") == stdError(edited(), "srs-calibrated") {
		t.Fatal("the survey does not tell the variances apart")
	}
	reference.Close(t, "unknown", stdError(edited(), "auto"), stdError(edited(), "srs-calibrated"), 0)
	spsurvey := edited("state\n", "state,siteuse,caty\n", "good\n", "good,Base,None\n", "poor\n", "poor,Base,None\n")
	reference.Close(t, "spsurvey's", stdError(spsurvey, "auto"), stdError(spsurvey, "calibrated"), 0)
}

// randomSurvey has weights in hectares and values in t/ha, divided by the given factors.
func randomSurvey(trial int, year int, perWeight, perValue float64) string {
	r := rng.New(uint64(year), "described", trial)
	text := ""
	for i := range 12 + r.IntN(30) {
		text += fmt.Sprintf("%d-%d,%d,%v,%v,%v,%s,%v,%s\n", year, i, year, (1+9*r.Float64())/perWeight,
			1000+5000*r.Float64(), 1000+5000*r.Float64(), []string{"n", "s"}[i%2],
			math.Exp(r.NormFloat64())/perValue, []string{"good", "poor", "poor"}[(i+r.IntN(2))%3])
	}
	return text
}

const randomHeadings = "siteID,year,wgt,x,y,zone,mass,state\n"

func randomOptions(trial int) job.Options {
	r := rng.New(1, "options", trial)
	return job.Options{"var": "mass,state", "design": pick(r, "", "grts", "srs"), "stratum": pick(r, "", "zone"),
		"by": pick(r, "", "zone"), "variance": pick(r, "auto", "auto", "srs"),
		"units": "mass=t/ha", "wgt-units": "ha"}
}

func TestChangingUnitsLeavesTotalsUnchanged(t *testing.T) {
	areas := map[string]float64{"m2": 1e-4, "km2": 100, "acres": 0.40468564224, "mi2": 258.9988110336}
	densities := map[string]float64{"t/km2": 0.01, "t/100 m2": 100, "t per acre": unit.Hectare / unit.Acre}
	for trial := range 40 {
		r := rng.New(1, "units", trial)
		area := pick(r, "m2", "km2", "acres", "mi2")
		density := pick(r, "t/km2", "t/100 m2", "t per acre")
		options := randomOptions(trial)
		want := run(t, jobtest.Text("a.csv", randomHeadings+randomSurvey(trial, 2020, 1, 1)), options)
		got := run(t, jobtest.Text("b.csv", randomHeadings+randomSurvey(trial, 2020, areas[area], densities[density])),
			options.With(job.Options{"units": "mass=" + density, "wgt-units": area}))
		reference.Match(t, got.Table("total"), want.Table("total"), 1e-8)
		for _, column := range []string{"Estimate.P", "LCB95Pct.P"} {
			reference.Close(t, column, value(got, "cat", column), value(want, "cat", column), 1e-8)
		}
	}
}

func TestAnotherYearLeavesASurveyUnchanged(t *testing.T) {
	for trial := range 40 {
		options := randomOptions(trial)
		own := randomSurvey(trial, 2020, 1, 1)
		want := run(t, jobtest.Text("a.csv", randomHeadings+own), options)
		both := randomSurvey(trial, 2025, 1, 1) + own + randomSurvey(trial, 2015, 1, 1)
		got := run(t, jobtest.Text("b.csv", randomHeadings+both), options.With(job.Options{"survey": "year"}))
		if len(say.Questions(want.Messages)) > 0 {
			t.Errorf("a plain survey is questioned: %q", want.Warnings)
		}
		for _, name := range []string{"mean", "total", "cat", "cdf", "pct", "missing"} {
			part := rowsWith(got.Table(name), "Survey", "2020")
			part.Columns = part.Columns[1:]
			reference.Match(t, part, want.Table(name), 1e-12)
		}
	}
}

func TestGainOfARatioEstimatorIsInTheTotalsUnit(t *testing.T) {
	result := run(t, edited(), job.Options{"var": "depth", "covariates": "area", "known-totals": "area=170",
		"calibration": "ratio", "units": "depth=kg/m2", "wgt-units": "ha"})
	// The design's totals are 390 for depth and 160 for area.
	reference.Close(t, "total", value(result, "total", "Estimate"), 390e4*170/160, 1e-9)
	reference.Close(t, "gain", value(result, "gain", "Estimate"), 390e4*170/160, 1e-9)
}
