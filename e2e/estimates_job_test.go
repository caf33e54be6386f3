//go:build !js

package e2e

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quadrat/internal/testkit/reference"
)

// The main job from end to end, with every file passing through the browser's upload and download.
func TestFrameToSampleToEstimates(t *testing.T) {
	const n, area = 30, 127_031_514_322
	p := openApp(t)
	p.upload("frame", reference.Open(t, "formats/nc_albers.zip"))
	p.goTo("design", "draw")
	p.set("n", fmt.Sprint(n))
	p.set("over", "5")
	p.set("seed", "3")
	p.run()
	sites := reference.CSV(t, p.download("CSV"))

	// The crew measures the base sites, and reports them in reverse order.
	sheet, wet := "siteID,depth,ground\n", 0.0
	var depths []float64
	for i := n - 1; i >= 0; i-- {
		depth, ground := float64(1+i*i%11), "dry"
		if depth > 4 {
			ground, wet = "wet", wet+1
		}
		depths, sheet = append(depths, depth), sheet+fmt.Sprintf("%s,%v,%s\n", sites.Columns[0].Text(i), depth, ground)
	}
	p.goTo("fieldwork", "join")
	p.upload("results", p.file("results.csv", sheet))
	p.run()

	p.goTo("estimates", "estimate")
	p.run()
	p.expect(".remarks", "5 replacement sites without measurements", "(GRTS) is spatially balanced")
	p.expect(".summary", fmt.Sprintf("%.0f%% of the area was classed as “wet” for ground", 100*wet/n))
	p.tallShot("estimates-job")

	p.set("variance", "srs")
	p.run()
	mean, deviation := stat.MeanStdDev(depths, nil)
	reference.Close(t, "mean", p.table("mean").Find("Estimate").Values[0], mean, estimatesOnScreen)
	reference.Close(t, "its standard error", p.table("mean").Find("StdError").Values[0], deviation/math.Sqrt(n), estimatesOnScreen)
	reference.Close(t, "percent wet", p.table("cat").Find("Estimate.P").Values[1], 100*wet/n, estimatesOnScreen)
	p.table("total")
	reference.Close(t, "downloaded total", reference.CSV(t, p.download("CSV")).Find("Estimate").Values[0], area*mean, 1e-9)
}

func TestCovariatesFromTheFrameSharpenAnEstimate(t *testing.T) {
	p := openApp(t)
	p.upload("frame", reference.Open(t, "populations/boston.csv"))
	p.goTo("design", "draw")
	p.set("design", "cube")
	p.set("balance-on", "RM,LSTAT")
	p.set("seed", "1")
	p.run()
	p.expect(".summary", "local cube method", "balanced on")
	p.shot("cube")
	p.set("design", "grts")
	p.run()

	p.goTo("fieldwork", "adjust")
	p.set("otherwise", "sampled")
	p.run()
	p.goTo("estimates", "estimate")
	p.set("var", "CMEDV")
	p.set("covariates", "RM,LSTAT")
	p.run()
	p.expect(".summary", "The covariates cut the standard error of the mean of CMEDV")
	p.shot("covariates")
	totals := p.table("calibration")
	rooms := floats.Sum(reference.CSV(t, reference.Open(t, "populations/boston.csv")).Find("RM").Values)
	reference.Close(t, "rooms", totals.Find("Calibrated").Values[slices.Index(totals.Find("Term").Codes, int32(slices.Index(totals.Find("Term").Levels, "RM")))], rooms, estimatesOnScreen)
}
