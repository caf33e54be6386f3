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
