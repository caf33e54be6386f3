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

func TestADesignGivenUnderChangeReachesTheEstimates(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "streams.csv", twoCycles())
	p.visit("estimate")
	p.press("Yes, separate surveys")
	p.set("var", "condition")
	p.run()
	p.visit("change")
	p.run()
	p.press("Design: GRTS")
	p.visit("report")
	if text := p.one(".screen").says(); !strings.Contains(text, "GRTS") || strings.Contains(text, "does not say how") {
		t.Errorf("the report says %s", text)
	}
	if call := p.lastCall("estimate"); call["design"] != "grts" {
		t.Errorf("estimate ran with %v", call)
	}
}

func TestTwoWholeSurveysAreNamedByTheirYearsAndNeedNoAdjusting(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "streams.csv", []byte("x,y\n1,1\n2,5\n3,2\n4,8\n5,3\n6,9\n7,4\n8,7\n9,6\n"))
	p.visit("draw")
	p.set("n", "4")
	p.run()
	results := func(name string, sites int) {
		sheet := "siteID,depth\n"
		for k := range sites {
			sheet += fmt.Sprintf("%s,%d\n", p.lastTable("sites").Find("siteID").Text(k), k+len(name))
		}
		p.visit("join")
		p.upload("results", name, []byte(sheet))
		p.run()
	}
	results("first.csv", 4)
	p.visit("overview")
	p.press("Plan the next survey")
	p.change("2025", "[name=last-year]")
	p.change("2026", "dialog", "[name=year]")
	p.click("[data-plan=revisit]")
	p.visit("estimate")
	if text := p.one(".screen").says(); strings.Contains(text, "About this survey") {
		t.Errorf("the frame is taken as the survey: %s", text)
	}
	results("second.csv", 3)
	p.visit("change")
	p.expect(".panel", "The weights of 2026 have not been adjusted")
	if text := p.one(".panel").says(); strings.Contains(text, "weights of 2025") || strings.Contains(text, "Survey 1") {
		t.Errorf("the form says %s", text)
	}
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
	p.expect(".summary", "13 more are still to be visited", "600. None was non-target")
	p.visit("report")
	p.expect(".screen", "Site-01 stands far out", "uses the weights as they were before")
	if text := p.one(".screen").says(); strings.Contains(text, "adjusted weights leave out") {
		t.Errorf("the report warns of weights that it does not use: %s", text)
	}
}
