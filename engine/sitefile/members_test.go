package sitefile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/schema"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func textFile(name, text string) job.File { return jobtest.Text(name, text)[job.MainInput] }

func joinMembers(t *testing.T, sites, members job.File, settings string) *job.Result {
	t.Helper()
	return run(t, "join", jobtest.Files{job.MainInput: sites, "results": members}, "repeats=members "+settings)
}

// cellOf reads a column in the one row of a table that has all the given texts.
func cellOf(t *testing.T, table *frame.Frame, column string, texts ...string) float64 {
	t.Helper()
	var found []float64
	for i := range table.Len() {
		lacks := func(text string) bool {
			return !slices.ContainsFunc(table.Columns, func(c *frame.Column) bool { return c.Text(i) == text })
		}
		if !slices.ContainsFunc(texts, lacks) {
			found = append(found, table.Find(column).Values[i])
		}
	}
	if len(found) != 1 {
		t.Fatalf("the table %s has %d rows with %q", table.Name, len(found), texts)
	}
	return found[0]
}

func asks(t *testing.T, result *job.Result, id string) {
	t.Helper()
	if !jobtest.Message(t, result, id).Question || len(result.Findings)+len(result.Summary) > 0 {
		t.Errorf("%s is no question, or has the headline %q", id, result.Summary)
	}
}

func TestTreesInPlotsMatchR(t *testing.T) {
	plots := jobtest.File(t, reference.Open(t, "trees-in-plots/plots.csv"))
	trees := jobtest.File(t, reference.Open(t, "trees-in-plots/trees.csv"))
	expected := reference.CSV(t, reference.Open(t, "trees-in-plots/expected.csv"))
	survey := next(t, joinMembers(t, plots, trees, "plot-radius=radius_m").Tables[0])
	const settings = "formula=ba=pi*(max(dbh_cm,0)/200)^2,oak=1 stratum=stratum variance=srs "
	result := run(t, "estimate", survey, settings+"var=members,ba,dbh_cm by=species units=ba=m2")
	for name, row := range map[string][2]string{
		"stems": {"members", "All Sites"}, "ba": {"ba", "All Sites"},
		"ba_oak": {"ba", "oak"}, "ba_pine": {"ba", "pine"}, "ba_birch": {"ba", "birch"},
	} {
		for column, suffix := range map[string]string{"Estimate": "", "StdError": "_se"} {
			reference.Close(t, name+" per ha"+suffix, cellOf(t, result.Table("mean"), column, row[0]+" per ha", row[1]),
				cellOf(t, expected, "value", name, "per_ha"+suffix), 1e-9)
			reference.Close(t, name+" total"+suffix, cellOf(t, result.Table("total"), column, row[0], row[1]),
				cellOf(t, expected, "value", name, "total"+suffix), 1e-9)
		}
	}
	jobtest.Mentions(t, result.Summary, "267 trees per hectare", "11.3 m² per hectare", "28,300 m² in all",
		"12,000 m² for “pine”")
	keys := map[string]bool{}
	for _, found := range result.Findings {
		if keys[found.Key()] {
			t.Errorf("two findings are %s", found.Key())
		}
		keys[found.Key()] = true
	}
	if slices.Contains(result.Table("mean").Find("Indicator").Levels, "dbh_cm per ha") {
		t.Error("diameters were added up")
	}

	// The mean per tree is the ratio of two totals, whose error is checked against R above.
	ratio := run(t, "estimate", survey, settings+"var=dbh_cm ratio-to=members").Table("ratio")
	for _, column := range []string{"Estimate", "StdError"} {
		reference.Close(t, "mean diameter", cellOf(t, result.Table("mean"), column, "dbh_cm", "All Sites"),
			cellOf(t, ratio, column, "dbh_cm"), 1e-9)
	}

	// So is a point of the distribution, which comes from another sample, of members clustered in sites.
	small := run(t, "estimate", survey, "formula=small=min(1,max(0,(20.05-dbh_cm)*100)) var=small,dbh_cm "+
		"stratum=stratum variance=srs")
	cdf := small.Table("cdf")
	last := 0
	for i, value := range cdf.Find("Value").Values {
		if value < 20.05 && cdf.Find("Indicator").Text(i) == "dbh_cm" {
			last = i
		}
	}
	for _, column := range []string{"Estimate.P", "StdError.P", "Estimate.U", "StdError.U"} {
		reference.Close(t, column, cdf.Find(column).Values[last], small.Table("cat").Find(column).Values[1], 1e-9)
	}
}

