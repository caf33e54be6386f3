package components

import (
	"testing"

	"quadrat/components/ui"
)

func forestFiles(t *testing.T) (plots, trees ui.File) {
	return ui.FileOf("plots.csv", testFile(t, "open-data/trees-in-plots/plots.csv")),
		ui.FileOf("trees.csv", testFile(t, "open-data/trees-in-plots/trees.csv"))
}

func TestSitesAndTheirResultsLeadToTheJoin(t *testing.T) {
	plots, trees := forestFiles(t)
	for name, open := range map[string]func(*page){
		"together":    func(p *page) { p.drop(plots, trees) },
		"trees first": func(p *page) { p.drop(trees, plots) },
		"added later": func(p *page) {
			p.drop(plots)
			p.drop(trees)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := openPage(t, newFakeStore(), "")
			open(p)
			p.press("Join the two files")
			p.press("Different trees")
			p.press("Skip to estimates")
			p.expect(".summary", "trees per hectare", "Totals are for the")
			if stratum := p.lastCall("estimate")["stratum"]; stratum != "stratum" {
				t.Errorf("the stratum is %q", stratum)
			}
		})
	}
}

func TestEstimatesTurnFromAPickedFileToTheJoinedOne(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.drop(forestFiles(t))
	pick := func() {
		p.visit("estimate")
		p.set("input", "trees.csv")
	}
	pick()
	p.visit("frame")
	p.press("Join the two files")
	p.press("Different trees")
	p.visit("estimate")
	p.run()
	p.expect(".summary", "trees per hectare")
	pick()
	p.visit("join")
	p.press("Skip to estimates")
	p.run()
	p.expect(".summary", "trees per hectare", "per tree")
}

func TestTheEstimatesOfferToJoinTwoHalves(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.drop(forestFiles(t))
	p.visit("estimate")
	p.set("input", "trees.csv")
	p.press("Join the two files")
	p.press("Different trees")
	p.press("Skip to estimates")
	p.expect(".summary", "trees per hectare")
	if p.all("[data-onward]") != nil {
		t.Error("the join is still offered for the joined table")
	}
}
