package compare

import (
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestPlainGuessesMakeTheVariogram(t *testing.T) {
	for _, c := range []struct {
		options       job.Options
		nugget, psill float64
	}{
		{job.Options{"sd": "10", "patchiness": "strong"}, 20, 80},
		{job.Options{"sd": "10", "patchiness": "none", "family": "lognormal", "mean": "30"}, 100, 0},
		{job.Options{"sd": "3", "patchiness": "moderate", "family": "counts", "mean": "5"}, 7, 2},
		{job.Options{"patchiness": "weak", "family": "binary", "mean": "0.2"}, 0.12, 0.04},
	} {
		result := run(t, open(t, "wheat.csv"), c.options.With(job.Options{"designs": "srs", "n": "30", "trials": "2"}))
		reference.Close(t, "nugget", result.Table("model").Find("nugget").Values[0], c.nugget, 1e-12)
		reference.Close(t, "partial sill", result.Table("model").Find("psill").Values[0], c.psill, 1e-12)
		if len(result.Warnings) > 0 {
			t.Errorf("%v: %q", c.options, result.Warnings)
		}
	}
	jobtest.Refused(t, Commands(), "compare", open(t, "wheat.csv"), job.Options{"sd": "0"}, "nothing would vary")
}

// By Student's t, a random sample of 83 of 500 has a margin of 2 when the standard deviation is 10.
func TestTheSearchGoesBeyondTheSizesAskedFor(t *testing.T) {
	for _, sizes := range []string{"25,50", "200"} {
		result := run(t, open(t, "wheat.csv"), job.Options{"sd": "10", "patchiness": "none", "designs": "srs", "n": sizes, "margin": "2"})
		reference.Close(t, "sites from "+sizes, result.Table("advice").Find("n").Values[0], 83, 0.05)
	}
}
