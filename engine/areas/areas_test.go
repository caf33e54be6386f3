package areas

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/smallarea"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func counties(t *testing.T) jobtest.Files {
	return jobtest.Input(t, reference.Open(t, "nc_counties.geojson"))
}

func table(rows ...string) jobtest.Files {
	return jobtest.Text("areas.csv", strings.Join(rows, "\n")+"\n")
}

func first(result *job.Result, table, column string) float64 {
	return result.Table(table).Find(column).Values[0]
}

func TestAutocorrelationMatchesSpdep(t *testing.T) {
	want := reference.CSV(t, reference.Open(t, "expected/nc_autocorrelation.csv"))
	for row, rule := range []string{"queen", "rook"} {
		for _, file := range []string{"nc_counties.geojson", "formats/nc_stateplane_feet.zip"} {
			result := jobtest.Run(t, Commands(), "autocorrelation", jobtest.Input(t, reference.Open(t, file)),
				job.Options{"var": "SID74", "size": "BIR74", "neighbours": rule})
			reference.Match(t, result.Tables[0], want.Take([]int{row}), 1e-9)
		}
	}
}

func TestIslandsGapsAndZonesAreReported(t *testing.T) {
	points := table("x,y,v,side", "0,0,1,w", "1,0,2,w", "2,0,3,w", "3,0,,e", "4,0,7,e", "5,0,8,e", "6,0,9,e", "90,0,8,e")
	result := jobtest.Run(t, Commands(), "autocorrelation", points, job.Options{"var": "v", "zone": "side", "neighbour-distance": "1"})
	jobtest.Mentions(t, result.Warnings, "1 area has no neighbour (row 9)", "no value in row 5")
	reference.Close(t, "q", first(result, "q", "q"), 1-4/(272-38.0*38/7), 1e-12)
	jobtest.Refused(t, Commands(), "autocorrelation", points, job.Options{"var": "v", "neighbours": "queen"}, "need polygons")
	jobtest.Refused(t, Commands(), "autocorrelation", points, job.Options{"var": "y"}, "same value")
	jobtest.Refused(t, Commands(), "autocorrelation", points, job.Options{"var": "v", "size": "x"}, "row 2", "size of 0")
}

func TestSmallAreasMatchJAGS(t *testing.T) {
	for name, c := range map[string]struct{ file, cases, size, family string }{
		"nc_poisson": {"nc_counties.geojson", "SID74", "BIR74", "poisson"}, "nc_binomial": {"nc_binomial.csv", "cases", "n", "binomial"},
	} {
		result := jobtest.Run(t, Commands(), "smallarea", jobtest.Input(t, reference.Open(t, c.file)),
			job.Options{"cases": c.cases, "size": c.size, "family": c.family, "covariates": "NWSHARE", "prior-shape": "0.01", "seed": "1"})
		want := reference.CSV(t, reference.Open(t, "expected/"+name+".csv"))
		got := func(column string, i int) float64 {
			if i < 3 {
				return result.Table("parameters").Find(column).Values[i]
			}
			return result.Table("areas").Find(column).Values[i-3]
		}
		for i, sd := range want.Find("sd").Values {
			if math.Abs(got("Estimate", i)-want.Find("mean").Values[i]) > 0.1*sd || math.Abs(got("StdError", i)/sd-1) > 0.1 {
				t.Errorf("%s, %s: %v ± %v", name, want.Columns[0].Text(i), got("Estimate", i), got("StdError", i))
			}
		}
		if len(result.Warnings) > 0 {
			t.Errorf("%s: %q", name, result.Warnings)
		}
	}
}

