package sitefile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func checkWeights(t *testing.T, result *job.Result, want ...float64) {
	t.Helper()
	if got := result.Tables[0].Find("wgt").Values; !slices.EqualFunc(got, want, func(a, b float64) bool { return max(a-b, b-a) < 1e-9 }) {
		t.Errorf("the weights are %v, want %v", got, want)
	}
}

func TestReplacementsAreKnownByAnyUsualLabel(t *testing.T) {
	files := inCase(t, "replacement-label/sites.csv")
	result := run(t, "adjust", files, "")
	jobtest.Mentions(t, result.Summary, "a frame of size 60")
	checkWeights(t, result, slices.Repeat([]float64{7.5}, 6)...)
	odd := jobtest.Text("sites.csv", strings.ReplaceAll(string(files[job.MainInput].Data), "OverSample", "Extra"))
	for command, settings := range map[string]string{"adjust": "", "estimate": "var=depth"} {
		jobtest.Refused(t, engine.Commands(), command, odd, options(settings), `row 8, column "siteuse"`, `"Extra"`)
	}
}

func TestOnePanelStandsForTheFrameOnceAdjusted(t *testing.T) {
	files := inCase(t, "one-panel-total/year1.csv")
	jobtest.Mentions(t, run(t, "estimate", files, "var=one").Warnings, "only 33% of the frame (30 of 90)", "adjust the weights")
	result := run(t, "estimate", next(t, run(t, "adjust", files, "otherwise=sampled").Tables[0]), "var=one")
	reference.Close(t, "total", first(result, "total", "Estimate"), 180, 1e-12)

	// Drawn by size, no sum of weights shows what is absent, but the number of planned sites does.
	drawn := run(t, "draw", open(t, "ny_tracts.csv"), "aux=POP8 n=30 revisit=alternating cycle=3 seed=1")
	panel := next(t, drawn.Tables[0].Take([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}))
	jobtest.Mentions(t, run(t, "estimate", panel, "var=POP8").Warnings, "only 33% of the frame")
	checkWeights(t, run(t, "adjust", panel, "otherwise=sampled"), drawn.Table("visits").Find("wgt").Values[:10]...)
}

func TestNonResponseStaysWithinACategory(t *testing.T) {
	checkWeights(t, run(t, "adjust", inCase(t, "nonresponse-crosses-category/sites.csv"), "category=basin sizes=east=100,west=100"), 25, 25, 25, 25, 50, 50)
}

func TestAnUnvisitedCategoryIsLeftOutAndNamed(t *testing.T) {
	result := run(t, "adjust", inCase(t, "dropped-category/sites.csv"), "")
	checkWeights(t, result, slices.Repeat([]float64{10}, 6)...)
	jobtest.Mentions(t, result.Warnings, `No site of "marsh" has been evaluated`, "of size 30")
}

func TestResultsDoNotReplaceRanks(t *testing.T) {
	files := inCase(t, "rank-column/sites.csv")
	files["results"] = caseFile(t, "rank-column/results.csv")
	result := run(t, "estimate", next(t, run(t, "join", files, "").Tables[0]), "var=v")
	reference.Close(t, "standard error", first(result, "mean", "StdError"), 191, 0.003)
}

func TestRateAndEstimateCountTheSameRows(t *testing.T) {
	files := inCase(t, "rate-and-estimate/sites.csv")
	reference.Close(t, "estimate", first(run(t, "estimate", files, "var=cases"), "mean", "Estimate"), 1.0/3, 1e-12)
	rate := run(t, "rate", files, "cases=cases")
	reference.Close(t, "rate", first(rate, "overall", "Estimate")/first(rate, "overall", "Per"), 1.0/3, 1e-12)
}

func TestSampleSizesComeFromAColumn(t *testing.T) {
	result := run(t, "draw", inCase(t, "n-from-column/stands.csv"), "crs=32618 stratum=id n-column=npts seed=1")
	if got := result.Table("strata").Find("base").Values; !slices.Equal(got, []float64{0, 1, 2, 3, 0, 1, 2, 3}) {
		t.Errorf("the strata have %v sites", got)
	}
	jobtest.Mentions(t, result.Notes, `"p0" and "p4"`)
	jobtest.Mentions(t, run(t, "estimate", next(t, result.Tables[0]), "var=npts crs=32618").Warnings, "No site stands for 16% of the frame")
}

func TestSpsurveysSitesBringTheirStrata(t *testing.T) {
	files := jobtest.Input(t, reference.Peer(t, "spsurvey_stratified_sites.csv"))
	own, told := run(t, "estimate", files, "var=ELEV"), run(t, "estimate", files, "var=ELEV stratum=stratum design=grts")
	reference.Close(t, "standard error", first(own, "mean", "StdError"), first(told, "mean", "StdError"), 1e-12)
	jobtest.Message(t, own, "design-not-stated")
	if strings.Contains(fmt.Sprint(told.Warnings), "does not say") {
		t.Errorf("the design was stated: %q", told.Warnings)
	}
}
