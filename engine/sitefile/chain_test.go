package sitefile_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func options(settings string) job.Options {
	parsed := job.Options{}
	for setting := range strings.FieldsSeq(settings) {
		flag, value, _ := strings.Cut(setting, "=")
		parsed[flag] = value
	}
	return parsed
}

func run(t *testing.T, command string, files jobtest.Files, settings string) *job.Result {
	t.Helper()
	return jobtest.Run(t, engine.Commands(), command, files, options(settings))
}

// next passes a table on as the file that --out would write.
func next(t *testing.T, table *frame.Frame) jobtest.Files {
	return jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", table)}
}

func open(t *testing.T, name string) jobtest.Files { return jobtest.Input(t, reference.Open(t, name)) }

func caseFile(t *testing.T, name string) job.File {
	return jobtest.File(t, filepath.Join(reference.Root(t), "testdata", "cases", name))
}

func inCase(t *testing.T, name string) jobtest.Files {
	return jobtest.Files{job.MainInput: caseFile(t, name)}
}

func first(result *job.Result, table, column string) float64 {
	return result.Table(table).Find(column).Values[0]
}

// refuse loses a share of the visits at random, and makes each loss up from the replacements in order.
func refuse(sites *frame.Frame, share float64, seed int) *frame.Frame {
	r, statuses, owed := rng.New(uint64(seed), "refusals", 0), make([]string, sites.Len()), map[string]int{}
	for i := range statuses {
		stratum := sites.Find(sitefile.Stratum).Text(i)
		if sites.Find(sitefile.Use).Text(i) == "Over" {
			if owed[stratum] == 0 {
				continue
			}
			owed[stratum]--
		}
		if statuses[i] = "Sampled"; r.Float64() < share {
			statuses[i] = "Refused"
			owed[stratum]++
		}
	}
	return sites.With(frame.TextColumn("status", statuses))
}

// checkTotals holds the total of so many surveys to the truth, with bounds of 3.5 Monte Carlo errors.
func checkTotals(t *testing.T, truth float64, trials int, survey func(seed int) *job.Result) {
	t.Helper()
	var errors []float64
	covered := 0.0
	for seed := range trials {
		total := survey(seed + 1)
		if errors = append(errors, first(total, "total", "Estimate")-truth); first(total, "total", "LCB95Pct") <= truth && truth <= first(total, "total", "UCB95Pct") {
			covered++
		}
	}
	n := float64(trials)
	bias, rmse := stat.Mean(errors, nil), math.Sqrt(floats.Dot(errors, errors)/n)
	t.Logf("bias %.1f%% of the total, %.2f of the RMSE; coverage %.3f", 100*bias/truth, bias/rmse, covered/n)
	if math.Abs(bias) > 3.5*rmse/math.Sqrt(n) || covered/n < 0.93-3.5*math.Sqrt(0.93*0.07/n) {
		t.Errorf("the bias is %.2f of the RMSE, and the coverage %.3f", bias/rmse, covered/n)
	}
}

func TestReplacementsUnderUnequalProbabilityKeepTotalsTrue(t *testing.T) {
	reference.Slow(t)
	path := reference.Open(t, "populations/boston.csv")
	truth := floats.Sum(reference.CSV(t, path).Find("CRIM").Values)
	for name, dropped := range map[string][]string{"as written": nil, "as release 1.0.0 wrote it": {
		sitefile.FrameSize, sitefile.StratumSize, sitefile.Planned, sitefile.Step, sitefile.SizeColumn,
	}} {
		t.Run(name, func(t *testing.T) {
			checkTotals(t, truth, 150, func(seed int) *job.Result {
				sites := run(t, "draw", jobtest.Input(t, path), "aux=CRIM n=80 over=80 seed="+strconv.Itoa(seed)).Tables[0]
				sites.Columns = slices.DeleteFunc(sites.Columns, func(c *frame.Column) bool { return slices.Contains(dropped, c.Name) })
				adjusted := run(t, "adjust", next(t, refuse(sites, 0.25, seed)), "")
				weights := adjusted.Table("weights")
				for i, w := range weights.Find("wgt_frame").Values {
					if certain := weights.Find(sitefile.DesignWeight).Values[i] == 1; certain && w != 1 {
						t.Fatalf("a certainty unit weighs %v", w)
					}
				}
				return run(t, "estimate", next(t, adjusted.Tables[0]), "var=CRIM table=total")
			})
		})
	}
}