func TestHouseholds(t *testing.T) {
	villages := caseFile(t, "households/villages.csv")
	interviews := caseFile(t, "households/interviews.csv")
	survey := next(t, joinMembers(t, villages, interviews, "site-total=households").Tables[0])
	classes := run(t, "estimate", survey, "var=has_net variance=srs").Table("cat")
	reference.Close(t, "share", cellOf(t, classes, "Estimate.P", "yes"), 63.5, 1e-9)
	reference.Close(t, "error", cellOf(t, classes, "StdError.P", "yes"), 5.53963, 1e-6)
	reference.Close(t, "households", cellOf(t, classes, "Estimate.U", "Total"), 17680, 1e-9)
	result := run(t, "estimate", survey, "var=has_net,members")
	jobtest.Mentions(t, result.Summary, "% of households")
	// In four villages, four households of eight have a net.
	mapped := schema.Sample.Of(result).Find("has_net")
	if ties := mapped.Groups()[slices.Index(mapped.Levels, "A tie")]; len(ties) != 4 {
		t.Errorf("the map has ties at %v", ties)
	}

	// Even if every village was visited, the households within them were only sampled.
	result = run(t, "estimate", survey, "var=has_net,members fpc=25")
	if se := cellOf(t, result.Table("cat"), "StdError.P", "yes"); !(se > 4) {
		t.Errorf("a census of villages gives the standard error %v", se)
	}

	joined := run(t, "join", jobtest.Files{job.MainInput: villages, "results": interviews}, "repeats=all")
	jobtest.Message(t, joined, "rows-may-be-members")
	rows := next(t, joined.Tables[0])
	result = run(t, "estimate", rows, "var=has_net")
	asks(t, result, "site-ids-repeat")
	if cellOf(t, result.Table("cat"), "StdError.P", "yes") == 0 {
		t.Error("200 households were taken for a census of 200 villages")
	}
	once := run(t, "estimate", rows, "var=has_net cluster=village weight1=wgt")
	asks(t, once, "weight-used-once")
	reference.Close(t, "share with the weight used once", cellOf(t, once.Table("cat"), "Estimate.P", "yes"),
		cellOf(t, result.Table("cat"), "Estimate.P", "yes"), 1e-12)
}

func TestComposites(t *testing.T) {
	cores := inCase(t, "composites/sites.csv")
	result := run(t, "estimate", cores, "var=soc cluster=composite variance=srs")
	reference.Close(t, "mean", first(result, "mean", "Estimate"), 64.2, 1e-9)
	reference.Close(t, "error", first(result, "mean", "StdError"), 2.713239, 1e-6)
	result = run(t, "estimate", cores, "var=soc cluster=composite")
	reference.Close(t, "error of interleaved composites", first(result, "mean", "StdError"), 2.713239, 1e-6)
	if jobtest.Says(result, "few-sites-carry-the-weight") {
		t.Error("four equal composites were said to be fewer than four")
	}
	asks(t, run(t, "estimate", cores, "var=soc"), "rows-may-be-composites")
	if len(run(t, "estimate", cores, "var=soc cluster=none").Findings) == 0 {
		t.Error("the answer that there are no composites was not taken")
	}

	later := strings.NewReplacer(",58.2", ",66.1", ",66.9", ",65.0", ",61.4", ",69.8", ",70.3", ",70.9")
	both := jobtest.Files{job.MainInput: cores[job.MainInput],
		"input2": textFile("later.csv", later.Replace(string(cores[job.MainInput].Data)))}
	stacked := next(t, run(t, "stack", both, "years=2020,2025").Tables[0])
	asks(t, run(t, "change", stacked, "var=soc"), "rows-may-be-composites")
	change := run(t, "change", stacked, "var=soc cluster=composite")
	// The four differences are 7.9, −1.9, 8.4 and 0.6.
	reference.Close(t, "error of the change", first(change, "mean", "StdError"), math.Sqrt(80.69/12), 1e-9)
	jobtest.Mentions(t, change.Summary, "one measurement for each composite")
	if *change.Findings[0].Clear {
		t.Errorf("four composites show a clear change: %q", change.Summary)
	}
}

