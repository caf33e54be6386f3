package crews_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var nets = crew.Form{Reasons: form.Reasons,
	List: crew.List{Name: "households", Fields: []crew.Field{{Name: "net", Kind: crew.Number}}}}

func selecting(t testing.TB, frame jobtest.Files, options job.Options, take int) (job.File, crew.File) {
	sites := jobtest.Run(t, commands, "draw", frame, options).Tables[0]
	f, err := crew.Plan{Form: nets, Crews: []string{"A"}, Take: take}.File(sites, "", "Nets")
	if err != nil {
		t.Fatal(err)
	}
	return jobtest.Written(t, "sites.csv", sites), f
}

// answered gives each selected household its number of nets, or the word for its loss.
func answered(v crew.Visit, answer func(k, number int) string) crew.Visit {
	for k, number := range v.Selected {
		field := "net"
		text := answer(k, number)
		if len(text) > 1 {
			field = sitefile.ListStatus
		}
		v = v.WithMember(fmt.Sprint(number), field, text)
	}
	return v
}

func estimated(t testing.TB, sites, results job.File, variables string) (joined, estimates *job.Result) {
	joined = jobtest.Run(t, commands, "join", jobtest.Files{job.MainInput: sites, "results": results}, nil)
	survey := jobtest.Files{job.MainInput: jobtest.Written(t, "survey.csv", joined.Tables[0])}
	survey[job.MainInput] = jobtest.Written(t, "adjusted.csv", jobtest.Run(t, commands, "adjust", survey,
		nil).Tables[0])
	return joined, jobtest.Run(t, commands, "estimate", survey, job.Options{"var": variables})
}

func TestTheCountBecomesTheSitesTotal(t *testing.T) {
	sites, f := selecting(t, ponds, job.Options{"n": "8", "seed": "1"}, 4)
	for row, village := range []struct {
		counts  []int
		answers string
	}{
		{[]int{40}, "1,1,0,0"}, {[]int{6, 60}, "1,Refused,No response,0"}, {[]int{80}, "1,Ineligible,Refused,1"},
		{[]int{0}, ""}, {[]int{2}, "0,1"}, {[]int{9}, "Ineligible,Ineligible,Ineligible,Ineligible"},
		{[]int{50}, "Refused,Refused,Ineligible,Refused"}, {[]int{30}, "1,0,0,"},
	} {
		v := crew.Visit{Status: crew.Sampled}
		for _, count := range village.counts {
			v = f.Counted(f.Sites[row], v, count)
		}
		f = recorded(f, row, answered(v, func(k, _ int) string { return strings.Split(village.answers, ",")[k] }))
	}
	merged := jobtest.Run(t, commands, "merge", filesOf(sites, f), nil)
	jobtest.Mentions(t, rowsOf(merged.Table("checks"), "siteID", "problem"),
		"Site-2 The count of households was changed from 6 to 60", "Site-8 Still needed: no. ")
	results := jobtest.Written(t, "results.csv", merged.Tables[0])
	const weight = side * side / 7.0 // The village where nobody answered has no access.
	joined, estimates := estimated(t, sites, results, "members")
	reference.Close(t, "households", estimates.Table("total").Find("Estimate").Values[0], weight*(40+60+60+2+30), 1e-9)
	_, estimates = estimated(t, sites, results, "net")
	reference.Close(t, "nets", estimates.Table("total").Find("Estimate").Values[0], weight*(20+30+60+1+10), 1e-9)
	jobtest.Message(t, joined, "no-member-answered")
	jobtest.Message(t, joined, "selected-without-outcome")
	if doubts := rowsOf(joined.Table(schema.Doubts.Name), "siteID", "column"); fmt.Sprint(doubts) != "[Site-2 status]" {
		t.Errorf("the join asks about %q", doubts)
	}

	uncounted := jobtest.Run(t, commands, "merge", filesOf(sites, recorded(f, 0,
		crew.Visit{Status: crew.Sampled, Edits: f.Sites[0].Own().Edits})), nil)
	joined, _ = estimated(t, sites, jobtest.Written(t, "results.csv", uncounted.Tables[0]), "net")
	if first := joined.Tables[0]; first.Find("status").Text(0) != "" ||
		!first.Find(sitefile.MemberWeight).IsMissing(0) {
		t.Error("a village that is not yet counted is taken as sampled")
	}
}

