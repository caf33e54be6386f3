//go:build !js

package e2e

import (
	"testing"

	"quadrat/internal/testkit/reference"
)

// estimatesOnScreen allows for the six digits that tables show.
const estimatesOnScreen = 1e-5

func TestEstimatesFromASurveyFile(t *testing.T) {
	expected := func(name string) string { return reference.Open(t, "expected/ny_"+name+".csv") }
	p := openApp(t)
	p.upload("frame", reference.Open(t, "ny_sample.csv"))
	p.goTo("estimates", "estimate")
	p.shot("estimates-form")
	p.set("stratum", "") // The page guesses it, and the expected values are without strata.
	p.run()
	p.expect(".summary", "The mean of PCTAGE65P is 0.138", "44% of the population was classed as “most” for owners")
	p.expect(".remarks", "PEXPOSURE at 2 sites", "do not assume that they were well spread")

	p.set("variance", "local")
	p.run()
	for _, name := range []string{"mean", "total", "cat"} {
		want := reference.CSV(t, expected("local_"+name))
		want.Columns = want.Columns[1:] // The page leaves out what the estimates are split by, when they are not.
		reference.Match(t, p.table(name), want, estimatesOnScreen)
	}
	p.choose("Show", "owners")
	p.expect(".chart", "nearly all", "44%", "Percent of the population")
	p.tallShot("estimates-bars")

	p.set("var", "PCTAGE65P")
	p.set("by", "owners")
	p.set("no-overall", "true")
	p.run()
	reference.Match(t, p.table("mean"), reference.CSV(t, expected("by_owners_local_mean")), estimatesOnScreen)
	p.expect(".chart", "Mean of PCTAGE65P by owners", "0.159", "Distribution of PCTAGE65P by owners")
	p.expect(".fold .chart", "Calibrated", "Simple random", "Variogram", "In use")
	p.table("cdf")
	downloaded := reference.CSV(t, p.download("CSV"))
	downloaded.Columns[0].Name = "Type" // It follows a byte order mark.
	reference.Match(t, downloaded, reference.CSV(t, expected("by_owners_local_cdf")), 1e-6)

	p.set("weight", "PEXPOSURE")
	p.click(runButton)
	p.expect("[data-flag=weight] [role=alert]", "PEXPOSURE", "the weight is")
	p.expect(".summary", "no clear difference by owners")
}

func TestEstimatesChartsBySubpopulation(t *testing.T) {
	p := openExample(t, "new-york-sample")
	p.goTo("estimates", "estimate")
	p.set("by", "stratum")
	p.run()
	p.reveal(`$(".fold .chart")`)
	p.tallShot("estimates-curves")
	p.choose("Statistic", "total")
	p.choose("Curves", "=south")
	p.expect(".chart", "Total of PCTAGE65P by stratum", "33.4")
	p.choose("Show", "owners")
	p.choose("Compare on", "most")
	p.expect(".chart", "owners “most” by stratum", "north", "44%")
	p.tallShot("estimates-classes")
	p.choose("Scale", ".U")
	p.expect(".chart", "units of the weights", "106")
}