func TestSpsurveysLakesWithRefusals(t *testing.T) {
	reference.Slow(t)
	path := reference.Peer(t, "ne_lakes.csv")
	checkTotals(t, floats.Sum(reference.CSV(t, path).Find("AREA").Values), 200, func(seed int) *job.Result {
		sites := run(t, "draw", jobtest.Input(t, path), "aux=AREA n=40 over=40 seed="+strconv.Itoa(seed)).Tables[0]
		return run(t, "estimate", next(t, run(t, "adjust", next(t, refuse(sites, 0.25, seed)), "").Tables[0]), "var=AREA table=total")
	})
}

func TestLegacySitesAreWeightedByTheirOwnDesign(t *testing.T) {
	reference.Slow(t)
	truth := floats.Sum(reference.CSV(t, reference.Open(t, "ny_tracts.csv")).Find("POP8").Values)
	for earlier, phrase := range map[string]string{
		"design=srs":                      "are equal",
		"stratum=zone n=north=6,south=14": `differ by "zone"`,
		"aux=PCTAGE65P":                   `in proportion to "PCTAGE65P"`,
		"design=one-per-stratum":          "follow no column",
	} {
		t.Run(earlier, func(t *testing.T) {
			checkTotals(t, truth, 60, func(seed int) *job.Result {
				files := open(t, "ny_tracts.csv")
				files["legacy"] = jobtest.Written(t, "old.csv", run(t, "draw", files, "n=20 "+earlier+" seed="+strconv.Itoa(1000+seed)).Tables[0])
				drawn := run(t, "draw", files, "n=40 aux=POP8 seed="+strconv.Itoa(seed))
				jobtest.Mentions(t, drawn.Notes, phrase)
				return run(t, "estimate", next(t, drawn.Tables[0]), "var=POP8 table=total")
			})
		})
	}
}

func TestLegacySitesOfUnknownOriginAreAWarningToTheEnd(t *testing.T) {
	files := inCase(t, "legacy-not-avoided/area.csv")
	files["legacy"] = caseFile(t, "legacy-not-avoided/old.csv")
	drawn := run(t, "draw", files, "crs=32618 legacy-crs=32618 n=20 seed=1")
	jobtest.Mentions(t, drawn.Warnings, "no weights", "wider gaps than a random sample")
	jobtest.Mentions(t, run(t, "estimate", next(t, drawn.Tables[0]), "var=x crs=32618").Warnings, "how 10 legacy sites were chosen")
}

func TestNewSitesFillTheGaps(t *testing.T) {
	reference.Slow(t)
	files := inCase(t, "legacy-not-avoided/area.csv")
	files["legacy"] = caseFile(t, "legacy-not-avoided/old.csv")
	drawn := run(t, "draw", files, "crs=32618 legacy-crs=32618 n=20 over=30 legacy-gaps=true seed=1")
	sites, west := drawn.Tables[0], 0
	for i, x := range sites.Find("x").Values[10:] {
		// The west is sampled about a fifth as densely, so its sites weigh more.
		if w := sites.Find("wgt").Values[10+i]; x < 504000 && w < 2e7 || x > 507000 && w > 1e7 {
			t.Errorf("a site at %v weighs %v", x, w)
		} else if x < 505000 {
			west++
		}
	}
	// Half of 40 would be 20, with a standard deviation of 3.2.
	if west > 12 {
		t.Errorf("%d of 40 new sites are in the west", west)
	}
	adjusted := run(t, "adjust", next(t, sites), "crs=32618 otherwise=sampled").Tables[0]
	result := run(t, "estimate", next(t, adjusted), "var=x crs=32618")
	jobtest.Mentions(t, result.Notes, "10 legacy sites", "no length or area")
	reference.Close(t, "area", floats.Sum(adjusted.Find("wgt").Values), 1e8, 1e-9)
}

