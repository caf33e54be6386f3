package sitefile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// tableOf has coordinates and a weight of 10 in each of n rows, and then the cells that row writes.
func tableOf(headings string, n int, row func(i int) string) jobtest.Files {
	text := "x,y,wgt," + headings + "\n"
	for i := range n {
		text += fmt.Sprintf("%d,%d,10,%s\n", 500000+i*i*37%1009, 4500000+i*101%997, row(i))
	}
	return jobtest.Text("survey.csv", text)
}

// With m of N units measured, the variance of a mean is (1 − m/N)s²/m, however many empty rows there are.
func TestEmptyRowsAreNotCountedAsSampled(t *testing.T) {
	survey := tableOf("v", 40, func(i int) string {
		if i%2 == 0 {
			return ""
		}
		return fmt.Sprint(i / 2)
	})
	const variance = 35.0 // of 0 to 19
	for _, size := range []float64{40, 60, 400} {
		result := run(t, "estimate", survey, fmt.Sprint("var=v design=srs fpc=", size))
		want := math.Sqrt((1 - 20/size) * variance / 20)
		if got := cellOf(t, result.Table("mean"), "StdError", "v"); math.Abs(got-want) > 1e-9 {
			t.Errorf("of %v units, the standard error is %v, not %v", size, got, want)
		}
	}
	local := run(t, "estimate", survey, "var=v design=grts fpc=40")
	if cellOf(t, local.Table("mean"), "StdError", "v") == 0 {
		t.Error("half a census has no error")
	}
}

func TestAChangeThatDiffersOnlyBetweenStrataHasWidth(t *testing.T) {
	text := "siteID,year,x,y,wgt,zone,v\n"
	for year := range 3 {
		for i := range 12 {
			text += fmt.Sprintf("S%d,%d,%d,%d,10,%d,%d\n", i, 2020+year, i*i*37%101, i*13%17, i%2, i*7%5+year*(i%2))
		}
	}
	const settings = "var=v stratum=zone design=srs"
	change := run(t, "change", jobtest.Text("both.csv", text), settings+" surveys=2020,2021")
	jobtest.Message(t, change, "variation-not-seen")
	// Six changes are 0 and six are 1.
	if got, want := cellOf(t, change.Tables[0], "StdError", "v"), math.Sqrt(0.25/11); math.Abs(got-want) > 1e-9 {
		t.Errorf("the standard error of the change is %v, not %v", got, want)
	}
	trend := run(t, "trend", jobtest.Text("all.csv", text), settings+" units=v=m").Tables[0]
	if got := cellOf(t, trend, "Trend_Std_Error", "v", "m"); !(got > 0.1) {
		t.Errorf("the standard error of the trend is %v", got)
	}
}

func TestSurveysAreNoticedUnderAnyHeading(t *testing.T) {
	year := func(i int) string { return fmt.Sprintf("%d,%d", 2019+i/20*5, i) }
	for _, heading := range []string{"Año", "Jahr", "INVYR", "round", "xyz"} {
		asks(t, run(t, "estimate", tableOf(heading+",v", 40, year), "var=v"), "surveys-may-be-pooled")
	}
	for _, layout := range []string{"%[2]d-06-%02[1]d,%[3]d", "%d/6/%d,%d"} {
		dated := tableOf("when,v", 40, func(i int) string { return fmt.Sprintf(layout, 1+i%9, 2019+i/20*5, i) })
		asks(t, run(t, "estimate", dated, "var=v"), "surveys-may-be-pooled")
		means := run(t, "estimate", dated, "var=v survey=when").Table("mean")
		if got := cellOf(t, means, "Estimate", "2024"); got != 29.5 {
			t.Errorf("the mean of 2024 is %v", got)
		}
		if got := cellOf(t, run(t, "change", dated, "var=v").Tables[0], "DiffEst", "2019", "2024"); got != 20 {
			t.Errorf("the change is %v", got)
		}
	}
	overNewYear := func(i int) string { return fmt.Sprintf("%s-%d,%d", []string{"2023-12", "2024-01"}[i/20], 10+i%9, i) }
	twice := func(i int) string { return fmt.Sprintf("P%d,2024-0%d-1%d,%d", i%20, 6+i/20, i%3, i) }
	for _, plain := range []jobtest.Files{
		tableOf("year_planted,v", 40, year), tableOf("date,v", 40, overNewYear), tableOf("plot,date,v", 40, twice),
	} {
		if result := run(t, "estimate", plain, "var=v"); len(result.Findings) == 0 || result.Findings[0].Survey != "" {
			t.Errorf("one survey is taken for several: %q", result.Warnings)
		}
	}
}

func TestChangeRunsForwardInTime(t *testing.T) {
	for _, names := range [][2]string{{"before", "after"}, {"Oct 2019", "Apr 2024"}, {"May 2024", "August 2024"}} {
		survey := tableOf("survey,v", 40, func(i int) string { return fmt.Sprintf("%s,%d", names[1-i/20], i) })
		if got := cellOf(t, run(t, "change", survey, "var=v").Tables[0], "DiffEst", "v"); got != -20 {
			t.Errorf("from %s to %s the change is %v", names[0], names[1], got)
		}
	}
}

