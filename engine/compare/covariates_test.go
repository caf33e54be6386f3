package compare

import (
	"math"
	"strconv"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/reference"
)

// With -chain this is the manual's table. Coverage may be off by 3.5 Monte Carlo errors.
func TestCovariatesGainAndTheirIntervalsCover(t *testing.T) {
	reference.Slow(t)
	trials, sizes := *chainTrials, "50,150"
	if trials == 0 {
		trials, sizes = 300, "50"
	}
	for file, options := range map[string]job.Options{
		"brus/grdKandahar.csv":    {"var": "poppy", "covariates": "agri", "x": "s1", "y": "s2"},
		"brus/grdVoorst.csv":      {"var": "z", "covariates": "stratum", "x": "s1", "y": "s2"},
		"populations/boston.csv":  {"var": "CMEDV", "covariates": "RM,LSTAT"},
		"populations/elect80.csv": {"var": "turnout", "covariates": "college,home,income"},
	} {
		options = options.With(job.Options{"n": sizes, "trials": strconv.Itoa(trials), "designs": "grts", "estimators": "auto,greg"})
		summary := run(t, open(t, file), options).Tables[0]
		cube := run(t, open(t, file), options.With(job.Options{"designs": "cube", "estimators": "auto", "balance-on": options["covariates"], "covariates": ""})).Tables[0]
		for k, n := range cube.Find("n").Values {
			plain := summary.Find("rmse").Values[2*k]
			for name, got := range map[string][2]float64{
				"greg": {summary.Find("rmse").Values[2*k+1], summary.Find("coverage").Values[2*k+1]},
				"cube": {cube.Find("rmse").Values[k], cube.Find("coverage").Values[k]},
			} {
				t.Logf("%s, n = %v, %s: gain %.0f%%, coverage %.3f (without: %.3f)", file, n, name, 100*(1-got[0]/plain), got[1], summary.Find("coverage").Values[2*k])
				// The ratio of two RMSEs has an error of about 1/√trials.
				if slack := 3.5 / math.Sqrt(float64(trials)); got[1] < 0.93-slack*math.Sqrt(0.93*0.07) || got[1] > 0.98+slack*math.Sqrt(0.98*0.02) || got[0] > plain*(1+slack) {
					t.Errorf("%s, n = %v, %s: RMSE %v against %v, coverage %v", file, n, name, got[0], plain, got[1])
				}
			}
		}
	}
}