// These four values look skewed by chance. Student's t on three degrees of freedom is 3.182446.
func TestFewCompositesGetStudentsInterval(t *testing.T) {
	values := strings.NewReplacer(",58.2", ",61.2", ",66.9", ",65.9", ",61.4", ",63.4", ",70.3", ",70.6")
	cores := values.Replace(string(inCase(t, "composites/sites.csv")[job.MainInput].Data))
	result := run(t, "estimate", jobtest.Text("cores.csv", cores), "var=soc cluster=composite")
	margin := 3.182446 * math.Sqrt(48.8675/12)
	reference.Close(t, "lower bound", first(result, "mean", "LCB95Pct"), 65.275-margin, 1e-6)
	reference.Close(t, "upper bound", first(result, "mean", "UCB95Pct"), 65.275+margin, 1e-6)
}

func TestFinalWeightsMatchRsUltimateClusters(t *testing.T) {
	expected := reference.CSV(t, reference.Open(t, "two-stage/expected.csv"))
	for _, design := range []string{"srs_srs", "pps_srs"} {
		result := run(t, "estimate", open(t, "two-stage/"+design+".csv"),
			"var=som formula=w=w1*w2 weight=w cluster=psu variance=srs by=soil")
		name := design + " ultimate cluster"
		for column, suffix := range map[string]string{"Estimate": "", "StdError": "_se"} {
			for _, statistic := range []string{"mean", "total"} {
				reference.Close(t, name, cellOf(t, result.Table(statistic), column, "All Sites"),
					cellOf(t, expected, "value", name, statistic+suffix), 1e-8)
			}
			for _, soil := range []string{"BA", "EA", "PA", "RA", "XF"} {
				if design == "srs_srs" {
					reference.Close(t, soil, cellOf(t, result.Table("mean"), column, soil),
						cellOf(t, expected, "value", name+", soil "+soil, "mean"+suffix), 1e-8)
				}
			}
		}
	}
}

// splitAmounts draws sites with fieldwork, and gives each sampled one an amount: whole, and split among members.
func splitAmounts(t *testing.T, seed, year int) (sites, whole, split job.File) {
	drawn := run(t, "draw", open(t, "ny_tracts.csv"), fmt.Sprint("crs=32618 n=40 stratum=zone seed=", seed)).Tables[0]
	r := rng.New(uint64(seed), "members", year)
	amounts := "siteID,catch\n"
	members := "siteID,kind,catch\n"
	statuses := make([]string, drawn.Len())
	for i := range statuses {
		statuses[i] = []string{"Refused", "Non-target", "Sampled"}[min(2, r.IntN(10))]
		if statuses[i] != "Sampled" {
			continue
		}
		id := drawn.Find("siteID").Text(i)
		sum := 0.0
		for range r.IntN(5) {
			part := r.ExpFloat64()
			sum += part
			members += fmt.Sprintf("%s,%c,%v\n", id, 'a'+r.IntN(2), part)
		}
		amounts += fmt.Sprintf("%s,%v\n", id, sum)
	}
	sites = jobtest.Written(t, "sites.csv", drawn.With(frame.TextColumn("status", statuses)))
	return sites, textFile("amounts.csv", amounts), textFile("fish.csv", members)
}