// The villages' true sizes are unlike those that the frame guesses, their shares of nets differ widely, and the first
// numbers of each list are the likeliest to have one. A tenth of the houses are empty, and a sixth of the others
// refuse.
func TestSelectionsInTheFieldGiveTheTrueShare(t *testing.T) {
	reference.Slow(t)
	random := rand.New(rand.NewPCG(3, 28))
	text := "x,y,guess\n"
	houses := map[float64][]string{}
	var withNet, eligible float64
	for i := range 300 {
		guess := 20 + int(40*math.Exp(0.7*random.NormFloat64()))
		text += fmt.Sprintf("%d,%d,%d\n", 1000+i, 1000+random.IntN(300), guess)
		share := 0.2 + 0.7*random.Float64()
		size := int(float64(guess) * (0.6 + 0.8*random.Float64()))
		for k := range size {
			house := crew.Ineligible
			if random.Float64() > 0.1 {
				eligible++
				if house = "0"; random.Float64() < share*(1.3-0.6*float64(k)/float64(size)) {
					house = "1"
					withNet++
				}
			}
			houses[float64(1000+i)] = append(houses[float64(1000+i)], house)
		}
	}
	frame := jobtest.Text("villages.csv", text)
	var errors, totals []float64
	covered := 0.0
	for season := range *seasons {
		sites, f := selecting(t, frame, job.Options{"n": "25", "aux": "guess", "seed": fmt.Sprint(season + 1)}, 8)
		f = worked(f, func(s crew.Site) crew.Visit {
			return answered(f.Counted(s, crew.Visit{Status: crew.Sampled}, len(houses[s.X])), func(_,
				number int) string {
				if house := houses[s.X][number-1]; house == crew.Ineligible || random.Float64() > 1.0/6 {
					return house
				}
				return crew.Refused
			})
		})
		_, estimates := estimated(t, sites, jobtest.Written(t, "results.csv", f.WithMembers(f.Results())), "net")
		mean := estimates.Table("mean")
		row := slices.Index(rowsOf(mean, "Indicator"), "net")
		errors = append(errors, mean.Find("Estimate").Values[row]-withNet/eligible)
		totals = append(totals, estimates.Table("total").Find("Estimate").Values[0]/withNet-1)
		if mean.Find("LCB95Pct").Values[row] < withNet/eligible &&
			withNet/eligible < mean.Find("UCB95Pct").Values[row] {
			covered++
		}
	}
	n := float64(*seasons)
	for name, values := range map[string][]float64{"share": errors, "total": totals} {
		bias, deviation := stat.MeanStdDev(values, nil)
		if t.Logf("%s: bias %.4f, standard deviation %.4f", name, bias,
			deviation); math.Abs(bias) > 3.3*deviation/math.Sqrt(n) {
			t.Errorf("the %s is biased", name)
		}
	}
	if t.Logf("coverage %.3f", covered/n); covered/n < 0.95-3.3*math.Sqrt(0.95*0.05/n) {
		t.Error("the intervals are too narrow")
	}
}

// Adjusting works out for itself which replacements were due, so it checks the crews' queue.
func TestCrewsReplaceInTwoStagesAsAdjustingExpects(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range 10 {
		sites, f := drawAndShare(t, job.Options{"n": "8", "over": "16", "cluster-grid": "5", "per-cluster": "2",
			"per-cluster-over": "8", "seed": fmt.Sprint(seed + 1)}, "A", "B")
		closed := f.Sites[0].Cluster
		f = worked(f, func(s crew.Site) crew.Visit {
			if s.Cluster == closed || random.Float64() < 0.2 {
				return crew.Visit{Status: crew.NoAccess}
			}
			return crew.Visit{Status: crew.Sampled}
		})
		result := adjusted(t, sites, jobtest.Written(t, "results.csv", f.Results()))
		clusters := result.Tables[0].Find(sitefile.Cluster).Categories().Groups()
		if text := strings.Join(result.Warnings, " "); strings.Contains(text, "eplacement") || len(clusters) != 8 ||
			result.Tables[0].Len() != 16 {
			t.Errorf("seed %d gives %d sites in %d clusters: %s", seed+1, result.Tables[0].Len(), len(clusters), text)
		}
	}
}

func TestACountFarFromTheFramesIsQueried(t *testing.T) {
	text := "village,x,y,wells,households\n"
	for i := range 40 {
		text += fmt.Sprintf("V%d,%d,%d,%d,%d\n", i, 1000+i%8*500, 1000+i/8*500, 1+i%3, 100+i)
	}
	villages := jobtest.Files{job.MainInput: job.File{Name: "villages.csv", Data: []byte(text)}}
	options := job.Options{"n": "6", "over": "2", "aux": "households", "per-cluster": "4", "seed": "1"}
	sites, f := selecting(t, villages, options, 0)
	for row, count := range []int{2000, 150, 12} {
		v := f.Counted(f.Sites[row], crew.Visit{Status: crew.Sampled}, count)
		f = recorded(f, row, answered(v, func(_, _ int) string { return "1" }))
	}
	checks := jobtest.Run(t, commands, "merge", filesOf(sites, f), nil).Table("checks")
	if checks.Len() != 2 {
		t.Fatalf("got %d checks, want the first and third counts", checks.Len())
	}
	old := int(f.Sites[0].Expected)
	jobtest.Mentions(t, rowsOf(checks, "siteID", "problem"), "is 12, but",
		fmt.Sprintf("in V%d is 2,000, but the frame has %d.", old-100, old))
}
