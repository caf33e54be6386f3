package estimates_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
)

func pick(r *rand.Rand, choices ...string) string { return choices[r.IntN(len(choices))] }

// awkward is a tiny survey full of ties, gaps, shared places and thin groups, with random settings.
func awkward(r *rand.Rand) (text string, options job.Options) {
	text = "wgt,x,y,h,g,c,w1,z,b,k"
	for range 1 + r.IntN(16) {
		text += fmt.Sprintf("\n%s,%d,%d,%s,%s,c%d,3,%s,%s,%s", pick(r, "2", "2", "2", "7.5", "400"), 1000*r.IntN(4), 1000*r.IntN(4),
			pick(r, "n", "n", "s", "e"), pick(r, "p", "p", "q", "r", ""), r.IntN(6), pick(r, "", "0", "1.5", "1.5", "-3", "80"),
			pick(r, "0", "0", "1", ""), pick(r, "good", "good", "poor", ""))
	}
	options = job.Options{"var": "z,b,k", "variance": pick(r, "auto", "auto", "local", "local", "srs", "srs-calibrated", "geary"),
		"stratum": pick(r, "", "h"), "by": pick(r, "", "g", "g,h"), "fpc": pick(r, "", "", "weights"), "known-totals": pick(r, "", "", "900"),
		"percentiles": "0,10,50,100", "statistics": "mean,total,cat,cdf,pct,cdftest"}
	if options["by"] != "" {
		options["test"] = pick(r, "adjWald", "Wald", "RaoScott_First", "RaoScott_Second")
	}
	if r.IntN(4) == 0 {
		options["cluster"], options["weight1"] = "c", "w1"
	}
	return text, options
}

func TestAwkwardSurveysGiveSoundTablesOrAClearRefusal(t *testing.T) {
	const trials = 600
	refused := 0
	for trial := range trials {
		text, options := awkward(rng.New(1, "awkward", trial))
		result, err := jobtest.Try(t, estimates.Commands(), "estimate", jobtest.Text("s.csv", text), options)
		if err != nil {
			if fault := problem.From(err); fault.Remedy == "" || strings.Contains(fault.Cause, "fault of its own") {
				t.Fatalf("%v\n%v\n%s", err, options, text)
			}
			refused++
			continue
		}
		said := strings.Join(result.Warnings, "\n")
		for _, table := range result.Tables {
			unbounded := table.Name == "pct" && strings.Contains(fmt.Sprint(result.Notes), "end is left empty")
			excused := unbounded || strings.Contains(said, "left empty") || jobtest.Says(result, "cdfs-not-tested")
			if fault := unsound(table, excused); fault != "" {
				t.Fatalf("%s: %s\n%v\n%s\n%s", table.Name, fault, options, text, said)
			}
		}
		if sentences := fmt.Sprint(result.Summary); strings.Contains(sentences, "NaN") || strings.Contains(sentences, "–") {
			t.Fatalf("%s\n%v\n%s", sentences, options, text)
		}
	}
	if refused > trials/4 {
		t.Errorf("%d of %d surveys were refused, which leaves too few to check", refused, trials)
	}
}

func unsound(table *frame.Frame, gapsExplained bool) string {
	for _, c := range table.Columns {
		if slices.ContainsFunc(c.Values, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) && !gapsExplained }) {
			return fmt.Sprint(c.Name, " has ", c.Values)
		}
		suffix, isEstimate := strings.CutPrefix(c.Name, "Estimate")
		for i := 0; isEstimate && i < c.Len(); i++ {
			v, lower, upper := c.Values[i], table.Find("LCB95Pct" + suffix).Values[i], table.Find("UCB95Pct" + suffix).Values[i]
			slack := 1e-9 * (1 + math.Abs(v))
			if lower > v+slack || upper < v-slack || suffix == ".P" && (lower < 0 || upper > 100) || suffix == ".U" && lower < 0 {
				return fmt.Sprint("row ", i+1, ": ", c.Name, " is ", v, " between ", lower, " and ", upper)
			}
		}
	}
	return ""
}