func TestLegacySitesKeepTheirIDs(t *testing.T) {
	files := open(t, "ny_tracts.csv")
	files["legacy"] = jobtest.Written(t, "old.csv", run(t, "draw", files, "n=3 seed=1").Tables[0])
	ids := run(t, "draw", files, "n=5 legacy-ids=true prefix=New- seed=2").Tables[0].Find(sitefile.ID)
	if got := ids.Text(2) + " " + ids.Text(3); got != "Site-3 New-4" {
		t.Errorf("the IDs are %s", got)
	}
	jobtest.Refused(t, engine.Commands(), "draw", files, options("n=5 legacy-ids=true first-id=0"), `the ID "Site-3"`)
}

func TestOneSurveyHasOneFrameSize(t *testing.T) {
	files := jobtest.Input(t, reference.Peer(t, "ne_lakes.zip"))
	files["legacy"] = jobtest.File(t, reference.Peer(t, "ne_lakes_legacy.zip"))
	drawn := run(t, "draw", files, "stratum=ELEV_CAT caty=AREA_CAT n=40 over=15 seed=1")
	jobtest.Mentions(t, drawn.Summary, "from 200 possible sites")
	survey := next(t, refuse(drawn.Tables[0], 0.2, 1))
	for range 2 {
		adjusted := run(t, "adjust", survey, "")
		jobtest.Mentions(t, adjusted.Summary, "200. None was non-target")
		reference.Close(t, "weights", floats.Sum(adjusted.Tables[0].Find("wgt").Values), 200, 1e-9)
		survey["frame"] = files[job.MainInput]
	}
}

func TestCategoriesAddUpToTheirOwnSizes(t *testing.T) {
	sites := run(t, "draw", open(t, "ny_tracts.csv"), "caty=zone n=40 over=20 seed=1").Tables[0]
	adjusted := run(t, "adjust", next(t, refuse(sites, 0.3, 1)), "").Tables[0]
	zones := reference.CSV(t, reference.Open(t, "ny_tracts.csv")).Find("zone").Categories().Groups()
	for code, rows := range adjusted.Find("zone").Categories().Groups() {
		reference.Close(t, "weights", floats.Sum(adjusted.Find("wgt").Take(rows).Values), float64(len(zones[code])), 1e-9)
	}
	result := run(t, "estimate", next(t, adjusted), "var=POP8")
	reference.Close(t, "error of the total", first(result, "total", "StdError"), 281*first(result, "mean", "StdError"), 0.05)
}

func TestTheMeanThatSuitsTheDesignLeads(t *testing.T) {
	sites := run(t, "draw", open(t, "brus/grdKandahar.csv"), "x=s1 y=s2 aux=agri n=50 seed=1").Tables[0]
	result := run(t, "estimate", next(t, sites.With(frame.NumberColumn("height", sites.Find("y").Values))), "var=poppy,height")
	reference.Close(t, "total over N", first(result, "mean", "Estimate.HT"), first(result, "total", "Estimate")/first(&job.Result{Tables: []*frame.Frame{sites}}, "sites", "strat_size"), 1e-12)
	jobtest.Mentions(t, result.Notes, "The mean of poppy in the sentence is the total divided by the frame's size")
	jobtest.Mentions(t, result.Notes, "The mean of height in the sentence is the total divided by the sum")
	if lower := first(result, "mean", "LCB95Pct"); lower < 0 {
		t.Errorf("an area of poppy may be %v", lower)
	}
	if pct := result.Table("pct"); !pct.Find("LCB95Pct").IsMissing(0) || pct.Find("UCB95Pct").IsMissing(0) {
		t.Error("so few sites bound the 5th percentile only from above")
	}
}

