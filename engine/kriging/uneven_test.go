package kriging

import (
	"fmt"
	"math"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
)

func TestClassesSampledAtDifferentRatesArePointedOut(t *testing.T) {
	// Half of the high units are counted, and a tenth of the low. Both sides are counted alike.
	text := "x,y,side,density,count\n"
	for i := range 400 {
		density := "low"
		every := 10
		if i >= 300 {
			density = "high"
			every = 2
		}
		text += fmt.Sprintf("%d,%d,%s,%s,", i%20, i/20, []string{"west", "east"}[i%20/10], density)
		if i%every == 0 {
			text += fmt.Sprintf("%.2f", 5+math.Sin(float64(i*i)))
		}
		text += "\n"
	}
	run := func(options job.Options) *job.Result {
		return jobtest.Run(t, Commands(), "krige", jobtest.Text("units.csv", text), options.With(job.Options{"var": "count"}))
	}
	said := jobtest.Message(t, run(nil), "classes-sampled-unevenly").Text.Plain(nil)
	jobtest.Mentions(t, []string{said}, "density", "high", "50", "low", "10")
	for _, flag := range []string{"stratum", "covariates"} {
		if jobtest.Says(run(job.Options{flag: "density"}), "classes-sampled-unevenly") {
			t.Errorf("the warning stays with %s", flag)
		}
	}
}
