package estimates_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

const small = `siteID,wgt,x,y,zone,kind,area,depth,state
a,10,1000,1000,east,pond,1,2,good
b,10,2000,1500,east,lake,2,4,good
c,10,3500,1200,east,pond,1,9,poor
d,20,1200,4000,west,pond,3,1,good
e,20,2600,4100,west,lake,1,3,poor
f,20,3900,4700,west,lake,2,8,good
`

func edited(pairs ...string) jobtest.Files {
	return jobtest.Text("survey.csv", strings.NewReplacer(pairs...).Replace(small))
}

func TestBadInputNamesItsCause(t *testing.T) {
	for _, c := range []struct {
		files   jobtest.Files
		options job.Options
		phrases []string
	}{
		{edited(), job.Options{"var": "deep"}, []string{`no column "deep"`}},
		{edited("c,10", "c,0"), nil, []string{"survey.csv, row 4", `"wgt"`, "weight is zero"}},
		{edited("c,10", "c,"), nil, []string{"row 4", "weight is missing"}},
		{edited("c,10", "c,-1"), nil, []string{"weight is negative"}},
		{edited("wgt", "other"), nil, []string{"no column of weights"}},
		{edited("1,9,poor", "1,deep,poor"), nil, []string{"row 4", `"deep" is not a number`}},
		{edited("3500,1200", ","), job.Options{"design": "grts"}, []string{"row 4", "no coordinates"}},
		{edited("1200,east", "1200,"), job.Options{"stratum": "zone"}, []string{"row 4", "stratum is missing"}},
		{edited(), job.Options{"stratum": "zone", "fpc": "east=30,west=60,north=9"}, []string{`stratum "north" is empty`}},
		{edited(), job.Options{"stratum": "zone", "fpc": "east=30"}, []string{`"west" has no size`}},
		{edited(), job.Options{"stratum": "zone", "fpc": "east=2,west=60"}, []string{"3 units were sampled from a population of only 2"}},
		{edited(), job.Options{"fpc": "1,200"}, []string{"thousands separators"}},
		{edited(), job.Options{"post-stratum": "kind"}, []string{`"lake" has no size`}},
		{edited(), job.Options{"cluster": "zone", "weight1": "area"}, []string{"row 3", "same cluster"}},
		{edited(), job.Options{"population-size": "north=4"}, []string{"exactly one subpopulation"}},
		{edited(",x,y,", ",p,q,"), job.Options{"variance": "local"}, []string{"coordinates"}},
	} {
		options := job.Options{"var": "depth"}
		for flag, value := range c.options {
			options[flag] = value
		}
		jobtest.Refused(t, estimates.Commands(), "estimate", c.files, options, c.phrases...)
	}
}

func TestKnownSizes(t *testing.T) {
	result := run(t, edited(), job.Options{"var": "depth", "variance": "srs", "stratum": "zone", "fpc": "east=30,west=90"})
	// Both strata's depths have a variance of 13.
	se := math.Sqrt(30*30*(1-3.0/30)*13/3 + 60*60*(1-3.0/90)*13/3)
	reference.Close(t, "corrected standard error", value(result, "total", "StdError"), se, 1e-12)
	reference.Close(t, "ratio mean", value(result, "mean", "Estimate"), 390.0/90, 1e-12)
	reference.Close(t, "Horvitz–Thompson mean", value(result, "mean", "Estimate.HT"), 390.0/120, 1e-12)
	reference.Close(t, "its standard error", value(result, "mean", "StdError.HT"), se/120, 1e-12)

	result = run(t, edited(), job.Options{"var": "depth,kind", "post-stratum": "kind", "known-totals": "pond=80,lake=25"})
	reference.Close(t, "post-stratified total", value(result, "total", "Estimate"), 2*130+260/2, 1e-12)
	if size, se := value(result, "cat", "Estimate.U"), value(result, "cat", "StdError.U"); size != 25 || se != 0 {
		t.Errorf("a known class has size %v ± %v", size, se)
	}

	result = run(t, edited(), job.Options{"var": "depth", "size-weight": "area"})
	reference.Close(t, "mean by area", value(result, "mean", "Estimate"), (20+80+90+60+60+320)/160.0, 1e-12)

	result = run(t, edited("wgt", "other"), job.Options{"var": "depth", "fpc": "60"})
	reference.Close(t, "total without weights", value(result, "total", "Estimate"), 270, 1e-12)
}

func TestTwoStagesMultiplyTheirWeights(t *testing.T) {
	files := edited("state\n", "state,w1\n", "good\n", "good,3\n", "poor\n", "poor,3\n")
	result := run(t, files, job.Options{"var": "depth", "cluster": "zone", "weight1": "w1", "variance": "srs"})
	reference.Close(t, "total", value(result, "total", "Estimate"), 450+720, 1e-12)
	reference.Close(t, "standard error of two clusters", value(result, "total", "StdError"), 720-450, 1e-12)
}

func TestMissingValuesAreCountedAndReported(t *testing.T) {
	result := run(t, edited("1,9,poor", "1,,poor"), job.Options{"var": "depth", "population-size": "90", "statistics": "mean,total",
		"units": "depth=kg", "wgt-units": "units"})
	jobtest.Mentions(t, result.Warnings, "depth at 1 site (11% of the population)")
	jobtest.Message(t, result, "total-over-size-left-empty")
	jobtest.Mentions(t, result.Summary, "over the 89% of the population with a measurement is 300")
	if n, weight := value(result, "missing", "nMissing"), value(result, "missing", "Missing.U"); n != 1 || weight != 10 {
		t.Errorf("%v missing with a weight of %v", n, weight)
	}
}

