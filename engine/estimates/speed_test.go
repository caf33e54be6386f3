package estimates_test

import (
	"fmt"
	"strings"
	"testing"

	"quadrat/compute/rng"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
)

// wide is a survey with many variables in 20 subpopulations, and the list of those variables.
func wide(sites, variables int) (jobtest.Files, string) {
	r := rng.New(1, "wide", 0)
	names := make([]string, variables)
	for j := range names {
		names[j] = fmt.Sprint("v", j)
	}
	var text strings.Builder
	text.WriteString("wgt,x,y,group," + strings.Join(names, ","))
	for i := range sites {
		fmt.Fprintf(&text, "\n%.3f,%.1f,%.1f,g%d", 5+10*r.Float64(), 1e5*r.Float64(), 1e5*r.Float64(), i%20)
		for range names {
			fmt.Fprintf(&text, ",%.6f", r.ExpFloat64())
		}
	}
	return jobtest.Text("wide.csv", text.String()), strings.Join(names, ",")
}

func TestLongCDFKeepsEachSubpopulationsOwnSteps(t *testing.T) {
	files, names := wide(2000, 6)
	long := run(t, files, job.Options{"var": names, "by": "group", "statistics": "cdf"})
	jobtest.Mentions(t, long.Notes, "only the values found in its own subpopulation")
	steps := map[string]bool{}
	row := func(r *job.Result, i int) (text string) {
		for _, c := range r.Table("cdf").Columns {
			text += c.Text(i) + ","
		}
		return text
	}
	full := run(t, files, job.Options{"var": "v0", "by": "group", "statistics": "cdf"})
	for i := range full.Table("cdf").Len() {
		steps[row(full, i)] = true
	}
	for i := range 2000 {
		if !steps[row(long, i)] {
			t.Fatalf("row %s is not in the full table", row(long, i))
		}
	}
}

func BenchmarkManyVariables(b *testing.B) {
	files, names := wide(2000, 50)
	for _, variance := range []string{"local", "calibrated"} {
		b.Run(variance, func(b *testing.B) {
			for b.Loop() {
				jobtest.Run(b, estimates.Commands(), "estimate", files, job.Options{"var": names, "by": "group", "variance": variance})
			}
		})
	}
}