func TestOverallRateAndExceedanceFollowFromTheAreas(t *testing.T) {
	options := job.Options{"cases": "SID74", "size": "BIR74", "population": "BIR79", "per": "1000", "seed": "1", "draws": "600"}
	result := jobtest.Run(t, Commands(), "smallarea", counties(t), options)
	data, _ := new(job.Context).Load(job.Input{File: counties(t)["input"]})
	total, people := 0.0, 0.0
	for i, births := range data.Find("BIR79").Values {
		total, people = total+births*result.Table("areas").Find("Estimate").Values[i], people+births
	}
	reference.Close(t, "overall", first(result, "overall", "Estimate"), total/people, 1e-9)

	options["threshold"] = result.Table("areas").Find("UCB95Pct").Text(0)
	reference.Close(t, "exceedance", first(jobtest.Run(t, Commands(), "smallarea", counties(t), options), "areas", "Exceedance"), 0.025, 0.02)
}

func TestShortChainsAreCalledUnconverged(t *testing.T) {
	result := jobtest.Run(t, Commands(), "smallarea", counties(t), job.Options{"cases": "SID74", "size": "BIR74", "spatial": "bym2", "draws": "30", "warmup": "0", "seed": "1"})
	jobtest.Mentions(t, result.Warnings, "have not converged")
	jobtest.Mentions(t, result.Summary[:1], "provisional")
}

func TestBadCountsNameTheirRow(t *testing.T) {
	for row, phrase := range map[string]string{
		"12,10": "12 cases among only 10", "-1,10": "not a possible count", "2.5,10": "not a whole number", "3,0": "the size is 0",
		"3,": "no size", "3,-5": "not a possible size", "3,10.5": "not a whole number", "many,10": "not a number",
	} {
		for _, command := range []string{"smallarea", "rate"} {
			jobtest.Refused(t, Commands(), command, table("cases,n", "1,10", "2,10", row, "4,10"), job.Options{"family": "binomial"}, "areas.csv, row 4", phrase)
		}
	}
}

func TestDataWithoutAPosteriorAreRefused(t *testing.T) {
	zeros := table("cases,n", "0,10", "0,20", "0,30")
	separated := table("cases,n,z", "0,10,1", "0,10,2", "10,10,3", "10,10,4")
	emptyCategory := table("cases,n,z", "3,900,a", "5,900,a", "2,900,a", "4,900,a", "0,900,b", "0,900,b")
	jobtest.Refused(t, Commands(), "smallarea", zeros, nil, "every count is 0 (rows 2, 3 and 4)")
	jobtest.Refused(t, Commands(), "smallarea", separated, job.Options{"covariates": "z"}, "rows 2, 3, 4 and 5", "separation")
	jobtest.Refused(t, Commands(), "smallarea", emptyCategory, job.Options{"covariates": "z"}, "rows 6 and 7", "separation")
	jobtest.Refused(t, Commands(), "smallarea", separated, nil, "row 2", "0 areas have both")
	jobtest.Refused(t, Commands(), "smallarea", table("cases,n", "3,10", ",10"), nil, "needs 2")

	// With σ held near 0, the posterior of the common rate is a one-dimensional integral.
	result := jobtest.Run(t, Commands(), "smallarea", zeros, job.Options{"prior-sd": "2", "prior-shape": "10000", "prior-rate": "1", "seed": "1"})
	mean, mass := 0.0, 0.0
	for theta := -20.0; theta < 5; theta += 0.01 {
		density := math.Exp(-60*math.Exp(theta) - theta*theta/8)
		mean, mass = mean+density*math.Exp(theta), mass+density
	}
	if off := first(result, "overall", "Estimate") - mean/mass; math.Abs(off) > 4*first(result, "overall", "StdError")/math.Sqrt(first(result, "overall", "ESS")) {
		t.Errorf("with proper priors the rate is %v, want %v", first(result, "overall", "Estimate"), mean/mass)
	}
}

