package components

import (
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
