//go:build !js

package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestSmallAreasAreMappedAndRanked(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("models", "smallarea")
	p.set("seed", "1")
	p.run()
	p.expect(".summary", "2.02 per 1,000", "Anson is highest")
	if direct, modelled := p.text("[data-map=direct] .fixed"), p.text("[data-map=modelled] .fixed"); direct != modelled || !strings.Contains(direct, "Rate per 1,000") {
		t.Errorf("the two maps are on different scales: %q and %q", direct, modelled)
	}
	p.expect(".atlas figcaption", "Uncertainty", "the chance of being above 2.02")
	p.expect(".chart", "The highest areas", "All areas, ranked", "Trace of sigma2", "Chain 4")
	p.tallShot("smallarea")
	jags := reference.CSV(t, reference.Open(t, "expected/nc_poisson.csv"))
	for i, got := range p.table("areas").Find("Estimate").Values {
		if want, sd := jags.Find("mean").Values[3+i], jags.Find("sd").Values[3+i]; math.Abs(got/1000-want) > 0.1*sd {
			t.Errorf("area %d: %v per 1,000, want %v", i+1, got, 1000*want)
		}
	}

	p.set("spatial", "bym2")
	p.set("draws", "20")
	p.run()
	p.expect(".app", "The chains have not converged", "spatial_share")
}

func TestDustSampleLeadsToTheOverallRateAndEveryArea(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("frame", "autocorrelation")
	p.run()
	p.expect(".summary", "Moran's I is 0.21")
	p.expect(".chart", "Correlogram", "As DUST assumes")
	p.tallShot("autocorrelation")

	p.goTo("design", "draw")
	p.set("design", "dust")
	p.set("n", "20")
	p.set("gamma-from", "SID74")
	p.set("gamma-size", "BIR74")
	p.set("seed", "1")
	p.run()
	p.expect(".app", "γ was 0.21")
	p.tallShot("dust")

	p.goTo("estimates", "rate")
	p.set("input", "sites.csv")
	p.run()
	p.expect(".summary", "per 1,000", "20 sampled units (DUST-SRS)")
	p.tallShot("rate")
	p.press("Estimate every area")
	p.run()
	p.expect(".summary", "80 areas are predicted")
	p.tallShot("dust-sae")
	if method := p.table("overall").Find("Method").Text(0); method != "DUST-SAE" {
		t.Errorf("the method is %q", method)
	}
}

func TestRankedSetsComeWithAFieldList(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("design", "draw")
	p.set("design", "rss")
	p.set("rank-by", "NWSHARE")
	p.set("cycles", "4")
	p.run()
	actions := p.table("sets").Find("action")
	if got := fmt.Sprint(actions.Text(0), actions.Text(1), actions.Text(4), actions.Text(8)); got != "MeasureRank onlyMeasureMeasure" {
		t.Errorf("the first cycle reads %q", got)
	}
	p.tallShot("rss")
}

func TestDustStudyIsChartedByExperiment(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("compare", "tadayon-torabi")
	p.set("experiments", "small-rates,limits")
	p.set("trials", "8")
	p.run()
	p.expect(".chart", "DUST-SAE", "one area", "no gain")
	p.tallShot("dust-study")
	p.choose("Experiment", "limits")
	p.expect(".chart", "a high edge")
}

func TestCountsInATableJoinTheirMap(t *testing.T) {
	folder := filepath.Join(reference.Root(t), "testdata", "cases", "counts-by-key")
	p := openApp(t)
	p.follow("districts")
	p.drop(filepath.Join(folder, "counts.csv"), filepath.Join(folder, "counties.zip"))
	p.shot("counts-by-key-before")
	p.press("Map rates by area")
	p.set("seed", "1")
	p.run()
	p.expect(".summary", "Anson is highest", "2.02 per 1,000") // 667 deaths in 329,962 births
	p.expect(".remarks", "county_fips")
	p.shot("counts-by-key")
}
