package crews_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/crew"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var (
	commands = engine.Commands()
	seasons  = flag.Int("seasons", 150, "how many surveys the study of shares simulates")
	form     = crew.Form{Far: 100, Reasons: []crew.Reason{{Label: "Dry", Status: crew.NonTarget}}, Fields: []crew.Field{
		{Name: "depth", Kind: crew.Number, Max: new(50.0)}, {Name: "bottle", Kind: crew.Text},
		{Name: "colour", Kind: crew.Choice, Choices: []string{"clear", "brown, turbid"}}, {Name: "filtered", Kind: crew.Date}}}
)

const side = 30

// ponds lie on a grid.
var ponds = func() jobtest.Files {
	var text strings.Builder
	text.WriteString("x,y,zone\n")
	for i := range side * side {
		fmt.Fprintf(&text, "%d,%d,%s\n", 1000+i%side, 1000+i/side, map[bool]string{true: "south", false: "north"}[i < 300])
	}
	return jobtest.Text("ponds.csv", text.String())
}()

func drawAndShare(t testing.TB, options job.Options, crews ...string) (job.File, crew.File) {
	sites := jobtest.Run(t, commands, "draw", ponds, options).Tables[0]
	f, err := crew.Plan{Form: form, Crews: crews}.File(sites, "", "Ponds")
	if err != nil {
		t.Fatal(err)
	}
	return jobtest.Written(t, "sites.csv", sites), f
}

func recorded(f crew.File, row int, visit crew.Visit) crew.File {
	return f.With(row, crew.Editor{Name: f.Crew, Session: f.Crew}.Revise(visit, time.Unix(0, 0)))
}

// worked visits whatever is due, until nothing is.
func worked(f crew.File, find func(s crew.Site) crew.Visit) crew.File {
	for more := true; more; {
		q := f.Queue()
		more = false
		for row, s := range f.Sites {
			if q.Due[s.ID] {
				f, more = recorded(f, row, find(s)), true
			}
		}
	}
	return f
}

func filesOf(sites job.File, crews ...crew.File) jobtest.Files {
	files := jobtest.Files{"sites": sites}
	for k, f := range crews {
		files[job.InputFlag(k)] = job.File{Name: fmt.Sprint("crew", k, ".csv"), Data: f.Bytes()}
	}
	return files
}

func adjusted(t testing.TB, sites, results job.File) *job.Result {
	survey := jobtest.Run(t, commands, "join", jobtest.Files{job.MainInput: sites, "results": results}, nil).Tables[0]
	return jobtest.Run(t, commands, "adjust", jobtest.Files{job.MainInput: jobtest.Written(t, "survey.csv", survey)}, nil)
}

// Three in five western ponds are dry and no eastern one, so one crew uses many replacements and the other
// none. The truth is known by enumeration, and the yardstick is one crew with the common order.
func TestSharesKeepTheWeightsTrue(t *testing.T) {
	reference.Slow(t)
	random, dry, truth := rand.New(rand.NewPCG(1, 17)), map[[2]float64]bool{}, 0.0
	for i := range side * side {
		at := [2]float64{float64(1000 + i%side), float64(1000 + i/side)}
		if dry[at] = i%side < side/2 && random.Float64() < 0.6; !dry[at] {
			truth += float64(1 + i%side)
		}
	}
	find := func(s crew.Site) crew.Visit {
		if dry[[2]float64{s.X, s.Y}] {
			return crew.Visit{Status: crew.NonTarget}
		}
		return crew.Visit{Status: crew.Sampled}.WithValue("depth", fmt.Sprint(s.X-999))
	}
	errors := map[string][]float64{}
	for season := range *seasons {
		sites, shared := drawAndShare(t, job.Options{"n": "40", "over": "80", "seed": fmt.Sprint(season + 1)}, "A", "B")
		common, nearest := shared, shared
		common.Sites, nearest.Sites = slices.Clone(shared.Sites), slices.Clone(shared.Sites)
		for i, s := range shared.Sites {
			common.Sites[i].Crew, nearest.Sites[i].Crew = "A", map[bool]string{true: "A", false: "B"}[s.X < 1000+side/2]
		}
		for name, f := range map[string]crew.File{"dealt": shared, "common": common, "nearest": nearest} {
			result := adjusted(t, sites, jobtest.Written(t, "results.csv", worked(f, find).Results()))
			if text := strings.Join(result.Warnings, " "); strings.Contains(text, "eplacements") {
				t.Fatalf("%s, season %d: %s", name, season, text)
			}
			total := 0.0
			for i, w := range result.Tables[0].Find("wgt").Values {
				total += w * result.Tables[0].Find("depth").Values[i]
			}
			errors[name] = append(errors[name], 100*(total/truth-1))
		}
	}
	bias, spread := map[string]float64{}, map[string]float64{}
	for name, list := range errors {
		bias[name], spread[name] = stat.MeanStdDev(list, nil)
		t.Logf("%s: bias %.2f%% ± %.2f, standard deviation %.2f%%", name, bias[name], spread[name]/math.Sqrt(float64(*seasons)), spread[name])
	}
	noise := 3.5 * math.Hypot(spread["dealt"], spread["common"]) / math.Sqrt(float64(*seasons))
	if math.Abs(bias["dealt"]-bias["common"]) > noise {
		t.Errorf("shares move the total from %.2f%% to %.2f%%", bias["common"], bias["dealt"])
	}
	// The ratio of two independent standard deviations has a standard error of 1/√n.
	if spread["dealt"] > spread["common"]*(1+3.5/math.Sqrt(float64(*seasons))) {
		t.Errorf("shares widen the spread from %.2f%% to %.2f%%", spread["common"], spread["dealt"])
	}
	if bias["nearest"] > -2*noise {
		t.Errorf("the study cannot tell a biased way of sharing, at %.2f%%", bias["nearest"])
	}
}