func TestSplittingAnAmountAmongMembersChangesNothing(t *testing.T) {
	file := func(result *job.Result) job.File { return jobtest.Written(t, "sites.csv", result.Tables[0]) }
	adjusted := func(sites job.File) job.File { return file(run(t, "adjust", jobtest.Files{job.MainInput: sites}, "")) }
	for seed := 1; seed <= 4; seed++ {
		// Each way has a file for each of three years.
		ways := map[string]jobtest.Files{"whole": {}, "joined first": {}, "adjusted first": {}}
		for year, flag := range []string{job.MainInput, "input2", "input3"} {
			sites, whole, split := splitAmounts(t, seed, year)
			ways["whole"][flag] = adjusted(file(run(t, "join", jobtest.Files{job.MainInput: sites, "results": whole}, "")))
			ways["joined first"][flag] = adjusted(file(joinMembers(t, sites, split, "")))
			ways["adjusted first"][flag] = file(joinMembers(t, adjusted(sites), split, ""))
		}
		results := map[string]map[string]*job.Result{}
		for way, files := range ways {
			stacked := next(t, run(t, "stack", files, "years=2020,2022,2024 names=first,second,third").Tables[0])
			results[way] = map[string]*job.Result{
				"estimate": run(t, "estimate", jobtest.Files{job.MainInput: files[job.MainInput]}, "var=catch by=zone"),
				"change":   run(t, "change", stacked, "var=catch by=zone"),
				"trend":    run(t, "trend", stacked, "var=catch by=zone"),
			}
			if way != "whole" {
				byKind := run(t, "change", stacked, "var=catch,kind by=kind").Table("total")
				sum := cellOf(t, byKind, "DiffEst", "kind", "a") + cellOf(t, byKind, "DiffEst", "kind", "b")
				reference.Close(t, "the kinds' changes", sum, cellOf(t, byKind, "DiffEst", "All Sites"), 1e-9)
			}
		}
		for _, way := range []string{"joined first", "adjusted first"} {
			for _, check := range [][3]string{
				{"estimate", "mean", "catch per site"}, {"estimate", "total", "catch"},
				{"change", "mean", "catch per site"}, {"change", "total", "catch"}, {"trend", "trend", "catch per site"},
			} {
				want := results["whole"][check[0]].Table(check[1])
				got := results[way][check[0]].Table(check[1])
				for _, c := range want.Columns {
					for i, value := range c.Values {
						group := want.Find("Subpopulation").Text(i)
						if !math.IsNaN(value) {
							reference.Close(t, fmt.Sprint(seed, way, check, group, c.Name),
								cellOf(t, got, c.Name, check[2], group), value, 1e-7)
						}
					}
				}
			}
		}
	}
}

func TestOnlySampledSitesAreZeros(t *testing.T) {
	plots := textFile("plots.csv", "plot,weight_km2,status\n"+
		"1,1,Sampled\n2,1,Sampled\n3,1,Sampled\n4,1,Sampled\n5,1,No access\n6,1,\n")
	trees := textFile("trees.csv", "plot,status,height\n1,live,4\n1,dead,4\n2,live,6\n3,,\n")
	survey := joinMembers(t, plots, trees, "plot-area=100").Tables[0]
	result := run(t, "estimate", next(t, survey), "var=members")
	reference.Close(t, "stems per hectare", first(result, "mean", "Estimate"), 300.0/4, 1e-12)
	reference.Close(t, "stems", first(result, "total", "Estimate"), 300*100, 1e-12)
	jobtest.Message(t, result, "values-missing")
}

func TestAListOfSeveralYearsIsJoinedYearByYear(t *testing.T) {
	plots := textFile("plots.csv", "plot,weight_ha\n1,10\n2,10\n3,10\n")
	trees := textFile("trees.csv", "plot,year,dbh\n1,2020,10\n1,2025,12\n1,2025,8\n2,2020,20\n2,2025,22\n3,2025,8\n")
	survey := next(t, joinMembers(t, plots, trees, "plot-area=500").Tables[0])
	change := run(t, "change", survey, "var=members,dbh")
	reference.Close(t, "stems per hectare", cellOf(t, change.Table("mean"), "DiffEst", "members per ha"), 40.0/3, 1e-12)
	reference.Close(t, "stems", cellOf(t, change.Table("total"), "DiffEst", "members"), 400, 1e-12)
	reference.Close(t, "diameter", cellOf(t, change.Table("mean"), "DiffEst", "dbh"), 12.5-15, 1e-12)
	adjusted := run(t, "adjust", survey, "survey=year otherwise=sampled").Tables[0]
	result := run(t, "estimate", next(t, adjusted), "var=members")
	reference.Close(t, "stems in 2020", cellOf(t, result.Table("total"), "Estimate", "2020"), 400, 1e-12)
}