// drawn is a file as draw writes it: eight base sites from 40 units, then two replacements.
func drawn(design string, measured int, extra string) jobtest.Files {
	text := "siteID,siteuse,x,y,stratum,wgt,ip,fpcsize,design,depth," + extra + "\n"
	for i := range 10 {
		use, depth := "Base", ""
		if i >= 8 {
			use = "Over"
		}
		if i < measured {
			depth = fmt.Sprint(i + 1)
		}
		text += fmt.Sprintf("s%d,%s,%d,%d,None,5,0.2,40,%s,%s,5\n", i+1, use, 1000*(i%3), 700*i, design, depth)
	}
	return jobtest.Text("sites.csv", text)
}

func TestReplacementRows(t *testing.T) {
	result := run(t, drawn("srs", 8, "other"), job.Options{"var": "depth"})
	jobtest.Mentions(t, result.Notes, "2 replacement sites without measurements", "calibrated simple random sampling variance", "finite frame of 40 units")
	reference.Close(t, "total", value(result, "total", "Estimate"), 180, 1e-12)
	reference.Close(t, "standard error", value(result, "mean", "StdError"), math.Sqrt((1-0.2)*6/8), 1e-12)
	if len(result.Warnings) > 0 {
		t.Errorf("warnings: %q", result.Warnings)
	}

	result = run(t, drawn("grts", 10, "other"), job.Options{"var": "depth"})
	jobtest.Mentions(t, result.Warnings, "left out 2 replacement sites with measurements")
	reference.Close(t, "total without needless replacements", value(result, "total", "Estimate"), 180, 1e-12)
	jobtest.Mentions(t, result.Notes, "calibrated local variance", "(GRTS) is spatially balanced")

	deleted := strings.Replace(string(drawn("grts", 10, "other")["input"].Data), "s1,Base,0,0,None,5,0.2,40,grts,1,5\n", "", 1)
	jobtest.Mentions(t, run(t, jobtest.Text("sites.csv", deleted), job.Options{"var": "depth"}).Warnings, "add up to 45, against 35")

	result = run(t, drawn("grts", 10, "wgt_design"), job.Options{"var": "depth"})
	if strings.Contains(fmt.Sprint(result.Warnings), "replacement") || value(result, "mean", "nResp") != 10 {
		t.Errorf("adjusted sites: %q", result.Warnings)
	}
}

func TestEstimatedSizeWidensTotalsButNotMeans(t *testing.T) {
	files := edited("state\n", "state,wgt_design,target_cv\n", "good\n", "good,1,0.2\n", "poor\n", "poor,1,0.2\n")
	known, estimated := run(t, edited(), job.Options{"var": "depth"}), run(t, files, job.Options{"var": "depth"})
	reference.Close(t, "mean", value(estimated, "mean", "StdError"), value(known, "mean", "StdError"), 1e-12)
	// The calibration's own factor, near 1, multiplies both parts.
	reference.Close(t, "total", value(estimated, "total", "StdError"), math.Hypot(value(known, "total", "StdError"), 0.2*390), 0.03)
	jobtest.Mentions(t, run(t, files, job.Options{"var": "depth", "variance": "local"}).Warnings, "itself an estimate")
}

func TestAssumptionsAreStated(t *testing.T) {
	result := run(t, newYork(t), job.Options{"var": "owners"})
	jobtest.Message(t, result, "design-not-stated")
	jobtest.Mentions(t, result.Notes, "treated as unstratified", `column "wgt"`)
	jobtest.Mentions(t, result.Summary, "44% of the population was classed as “most” for owners (95% interval")
	if first := result.Tables[0].Name; first != "cat" {
		t.Errorf("the default table of a text variable is %q", first)
	}
	repeated := edited("f,20", "e,20")
	jobtest.Mentions(t, run(t, repeated, job.Options{"var": "depth"}).Warnings, `rows 6 and 7 for "e"`)
	jobtest.Mentions(t, run(t, repeated, job.Options{"var": "depth", "cluster": "none"}).Warnings, `siteID repeats "e"`)
}

func TestVariancesSideBySideAreThoseOfSeparateRuns(t *testing.T) {
	table := run(t, newYork(t), job.Options{"var": "PEXPOSURE", "design": "grts"}).Table("variances")
	if table.Len() != 9 {
		t.Fatalf("%d estimators, want all 9 that need no ranks", table.Len())
	}
	for i := range table.Len() {
		name := table.Find("Variance").Text(i)
		alone := run(t, newYork(t), job.Options{"var": "PEXPOSURE", "variance": name, "statistics": "mean", "design": "grts"})
		reference.Close(t, name, table.Find("UCB95Pct").Values[i], value(alone, "mean", "UCB95Pct"), 1e-12)
		if chosen := table.Find("Chosen").Text(i) == "yes"; chosen != (name == "calibrated") {
			t.Errorf("%s chosen: %v", name, chosen)
		}
	}
}

func TestWholeNumbersAreClassesWhenAsked(t *testing.T) {
	for _, options := range []job.Options{{"var": "area", "categorical": "area"}, {"var": "area", "statistics": "cat"}} {
		reference.Close(t, "share with area 1", value(run(t, edited(), options), "cat", "Estimate.P"), 100*40.0/90, 1e-12)
	}
}

func TestZerosAndOnesGetAProportionsInterval(t *testing.T) {
	result := run(t, edited("good", "0", "poor", "0"), job.Options{"var": "state"})
	if lower, upper := value(result, "mean", "LCB95Pct"), value(result, "mean", "UCB95Pct"); lower != 0 || !(upper > 0.3 && upper < 1) {
		t.Errorf("no site in the class gives %v to %v", lower, upper)
	}
}
