package programme_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// ponds has 300 in the south and 100 in the north. A quarter are dry, and a fifth of the rest refuse.
func ponds() (file job.File, target float64) {
	text, r := "x,y,zone,size,fate\n", rng.New(1, "ponds", 0)
	for i := range 400 {
		fate := "Sampled"
		if u := r.Float64(); u < 0.25 {
			fate, target = "Non-target", target-1
		} else if u < 0.4 {
			fate = "No access"
		}
		text, target = text+fmt.Sprintf("%d,%d,%s,%d,%s\n", 5000+i%20*100, 5000+i/20*100, []string{"south", "north"}[i/300], 1+i%7, fate), target+1
	}
	return job.File{Name: "ponds.csv", Data: []byte(text)}, target
}

func input(t *testing.T, table *frame.Frame) jobtest.Files {
	return jobtest.Files{job.MainInput: asFile(t, table)}
}

// visit evaluates every base site, and so many replacements of each stratum. It reports nothing of a
// site that was lost last time.
func visit(t *testing.T, sites *frame.Frame, replacements int) *job.Result {
	t.Helper()
	statuses, used, last := make([]string, sites.Len()), map[string]int{}, sites.Find("last_status")
	for i := range statuses {
		if stratum := sites.Find("stratum").Text(i); sites.Find("siteuse").Text(i) == "Over" {
			if used[stratum]++; used[stratum] > replacements {
				continue
			}
		}
		if last == nil || !strings.HasPrefix(last.Text(i), "Non") && last.Text(i) != "No access" {
			statuses[i] = sites.Find("fate").Text(i)
		}
	}
	return run(t, "adjust", input(t, sites.With(frame.TextColumn("status", statuses))), nil)
}

func weightOf(adjusted *job.Result) (sum float64) {
	for _, w := range adjusted.Table("sites").Find("wgt").Values {
		sum += w
	}
	return sum
}

func unbiased(t *testing.T, what string, estimates []float64, truth float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(estimates, nil)
	if limit := 3.5 * deviation / math.Sqrt(float64(len(estimates))); math.Abs(mean-truth) > limit {
		t.Errorf("%s: %.1f on average, against %v ± %.1f", what, mean, truth, limit)
	}
}

// Without the lost sites, each of these would count all 400 ponds as target.
func TestLaterSurveysKeepTheTargetPopulationsSize(t *testing.T) {
	reference.Slow(t)
	file, target := ponds()
	sizes := map[string][]float64{}
	for seed := range 60 {
		design := job.Options{"stratum": "zone", "n": "south=40,north=24", "over": "6", "seed": strconv.Itoa(seed)}
		sites := run(t, "draw", jobtest.Files{job.MainInput: file}, design).Tables[0]
		first := visit(t, sites, 0)
		earlier := jobtest.Files{job.MainInput: asFile(t, sites), "statuses": asFile(t, first.Table("weights"))}
		again := visit(t, run(t, "revisit", earlier, nil).Tables[0], 0)
		reference.Close(t, "the same sites again", weightOf(again), weightOf(first), 1e-12)

		sizes["half"] = append(sizes["half"], weightOf(visit(t, run(t, "revisit", earlier, job.Options{"share": "50"}).Tables[0], 0)))
		earlier["statuses"] = asFile(t, visit(t, sites, 4).Table("weights"))
		sizes["half, after replacements"] = append(sizes["half, after replacements"],
			weightOf(visit(t, run(t, "revisit", earlier, job.Options{"share": "50"}).Tables[0], 0)))
		legacy := run(t, "revisit", earlier, job.Options{"share": "50", "as-legacy": "true"}).Tables[0]
		next := run(t, "draw", jobtest.Files{job.MainInput: file, "legacy": asFile(t, legacy)},
			design.With(job.Options{"seed": strconv.Itoa(1000 + seed), "legacy-ids": "true", "first-id": "100"})).Tables[0]
		if !slices.Contains(next.Find("siteID").Levels, legacy.Find("siteID").Text(0)) || legacy.Len() != 36 {
			t.Fatalf("%d legacy sites, as %q", legacy.Len(), next.Find("siteID").Levels)
		}
		sizes["legacy"] = append(sizes["legacy"], weightOf(visit(t, next, 0)))
	}
	for what, estimates := range sizes {
		unbiased(t, what, estimates, target)
	}
}

