//go:build !js

package e2e

import (
	"math"
	"strconv"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestCompareAdvisesAndHandsOverToTheDesign(t *testing.T) {
	p := openApp(t)
	tracts := reference.Open(t, "ny_tracts.csv")
	p.upload("frame", tracts)
	p.goTo("compare", "compare")
	p.shot("compare-form")
	options := job.Options{"var": "PCTAGE65P", "designs": "srs,grts", "n": "20,40,80", "margin": "0.014", "trials": "300", "stratum": "owners", "seed": "1"}
	for flag, value := range options {
		p.set(flag, value)
	}
	p.run()
	p.expect(".summary", "For a margin of error of ±0.014", "held the true value")
	p.expect(".chart", "Relative RMSE", "Coverage (%)", "Twice the target margin", "Bias", "GRTS", "Simple random")
	p.tallShot("compare")

	native, err := engine.Run(job.Call{Command: "compare", Options: options, Files: jobtest.Input(t, tracts)})
	if err != nil {
		t.Fatal(err)
	}
	reference.Match(t, p.table("summary"), native.Tables[0], 1e-5)

	advice := native.Table("advice")
	p.click(".results button.primary")
	for flag, want := range map[string]string{"design": advice.Find("design").Text(0), "n": advice.Find("n").Text(0), "stratum": "owners"} {
		if got := evaluate[string](p, `return $("[data-tool=draw] [name=`+flag+`]").value`); got != want {
			t.Errorf("the Design step has %s %q, want %q", flag, got, want)
		}
	}
	p.run()
	p.expect(".summary", advice.Find("n").Text(0)+" sites")
}

func TestCompareSimulatesOnPolygonsAndShowsFaults(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("compare", "compare")
	for _, setting := range [][2]string{{"family", "binary"}, {"mean", "30"}, {"n", "40"}, {"trials", "40"}, {"estimators", "auto,kriging"}} {
		p.set(setting[0], setting[1])
	}
	p.click(runButton)
	p.expect("[data-flag=mean]", "between 0 and 1")
	p.set("mean", "0.3")
	p.run()
	p.expect(".map .fixed", "One simulated population")
	p.expect(".remarks", "stand-in")
	p.expect(".chart", "Block kriging")
	p.tallShot("compare-simulated")
}

func TestDumelleStudyFillsInAndCanBeCancelled(t *testing.T) {
	p := openApp(t)
	p.goTo("compare", "dumelle")
	p.set("n", "50,100")
	p.start()
	p.until(`/^([4-9]|\d\d+) trials/.test(root.querySelector(".summary")?.textContent) && root.querySelector(".actions progress")`)
	p.expect(".results", "results so far", "Lognormal, 90% spatial variance", "GRTS, block kriging")
	p.shot("dumelle-live")
	p.press("Cancel")
	if p.count(".actions progress") > 0 {
		t.Error("the study is still running")
	}
	p.set("trials", "40")
	p.set("estimators", "srs,local,calibrated")
	p.run()
	p.choose("Show", "How often intervals hold the truth")
	p.expect(".chart", "Coverage (%)", "GRTS, calibrated")
	p.expect(".summary", "40 trials in each of 24 scenarios")
	p.tallShot("dumelle")
}

// compareTiming is a run of the study in the page.
type compareTiming struct {
	Seconds float64
	Table   string
}

func timeDumelle(p *tab, workers, trials int) compareTiming {
	return evaluate[compareTiming](p, `const start = performance.now();
		const result = await quadrat.run("compare", {study: "dumelle", estimators: "srs,local,kriging", seed: 1, trials: `+strconv.Itoa(trials)+`, workers: `+strconv.Itoa(workers)+`});
		return {Seconds: (performance.now() - start) / 1000, Table: JSON.stringify(result.tables.summary)};`)
}

func TestWorkersGiveIdenticalStudies(t *testing.T) {
	p := openApp(t)
	if one, two := timeDumelle(p, 1, 2), timeDumelle(p, 2, 2); one.Table != two.Table || len(one.Table) < 10_000 {
		t.Errorf("one worker gives %.300s, and two give %.300s", one.Table, two.Table)
	}
}

// BenchmarkDumelleWorkers has a target of 1.8 on two idle cores. Each time is the least of three.
func BenchmarkDumelleWorkers(b *testing.B) {
	p := openApp(b)
	timeDumelle(p, 2, 4) // Starts both workers, and lets the browser optimise the program.
	for b.Loop() {
		alone, paired := math.Inf(1), math.Inf(1)
		for range 3 {
			one, two := timeDumelle(p, 1, 30), timeDumelle(p, 2, 30)
			if one.Table != two.Table {
				b.Error("one worker and two give different results")
			}
			alone, paired = min(alone, one.Seconds), min(paired, two.Seconds)
		}
		b.ReportMetric(alone/paired, "×two-workers")
	}
}
