package fieldwork_test

import (
	"flag"
	"maps"
	"math"
	"slices"
	"strconv"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/draw"
	"quadrat/engine/estimates"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/prepare"
	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var draws = flag.Int("draws", 150, "how many surveys of the lakes to simulate")

func asFile(t *testing.T, table *frame.Frame, name string) job.File {
	t.Helper()
	data, err := formats.Write(name, table)
	if err != nil {
		t.Fatal(err)
	}
	return job.File{Name: name, Data: data}
}

// survey takes an example's frame through files, as a user would, from its draw to its estimates.
func survey(t *testing.T, e examples.Example, whole job.File, seed int) (joined, weighted, final *job.Result) {
	t.Helper()
	options := job.Options{"seed": strconv.Itoa(seed), "crs": e.CRS}
	maps.Copy(options, e.Settings["draw"])
	sites := jobtest.Run(t, draw.Commands(), "draw", jobtest.Files{"input": whole}, options).Tables[0]
	results, err := e.Results(sites)
	if err != nil {
		t.Fatal(err)
	}
	joined = jobtest.Run(t, fieldwork.Commands(), "join", jobtest.Files{"input": asFile(t, sites, "sites.csv"), "results": asFile(t, results, results.Name)}, nil)
	weighted = jobtest.Run(t, fieldwork.Commands(), "adjust", jobtest.Files{"input": asFile(t, joined.Tables[0], "survey.csv")}, job.Options(e.Settings["adjust"]))
	final = jobtest.Run(t, estimates.Commands(), "estimate", jobtest.Files{"input": asFile(t, weighted.Tables[0], "adjusted.csv")},
		job.Options{"var": e.Settings["estimate"]["var"], "statistics": "mean,total,cat"})
	return joined, weighted, final
}

func TestExamplesReachEstimates(t *testing.T) {
	for _, e := range examples.All() {
		if e.Kind != examples.Frame {
			continue
		}
		whole := job.File{Name: e.File, Data: e.Data()}
		for _, step := range e.Recipe() {
			files := jobtest.Files{"input": whole, step.Flag: {Name: step.Name, Data: step.Data}}
			whole = jobtest.Written(t, "frame.zip", jobtest.Run(t, prepare.Commands(), "prepare", files, job.Options(step.Settings)).Tables[0])
		}
		joined, weighted, final := survey(t, e, whole, 1)
		if warnings := slices.Concat(joined.Warnings, weighted.Warnings, final.Warnings); len(warnings) > 0 {
			t.Errorf("%s: %q", e.ID, warnings)
		}
		files := jobtest.Files{"input": asFile(t, joined.Tables[0], "survey.csv"), "frame": whole}
		measured := jobtest.Run(t, fieldwork.Commands(), "adjust", files, job.Options{"frame-crs": e.CRS})
		reference.Match(t, measured.Table("weights"), weighted.Table("weights"), 1e-9)
	}
}

func TestAdjustedIntervalsCover(t *testing.T) {
	reference.Slow(t)
	lakes, _ := examples.Find("lakes")
	census, _ := examples.Find("lake-census")
	truth, err := formats.Read(census.File, census.Data(), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	size, total := float64(truth.Frame.Len()), 0.0
	for _, v := range truth.Frame.Find("phosphorus").Values {
		total += v
	}
	coverage, whole := map[string]float64{"extent": 0, "mean": 0, "total": 0}, job.File{Name: lakes.File, Data: lakes.Data()}
	count := func(table *frame.Frame, suffix string, want float64) {
		if table.Find("LCB95Pct" + suffix).Values[0] <= want && want <= table.Find("UCB95Pct" + suffix).Values[0] {
			coverage[table.Name] += 1 / float64(*draws)
		}
	}
	for seed := range *draws {
		_, weighted, final := survey(t, lakes, whole, seed+1)
		count(weighted.Table("extent"), ".U", size)
		count(final.Table("mean"), "", total/size)
		count(final.Table("total"), "", total)
	}
	for name, share := range coverage {
		if t.Logf("%s: %.3f", name, share); math.Abs(share-0.95) > 3*math.Sqrt(0.95*0.05/float64(*draws)) {
			t.Errorf("the %s is covered %.3f of the time", name, share)
		}
	}
}
