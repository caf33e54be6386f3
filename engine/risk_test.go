package engine_test

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// lakeRisks follows the lakes' example from its draw to its risks. The lakes lie 12° further east, as in projects of
// release 1.1.0, so this also shows that those still get their results.
func lakeRisks(t *testing.T, seed int) *job.Result {
	lakes, _ := examples.Find("lakes")
	settings := func(command string) job.Options { return job.Options(lakes.Settings[command]) }
	reading, err := formats.Read(lakes.File, lakes.Data(), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	listed := frame.New("", reading.Frame.Columns...)
	floats.AddConst(12, listed.Find("lon").Values)
	files := jobtest.Files{job.MainInput: jobtest.Written(t, lakes.File, listed)}
	sites := jobtest.Run(t, engine.Commands(), "draw", files, settings("draw").With(job.Options{"seed": strconv.Itoa(seed)})).Tables[0]
	results, err := lakes.Results(sites)
	if err != nil {
		t.Fatal(err)
	}
	files = jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", sites), "results": jobtest.Written(t, "results.csv", results)}
	survey := jobtest.Run(t, engine.Commands(), "join", files, nil).Tables[0]
	return runOn(t, "risk", runOn(t, "adjust", survey, settings("adjust")).Tables[0], settings("risk"))
}

// In this sample 14 of 16 lakes with poor nutrients are in poor condition, and none of the 25 with good nutrients.
func TestARiskWithNoRatioIsToldAsADifference(t *testing.T) {
	result := lakeRisks(t, 549)
	if ratio := result.Table("relrisk").Find("Estimate").Values[0]; !math.IsNaN(ratio) {
		t.Fatalf("the sample has a relative risk, %v", ratio)
	}
	jobtest.Message(t, result, "no-poor-response")
	found := result.Findings[0]
	if found.Kind != "risk-difference" || found.Stressor != "nutrients" || !*found.Clear {
		t.Fatalf("the result leads with %+v", found)
	}
	t.Log(result.Summary[0])
	table := result.Table("diffrisk")
	reference.Close(t, "difference", *found.Estimate, 100*table.Find("Estimate_StressPoor").Values[0], 1e-12)
	reference.Close(t, "lower bound", *found.Lower, 100*table.Find("LCB95Pct").Values[0], 1e-12)
	jobtest.Mentions(t, result.Summary[:1], "where nutrients was poor", "against 0%", "a higher risk")
}

func TestEitherSideOfARiskMayHaveNoPoorResponse(t *testing.T) {
	// Each case gives the poor responses among 20 sites where the stressor is poor, and 20 where it is good.
	for cases, phrase := range map[[2]int]string{
		{12, 0}: "a higher risk",
		{0, 12}: "a lower risk",
		{1, 0}:  "no clear difference",
		{0, 1}:  "no clear difference",
	} {
		var sites frame.Builder
		for side, stressor := range []string{"Poor", "Good"} {
			for k := range 20 {
				response := map[bool]string{true: "Poor", false: "Good"}[k < cases[side]]
				sites.Row(frame.Number("wgt", 50), frame.Text("fish", response), frame.Text("silt", stressor))
			}
		}
		result := runOn(t, "risk", sites.Frame("sites"), job.Options{"var": "fish", "stressor": "silt", "design": "srs"})
		jobtest.Mentions(t, result.Summary[:1], phrase)
		reference.Close(t, "difference", *result.Findings[0].Estimate, 5*float64(cases[0]-cases[1]), 1e-12)
	}
}