func TestACompositesResultMayBeWrittenOnce(t *testing.T) {
	cores := tableOf("Mischprobe,soc", 24, func(i int) string {
		if i < 4 {
			return fmt.Sprintf("%d,%d", i, 60+i)
		}
		return fmt.Sprintf("%d,", i%4)
	})
	asks(t, run(t, "estimate", cores, "var=soc"), "rows-may-be-composites")
	totals := run(t, "estimate", cores, "var=soc cluster=Mischprobe").Table("total")
	if got := cellOf(t, totals, "Estimate", "soc"); got != 240*61.5 {
		t.Errorf("the total is %v", got)
	}
}

func TestRowsOfOnePlaceAreNoticedWithoutASiteID(t *testing.T) {
	text := "village,x,y,wgt,net\n"
	for i := range 40 {
		text += fmt.Sprintf("V%d,%d,%d,10,%d\n", i/4, i/4*100, i/4%3*100, i%3)
	}
	asks(t, run(t, "estimate", jobtest.Text("homes.csv", text), "var=net"), "site-ids-repeat")
}

func TestMembersOfTwoYearsAreToldApartByTheirDates(t *testing.T) {
	plots := tableOf("plot", 8, func(i int) string { return fmt.Sprint("P", i) })[job.MainInput]
	list := "plot,date,species\n"
	for i := range 8 {
		list += strings.Repeat(fmt.Sprintf("P%d,2019-06-1%d,oak\n", i, i), 2+i%2)
		list += fmt.Sprintf("P%d,2024-07-1%d,oak\n", i, i)
	}
	joined := joinMembers(t, plots, textFile("trees.csv", list), "plot-area=100").Tables[0]
	means := run(t, "estimate", next(t, joined), "var=members").Table("mean")
	if got := cellOf(t, means, "Estimate", "2019"); math.Abs(got-250) > 1e-9 {
		t.Errorf("2019 has %v trees on a hectare", got)
	}
}

func TestMembersAreNeverTakenForSites(t *testing.T) {
	plots := jobtest.File(t, reference.Open(t, "trees-in-plots/plots.csv"))
	trees := jobtest.File(t, reference.Open(t, "trees-in-plots/trees.csv"))
	survey := next(t, joinMembers(t, plots, trees, "plot-radius=radius_m").Tables[0])
	for _, command := range []string{"krige", "variogram", "regress", "autocorrelation"} {
		jobtest.Refused(t, engine.Commands(), command, survey, job.Options{"var": "dbh_cm"}, "members of sites")
	}
	jobtest.Refused(t, engine.Commands(), "estimate", survey, job.Options{"var": "members", "survey": "species"},
		"describes trees")
}

// Plots of 200 m² are visited twice. A fifth of the trees die, and more where the stand is dense.
func TestIntervalsOfPlotsAndTheirChangeCover(t *testing.T) {
	reference.Slow(t)
	r := rng.New(3, "plots", 0)
	x, y, effect := likeSites(r)
	counts := make([][2]int, len(x))
	stems := &intervalTally{}
	change := &intervalTally{}
	for i := range counts {
		counts[i][0] = int(4 * math.Exp(0.8*effect[i]) * r.Float64())
		for range counts[i][0] {
			if r.Float64() > 0.2+0.08*effect[i] {
				counts[i][1]++
			}
		}
		stems.truth += 50 * float64(counts[i][1]) / float64(len(x))
		change.truth += 50 * float64(counts[i][1]-counts[i][0]) / float64(len(x))
	}
	units := unitsFile(t, x, y, x)
	for trial := range *memberTrials {
		drawn := run(t, "draw", units, fmt.Sprint("crs=32618 n=40 seed=", trial+1)).Tables[0]
		list := "place,Jahr,species\n"
		for _, place := range drawn.Find("place").Values {
			for k, count := range counts[int(place)] {
				list += strings.Repeat(fmt.Sprintf("%v,%d,oak\n", place, 2020+5*k), count)
			}
		}
		joined := joinMembers(t, jobtest.Written(t, "sites.csv", drawn), textFile("trees.csv", list),
			"plot-area=200 survey=Jahr").Tables[0]
		stems.add(t, run(t, "estimate", next(t, joined), "var=members statistics=mean").Table("mean"), "", "2025")
		result := run(t, "change", next(t, joined), "var=members")
		table := *result.Tables[0]
		table.Columns = append(slices.Clone(table.Columns), frame.NumberColumn("Estimate", table.Find("DiffEst").Values))
		change.add(t, &table, "", "2025")
		jobtest.Mentions(t, result.Summary, "the number of trees per hectare")
	}
	stems.check(t, "trees per hectare")
	change.check(t, "their change")
}
