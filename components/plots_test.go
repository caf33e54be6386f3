package components

import (
	"fmt"
	"strings"
	"testing"
)

func TestBasalAreaIsOfferedForAListOfTrees(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "plots.csv", testFile(t, "open-data/trees-in-plots/plots.csv"))
	p.visit("join")
	p.upload("results", "trees.csv", testFile(t, "open-data/trees-in-plots/trees.csv"))
	p.press("Different trees")
	p.press("Skip to estimates")
	p.press("cm")
	p.run()
	p.expect(".summary", "basal area", "11.3 m²")
	p.expect(".tables", "Basal area per ha (m²)", "Trees per ha")
	for _, tool := range []string{"estimate", "join"} {
		p.visit(tool)
		for _, word := range []string{"mem_", "members per", "Add basal area"} {
			if before, _, found := strings.Cut(p.says(), word); found {
				t.Errorf("%s shows %q after %q", tool, word, before[max(0, len(before)-80):])
			}
		}
	}
}

const farm = `{"type":"Polygon","coordinates":[[[-75,45],[-74.99,45],[-74.995,45.003],[-74.99,45.007],[-75,45.007],` +
	`[-75,45]]]}`

func TestClusterPlotsReachTheMapAndTheFieldSheet(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "forest.geojson", []byte(farm))
	p.visit("draw")
	p.set("seed", "1")
	p.set("subplots", "fia")
	p.run()
	p.expect(".summary", "4 subplots in the FIA pattern", "outside the frame")
	p.expect("main", "Subplots outside", "3: 36.6 m at 120°")
	sheet := string(p.downloaded("Download field sheet"))
	for _, phrase := range []string{"Site-01-1", "36.6 m at 240°", "leave out", "Each row is a subplot"} {
		if !strings.Contains(sheet, phrase) {
			t.Errorf("the field sheet does not say %q", phrase)
		}
	}
}

func TestCompositesGoFromTheDrawToTheEstimateWithNoQuestion(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "farm.geojson", []byte(farm))
	p.visit("draw")
	p.set("n", "24")
	p.set("composites", "4")
	p.run()
	p.expect(".summary", "4 composites of 6 cores")
	if sheet := string(p.downloaded("Download field sheet")); !strings.Contains(sheet, ">C4<") {
		t.Error("the field sheet names no composite")
	}
	p.visit("join")
	p.upload("results", "lab.csv", []byte("sample,soc\nC1,10\nC2,12\nC3,17\nC4,13\n"))
	p.run()
	p.press("Skip to estimates")
	p.run()
	p.expect(".summary", "is 13", "24 sites were mixed into 4 composites")
	if shown := p.one("main").says(); strings.Contains(shown, "at or below") || strings.Contains(shown, "n = 24") {
		t.Error("the cores are shown as separate measurements")
	}
}

func TestSubplotsAreCountedAsSubplots(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "forest.geojson", []byte(farm))
	p.visit("draw")
	p.set("n", "6")
	p.set("subplots", "fia")
	p.run()
	ids := p.lastTable("sites").Find("siteID")
	results := "siteID,status,cover\n"
	for i := range ids.Len() - 1 {
		results += fmt.Sprintf("%s,Sampled,%d\n", ids.Text(i), i%7)
	}
	done := fmt.Sprint(ids.Len()-1, " subplots")
	p.press("Prepare crews")
	p.expect("[data-crew]", fmt.Sprint(ids.Len(), " subplots"))
	p.visit("join")
	p.upload("results", "cover.csv", []byte(results))
	p.expect(".summary", "subplots have a row")
	p.press("Give statuses and adjust weights")
	p.expect(".panel", "“Sampled” ("+done+")")
	p.expect(".summary", "Of "+done+" evaluated", "lie in 6 sites", " ha. None was non-target")
	p.press("Estimate from these weights")
	p.expect(".results", "subplots has no results yet", "weighted subplots", "n is the number of subplots")
}

func TestHouseholdsAreNotCountedAsSites(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "villages.csv", testFile(t, "cases/households/villages.csv"))
	p.visit("join")
	results := "village,household,status,has_net\n"
	for k := range 24 {
		results += fmt.Sprintf("%s,%d,Sampled,%t\n", []string{"V009", "V155", "V150"}[k%3], 1+k/3, k > 3)
	}
	p.upload("results", "interviews.csv", []byte(results))
	p.press("Different households")
	p.press("Give statuses and adjust weights")
	p.expect(".panel", "“Sampled” (3 sites)")
	p.press("Estimate from these weights")
	p.expect(".results", "Add the results of more sites", "n is the number of sites measured, not of households")
	if strings.Contains(p.one(".results").says(), "Merge") {
		t.Error("there are no groups to merge")
	}
}
