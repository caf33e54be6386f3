package monitoring

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat"

	"quadrat/engine/job"
	"quadrat/examples"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestExamplesRunWithTheirSettings(t *testing.T) {
	for _, e := range examples.All() {
		for _, command := range Commands() {
			if settings := e.Settings[command.Name]; e.Kind == examples.Survey && settings != nil {
				result := jobtest.Run(t, Commands(), command.Name, jobtest.Text(e.File, string(e.Data())), job.Options(settings))
				if len(result.Summary) == 0 || len(result.Warnings) > 0 {
					t.Errorf("%s of %s: summary %q, warnings %q", command.Name, e.ID, result.Summary, result.Warnings)
				}
			}
		}
	}
}

// Within each stratum every site is revisited, so the change is a stratified mean of differences.
func TestStratifiedChangeIsThatOfTheDifferences(t *testing.T) {
	before := [][]float64{{3, 8, 4, 9, 6}, {20, 14, 31, 25}}
	after := [][]float64{{4, 11, 4, 13, 5}, {19, 18, 36, 26}}
	text, total, variance := "site,when,zone,wgt,depth\n", 0.0, 0.0
	for h, weight := range []float64{10, 4} {
		var differences []float64
		for i := range before[h] {
			text += fmt.Sprintf("s%d%d,before,z%d,%v,%v\ns%d%d,after,z%d,%v,%v\n", h, i, h, weight, before[h][i], h, i, h, weight, after[h][i])
			differences = append(differences, weight*(after[h][i]-before[h][i]))
		}
		n := float64(len(differences))
		total, variance = total+n*stat.Mean(differences, nil), variance+n*stat.Variance(differences, nil)
	}
	for _, options := range []job.Options{{"variance": "srs"}, {"variance": "srs", "revisit-weights": "true"}, {"variance": "srs-calibrated"}} {
		options["var"], options["survey"], options["stratum"] = "depth", "when", "zone"
		result := jobtest.Run(t, Commands(), "change", jobtest.Text("two.csv", text), options)
		for table, size := range map[string]float64{"total": 1, "mean": 66} {
			reference.Close(t, table, result.Table(table).Find("DiffEst").Values[0], total/size, 1e-12)
			reference.Close(t, table+"'s standard error", result.Table(table).Find("StdError").Values[0], math.Sqrt(variance)/size, 1e-9)
		}
	}
}

// A visit that gave no value shares nothing with the other survey, so it is as if there had been none.
func TestAVisitWithoutAValueIsNoRevisit(t *testing.T) {
	withBlanks, without := "site,when,x,y,wgt,depth\n", "site,when,x,y,wgt,depth\n"
	for i := range 24 {
		for when, depth := range []int{i * i % 17, i*i%17 + i%4} {
			row := fmt.Sprintf("s%d,%d,%d,%d,%d,", i, when, 1000+i*i*37%501, 1000+i*53%211, 2+i%5)
			if i%8 == 3*when {
				withBlanks += row + "\n"
				continue
			}
			row += fmt.Sprintln(depth)
			withBlanks, without = withBlanks+row, without+row
		}
	}
	for _, variance := range []string{"local", "srs"} {
		covariance := func(text string) float64 {
			options := job.Options{"var": "depth", "survey": "when", "variance": variance}
			mean := jobtest.Run(t, Commands(), "change", jobtest.Text("two.csv", text), options).Table("mean")
			squared := func(column string) float64 { return math.Pow(mean.Find(column).Values[0], 2) }
			return squared("StdError_1") + squared("StdError_2") - squared("StdError")
		}
		want := covariance(without)
		if want <= 0 {
			t.Fatalf("%s: the revisits were not used", variance)
		}
		reference.Close(t, variance+" covariance", covariance(withBlanks), want, 1e-9)
	}
}

// The variance of log(1 − attributable risk) follows from its derivative in each site's weight.
func TestStratifiedAttributableRiskHasTheDeltaMethodsError(t *testing.T) {
	const sites, strata = 60, 3
	classes, weights := []string{"Good", "Poor"}, make([]float64, sites)
	fish, salt := func(i int) int { return i * i % 7 % 2 }, func(i int) int { return i * i % 5 % 2 }
	text := "zone,wgt,fish,salt\n"
	for i := range weights {
		weights[i] = float64(2 + i%11)
		text += fmt.Sprintf("z%d,%v,%s,%s\n", i%strata, weights[i], classes[fish(i)], classes[salt(i)])
	}
	gradient := fd.Gradient(nil, func(weights []float64) float64 {
		var all, poor, unstressed, poorUnstressed float64
		for i, w := range weights {
			all, poor = all+w, poor+w*float64(fish(i))
			unstressed, poorUnstressed = unstressed+w*float64(1-salt(i)), poorUnstressed+w*float64(fish(i)*(1-salt(i)))
		}
		return math.Log(poorUnstressed / unstressed / (poor / all))
	}, weights, &fd.Settings{Formula: fd.Central})
	var residuals [strata][]float64
	for i, w := range weights {
		residuals[i%strata] = append(residuals[i%strata], w*gradient[i])
	}
	variance := 0.0
	for _, r := range residuals {
		variance += float64(len(r)) * stat.Variance(r, nil)
	}
	options := job.Options{"var": "fish", "stressor": "salt", "stratum": "zone", "variance": "srs"}
	risk := jobtest.Run(t, Commands(), "risk", jobtest.Text("fish.csv", text), options).Table("attrisk")
	reference.Close(t, "standard error", risk.Find("StdError_log").Values[0], math.Sqrt(variance), 1e-6)
}

