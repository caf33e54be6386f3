package compare

import (
	"flag"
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

var whole = flag.Bool("whole", false, "run all 42 published scenarios at 2,000 trials, and log the table")

const (
	publishedTrials = 2000
	// mostErrors bounds a difference in standard errors. Among the 672 comparisons of the whole study,
	// chance alone passes it about once in 25 runs.
	mostErrors = 4
)

// approaches maps a design and estimator to the authors' name for it.
var approaches = map[string]string{"srs srs": "Design IRS", "grts local": "Design GRTS", "srs kriging": "Model IRS", "grts kriging": "Model GRTS"}

// underGRTS has the least and greatest of ours over theirs, rounded outwards, for the figures that
// differ by more than chance because our GRTS spreads better. docs/validation.md has the measurements.
var underGRTS = map[string][2]float64{
	"grts local rmse":    {0.86, 1.065},
	"grts local width":   {0.985, 1.045},
	"grts kriging width": {0.935, 1.025},
}

func studyOptions(options job.Options) job.Options {
	options["seed"], options["estimators"], options["n"], options["trials"] = "1", "srs,local,calibrated,kriging", "50", "250"
	if *whole {
		options["n"], options["trials"] = "50,100,200", strconv.Itoa(publishedTrials)
	}
	return options
}

func TestPublishedSimulatedScenarios(t *testing.T) {
	reference.Slow(t)
	published := reference.CSV(t, reference.Peer(t, "expected/study_simulated.csv"))
	slices := []string{"grid-normal"}
	if *whole {
		slices = []string{"random-normal", "random-lognormal", "grid-normal", "grid-lognormal"}
	}
	for _, slice := range slices {
		t.Run(slice, func(t *testing.T) {
			layout, response, _ := strings.Cut(slice, "-")
			options := studyOptions(job.Options{"study": "dumelle", "layouts": layout, "responses": response})
			ours := jobtest.Run(t, Commands(), "compare", nil, options).Table("summary")
			for i := range ours.Len() {
				dependence := ours.Find("dependence").Text(i)
				agree(t, layout+" "+response+" "+dependence, ours, i, published,
					map[string]string{"gridded": strings.ToUpper(strconv.FormatBool(layout == "grid")), "resptype": response, "psill_ratio": dependence})
			}
		})
	}
}

func TestPublishedLakeScenarios(t *testing.T) {
	published := reference.CSV(t, reference.Peer(t, "expected/study_nla2012.csv"))
	for name, variable := range map[string]string{"zmmi": "MMI_ZOOP_NLA6", "mercury": "TOTALHG_RESULT"} {
		t.Run(name, func(t *testing.T) {
			options := studyOptions(job.Options{"var": "value", "designs": "srs,grts", "x": "x", "y": "y", "crs": "EPSG:5070", "interval": "normal"})
			ours := jobtest.Run(t, Commands(), "compare", jobtest.Input(t, reference.Peer(t, "nla2012_"+name+".csv")), options).Table("summary")
			for i := range ours.Len() {
				agree(t, name, ours, i, published, map[string]string{"var": variable})
			}
		})
	}
}

// agree holds row i of our summary to the authors' row that has the keys. Their standard errors are
// taken to be ours at their number of trials.
func agree(t *testing.T, scenario string, ours *frame.Frame, i int, published *frame.Frame, keys map[string]string) {
	t.Helper()
	text, value := func(name string) string { return ours.Find(name).Text(i) }, func(name string) float64 { return ours.Find(name).Values[i] }
	method := text("design") + " " + text("estimator")
	line := fmt.Sprintf("| %s | %s | %s | %s", scenario, text("n"), method, text("failures"))
	if value("failures") > 0 {
		t.Errorf("%s: trials failed", line)
	}
	keys["n"], keys["approach"] = text("n"), approaches[method]
	for _, figure := range [][2]string{{"bias", "mpbias"}, {"rmse", "rmspe"}, {"coverage", "coverage"}, {"width", "med_ci_len"}} {
		got := value(figure[0])
		if line += fmt.Sprintf(" | %.4g", got); approaches[method] == "" {
			line += " | "
			continue
		}
		want := published.Find(figure[1]).Values[rowWith(t, published, keys)]
		if figure[0] == "bias" {
			want = -want // The authors take the truth less the estimate.
		}
		errors := (got - want) / (value(figure[0]+"_se") * math.Sqrt(1+value("trials")/publishedTrials))
		line += fmt.Sprintf(" | %+.1f", errors)
		band, differs := underGRTS[method+" "+figure[0]]
		if inBand := differs && got >= band[0]*want && got <= band[1]*want; !(math.Abs(errors) <= mostErrors) && !inBand {
			t.Errorf("%s, n = %s, %s: %s is %.4g, %+.1f standard errors from the published figure", scenario, text("n"), method, figure[0], got, errors)
		}
	}
	if *whole {
		t.Logf("%s | %.3f |", line, value("relative_rmse"))
	}
}

func rowWith(t *testing.T, table *frame.Frame, keys map[string]string) int {
	t.Helper()
rows:
	for i := range table.Len() {
		for column, text := range keys {
			if table.Find(column).Text(i) != text {
				continue rows
			}
		}
		return i
	}
	t.Fatalf("%s has no row with %v", table.Name, keys)
	return -1
}
