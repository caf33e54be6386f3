package accuracy

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var columns = job.Options{"map": "map", "reference": "reference"}

func run(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "accuracy", files, columns.With(options))
}

// cell is a column's value in the row of a class and, in the table of accuracy, a statistic.
func cell(t *testing.T, table *frame.Frame, class, statistic, column string) float64 {
	t.Helper()
	for i := range table.Len() {
		if table.Find("Class").Text(i) == class && (statistic == "" || table.Find("Statistic").Text(i) == statistic) {
			return table.Find(column).Values[i]
		}
	}
	t.Fatalf("%s has no row for %s %s", table.Name, class, statistic)
	return 0
}

// weighted is Olofsson's sample with a column of weights, since the paper has no finite-population correction.
func weighted(t *testing.T) *frame.Frame {
	sites := reference.CSV(t, reference.Open(t, "map-accuracy/olofsson2014.csv"))
	weights := make([]float64, sites.Len())
	for _, rows := range sites.Find("map").Groups() {
		for _, i := range rows {
			weights[i] = sites.Find("stratum_pixels").Values[i] / float64(len(rows))
		}
	}
	return sites.With(frame.NumberColumn("wgt", weights))
}

func TestThePapersExamplesAgreeWithMapaccuracy(t *testing.T) {
	for paper, result := range map[string]*job.Result{
		"olofsson2014": run(t, jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", weighted(t))},
			job.Options{"stratum": "map", "variance": "srs", "hectares": "0.09"}),
		"stehman2014": run(t, jobtest.Input(t, reference.Open(t, "map-accuracy/stehman2014.csv")),
			job.Options{"stratum": "stratum", "variance": "srs", "fpc": "stratum_pixels"}),
	} {
		want, area := reference.CSV(t, reference.Open(t, "map-accuracy/"+paper+"_expected.csv")), result.Table("area")
		for i := range want.Len() {
			class := want.Find("class").Text(i)
			check := func(column string, got float64) {
				reference.Close(t, paper+" "+class+" "+column, got, want.Find(column).Values[i], 1e-9)
			}
			check("area_share", cell(t, area, class, "", "Share"))
			check("se_area", cell(t, area, class, "", "Share_se"))
			for column, row := range map[string][2]string{"UA": {class, "User"}, "PA": {class, "Producer"}, "OA": {"All", "Overall"}} {
				check(column, cell(t, result.Table("accuracy"), row[0], row[1], "Estimate"))
				check("se_"+column, cell(t, result.Table("accuracy"), row[0], row[1], "StdError"))
			}
			check("PA", cell(t, result.Table("matrix"), class, "", class)/cell(t, area, class, "", "Share"))
			if want.Find("ha") != nil {
				check("ha", cell(t, area, class, "", "Estimate"))
				check("ci95_ha", 1.96*cell(t, area, class, "", "StdError"))
			}
		}
	}
}

func sample(groups ...string) jobtest.Files {
	return jobtest.Text("sites.csv", "map,reference,wgt\n"+strings.Join(groups, ""))
}

func times(count int, row string) string { return strings.Repeat(row+"\n", count) }

func TestPureStrataLeaveNoIntervalWithoutWidth(t *testing.T) {
	perfect := sample(times(50, "Forest,Forest,200"), times(30, "Loss,Loss,2"))
	for _, variance := range []string{"auto", "srs"} {
		result := run(t, perfect, job.Options{"stratum": "map", "variance": variance})
		for _, table := range result.Tables[:2] {
			for i, upper := range table.Find("UCB95Pct").Values {
				if !(upper-table.Find("LCB95Pct").Values[i] > 1e-4) {
					t.Errorf("%s: row %d of %s has no width", variance, i, table.Name)
				}
			}
		}
		// Wilson's bound for none of 50 is z²/(50 + z²), and the forest has 10,000 units.
		hidden := 10_000 * 3.841459 / 53.841459
		if most := cell(t, result.Table("area"), "Loss", "", "UCB95Pct"); most < 60+hidden-0.01 || most > 1.2*(60+hidden) {
			t.Errorf("%s: the loss is at most %v, want about %v", variance, most, 60+hidden)
		}
		reference.Close(t, "the least found", cell(t, result.Table("accuracy"), "Loss", "Producer", "LCB95Pct"), 60/(60+hidden), 1e-6)
	}
	census := run(t, sample(times(9, "a,a,1"), times(9, "b,b,1")), job.Options{"stratum": "map", "fpc": "weights"}).Table("area")
	reference.Close(t, "a census's bound", cell(t, census, "a", "", "UCB95Pct"), 9, 1e-9)
}

func TestUnlabelledSitesLoseNoArea(t *testing.T) {
	result := run(t, sample(times(6, "a,A,10"), times(2, "a,b,10"), times(2, "a,,10"), times(5, "b,b,4")), job.Options{"stratum": "map", "variance": "srs"})
	reference.Close(t, "area", cell(t, result.Table("area"), "b", "", "Estimate"), 100*0.25+20, 1e-12)
	reference.Close(t, "its error", cell(t, result.Table("area"), "b", "", "StdError"), 100*math.Sqrt(0.25*0.75/7), 1e-12)
	jobtest.Mentions(t, result.Warnings, "no reference class at 2 sites")
}