func TestReusedIDsAreNotRevisits(t *testing.T) {
	text := "siteID,year,x,y,wgt,depth\n"
	for i := range 10 {
		text += fmt.Sprintf("Site-%d,2020,%d,1000,5,%d\nSite-%d,2024,%d,9000,5,%d\n", i, 1000*i, i, i, 1000*i, i+i%2)
	}
	result := jobtest.Run(t, Commands(), "change", jobtest.Text("two.csv", text), job.Options{"var": "depth"})
	jobtest.Mentions(t, result.Warnings, "treated as different sites")
	mean := result.Table("mean")
	reference.Close(t, "standard error", mean.Find("StdError").Values[0], math.Hypot(mean.Find("StdError_1").Values[0], mean.Find("StdError_2").Values[0]), 1e-12)
}

// A stressor that has nothing to do with the response must have no risk, whatever its classes.
func TestUnrelatedStressorHasNoRisk(t *testing.T) {
	text := "wgt,fish,salt\n"
	for _, salt := range []string{"Poor", "Fair", "Good"} {
		text += strings.Repeat("2,Poor,"+salt+"\n3,Good,"+salt+"\n", 6)
	}
	result := jobtest.Run(t, Commands(), "risk", jobtest.Text("fish.csv", text), job.Options{"var": "fish", "stressor": "salt"})
	for table, want := range map[string]float64{"relrisk": 1, "attrisk": 0, "diffrisk": 0} {
		if got := result.Table(table).Find("Estimate").Values[0]; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %v, want %v", table, got, want)
		}
	}
	jobtest.Mentions(t, result.Notes, "spsurvey gives an attributable risk of -0.5")
}

func TestRiskWithoutPoorResponsesSaysWhy(t *testing.T) {
	text := "wgt,fish,salt\n" + strings.Repeat("1,Poor,Poor\n1,Good,Poor\n1,Good,Good\n", 5)
	result := jobtest.Run(t, Commands(), "risk", jobtest.Text("fish.csv", text), job.Options{"var": "fish", "stressor": "salt"})
	jobtest.Mentions(t, result.Warnings, "no site with a poor response")
	if !result.Table("relrisk").Find("Estimate").IsMissing(0) || result.Table("attrisk").Find("Estimate").Values[0] != 1 {
		t.Error("the relative risk should be empty, and the attributable risk 1")
	}
}

func TestTrendsAreFittedWithinEachSubpopulation(t *testing.T) {
	text := "site,year,zone,wgt,depth,class\n"
	for site := range 12 {
		for year := range 5 {
			noise := float64((site*7+year*year*3)%5) / 100
			text += fmt.Sprintf("s%d,%d-07-01,z%d,1,%v,%v\n", site, 2010+year, site%2, float64(site+year*(1-3*(site%2)))+noise, site/2 <= year)
		}
	}
	for _, model := range []string{"slr", "lmm"} {
		result := jobtest.Run(t, Commands(), "trend", jobtest.Text("panel.csv", text), job.Options{"var": "depth,class", "by": "zone", "model": model})
		for row, want := range []float64{1, -2, -0.5} {
			reference.Close(t, model, result.Table("trend").Find("Trend_Estimate").Values[row], want, 0.01)
		}
		reference.Close(t, "percentage points", result.Table("cat").Find("Trend_Estimate").Values[1], 100./6, 1e-9)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	const header = "site,year,wgt,depth,class\n"
	two := header + "a,1,1,3,Poor\nb,1,1,4,Good\na,2,1,5,Poor\nb,2,1,7,Good\n"
	for _, c := range []struct {
		command, text string
		options       job.Options
		phrase        string
	}{
		{"change", header + "a,1,1,3,x\nb,1,1,4,x\n", job.Options{"var": "depth"}, "one survey only"},
		{"change", two, job.Options{"var": "depth", "surveys": "1,3"}, `no survey "3"`},
		{"change", two + "b,2,1,9,x\n", job.Options{"var": "depth"}, `row 6, column "site": the site "b" appears twice in 2`},
		{"change", two + "c,,1,9,x\n", job.Options{"var": "depth"}, `row 6, column "year"`},
		{"change", two + "c,2,0,9,x\n", job.Options{"var": "depth"}, `row 6, column "wgt"`},
		{"trend", two, job.Options{"var": "depth"}, "at least 3 years"},
		{"trend", two + "c,soon,1,9,x\n", job.Options{"var": "depth"}, `"soon" is not a year`},
		{"risk", two, job.Options{"var": "class", "stressor": "depth"}, `column "depth": no site is "Poor"`},
		{"risk", two, job.Options{"var": "class", "stressor": "class", "good": "Poor"}, "both poor and good"},
	} {
		jobtest.Refused(t, Commands(), c.command, jobtest.Text("bad.csv", c.text), c.options, c.phrase)
	}
}