func TestOddButPossibleCountsAreAnsweredWithAWarning(t *testing.T) {
	result := jobtest.Run(t, Commands(), "smallarea", table("cases,n", "1,10", "0,0", "30,10", "4,10", "9,10", ","), job.Options{"family": "poisson", "seed": "1"})
	jobtest.Mentions(t, result.Warnings, `"n" is 0 in row 3`, `exceeds "n" in row 4`, "tail so long")
	result = jobtest.Run(t, Commands(), "rate", table("cases,n", "0,10", "0,20", "0,30"), job.Options{"family": "poisson"})
	reference.Close(t, "upper bound", first(result, "overall", "UCB95Pct"), -math.Log(0.025)/60, 1e-9)
}

func TestCountsInTheirOwnFileGiveTheSameFit(t *testing.T) {
	options := job.Options{"covariates": "z", "draws": "100", "seed": "1"}
	whole := table("name,z,n,cases", "a,1,50,5", "b,2,60,", "c,3,70,20", "d,4,80,31", "e,5,90,40", "f,6,40,")
	apart := table("name,n,cases", "e,90,40", "a,50,5", "d,80,31", "c,70,20")
	apart["frame"] = job.File{Name: "all.csv", Data: []byte("name,z,n\na,1,1\nb,2,60\nc,3,1\nd,4,1\ne,5,1\nf,6,40\n")}
	want := jobtest.Run(t, Commands(), "smallarea", whole, options)
	for k, got := range jobtest.Run(t, Commands(), "smallarea", apart, options).Tables {
		reference.Match(t, got, want.Tables[k], 0)
	}
	apart["input"] = table("name,n,cases", "e,90,40", "q,50,5")["input"]
	jobtest.Refused(t, Commands(), "smallarea", apart, options, "areas.csv, row 3", `all.csv has no area "q"`)
}

func TestRateFollowsTheDesign(t *testing.T) {
	spread := table("cases,n,wgt,design", "10,100,2,dust", "30,100,6,dust", "40,200,4,dust")
	result := jobtest.Run(t, Commands(), "rate", spread, nil)
	reference.Close(t, "weighted", first(result, "overall", "Estimate"), 360.0/1600, 1e-12)
	jobtest.Mentions(t, result.Summary, "22.5%", "DUST-SRS")
	result = jobtest.Run(t, Commands(), "rate", spread, job.Options{"estimator": "unweighted"})
	reference.Close(t, "unweighted", first(result, "overall", "Estimate"), 0.2, 1e-12)
	jobtest.Mentions(t, result.Warnings, "may be biased")

	// The rank means are 1/3 and 1, and a tenth of the units were measured.
	ranked := table("cases,rank,wgt,sets,design", "0,1,10,dust,rss", "0,1,10,dust,rss", "1,1,10,dust,rss", "1,2,10,dust,rss", "1,2,10,dust,rss", "1,2,10,dust,rss")
	result = jobtest.Run(t, Commands(), "rate", ranked, nil)
	reference.Close(t, "standard error", first(result, "overall", "StdError"), math.Sqrt(0.9/3/12), 1e-12)
	jobtest.Mentions(t, result.Summary, "66.7%", "DUST-RSS")
	incomplete := table("cases,rank,wgt,design", "0,1,10,rss", "0,1,10,rss", "1,1,10,rss", "1,2,10,rss", "1,2,10,rss")
	jobtest.Mentions(t, jobtest.Run(t, Commands(), "rate", incomplete, nil).Summary, "66.7%", "SRS-RSS")
}

func TestStudyShowsTheEdgeBias(t *testing.T) {
	summary := jobtest.Run(t, Commands(), "compare", nil, job.Options{"study": "tadayon-torabi", "experiments": "limits", "trials": "150", "seed": "1"}).Tables[0]
	for i := range summary.Len() {
		biased := math.Abs(summary.Find("bias").Values[i]) > 3.5*summary.Find("bias_se").Values[i]
		if want := summary.Find("scenario").Text(i) == "a high edge" && summary.Find("estimator").Text(i) == unweighted; biased != want {
			t.Errorf("%s, %s: bias %s", summary.Find("scenario").Text(i), summary.Find("method").Text(i), summary.Find("bias").Text(i))
		}
	}
}

