package components

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

// twoCycles has 40 places that were visited twice, under new IDs. Most of the south is poor, and little of the north.
func twoCycles() []byte {
	sheet := "siteID,x,y,year,wgt,state,condition\n"
	for i := range 80 {
		place := i % 40
		condition := "Good"
		if (place%2 == 1) != (i%13 == 0) {
			condition = "Poor"
		}
		sheet += fmt.Sprintf("S%d,%d,%d,%d,5,%s,%s\n", i, 1000+place%8*500, 1000+place/8*500, 2020+i/40,
			[]string{"North", "South"}[place%2], condition)
	}
	return []byte(sheet)
}

func TestChangeKeepsWhatWasCarriedAndTheReportTellsIt(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "streams.csv", twoCycles())
	p.visit("estimate")
	p.press("Yes, separate surveys")
	p.set("var", "condition")
	p.set("by", "state")
	p.set("design", "grts")
	p.describe("population", "stream length")
	p.run()
	p.visit("change")
	p.run()
	if strings.Contains(p.one(".results").says(), "earlier settings") {
		t.Error("a new result is said to be from earlier settings")
	}
	p.set("match-within", "1")
	p.run()
	if call := p.lastCall("change"); call["design"] != "grts" || call["by"] != "state" {
		t.Errorf("change ran with %v", call)
	}
	p.visit("report")
	p.expect(".screen", "Stream survey, 2020 to 2021", "clearly higher in state “South”", "GRTS",
		"Both surveys visited 40 sites")
}

func TestAHalfDoneSurveyIsToldAsSuch(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	field := testFile(t, "cases/half-a-survey/field.csv")
	p.upload("frame", "field.csv", bytes.Replace(field, []byte(",101.8"), []byte(",10.18"), 1))
	p.expect("[data-onward]", "13 of its 30 rows")
	p.visit("estimate")
	p.set("var", "tp")
	p.run()
	if name := p.lastCall("estimate")["population"]; name != "ponds" {
		t.Errorf("the population is called %q", name)
	}
	p.expect(".remarks", "much further below", "Site-01 stands far out")
	p.press("Correct a value in the data…")
	if cells := p.all("[data-cell]"); cells[0].says() != "Site-01" || cells[1].says() != "10.18" {
		t.Errorf("the first cells are %q and %q", cells[0].says(), cells[1].says())
	}
	p.press("Close")
	p.visit("adjust")
	p.run()
	p.expect(".summary", "13 more are still to be visited", "the whole frame of 600")
	p.visit("report")
	p.expect(".screen", "Site-01 stands far out", "uses the weights as they were before")
	if text := p.one(".screen").says(); strings.Contains(text, "adjusted weights leave out") {
		t.Errorf("the report warns of weights that it does not use: %s", text)
	}
}
