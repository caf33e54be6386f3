package engine_test

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// The simulated lakes have equal weights, so these tests take other columns as weights. testdata/README.md has
// the settings of the peers' results.

func recordedPath(t *testing.T, name string) string {
	return filepath.Join(reference.Root(t), "testdata", "spsurvey", name+".csv")
}

func recorded(t *testing.T, name string) *frame.Frame { return reference.CSV(t, recordedPath(t, name)) }

func laterLakes(t *testing.T) *frame.Frame {
	lakes := reference.CSV(t, filepath.Join(reference.Root(t), "testdata", "simulated_lake_surveys.csv"))
	return lakes.Take(lakes.Find("year").Categories().Groups()[1])
}

func runOn(t *testing.T, command string, table *frame.Frame, options job.Options) *job.Result {
	t.Helper()
	files := jobtest.Files{job.MainInput: jobtest.Written(t, "table.csv", table)}
	return jobtest.Run(t, engine.Commands(), command, files, options)
}

func everyNth(rows, n int) (chosen []int) {
	for row := 0; row < rows; row += n {
		chosen = append(chosen, row)
	}
	return chosen
}

var byLakeArea = job.Options{"weight": "area_ha", "variance": "local", "x": "lon", "y": "lat", "crs": "none"}

func TestSubpopulationsOfUnequalWeightMatchSpsurvey(t *testing.T) {
	result := runOn(t, "estimate", laterLakes(t), byLakeArea.With(job.Options{"var": "phosphorus,condition", "by": "region"}))
	for _, name := range []string{"mean", "total", "cat", "pct", "cdftest"} {
		reference.Match(t, result.Table(name), recorded(t, "by_region_"+name), 1e-6)
	}
	cdf := result.Table("cdf")
	reference.Match(t, cdf.Take(everyNth(cdf.Len(), 10)), recorded(t, "by_region_cdf"), 1e-6)
}

func TestChangeWithOtherWeightsEachYearMatchesSpsurvey(t *testing.T) {
	matchSpsurvey(t, "change", lakeSurveys(t), job.Options{"var": "phosphorus,condition", "survey": "year", "weight": "clarity"},
		map[string]string{"mean": "unequal_change_mean", "cat": "unequal_change_cat"})
}

// With a third class spsurvey's nResp and attributable risk are wrong. A note gives its figure for the latter.
func TestRisksOfAStressorWithThreeClassesMatchSpsurvey(t *testing.T) {
	lakes := laterLakes(t)
	response := make([]string, lakes.Len())
	for i := range response {
		response[i] = strings.Replace(lakes.Find("condition").Text(i), "Fair", "Good", 1)
	}
	result := runOn(t, "risk", lakes.With(frame.TextColumn("condition", response)),
		byLakeArea.With(job.Options{"var": "condition", "stressor": "nutrients"}))
	for name, wrong := range map[string][]string{
		"relrisk":  {"nResp"},
		"diffrisk": {"nResp"},
		"attrisk":  {"nResp", "Estimate", "StdError_log", "MarginofError_log", "LCB95Pct", "UCB95Pct"},
	} {
		want := recorded(t, "fair_"+name)
		want.Columns = slices.DeleteFunc(want.Columns, func(c *frame.Column) bool { return slices.Contains(wrong, c.Name) })
		reference.Match(t, result.Table(name), want, 1e-6)
		reference.Close(t, "nResp", result.Table(name).Find("nResp").Values[0], float64(lakes.Len()), 0)
	}
	theirs := recorded(t, "fair_attrisk").Find("Estimate").Values[0]
	jobtest.Mentions(t, result.Notes, strconv.FormatFloat(theirs, 'g', 7, 64))
}

func TestCalibrationOfTheLakesMatchesRsSurvey(t *testing.T) {
	want := recorded(t, "survey_calibration")
	for row, how := range []string{"linear", "raked"} {
		mean := runOn(t, "estimate", laterLakes(t), job.Options{
			"var": "phosphorus", "stratum": "region", "fpc": "Forest=1400,Plains=900,Uplands=700", "variance": "srs",
			"covariates": "region,elevation_m", "known-totals": "3000,Plains=900,Uplands=700,elevation_m=1300000",
			"calibration": how,
		}).Table("mean")
		reference.Close(t, how, mean.Find("Estimate").Values[0], want.Find("mean").Values[row], 1e-6)
		reference.Close(t, how+": its error", mean.Find("StdError").Values[0], want.Find("se").Values[row], 1e-6)
	}
}

func TestSitesThatSpsurveyDrewBringTheirStrata(t *testing.T) {
	files := jobtest.Input(t, recordedPath(t, "stratified_sites"))
	standardError := func(options job.Options) float64 {
		result := jobtest.Run(t, engine.Commands(), "estimate", files, options.With(job.Options{"var": "POP8"}))
		return result.Table("mean").Find("StdError").Values[0]
	}
	own := standardError(job.Options{})
	reference.Close(t, "standard error", own, standardError(job.Options{"stratum": "stratum", "design": "grts"}), 1e-12)
	if own == standardError(job.Options{"stratum": "none", "design": "grts"}) {
		t.Error("the strata make no difference")
	}
}

func TestKrigingWithAClassAsCovariateMatchesThePeers(t *testing.T) {
	tracts := reference.CSV(t, reference.Open(t, "ny_tracts.csv"))
	for row := range tracts.Len() {
		if row%3 != 0 {
			tracts.Find("PCTOWNHOME").Values[row] = math.NaN()
		}
	}
	want := reference.CSV(t, reference.Open(t, "expected/ny_kriging.csv"))
	for row := range want.Len() {
		text := func(name string) string { return want.Find(name).Text(row) }
		number := func(name string) float64 { return want.Find(name).Values[row] }
		options := job.Options{"var": "PCTOWNHOME", "covariates": "zone", "covariance": text("covariance"), "crs": "32618"}
		given := runOn(t, "krige", tracts, options.With(job.Options{"nugget": text("nugget"), "psill": text("psill"), "range": text("range")}))
		reference.Close(t, "total", given.Table("prediction").Find("Estimate").Values[0], number("total"), 1e-6)
		reference.Close(t, "its error", given.Table("prediction").Find("StdError").Values[0], number("total_se"), 1e-6)
		reference.Close(t, "−2 log L", given.Table("fit").Find("minus2loglik").Values[0], number("minus2loglik"), 1e-6)
		for j, field := range strings.Fields(text("beta")) {
			beta, _ := strconv.ParseFloat(field, 64)
			reference.Close(t, "β", given.Table("coefficients").Find("Estimate").Values[j], beta, 1e-6)
		}
		own := runOn(t, "krige", tracts, options).Table("fit").Find("minus2loglik").Values[0]
		if !(own <= number("minus2loglik")+0.01) {
			t.Errorf("%s: own −2 log L = %v, the peer's %v", text("covariance"), own, number("minus2loglik"))
		}
	}
}