func TestMembersAreCrossedWithClassesOfSites(t *testing.T) {
	plots := textFile("plots.csv", "plot,weight_ha,zone\n1,10,low\n2,10,low\n3,10,high\n4,10,high\n")
	trees := textFile("trees.csv", "plot,species\n1,oak\n1,oak\n2,pine\n3,oak\n")
	survey := next(t, joinMembers(t, plots, trees, "plot-area=1000").Tables[0])
	means := run(t, "estimate", survey, "var=members by=zone,species cross=true").Table("mean")
	var crossed []float64
	for i, value := range means.Find("Estimate").Values {
		if kind := means.Find("Type").Text(i); strings.Contains(kind, "zone") && strings.Contains(kind, "species") {
			crossed = append(crossed, value)
		}
	}
	if want := []float64{5, 10, 5}; !slices.Equal(crossed, want) {
		t.Errorf("high oak, low oak and low pine have %v stems per hectare, want %v", crossed, want)
	}
}

func TestBadMembersAndFormulasAreRefused(t *testing.T) {
	sites := textFile("villages.csv", "village,wgt,homes,height\nA,5,1,2\nB,5,9,3\n")
	files := jobtest.Files{job.MainInput: sites, "results": textFile("list.csv", "name,r,size\nA,0,3\nA,2,4\nB,2,5\n")}
	for settings, phrase := range map[string]string{
		"site-total=homes": "has only 1", "plot-radius=r": `row 2, column "r"`, "plot-area=large": "neither a positive",
	} {
		jobtest.Refused(t, engine.Commands(), "join", files, options("repeats=members "+settings), phrase)
	}
	survey := next(t, run(t, "join", files, "repeats=members").Tables[0])
	jobtest.Refused(t, engine.Commands(), "krige", survey, options("var=size"), "members of sites")
	for settings, phrase := range map[string]string{
		"var=size stratum=r": "describes their sites", "var=height by=r": "cannot be split",
		"var=size formula=size=2*r": "is taken", "var=size formula=2*r": "name=formula",
	} {
		jobtest.Refused(t, engine.Commands(), "estimate", survey, options(settings), phrase)
	}
}

func TestIntervalsHaveWidthWhereValuesDiffer(t *testing.T) {
	rows := func(format func(i int) string) string {
		text := "siteID,x,y,wgt,group,v\n"
		for i := range 24 {
			text += fmt.Sprintf("%d,%d,%d,10,%s\n", i, 1e6*(i/12)+1000*(i%4)+500, 1000*(i%12/4)+4e6, format(i))
		}
		return text
	}
	halves := rows(func(i int) string { return fmt.Sprintf("g%d,%d", i/12, 3+4*(i/12)) })
	for name, c := range map[string][2]string{
		"alike within strata":         {halves, "stratum=group design=srs"},
		"alike within neighbourhoods": {halves, "design=grts"},
		"alike within post-strata":    {halves, "design=srs post-stratum=group known-totals=g0=120,g1=120"},
		"equal cluster totals": {
			rows(func(i int) string { return fmt.Sprintf("g%d,%d", i/4, 2+i%2) }), "cluster=group design=srs",
		},
		"tied percentiles": {rows(func(i int) string { return fmt.Sprintf("g,%d", 2+(i+21)/22) }), "design=srs"},
	} {
		result := run(t, "estimate", jobtest.Text("sites.csv", c[0]), "var=v percentiles=50 "+c[1])
		for _, table := range []string{"mean", "total", "pct"} {
			if margin := first(result, table, "MarginofError"); !(margin > 1e-3) {
				t.Errorf("%s: the %s has a margin of %v", name, table, margin)
			}
		}
		if len(say.Questions(result.Messages)) > 0 {
			t.Errorf("%s: %q", name, result.Warnings)
		}
	}
	result := run(t, "estimate", jobtest.Text("sites.csv", halves), "var=v stratum=group variance=srs")
	if !math.IsNaN(first(result, "mean", "LCB95Pct")) || !jobtest.Says(result, "interval-not-found") {
		t.Error("spsurvey's variance gives an interval of no width")
	}
	census := run(t, "estimate", jobtest.Text("sites.csv", halves), "var=v fpc=24 design=srs")
	reference.Close(t, "error of a census", first(census, "mean", "StdError"), 0, 1e-12)
}