func TestEveryColumnOfEveryDesignSurvivesJoin(t *testing.T) {
	for _, d := range design.Designs() {
		files, settings := open(t, "ny_tracts.csv"), []string{""}
		if d.Unequal {
			files["legacy"] = jobtest.Written(t, "old.csv", run(t, "draw", files, "n=4 seed=9").Tables[0])
			settings = []string{"caty=zone over=4", "aux=POP8 over=4"}
		}
		for _, setting := range settings {
			drawn, err := jobtest.Try(t, engine.Commands(), "draw", files, options("n=18 balance-on=POP8 rank-by=POP8 gamma=0.3 simulations=50 revisit=always seed=1 design="+d.Name+" "+setting))
			if err != nil && d.Name == "bas" {
				continue
			} else if err != nil {
				t.Fatal(err)
			}
			sites, population := drawn.Tables[0], reference.CSV(t, reference.Open(t, "ny_tracts.csv"))
			results := frame.New("", sites.Find(sitefile.ID))
			for _, c := range sites.Columns[1:] {
				if population.Find(c.Name) == nil && (!strings.HasPrefix(c.Name, "legacy_") || c.Name == sitefile.LegacyBy) {
					results = results.With(frame.NumberColumn(c.Name, slices.Repeat([]float64{-7}, sites.Len())))
				}
			}
			both := next(t, sites)
			both["results"] = jobtest.Written(t, "results.csv", results)
			joined := run(t, "join", both, "").Tables[0]
			for _, c := range results.Columns {
				if got, want := joined.Find(c.Name).Text(0), sites.Find(c.Name).Text(0); got != want {
					t.Errorf("%s: column %s became %q from %q", d.Name, c.Name, got, want)
				}
			}
		}
	}
}

// A form's conditions name designs in tags, which cannot read the table of traits.
func TestFormsAgreeWithTheTraits(t *testing.T) {
	command, _ := engine.Lookup("draw", "")
	for _, d := range design.Designs() {
		want := map[string]bool{"caty": d.Unequal, "aux": d.Unequal || d.Areas, "legacy": d.Constrained, "mindis": d.Constrained,
			"spread-over": d.Covariates, "balance-on": d.Totals, "set-size": d.Ranked, "gamma": d.Areas}
		for _, field := range command.Fields() {
			applies := field.Applies(func(flag string) string { return map[string]string{"design": d.Name}[flag] })
			if expected, listed := want[field.Flag]; listed && applies != expected {
				t.Errorf("%s with %s: offered %v", field.Flag, d.Name, applies)
			}
			if field.Flag == "design" && !slices.Contains(field.Values(), d.Name) {
				t.Errorf("%s cannot be drawn", d.Name)
			}
		}
	}
}

func TestStackedSurveysAreAdjustedApart(t *testing.T) {
	var years []*frame.Frame
	var want []float64
	for year, settings := range []string{"n=20 over=10", "n=30 over=15 aux=POP8 design=lpm2"} {
		sites := refuse(run(t, "draw", open(t, "ny_tracts.csv"), settings+" seed=1").Tables[0], 0.2, year)
		years = append(years, sites.With(frame.NumberColumn("year", slices.Repeat([]float64{float64(2020 + year)}, sites.Len()))))
		want = append(want, run(t, "adjust", next(t, sites), "").Tables[0].Find("wgt").Values...)
	}
	adjusted := run(t, "adjust", next(t, frame.Stack("", years...)), "survey=year")
	if got := adjusted.Tables[0].Find("wgt").Values; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the weights are %v, want %v", got, want)
	}
	if got := adjusted.Table("progress").Find("year").Values; !slices.Equal(got, []float64{2020, 2021}) {
		t.Errorf("progress is for %v", got)
	}
	if warnings := fmt.Sprint(run(t, "change", next(t, adjusted.Tables[0]), "var=POP8").Warnings); strings.Contains(warnings, "does not say how") {
		t.Errorf("each survey states its design: %s", warnings)
	}
}
