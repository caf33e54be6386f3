package size

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func openFrame(t *testing.T, name string) jobtest.Files {
	return jobtest.Files{"frame": jobtest.File(t, reference.Open(t, name))}
}

func textFile(flag, contents string) jobtest.Files {
	return jobtest.Files{flag: {Name: flag + ".csv", Data: []byte(contents)}}
}

func allocate(t *testing.T, files jobtest.Files, line string) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "size", files, flags(line))
}

func expectedStrata(t *testing.T) map[string]float64 {
	table := reference.CSV(t, reference.Open(t, "optimal-strata/expected.csv"))
	values := map[string]float64{}
	for i, value := range table.Find("value").Values {
		values[table.Find("case").Text(i)+" "+table.Find("quantity").Text(i)] = value
	}
	return values
}

// SamplingStrata divides a stratum's squares by N, where the variance of a sample's mean has N − 1. Drawing the values
// that much towards their stratum's mean gives both the same problem.
func TestAllocationsAreThoseOfSamplingStrata(t *testing.T) {
	cells := reference.CSV(t, reference.Open(t, "optimal-strata/frame.csv"))
	strata := reference.CSV(t, reference.Open(t, "optimal-strata/strata.csv"))
	costs := make([]float64, cells.Len())
	for h, rows := range cells.Find("st").Categories().Groups() {
		for _, i := range rows {
			costs[i] = strata.Find("COST").Values[h]
			for column, mean := range map[string]string{"slope_deg": "M1", "cti": "M2"} {
				y := &cells.Find(column).Values[i]
				centre := strata.Find(mean).Values[h]
				*y = centre + (*y-centre)*math.Sqrt(1-1/float64(len(rows)))
			}
		}
	}
	files := jobtest.Files{"frame": jobtest.Written(t, "frame.csv", cells.With(frame.NumberColumn("cost", costs)))}
	z := dist.Critical(0.95, math.Inf(1))
	margins := func(slope, cti float64) string { return fmt.Sprintf("slope_deg=%v%%,cti=%v%%", z*slope, z*cti) }
	want := expectedStrata(t)
	for name, goals := range map[string]string{
		"overall": "margin=" + margins(5, 3.5),
		"regions": "margin=" + margins(4, 3.5) + " by=region by-margin=" + margins(7, 4),
	} {
		result := allocate(t, files, "stratum=st var=slope_deg,cti cost=cost interval=normal "+goals)
		got := schema.Allocation.Read(result)
		for h, exact := range got.Exact.Values {
			key := "bethel " + name + " n_" + got.Stratum.Text(h)
			reference.Close(t, key, exact, want[key], 1e-5)
		}
		if cost := result.Table("size").Find("cost").Values[0]; cost > 1.01*want["bethel "+name+" cost"] {
			t.Errorf("%s: rounding raised the cost to %v", name, cost)
		}
		checkGoalsAreMet(t, result)
	}
}

func checkGoalsAreMet(t *testing.T, result *job.Result) {
	t.Helper()
	goals := schema.Goals.Read(result)
	for j, margin := range goals.Margin.Values {
		if !(margin <= goals.Target.Values[j]*(1+1e-9)) {
			t.Errorf("goal %d has a margin of %v, for %v", j, margin, goals.Target.Values[j])
		}
	}
}

const olofsson = "strata=loss=200000,gain=150000,forest=3200000,open=6450000 " +
	"accuracy=loss=70,gain=60,forest=90,open=95 "

// Olofsson and others (2014) find 641 sites for a standard error of 0.01 in overall accuracy.
func TestAMapNeedsOlofssonsSites(t *testing.T) {
	result := allocate(t, nil, olofsson+"margin=1.96 interval=normal min-n=2")
	reference.Close(t, "sites", schema.Size.Read(result).N.Values[0], 641, 0)
	if counts := schema.Allocation.Read(allocate(t, nil, olofsson+"margin=2")).N.Values; slices.Min(counts) != 50 {
		t.Errorf("the rare classes do not get 50 sites: %v", counts)
	}
	// Their equation 10, when the map misses a third as much as it finds, in 5% and 10% of errors alike.
	result = allocate(t, nil, olofsson+"margin=30 area-of=loss missed=25 interval=normal")
	variance := 0.0
	for h, n := range schema.Allocation.Read(result).N.Values {
		const ofErrors = 140_000.0 / 3 / (60_000 + 320_000 + 322_500)
		p := []float64{0.7, 0.4 * ofErrors, 0.1 * ofErrors, 0.05 * ofErrors}[h]
		variance += math.Pow([]float64{0.02, 0.015, 0.32, 0.645}[h], 2) * p * (1 - p) / n
	}
	goal := schema.Goals.Read(result)
	reference.Close(t, "area", goal.Expected.Values[0], 1.4/0.75, 1e-9)
	reference.Close(t, "margin in percent of it", goal.Margin.Values[0], 19600*math.Sqrt(variance)/(1.4/0.75), 1e-3)
}

