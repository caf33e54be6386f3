package engine_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// These hold change, risk and the tests of CDFs to spsurvey 5.5.1 on the simulated lakes, and so need
// none of the peers' data. testdata/README.md has the settings.

func lakeSurveys(t *testing.T) string {
	return string(reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", "simulated_lake_surveys.csv")))
}

func laterSurvey(t *testing.T) string {
	lines := slices.Collect(strings.Lines(lakeSurveys(t)))
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, ",2017,") }), "")
}

// matchSpsurvey runs a command, and holds each table to the file that it maps to.
func matchSpsurvey(t *testing.T, command, lakes string, options job.Options, files map[string]string) {
	t.Helper()
	options = options.With(job.Options{"variance": "local", "x": "lon", "y": "lat", "crs": "none"})
	result := jobtest.Run(t, engine.Commands(), command, jobtest.Text("lakes.csv", lakes), options)
	for table, file := range files {
		reference.Match(t, result.Table(table), reference.CSV(t, filepath.Join(reference.Root(t), "testdata", "spsurvey", file+".csv")), 1e-6)
	}
}

func TestChangeOfTheSimulatedLakesMatchesSpsurvey(t *testing.T) {
	matchSpsurvey(t, "change", lakeSurveys(t), job.Options{"var": "phosphorus,condition", "survey": "year", "by": "region"},
		map[string]string{"mean": "change_mean", "cat": "change_cat"})
}

// Fair counts as Good, since spsurvey's attributable risk is right only with two classes.
func TestRisksOfTheSimulatedLakesMatchSpsurvey(t *testing.T) {
	matchSpsurvey(t, "risk", strings.ReplaceAll(laterSurvey(t), "Fair", "Good"),
		job.Options{"var": "condition", "stressor": "nutrients", "by": "owner"},
		map[string]string{"relrisk": "relrisk", "attrisk": "attrisk", "diffrisk": "diffrisk"})
}

func TestCDFTestsOfTheSimulatedLakesMatchSpsurvey(t *testing.T) {
	for _, test := range []string{"adjWald", "Wald", "RaoScott_First", "RaoScott_Second"} {
		matchSpsurvey(t, "estimate", laterSurvey(t), job.Options{"var": "phosphorus,clarity", "by": "region", "statistics": "cdftest", "test": test},
			map[string]string{"cdftest": "cdftest_" + test})
	}
}