func TestSubpopulationsAddUpToTheWhole(t *testing.T) {
	area := run(t, jobtest.Input(t, reference.Open(t, "map-accuracy/stehman2014.csv")),
		job.Options{"stratum": "stratum", "fpc": "stratum_pixels", "by": "stratum"}).Table("area")
	sum := 0.0
	for i, v := range area.Find("Estimate").Values {
		if area.Find("Class").Text(i) == "A" && area.Find("Type").Text(i) == "stratum" {
			sum += v
		}
	}
	reference.Close(t, "class A over the strata", sum, 35_000, 1e-12)
}

func TestDoubtfulAndBadLabels(t *testing.T) {
	jobtest.Mentions(t, run(t, sample(times(5, "a,a,9"), times(4, "b,b,2"), "b,bb,2\n"), nil).Warnings, `Only the reference has "bb"`, "no strata are set")
	for phrase, c := range map[string]struct {
		files   jobtest.Files
		options job.Options
	}{
		"row 3":               {sample("a,a,1\n,a,1\nb,b,1\n"), nil},
		"among the map's":     {sample("1,a,1\n2,b,1\n"), nil},
		"with itself":         {sample("a,a,1\nb,b,1\n"), job.Options{"reference": "map"}},
		`of the stratum "b"`:  {sample("a,a,1\na,a,1\nb,,1\n"), job.Options{"stratum": "map"}},
		"no site has a value": {sample("a,,1\nb,,1\n"), nil},
	} {
		jobtest.Refused(t, Commands(), "accuracy", c.files, columns.With(c.options), phrase)
	}
}

func TestARareClassHasItsWideLimitExplainedAndNoWarningOfEmptyErrors(t *testing.T) {
	sites := "map,reference,wgt\n" + strings.Repeat("forest,forest,1000\n", 50) + "marsh,marsh,3\nmarsh,forest,3\n"
	result := run(t, jobtest.Text("sites.csv", sites), job.Options{"stratum": "map", "hectares": "1"})
	// Fifty sites all miss a share of 1 − 0.025^(1/50) of the forest one time in forty.
	hidden := 50_000 * (1 - math.Pow(0.025, 1.0/50))
	reference.Close(t, "the upper limit", cell(t, result.Table("area"), "marsh", "", "UCB95Pct")/hidden, 1, 0.1)
	text := jobtest.Message(t, result, "rare-class-may-be-hidden").Text.String()
	if !strings.Contains(text, `for "marsh"`) || !strings.Contains(text, `"forest" stands for 1,000 ha`) {
		t.Error(text)
	}
	if !jobtest.Says(result, "accuracy-without-interval") || jobtest.Says(result, "one-site") ||
		jobtest.Says(result, "few-sites-carry-the-weight") {
		t.Error(result.Warnings, result.Notes)
	}
}

func TestASentenceGivesAnAccuracyWithItsIntervalOrNotAtAll(t *testing.T) {
	few := sample(times(3, "forest,forest,14000"), times(3, "water,water,40"),
		times(2, "crop,crop,1"), "crop,forest,1\n")
	many := sample(times(100, "forest,forest,1000"), times(49, "crop,crop,1"), "crop,forest,1\n")
	for _, c := range []struct {
		files       jobtest.Files
		class, want string
	}{
		{few, "water", "map. There are too few sites to say how accurate the map is"},
		{few, "forest", "map. There are too few sites to say how accurate the map is"},
		{few, "", "right for more than 99% of the area (95% interval 44 to 100)"},
		{many, "forest", "map. The map finds more than 99% (99.0 to 100) of it"},
		{many, "crop", "is right in 98.0% (89 to 100)"},
		{many, "crop", "too few sites to say how much of the class it finds."},
	} {
		result := run(t, c.files, job.Options{"stratum": "map"})
		at := slices.IndexFunc(result.Findings, func(f say.Finding) bool { return f.Class == c.class })
		if text := result.Findings[at].Text.String(); !strings.Contains(text, c.want) {
			t.Errorf("%q lacks %q", text, c.want)
		}
	}
	// By Wilson's bound for none of 3, z²/(3 + z²) of the forest may be water.
	result := run(t, few, job.Options{"stratum": "map"})
	reference.Close(t, "the least found", cell(t, result.Table("accuracy"), "water", "Producer", "LCB95Pct"),
		120/(120+42_000*3.841459/6.841459), 1e-6)
	for id, purpose := range map[string]string{
		"few-labels-in-stratum":    "To learn how often the map is right",
		"rare-class-may-be-hidden": "To narrow a rare class's area",
	} {
		jobtest.Mentions(t, []string{jobtest.Message(t, result, id).Text.String()}, purpose)
	}
}