func TestStudyRunsOnARealMap(t *testing.T) {
	options := job.Options{"study": "tadayon-torabi", "cases": "SID74", "size": "BIR74", "covariates": "NWSHARE", "trials": "24", "seed": "1"}
	summary := jobtest.Run(t, Commands(), "compare", counties(t), options).Tables[0]
	for i := range summary.Len() {
		if bias := summary.Find("bias").Values[i]; !(math.Abs(bias) < 4*summary.Find("bias_se").Values[i]) || summary.Find("gamma").Values[i] < 0.199 {
			t.Errorf("%s: bias %v", summary.Find("method").Text(i), bias)
		}
	}
}

func TestReplacementsLeaveEachStratumItsWeight(t *testing.T) {
	sites := table("cases,n,wgt,stratum,siteuse,design",
		"10,100,5,a,Base,grts", ",100,5,a,Base,grts", "10,100,5,a,Over,grts", ",100,5,a,Over,grts",
		"50,100,5,b,Base,grts", "50,100,5,b,Base,grts", ",100,5,b,Base,grts")
	result := jobtest.Run(t, Commands(), "rate", sites, nil)
	reference.Close(t, "estimate", first(result, "overall", "Estimate"), (10*0.1+15*0.5)/25, 1e-12)
	jobtest.Mentions(t, result.Warnings, "no count in rows 3 and 8", "not whole areas")
}

func TestCountsJoinTheirMapByDifferentlyNamedKeys(t *testing.T) {
	folder := filepath.Join(reference.Root(t), "testdata", "cases", "counts-by-key")
	files := jobtest.Files{"input": jobtest.File(t, filepath.Join(folder, "counts.csv")), "frame": jobtest.File(t, filepath.Join(folder, "counties.zip"))}
	result := jobtest.Run(t, Commands(), "smallarea", files, job.Options{"draws": "200", "seed": "1"})
	areas := result.Table("areas")
	bladen := slices.Index(areas.Find("ID").Codes, int32(slices.Index(areas.Find("ID").Levels, "37017")))
	if name, cases := areas.Find("Area").Text(bladen), areas.Find("Cases").Values[bladen]; name != "Bladen" || cases != 8 || areas.Geometry == nil {
		t.Errorf("37017 is %s, with %v cases", name, cases)
	}
	delete(files, "frame")
	if alone := jobtest.Run(t, Commands(), "smallarea", files, job.Options{"draws": "200", "seed": "1"}); !strings.HasPrefix(alone.Summary[len(alone.Summary)-2], "37") {
		t.Errorf("without a map, areas go by their codes: %q", alone.Summary)
	}
}

// With 3,600 effective draws, the Monte Carlo error of a probability of 0.9 is 0.005.
func TestAnAreaWithinMonteCarloErrorOfTheCutIsNotCalledHigh(t *testing.T) {
	names := frame.TextColumn("area", []string{"Sure", "Over", "Under", "Low"})
	fit := &areaFit{threshold: math.NaN(), counts: counts{poisson: true}}
	for draws, want := range map[float64]string{
		3600: "1 area is at least 90% likely to be above the overall rate: Sure. " +
			"Over and Under may be above it too, with a chance of about 90%.",
		1e6: "2 areas are at least 90% likely to be above the overall rate: Sure and Over.",
	} {
		var areas []smallarea.Area
		for _, chance := range []float64{0.916, 0.914, 0.886, 0.884} {
			area := smallarea.Area{Exceedance: chance}
			area.BulkESS = 2 * draws
			area.TailESS = draws
			areas = append(areas, area)
		}
		if got := fit.aboveThreshold(areas, names, 1000).Text.String(); got != want {
			t.Errorf("with %v draws: %s", draws, got)
		}
	}
}
