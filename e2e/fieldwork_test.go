//go:build !js

package e2e

import (
	"fmt"
	"math"
	"testing"

	"quadrat/internal/testkit/reference"
)

// fieldworkSites draws 8 of 80 northern ponds and 5 of 40 southern ones, with 3 replacements each.
// It returns the IDs by stratum and use, such as "north Over".
func fieldworkSites(p *tab) map[string][]string {
	ponds := "x,y,zone\n"
	for i := range 120 {
		ponds += fmt.Sprintf("%d,%d,%s\n", 5000+i%10*100, 5000+i/10*100, map[bool]string{true: "north", false: "south"}[i >= 40])
	}
	p.upload("frame", p.file("ponds.csv", ponds))
	p.goTo("design", "draw")
	for _, setting := range [][2]string{{"stratum", "zone"}, {"n", "north=8,south=5"}, {"over", "3"}, {"seed", "1"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	sites, ids := p.table("sites"), map[string][]string{}
	for i := range sites.Len() {
		key := sites.Find("stratum").Text(i) + " " + sites.Find("siteuse").Text(i)
		ids[key] = append(ids[key], sites.Find("siteID").Text(i))
	}
	return ids
}

func TestFieldworkLeadsToAdjustedEstimates(t *testing.T) {
	p := openApp(t)
	ids := fieldworkSites(p)
	sheet := "Site ID,outcome,depth\nSite-99,Sampled,1\n"
	for key, rows := range map[string][]string{
		"north Base": {"Sampled,2", "dry,", "Sampled,4", "gate locked,", "Sampled,3", "Sampled,7", "Sampled,5", "Sampled,6"},
		"north Over": {"Sampled,8"},
		"south Base": {"Sampled,10", "Sampled,14", "Refused,", "Sampled,11", "Sampled,12"},
		"south Over": {",", "Sampled,18"},
	} {
		for k, row := range rows {
			sheet += ids[key][k] + "," + row + "\n"
		}
	}
	p.goTo("fieldwork", "join")
	p.upload("results", p.file("sheet.csv", sheet+ids["north Base"][0]+",Sampled,2\n"))
	p.run()
	p.expect(".summary", "16 of 19 sites", "1 unmatched row and 1 repeated ID")
	p.expect("[data-table=problems]", "Site-99", ids["north Base"][0])
	p.tallShot("join")

	p.press("Give statuses and adjust weights")
	p.click(runButton)
	p.expect(".panel [role=alert]", `"dry" and "gate locked"`)
	p.choose("“dry”", "non-target")
	p.choose("“gate locked”", "no-access")
	p.run()
	p.expect(".summary", "Visit next: "+ids["north Over"][1]+" in north")
	p.expect(".remarks", "out of order in south", ids["south Over"][0])
	p.tallShot("adjust")
	p.enter(`[name="status of `+ids["south Over"][0]+`"]`, "non-target")
	p.expect(".remarks .warning", "1 of 17 sites has no results yet")
	p.press("Fieldwork has ended")
	if p.count(".remarks .warning") > 0 {
		t.Errorf("a warning is left: %s", p.text(".remarks"))
	}

	// North: 9 sites were evaluated, so each stands for 80/9 ponds. Eight are target, and 7 of those were
	// sampled. South: 7 were evaluated, at 40/7 each. Six are target, and 5 of those were sampled.
	north, south := 80./9*8/7, 40./7*6/5
	size, total := 7*north+5*south, north*(2+4+3+7+5+6+8)+south*(10+14+11+12+18)
	// The depths' variances are 14/3 and 10. A stratum adds n·s² of its weighted values.
	standardError := math.Sqrt(7*north*north*14/3 + 5*south*south*10)
	reference.Close(t, "target population", p.table("extent").Find("Estimate.U").Values[0], size, 1e-5)
	weights := p.table("sites").Find("wgt").Values
	reference.Close(t, "northern weight", weights[0], north, 1e-5)
	reference.Close(t, "southern weight", weights[len(weights)-1], south, 1e-5)

	p.press("Estimate from these weights")
	p.set("var", "depth")
	p.set("variance", "srs")
	p.run()
	reference.Close(t, "mean", p.table("mean").Find("Estimate").Values[0], total/size, 1e-5)
	totals := p.table("total")
	reference.Close(t, "sites", totals.Find("nResp").Values[0], 12, 0)
	reference.Close(t, "total", totals.Find("Estimate").Values[0], total, 1e-5)
	reference.Close(t, "its standard error", totals.Find("StdError").Values[0], standardError, 1e-5)
}

func TestExampleFillsInItsFieldResults(t *testing.T) {
	p := openExample(t, "lakes")
	p.goTo("design", "draw")
	p.run()
	p.goTo("fieldwork", "join")
	p.press("Fill in the example’s results")
	p.expect(".summary", "155 of 155 sites", "simulated_field_results.csv")
	p.press("Give statuses and adjust weights")
	p.run()
	p.expect(".summary", "drawn from a list of 3,000")
	p.tallShot("adjust-lakes")
	p.goTo("estimates", "risk")
	p.run()
	p.expect(".summary", "where nutrients was poor")
}

func TestChangeTrendAndRiskAreCharted(t *testing.T) {
	p := openExample(t, "lake-surveys")
	p.goTo("estimates", "change")
	p.run()
	p.expect(".summary", "From 2017 to 2022", "fell from")
	p.expect(".chart", "Change in condition", "Poor")
	p.tallShot("change")
	p.choose("Variable", "phosphorus")
	p.expect(".chart", "Change in phosphorus")
	p.goTo("estimates", "risk")
	p.run()
	p.expect(".chart", "Relative risk of poor condition", "shoreline")
	p.tallShot("risk")

	p = openExample(t, "panel")
	p.goTo("estimates", "trend")
	p.set("model", "lmm")
	p.run()
	want := reference.CSV(t, reference.Open(t, "expected/panel_trend_lmm.csv"))
	reference.Close(t, "trend", p.table("trend").Find("Trend_Estimate").Values[0], want.Find("Trend_Estimate").Values[0], 1e-5)
	p.expect(".chart", "Trend in index", "2022")
	p.tallShot("trend")
}

func TestVariancesAreAnticipatedAndStudied(t *testing.T) {
	p := openExample(t, "wheat")
	p.goTo("compare", "anticipate")
	p.set("draws", "50")
	p.run()
	p.expect(".summary", "With 100 sites, GRTS sampling")
	p.tallShot("anticipate")
	p.goTo("compare", "benedetti")
	p.set("trials", "100")
	p.run()
	reference.Close(t, "the wheat's variance", p.table("variances").Find("true_variance").Values[0], 0.0063771, 1e-5)
	p.choose("Population", "GRF2")
	p.expect(".chart", "Relative RMSE: Gaussian field", "Kernel variogram")
	p.tallShot("benedetti")
}
