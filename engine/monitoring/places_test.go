package monitoring

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func inCase(t *testing.T, name string) jobtest.Files {
	return jobtest.Input(t, filepath.Join(reference.Root(t), "testdata", "cases", name))
}

func top(result *job.Result, table, column string) float64 {
	return result.Table(table).Find(column).Values[0]
}

func TestPondsThatNeverChangeHaveNoTrend(t *testing.T) {
	files := inCase(t, "trend-from-nothing/visits.csv")
	result := jobtest.Run(t, Commands(), "trend", files, job.Options{"var": "depth"})
	if p := top(result, "trend", "Trend_p_Value"); *result.Findings[0].Clear || p < 0.05 {
		t.Errorf("p = %v: %s", p, result.Summary)
	}
	regression := jobtest.Run(t, Commands(), "trend", files, job.Options{"var": "depth", "model": "slr"})
	jobtest.Message(t, regression, "regression-ignores-revisits")
	reference.Close(t, "slope", top(result, "trend", "Trend_Estimate"),
		top(regression, "trend", "Trend_Estimate"), 1e-12)
	if !*regression.Findings[0].Clear {
		t.Error("regression should still find its false trend here")
	}
}

func TestASurveyDoesNotDifferFromItself(t *testing.T) {
	files := inCase(t, "change-from-itself/both.csv")
	result := jobtest.Run(t, Commands(), "change", files, job.Options{"var": "tp,kind"})
	for _, table := range []string{"mean", "total"} {
		if se := top(result, table, "StdError"); se != 0 || top(result, table, "StdError_1") == 0 {
			t.Errorf("the %s has a standard error of %v", table, se)
		}
	}
	jobtest.Message(t, result, "change-without-variation")
	// Of n pairs that all agree, the score interval lets z²/(n + z²) differ. The frame has 600 ponds.
	sites := top(result, "mean", "nResp_1")
	z := 1.959963984540054
	reference.Close(t, "bound of a share", top(result, "cat", "UCB95Pct.P"), 100*z*z/(sites/(1-sites/600)+z*z), 1e-6)
}

// skewedVisits has sites that are all visited every year, and a second file of one row for each, with Σcₜyₜ.
func skewedVisits(factors []float64) (visits, sums string) {
	r := rng.New(1, "visits", 0)
	visits = "site,year,x,y,wgt,depth\n"
	sums = visits
	for site := range 30 {
		place := fmt.Sprintf("%.0f,%.0f,10", 1000+5000*r.Float64(), 1000+5000*r.Float64())
		own := r.ExpFloat64()
		sum := 0.0
		for year, c := range factors {
			depth := 20 + float64(site) + (own-0.6)*float64(year) + 0.3*r.NormFloat64()
			visits += fmt.Sprintf("s%d,%d,%s,%v\n", site, year, place, depth)
			sum += c * depth
		}
		sums += fmt.Sprintf("s%d,0,%s,%v\n", site, place, sum)
	}
	return visits, sums
}

func TestChangeAtPermanentSitesIsTheMeanOfTheirDifferences(t *testing.T) {
	visits, differences := skewedVisits([]float64{-1, 1})
	for _, variance := range []string{"calibrated", "srs-calibrated", "variogram"} {
		options := job.Options{"var": "depth", "variance": variance, "fpc": "300"}
		got := jobtest.Run(t, Commands(), "change", jobtest.Text("visits.csv", visits), options)
		want := jobtest.Run(t, estimates.Commands(), "estimate", jobtest.Text("sums.csv", differences), options)
		for _, column := range []string{"StdError", "LCB95Pct", "UCB95Pct"} {
			reference.Close(t, variance+" "+column, top(got, "mean", column), top(want, "mean", column), 1e-6)
		}
	}
}

// The yearly means of permanent sites have the covariance of the sites' values over n.
func TestPanelTrendFollowsItsFormula(t *testing.T) {
	const sites = 12
	times := []float64{0, 1, 3, 4, 8}
	r := rng.New(1, "formula", 0)
	values := mat.NewDense(sites, len(times), nil)
	text := "site,year,wgt,depth\n"
	for site := range sites {
		own := r.NormFloat64()
		for k, time := range times {
			values.Set(site, k, own*(3+time/4)+2*float64(k%2)+r.NormFloat64())
			text += fmt.Sprintf("s%d,%v,5,%v\n", site, 2000+time, values.At(site, k))
		}
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, values, nil)
	covariance.ScaleSym(1.0/sites, &covariance)
	line := mat.NewDense(len(times), 2, nil)
	means := mat.NewVecDense(len(times), nil)
	for k, time := range times {
		line.SetRow(k, []float64{1, time})
		means.SetVec(k, stat.Mean(mat.Col(nil, k, values), nil))
	}
	identity := mat.NewDiagDense(len(times), slices.Repeat([]float64{1}, len(times)))
	var factors, maker, sampled mat.Dense
	if err := factors.Solve(line, identity); err != nil {
		t.Fatal(err)
	}
	maker.Mul(line, &factors)
	maker.Sub(identity, &maker)
	sampled.Mul(&maker, &covariance)
	yearVariance := (mat.Inner(means, &maker, means) - mat.Trace(&sampled)) / 3

	result := jobtest.Run(t, Commands(), "trend", jobtest.Text("visits.csv", text), job.Options{"var": "depth"})
	reference.Close(t, "years", top(result, "trend", "Var_YearID"), yearVariance, 1e-9)
	for row, name := range []string{"Intercept", "Trend"} {
		c := factors.RowView(row)
		want := math.Sqrt(mat.Inner(c, &covariance, c) + yearVariance*mat.Dot(c, c))
		reference.Close(t, name, top(result, "trend", name+"_Std_Error"), want, 1e-9)
	}
}