func TestOneYearsPanelsStandForTheFrame(t *testing.T) {
	file, _ := ponds()
	drawn := run(t, "draw", jobtest.Files{job.MainInput: file}, job.Options{"n": "60", "over": "5", "revisit": "alternating", "cycle": "3", "seed": "1"})
	panel := drawn.Table("schedule").Columns[0].Text(1)
	// The second list is as release 1.0.0 wrote one for a surface, with no sizes.
	bare := frame.New("sites", slices.DeleteFunc(slices.Clone(drawn.Tables[0].Columns), func(c *frame.Column) bool {
		return slices.Contains([]string{sitefile.Planned, sitefile.Units, sitefile.FrameSize, sitefile.StratumSize}, c.Name)
	})...)
	for _, sites := range []*frame.Frame{drawn.Tables[0], bare} {
		due := run(t, "revisit", input(t, sites), job.Options{"panels": panel}).Tables[0]
		if due.Len() != 25 {
			t.Errorf("%d sites are due", due.Len())
		}
		reference.Close(t, "the weights", weightOf(run(t, "adjust", input(t, due), job.Options{"otherwise": "sampled"})), 400, 1e-12)
	}
	jobtest.Refused(t, engine.Commands(), "revisit", input(t, bare), job.Options{"panels": "never"}, `no panel "never"`)
	other := jobtest.Files{job.MainInput: asFile(t, bare), "statuses": {Name: "w.csv", Data: []byte("siteID,status,wgt_frame\nA,Sampled,1\n")}}
	jobtest.Refused(t, engine.Commands(), "revisit", other, nil, `has no site "A"`, "row 2")
}

func extend(t *testing.T, whole job.File, sites *frame.Frame, options job.Options) *job.Result {
	t.Helper()
	return run(t, "draw", jobtest.Files{job.MainInput: whole, "extend": asFile(t, sites)}, options)
}

func TestAddingToADesignMovesNoSite(t *testing.T) {
	file, _ := ponds()
	rivers, counties := jobtest.File(t, reference.Open(t, "seine_rivers.zip")), jobtest.File(t, reference.Open(t, "nc_counties.geojson"))
	for name, c := range map[string]struct {
		whole  job.File
		design job.Options
	}{
		"strata": {file, job.Options{"stratum": "zone"}}, "simple": {file, job.Options{"design": "srs"}},
		"pivotal": {file, job.Options{"design": "lpm2"}}, "by size": {file, job.Options{"aux": "size"}},
		"near": {file, job.Options{"near": "1"}}, "rivers": {rivers, nil}, "list": {counties, job.Options{"units": "list"}},
		"raster": {jobtest.File(t, reference.Open(t, "zion/nlcd2011.tif")), nil},
	} {
		design := c.design.With(job.Options{"n": "20", "over": "4", "seed": "3"})
		sites := run(t, "draw", jobtest.Files{job.MainInput: c.whole}, design).Tables[0]
		strata := len(sites.Find("stratum").Levels)
		for round := 1; round <= 2; round++ {
			result := extend(t, c.whole, sites, design.With(job.Options{"add-over": "7", "add-sites": "5"}))
			longer, places, sum := result.Tables[0], map[string]bool{}, 0.0
			for i := range longer.Len() {
				for _, column := range []string{"siteID", "x", "y"} {
					if i < sites.Len() && longer.Find(column).Text(i) != sites.Find(column).Text(i) {
						t.Fatalf("%s: %s of row %d has changed", name, column, i)
					}
				}
				places[longer.Find("x").Text(i)+" "+longer.Find("y").Text(i)] = true
				if longer.Find("siteuse").Text(i) == "Base" {
					sum += longer.Find("wgt").Values[i]
				}
			}
			if n := sites.Len() + 12*strata; longer.Len() != n || len(longer.Find("siteID").Levels) != n || len(places) != n && name != "near" {
				t.Errorf("%s: %d rows at %d places", name, longer.Len(), len(places))
			}
			jobtest.Mentions(t, result.Summary, fmt.Sprintf("now has %d sites", 20+5*strata*round))
			if name != "by size" {
				reference.Close(t, name+": the base sites' weights", sum, longer.Find("frame_size").Values[0], 1e-9)
			}
			sites = longer
		}
		files := jobtest.Files{job.MainInput: c.whole, "extend": asFile(t, sites)}
		jobtest.Refused(t, engine.Commands(), "draw", files, design.With(job.Options{"seed": "4", "add-over": "1"}), "do not give its sites")
	}
}

// The added sites' weights are true: Horvitz–Thompson totals are unbiased, whether small or large
// units make up most of them.
func TestAddedSitesAreWeightedTruly(t *testing.T) {
	reference.Slow(t)
	file, _ := ponds()
	var counts, sizes []float64
	for seed := range 100 {
		design := job.Options{"n": "30", "over": "10", "aux": "size", "seed": strconv.Itoa(seed)}
		sites := run(t, "draw", jobtest.Files{job.MainInput: file}, design).Tables[0]
		sites = extend(t, file, sites, design.With(job.Options{"add-sites": "40"})).Tables[0]
		var count, size float64
		for i, w := range sites.Find("wgt").Values {
			if sites.Find("siteuse").Text(i) == "Base" {
				count, size = count+w, size+w*sites.Find("size").Values[i]*sites.Find("size").Values[i]
			}
		}
		counts, sizes = append(counts, count), append(sizes, size)
	}
	unbiased(t, "the number of ponds", counts, 400)
	unbiased(t, "the sum of squared sizes", sizes, 57*140+1)
}