const hunter = "stratum=st var=slope_deg,cti by=region stratum-cost=r1_3=2,r2_2=3,r2_3=4,*=1 fixed-cost=50 "

func TestABudgetBuysWhatItsMarginsCost(t *testing.T) {
	files := openFrame(t, "optimal-strata/frame.csv")
	needed := allocate(t, files, hunter+"margin=8% by-margin=9%")
	checkGoalsAreMet(t, needed)
	cost := needed.Table("size").Find("cost").Values[0]
	for budget, worst := range map[float64]float64{cost: 1, 50 + (cost-50)/2: math.Sqrt2} {
		result := allocate(t, files, hunter+fmt.Sprint("margin=8% by-margin=9% budget=", budget))
		if spent := result.Table("budget").Find("cost").Values[0]; spent > budget || spent < 0.98*budget {
			t.Errorf("%v of %v was spent", spent, budget)
		}
		most := 0.0
		for j, margin := range result.Table("goals").Find("margin_budget").Values {
			most = max(most, margin/schema.Goals.Read(result).Target.Values[j])
		}
		// Halving the sample widens a margin a little more than √2 times, since the frame is finite.
		reference.Close(t, "the worst margin", most, worst, 0.02+0.15*(worst-1))
	}
}

func TestGoalsThatCostMoreThanTheBudgetLeadWithThat(t *testing.T) {
	files := openFrame(t, "optimal-strata/frame.csv")
	over := allocate(t, files, hunter+"margin=8% by-margin=9% interval=normal budget=150")
	if over.Findings[0].Kind != sitesAffordable || over.Findings[1].Kind != costDriver {
		t.Errorf("over the budget: %q", over.Summary)
	}
	reference.Close(t, "a margin in percent", schema.Goals.Read(over).Target.Values[0], 8, 1e-9)
	for _, line := range []string{"sd=10 margin=2", "sd=10 change=5", "sd=10 margin=2 likeness=0.1 cluster-cost=500"} {
		for budget, kind := range map[string]say.Kind{"4,500": sitesAffordable, "1,000,000.50": sitesNeeded} {
			if result := run(t, line+" visit-cost=100 budget="+budget); result.Findings[0].Kind != kind {
				t.Errorf("%s with %s: %q", line, budget, result.Summary)
			}
		}
	}
	jobtest.Refused(t, Commands(), "size", nil, flags("sd=1,500 margin=2"), "Type 1500")
}

func TestTheDearestGoalIsNamed(t *testing.T) {
	files := openFrame(t, "optimal-strata/frame.csv")
	result := allocate(t, files, hunter+"margin=20% by-margin=slope_deg=20%,cti=5% interval=normal")
	driver := result.Findings[2]
	if driver.Kind != costDriver || driver.Variable != "cti" || driver.Group != "2" {
		t.Fatalf("the driver is %+v", driver)
	}
	jobtest.Message(t, result, "predictions-understate-variance")
	// Region 2's strata serve that goal alone, so the saving is theirs at the wider margin.
	wider := allocate(t, files, hunter+"margin=20% by-margin=slope_deg=20%,cti=5.5% interval=normal")
	saved := 0.0
	strata := schema.Allocation.Read(result)
	for h := 3; h < 6; h++ {
		saved += strata.Cost.Values[h] * (strata.N.Values[h] - schema.Allocation.Read(wider).N.Values[h])
	}
	reference.Close(t, "saving", *driver.Estimate, 100*saved/result.Table("size").Find("cost").Values[0], 0.1)
}

// The strata weigh 300 and 100, and their standard deviations are 2 and 6.
const pilot = "zone,wgt,y,class\na,100,8,x\na,100,10,x\na,100,12,y\nb,25,4,x\nb,25,10,y\nb,25,16,y\nb,25,,\n"

func TestAnEarlierSurveyGivesSizesAndVariances(t *testing.T) {
	const settings = "stratum=zone var=y margin=0.5 interval=normal"
	result := allocate(t, textFile("pilot-sites", pilot), settings)
	each := math.Pow(dist.Critical(0.95, math.Inf(1))*(0.75*2+0.25*6)/0.5, 2) / 2
	for _, exact := range schema.Allocation.Read(result).Exact.Values {
		reference.Close(t, "Neyman's size", exact, each, 1e-6)
	}
	jobtest.Message(t, result, "few-values-in-strata")
	if jobtest.Says(result, "predictions-understate-variance") {
		t.Error("measurements were taken for predictions")
	}
	// A frame gives the sizes in their place, and a stratum that the pilot missed.
	files := textFile("frame", "zone\n"+strings.Repeat("a\nb\nc\n", 40))
	maps.Copy(files, textFile("pilot-sites", pilot))
	got := schema.Allocation.Read(allocate(t, files, settings)).Exact.Values
	reference.Close(t, "b over a", got[1]/got[0], 3, 1e-6)
	if !(got[2] > got[0] && got[2] < got[1]) {
		t.Errorf("the stratum without sites gets %v", got)
	}
}