func TestATrendsBoundReachesZeroAtItsPValue(t *testing.T) {
	visits, _ := skewedVisits(make([]float64, 5))
	text := "site,year,x,y,wgt,depth,deep\n"
	for _, line := range strings.Fields(visits)[1:] {
		depth := line[strings.LastIndex(line, ",")+1:]
		text += fmt.Sprintf("%s,%v\n", line, depth > "36")
	}
	for variable, table := range map[string]string{"depth": "trend", "deep": "cat"} {
		options := job.Options{"var": variable}
		p := top(jobtest.Run(t, Commands(), "trend", jobtest.Text("visits.csv", text), options), table, "Trend_p_Value")
		for _, factor := range []float64{0.99, 1.01} {
			options["conf"] = fmt.Sprint(100 * (1 - factor*p))
			found := jobtest.Run(t, Commands(), "trend", jobtest.Text("visits.csv", text), options).Findings[0]
			if *found.Clear != (factor > 1) {
				t.Errorf("%s has p = %v, and at %s%%: %s", variable, p, options["conf"], found.Text)
			}
		}
	}
}

// Twice the rows at half the weight, in clusters of two, say nothing new.
func TestAClusterIsOnePlace(t *testing.T) {
	visits, _ := skewedVisits(make([]float64, 2))
	doubled := "member,site,year,x,y,wgt,depth,half\n"
	for _, line := range strings.Fields(visits)[1:] {
		site, _, _ := strings.Cut(line, ",")
		doubled += fmt.Sprintf("%sa,%s,0.5\n%sb,%s,0.5\n", site, line, site, line)
	}
	want := jobtest.Run(t, Commands(), "change", jobtest.Text("sites.csv", visits), job.Options{"var": "depth"})
	got := jobtest.Run(t, Commands(), "change", jobtest.Text("members.csv", doubled),
		job.Options{"var": "depth", "id": "member", "cluster": "site", "weight1": "wgt", "weight": "half"})
	for _, column := range []string{"DiffEst", "StdError", "LCB95Pct"} {
		reference.Close(t, column, top(got, "total", column), top(want, "total", column), 1e-9)
	}
}

func TestTheModelFollowsTheRevisits(t *testing.T) {
	visits, _ := skewedVisits(make([]float64, 4))
	errorBy := func(text, model string) float64 {
		options := job.Options{"var": "depth", "model": model}
		result := jobtest.Run(t, Commands(), "trend", jobtest.Text("visits.csv", text), options)
		return top(result, "trend", "Trend_Std_Error")
	}
	if auto := errorBy(visits, "auto"); auto != errorBy(visits, "panel") || auto < 2*errorBy(visits, "slr") {
		t.Errorf("sites with trends of their own give an error of %v", auto)
	}
	anonymous := strings.Replace(visits, "site,", "label,", 1)
	reference.Close(t, "without IDs", errorBy(anonymous, "auto"), errorBy(visits, "slr"), 0)
	result := jobtest.Run(t, Commands(), "trend", jobtest.Text("visits.csv", anonymous), job.Options{"var": "depth"})
	jobtest.Message(t, result, "no-site-ids")
}

func TestFindingsAreThoseOfTheTables(t *testing.T) {
	files := jobtest.Input(t, filepath.Join(reference.Root(t), "testdata", "simulated_lake_surveys.csv"))
	change := jobtest.Run(t, Commands(), "change", files, job.Options{"var": "phosphorus,condition,nutrients,shoreline"})
	classes := change.Table("cat")
	for row := range classes.Len() {
		about := say.Finding{Kind: say.Change, Variable: classes.Find("Indicator").Text(row),
			Class: classes.Find("Category").Text(row), Survey: classes.Find("Survey_2").Text(row)}
		at := slices.IndexFunc(change.Findings, func(f say.Finding) bool { return f.Key() == about.Key() })
		if at < 0 || *change.Findings[at].Lower != classes.Find("LCB95Pct.P").Values[row] {
			t.Errorf("row %d has no finding with its bounds", row)
		}
	}
	risk := jobtest.Run(t, Commands(), "risk", files,
		job.Options{"var": "condition", "stressor": "nutrients,shoreline", "survey": "year"})
	keys := map[string]bool{}
	for _, found := range risk.Findings {
		keys[found.Key()] = true
	}
	if len(keys) != 9 || !slices.Contains(risk.Table("relrisk").Find("Estimate").Values, *risk.Findings[0].Estimate) {
		t.Errorf("two risks of two stressors in two years give %+v", risk.Findings)
	}
}