func TestTheOrderIsJudgedWithinEachShare(t *testing.T) {
	sites, office := drawAndShare(t, job.Options{"n": "4", "over": "6", "seed": "1"}, "A", "B")
	warnings := func(statuses ...string) string {
		a := office.For("B") // Two base sites, and then Site-08 to Site-10.
		for row, status := range statuses {
			a = recorded(a, row, crew.Visit{Status: status})
		}
		b := worked(office.For("A"), func(crew.Site) crew.Visit { return crew.Visit{Status: crew.Sampled} })
		results := jobtest.Run(t, commands, "merge", filesOf(sites, a, b), nil).Tables[0]
		result := adjusted(t, sites, jobtest.Written(t, "results.csv", results))
		return strings.Join(append(result.Warnings, result.Summary...), " ")
	}
	lost, fine := crew.NonTarget, crew.Sampled
	if got := warnings(lost, lost, fine, fine); strings.Contains(got, "eplacements") {
		t.Errorf("another crew's unused replacements bring: %s", got)
	}
	jobtest.Mentions(t, []string{warnings(lost, lost, fine)}, "Visit next: Site-09")
	jobtest.Mentions(t, []string{warnings(lost, fine, "", fine)}, "out of order", "before Site-08.")
	if got := warnings(lost, lost, "", fine); strings.Contains(got, "out of order") || !strings.Contains(got, "still to be visited, although later ones have been: Site-08.") {
		t.Errorf("the nearer of two that are due brings: %s", got)
	}
}

func TestMergeShowsProgressDisputesAndChecks(t *testing.T) {
	options := job.Options{"stratum": "zone", "n": "north=8,south=4", "over": "2", "seed": "1"}
	sites, office := drawAndShare(t, options, "A")
	a, count := office.For("A"), 0
	for row, s := range a.Sites {
		if s.Stratum == "north" && s.Planned() {
			a = recorded(a, row, crew.Visit{Status: map[bool]string{true: crew.NonTarget, false: crew.Sampled}[count < 4]})
			count++
		}
	}
	south := slices.IndexFunc(a.Sites, func(s crew.Site) bool { return s.Stratum == "south" })
	deep := func(depth string) crew.Visit { return crew.Visit{Status: crew.Sampled}.WithValue("depth", depth) }
	result := jobtest.Run(t, commands, "merge", filesOf(sites, recorded(a, south, deep("70")), recorded(office, south, deep("7"))), nil)
	// North has 4 sampled and 2 replacements that succeed 5 times in 9: 5 sites, and √(8/5) is 1.26.
	jobtest.Mentions(t, result.Summary, "4 of 12 planned sites", "5 of 8 sites in north (margins about 26% wider)")
	if outlook := result.Table("strata").Find("outlook"); outlook.Text(0) != "Out of reach" || outlook.Text(1) != "In reach" {
		t.Errorf("the outlooks are %q", outlook.Levels)
	}
	jobtest.Mentions(t, result.Table("checks").Find("problem").Levels, "70 is outside the expected range, 50 or less")
	if got := result.Table("disagreements").Find("value").Levels; !slices.Equal(slices.Sorted(slices.Values(got)), []string{"7", "70"}) {
		t.Errorf("the disagreement is %q", got)
	}
	survey := jobtest.Run(t, commands, "join", jobtest.Files{job.MainInput: sites, "results": jobtest.Written(t, "r.csv", result.Tables[0])}, nil)
	jobtest.Refused(t, commands, "adjust", jobtest.Files{job.MainInput: jobtest.Written(t, "s.csv", survey.Tables[0])}, nil, "entries for this site disagree")

	_, other := drawAndShare(t, options.With(job.Options{"seed": "2"}), "A")
	jobtest.Refused(t, commands, "merge", filesOf(sites, other), nil, "crew0.csv", "another draw")
	nextYear := a
	nextYear.Draw = "the same places"
	jobtest.Refused(t, commands, "merge", filesOf(sites, a, nextYear), nil, "crew1.csv", "another draw")
	jobtest.Refused(t, commands, "merge", jobtest.Files{job.MainInput: sites}, nil, "not a crew file")
}

func TestTheTemplateAndTheLayerJoinBackWithNoSettings(t *testing.T) {
	sites, office := drawAndShare(t, job.Options{"stratum": "zone", "n": "north=4,south=4", "over": "2", "seed": "1"}, "A", "B")
	blank, err := office.Template()
	if err != nil {
		t.Fatal(err)
	}
	jobtest.Run(t, commands, "join", jobtest.Files{job.MainInput: sites, "results": {Name: "blank.xlsx", Data: blank}}, nil)
	filled := worked(office, func(crew.Site) crew.Visit {
		return crew.Visit{Status: crew.Sampled}.WithValue("depth", "2.5").WithValue("bottle", "007")
	})
	workbook, _ := filled.Template()
	for _, results := range []job.File{{Name: "filled.xlsx", Data: workbook}, jobtest.Written(t, "filled.gpkg", filled.Layer())} {
		result := adjusted(t, sites, results)
		table := result.Tables[0]
		if table.Len() != 8 || table.Find("depth").Values[0] != 2.5 || table.Find("bottle").Text(0) != "007" || result.Table("progress").Len() != 2 ||
			slices.ContainsFunc(table.Columns, func(c *frame.Column) bool { return strings.HasSuffix(c.Name, "_field") }) {
			t.Errorf("%s gives %d rows of %q", results.Name, table.Len(), table.Names())
		}
	}
}
