package compare

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/compute/simulate"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var krigingTrials = flag.Int("kriging", 0, "run kriging's calibrated interval in every scenario, with this many trials")

func krigingOptions(sizes string, options job.Options) job.Options {
	options["seed"], options["estimators"], options["n"], options["trials"] = "1", "kriging", "50", "400"
	if *krigingTrials > 0 {
		options["n"], options["trials"] = sizes, strconv.Itoa(*krigingTrials)
	}
	return options
}

// covers logs a scenario, and holds it to the least coverage, less three standard errors.
func covers(t *testing.T, scenario string, trials, coverage, width, least float64) {
	t.Helper()
	t.Logf("| %s | %.4f | %.4g |", scenario, coverage, width)
	if !(coverage >= least-3*math.Sqrt(least*(1-least)/trials)) {
		t.Errorf("%s: coverage is %v", scenario, coverage)
	}
}

func summaryCovers(t *testing.T, name string, summary *frame.Frame, least float64) {
	t.Helper()
	for i := range summary.Len() {
		value := func(column string) float64 { return summary.Find(column).Values[i] }
		if covers(t, fmt.Sprint(name, " ", value("n")), value("trials"), value("coverage"), value("width"), least); value("failures") > 0 {
			t.Errorf("%s: %v trials failed", name, value("failures"))
		}
	}
}

func TestCalibratedKrigingCoversInTheStudy(t *testing.T) {
	reference.Slow(t)
	study := compare.Dumelle{Level: 0.95, Seed: 1, Calibrated: true}
	sizes, trials := []int{50}, 400
	study.Scenarios = []compare.Scenario{{Gridded: true, Family: simulate.Lognormal}}
	if *krigingTrials > 0 {
		sizes, trials, study.Scenarios = []int{50, 100, 200}, *krigingTrials, nil
		for k := range 12 {
			family := []simulate.Family{simulate.Normal, simulate.Lognormal}[k/3%2]
			study.Scenarios = append(study.Scenarios, compare.Scenario{Gridded: k >= 6, Family: family, Dependence: []float64{0, 0.5, 0.9}[k%3]})
		}
	}
	for _, n := range sizes {
		study.Arms = append(study.Arms, compare.Arm{Design: "grts", N: n, Estimators: []string{compare.Kriging}})
	}
	var record compare.Record
	for trial := range trials {
		var err error
		if record, err = study.Trial(record, trial); err != nil {
			t.Fatal(err)
		}
	}
	cells := len(study.Scenarios) * len(sizes)
	for cell := range cells {
		outcomes, _ := compare.Cell([][]float64{record}, cells, cell)
		coverage, widths := 0.0, make([]float64, trials)
		for k, o := range outcomes {
			coverage, widths[k] = coverage+o.Covered/float64(trials), o.Width
		}
		slices.Sort(widths)
		covers(t, fmt.Sprint(study.Scenarios[cell/len(sizes)], sizes[cell%len(sizes)]), float64(trials), coverage, widths[trials/2], 0.93)
	}
}

func TestCalibratedKrigingCoversOnTheLakes(t *testing.T) {
	reference.Slow(t)
	for _, name := range []string{"zmmi", "mercury"} {
		options := krigingOptions("50,100,200", job.Options{"var": "value", "designs": "grts", "x": "x", "y": "y", "crs": "EPSG:5070"})
		files := jobtest.Input(t, reference.Peer(t, "nla2012_"+name+".csv"))
		summaryCovers(t, name, jobtest.Run(t, Commands(), "compare", files, options).Table("summary"), 0.93)
	}
}

func TestCalibratedKrigingCoversOnWholePopulations(t *testing.T) {
	reference.Slow(t)
	populations := []string{"populations/boston.csv x y ZN CRIM"}
	if *krigingTrials > 0 {
		populations = []string{populations[0] + " CMEDV NOX LSTAT RM", "populations/elect80.csv x y turnout college home income", "brus/grdVoorst.csv s1 s2 z"}
	}
	for _, population := range populations {
		names := strings.Fields(population)
		for _, variable := range names[3:] {
			options := krigingOptions("50", job.Options{"var": variable, "designs": "grts", "x": names[1], "y": names[2], "crs": "none"})
			summaryCovers(t, variable, jobtest.Run(t, Commands(), "compare", jobtest.Input(t, reference.Open(t, names[0])), options).Table("summary"), 0.925)
		}
	}
}