func TestAPilotThatRestsOnAFewSitesIsWarnedOf(t *testing.T) {
	even := "y\n" + strings.Repeat("1\n2\n3\n4\n", 10)
	for values, want := range map[string]bool{even: false, even + "60\n": true} {
		result := allocate(t, textFile("pilot-sites", values), "var=y margin=1")
		if jobtest.Says(result, "variance-rests-on-few-sites") != want {
			t.Errorf("the warnings are %q", result.Warnings)
		}
	}
}

func TestPolygonsCountByTheirAreaOrAsAList(t *testing.T) {
	rows := "wkt,y\n"
	for k, width := range []int{1, 1, 8} {
		rows += fmt.Sprintf("\"POLYGON((%d 500,%d 500,%[2]d 501,%[1]d 501,%[1]d 500))\",%[3]d\n",
			1000+10*k, 1000+10*k+width, k)
	}
	result := allocate(t, textFile("frame", rows), "var=y margin=0.1 interval=normal")
	reference.Close(t, "mean", schema.Goals.Read(result).Expected.Values[0], 1.7, 1e-9)
	reference.Close(t, "sites", schema.Allocation.Read(result).Exact.Values[0], 1.96*1.96*0.41/0.01, 1e-4)
	result = allocate(t, textFile("frame", rows), "var=y margin=0.1 units=list")
	reference.Close(t, "a census", schema.Size.Read(result).N.Values[0], 3, 0)
}

func TestGuessesUseTheFrame(t *testing.T) {
	files := textFile("frame", "zone\n"+strings.Repeat("a\na\na\na\nb\n", 100))
	reference.Close(t, "sites", schema.Size.Read(allocate(t, files, "sd=10 margin=2")).N.Values[0], 83, 0)
	got := schema.Allocation.Read(allocate(t, files, "sd=10 stratum=zone by=zone by-margin=2")).N.Values
	for h, units := range []int{400, 100} {
		alone := schema.Size.Read(run(t, fmt.Sprint("sd=10 margin=2 population=", units))).N.Values[0]
		reference.Close(t, "sites in a stratum", got[h], alone, 0.04)
	}
}

func TestLossesAreDrawnAndPaidFor(t *testing.T) {
	files := openFrame(t, "brus/grdVoorst.csv")
	result := allocate(t, files, "stratum=stratum var=z margin=10% loss=20 visit-cost=10 loss-cost=4")
	strata := schema.Allocation.Read(result)
	for h, n := range strata.N.Values {
		reference.Close(t, "drawn", strata.Draw.Values[h], math.Ceil(n*1.25), 0)
	}
	reference.Close(t, "cost", result.Table("size").Find("cost").Values[0], 11*slice.Sum(strata.N.Values), 1e-12)
}

func TestBadAllocationsAreRefusedBesideTheirSetting(t *testing.T) {
	files := openFrame(t, "optimal-strata/frame.csv")
	for line, flag := range map[string]string{
		"var=cti":                                                "margin",
		"var=cti change=1":                                       "margin",
		"var=nothing margin=1":                                   "var",
		"var=cti stratum=nothing margin=1":                       "stratum",
		"var=cti by=nothing margin=1":                            "by",
		"var=cti,ndvi margin=cti=1":                              "margin",
		"var=cti margin=ctj=1":                                   "margin",
		"var=cti margin=0,5":                                     "margin",
		"var=cti margin=1 by=region by-margin=-1":                "by-margin",
		"var=st stratum=st margin=5":                             "var",
		"var=st=r9 margin=5":                                     "var",
		"var=cti stratum=cti margin=5":                           "stratum",
		"var=cti margin=0.001 loss=10":                           "margin",
		"var=cti budget=100":                                     "visit-cost",
		"var=cti stratum=st budget=11 visit-cost=1":              "budget",
		"var=cti stratum=st margin=1 stratum-cost=r1_1=2":        "stratum-cost",
		"var=cti stratum=st margin=1 cost=cos_aspect":            "cost",
		"stratum=st accuracy=r1_1=90 margin=2":                   "accuracy",
		"stratum=st accuracy=100 margin=2":                       "accuracy",
		"stratum=st accuracy=90 area-of=r9 margin=2":             "area-of",
		"stratum=st accuracy=99 area-of=r1_1 missed=50":          "margin",
		"stratum=st sd=3 margin=10%":                             "mean",
		"stratum=st accuracy=99 area-of=r1_1 missed=50 margin=9": "missed",
	} {
		if got := jobtest.Refused(t, Commands(), "size", files, flags(line)); got != flag {
			t.Errorf("%s: the fault is put on %q, not %q", line, got, flag)
		}
	}
}
