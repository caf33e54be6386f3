package components

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/testkit/reference"
)

func testFile(t *testing.T, path string) []byte {
	return reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", path))
}

// openFinished loads a finished survey, and goes to its estimates.
func openFinished(t *testing.T, store *fakeStore, path string) *page {
	p := openPage(t, store, "")
	p.upload("frame", filepath.Base(path), testFile(t, path))
	p.visit("estimate")
	return p
}

// describe changes a control of the card, which it first unfolds.
func (p *page) describe(name, value string) {
	p.t.Helper()
	if p.all("[data-card=folded]") != nil {
		p.click("[data-card=folded]", "button")
	}
	p.change(value, "[data-about="+name+"]")
}

// lastCall has the options with which a command last ran.
func (p *page) lastCall(command string) job.Options {
	p.t.Helper()
	for _, call := range slices.Backward(p.host.calls) {
		if call.Command == command {
			return call.Options
		}
	}
	p.t.Fatalf("%s never ran", command)
	return nil
}

func (p *page) expectQuestion(id string, phrases ...string) {
	p.t.Helper()
	p.expect("[data-question="+id+"]", phrases...)
	if p.all(".summary") != nil || p.all(".chart") != nil {
		p.t.Errorf("there is a headline or a chart beside the question: %s", p.one(".results").says())
	}
}

func (p *page) expectNone(selector string) {
	p.t.Helper()
	if found := p.all(selector); found != nil {
		p.t.Errorf("%s is shown: %s", selector, found[0].says())
	}
}

func TestAUnitIsGuessedChangedAndUndone(t *testing.T) {
	p := openFinished(t, newFakeStore(), "cases/per-hectare/sites.csv")
	p.expect("[data-card=open]", "Total in t")
	p.expectNone("[data-question]")
	p.run()
	total := func() float64 { return p.lastTable("total").Find("Estimate").Values[0] }
	reference.Close(t, "tonnes on 100 ha", total(), 6212.5, 1e-9)
	p.expect(".summary", "6,212 t of soc (95%")
	stored, _ := p.store.stored(t)
	if run, _ := stored.Run("estimate"); run.Options["units"] != "soc_t_ha=t/ha" {
		t.Errorf("the command was given %v", run.Options)
	}

	p.describe("unit soc_t_ha", "kg/m2")
	reference.Close(t, "kilograms on a million m²", total(), 62.125e6, 1e-9)
	p.expect(".summary", "kg")
	p.press("Undo")
	p.expect(".summary", "t/ha")
	p.expectNone("[data-behind]")

	// The page of labels has the same unit.
	p.visit("variables")
	if shown := p.one("[data-variable=soc_t_ha]", "[name=unit]").attributes["value"]; shown != "t/ha" {
		t.Errorf("the unit there is %q", shown)
	}
	p.change("", "[data-variable=soc_t_ha]", "[name=unit]")
	if units := p.lastCall("estimate")["units"]; units != "" {
		t.Errorf("a unit that was taken away is guessed again: %q", units)
	}
}

func TestSurveysAreAskedAboutBeforeAnyHeadlineAndOnlyOnce(t *testing.T) {
	p := openFinished(t, newFakeStore(), "cases/two-years-one-file/survey.csv")
	p.set("var", "COND")
	p.describe("population", "ponds")
	p.run()
	p.expectQuestion("surveys", "YEAR", "2019", "600", "1,200")
	p.press("Yes, separate surveys")
	p.expect(".summary", "2024", "57% of ponds")
	p.visit("change")
	p.run()
	for flag, want := range map[string]string{"var": "COND", "survey": "YEAR", "population": "ponds"} {
		if got := p.lastCall("change")[flag]; got != want {
			t.Errorf("change ran with %s=%q, want %q", flag, got, want)
		}
	}
	p.describe("concern COND", "Good")
	for _, command := range []string{"estimate", "change"} {
		if got := p.lastCall(command)["concern"]; got != "COND=Good" {
			t.Errorf("%s did not follow the answer: %q", command, got)
		}
	}
}

func TestCompositesAreAskedAbout(t *testing.T) {
	p := openFinished(t, newFakeStore(), "cases/composites/sites.csv")
	p.set("variance", "srs")
	p.run()
	p.expectQuestion("composites", "C1", "58.2")
	p.press("Yes, they were mixed")
	reference.Close(t, "standard error", p.lastTable("mean").Find("StdError").Values[0], 2.713239, 1e-6)
	same(t, "the variables", job.SplitList(p.lastCall("estimate")["var"]), "soc")
	p.describe("cluster", "none")
	if cores := p.lastTable("mean").Find("StdError").Values[0]; cores > 1.5 {
		t.Errorf("24 separate cores have a standard error of %v", cores)
	}
}

func TestHouseholdsAreAskedAboutAndWeighted(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "villages.csv", testFile(t, "cases/households/villages.csv"))
	p.visit("join")
	p.upload("results", "interviews.csv", testFile(t, "cases/households/interviews.csv"))
	p.expectQuestion("rows", "V002", "25 sites")
	p.press("Different households")
	if total := p.lastCall("join")["site-total"]; total != "households" {
		t.Errorf("the sites' totals are taken from %q", total)
	}
	p.visit("estimate")
	p.set("variance", "srs")
	p.run()
	shares := p.lastTable("cat")
	reference.Close(t, "percent with a net", shares.Find("Estimate.P").Values[1], 63.5, 1e-9)
	reference.Close(t, "its standard error", shares.Find("StdError.P").Values[1], 5.53963, 1e-6)
}

func TestABadFormulaIsExplainedAndKept(t *testing.T) {
	p := openFinished(t, newFakeStore(), "cases/per-hectare/sites.csv")
	add := func(formula string) {
		p.describe("formula", formula)
		p.send(p.one(".formula"), "submit", ui.Event{})
	}
	p.describe("formula-name", "co2")
	add("soc * 44 / 12")
	p.expect("[role=alert]", "soc")
	add("max(soc_t_ha, 0) * 44 / 12")
	p.describe("unit co2", "t/ha")
	p.run()
	reference.Close(t, "tonnes of CO₂", p.lastTable("total").Find("Estimate").Values[0], 6212.5*44/12, 1e-9)
	p.press("About this survey…")
	p.press("Remove co2")
	p.expectNone("[role=alert]")
	same(t, "the variables", job.SplitList(p.lastCall("estimate")["var"]), "soc_t_ha")
}

func TestAFileOfAllUnitsLeadsToKrigingOrAFinitePopulation(t *testing.T) {
	p := openFinished(t, newFakeStore(), "cases/unsampled-rows/units.csv")
	p.expectQuestion("all-units", "200 units", "40 have a value")
	p.press("In another way, or I want a map")
	p.one("[data-tool=krige]")
	p.visit("estimate")
	p.press("At random")
	if got := p.lastTable("mean").Find("StdError").Values[0]; math.Abs(got-0.357) > 0.0005 {
		t.Errorf("the standard error is %v", got)
	}
	p.expectNone("[data-question]")
}

func TestALaterSurveyInheritsTheDescriptionAndTheVariables(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "lakes")
	p.run()
	p.fieldSeason()
	p.visit("estimate")
	p.expectNone("[data-question]")
	p.set("var", "clarity")
	p.describe("unit clarity", "m")
	p.describe("population", "large lakes")
	p.describe("year", "20x4")
	p.expect("[data-card=open]", "is not a year")
	p.describe("year", "2024")
	p.run()
	p.plan(project.Revisit)
	p.fieldSeason()
	p.visit("estimate")
	p.run()
	want := job.Options{"var": "clarity", "units": "clarity=m", "population": "large lakes", "survey-name": "2025"}
	for flag, value := range want {
		if got := p.lastCall("estimate")[flag]; got != value {
			t.Errorf("the second survey ran with %s=%q, want %q", flag, got, value)
		}
	}
}

func TestEarlierFormatsOpenWithTheirResultsAndNothingOutOfDate(t *testing.T) {
	for _, name := range []string{"format1.quadrat", "format2.quadrat"} {
		p := openProject(t, newFakeStore(), name)
		if p.visit("estimate"); p.all("[data-choose=survey]") != nil {
			p.change(project.FirstSurvey, "[data-choose=survey]")
		}
		p.expect(".summary", "The mean of phosphorus is")
		p.expectNone("[data-behind]")
		if strings.Contains(p.one(".results").says(), "earlier settings") {
			t.Errorf("%s: guesses count as changed settings", name)
		}
		if slices.ContainsFunc(p.host.calls, func(call job.Call) bool { return call.Command != "inspect" }) {
			t.Errorf("%s: opening it computed something again", name)
		}
	}
}

// Release 1.1.0 pooled the years unasked, and took a unit for no more than a label.
func TestAnEarlierResultAsksItsQuestionWithoutBlocking(t *testing.T) {
	store := newFakeStore()
	p := openFinished(t, store, "cases/two-years-one-file/survey.csv")
	p.set("var", "TP")
	p.run()
	p.press("No, one survey")
	pooled := p.one(".summary").says()
	old, _ := store.stored(t)
	old.Descriptions = nil
	old.Runs[0].Version = "1.1.0"
	old.Runs[0].Described = nil
	delete(old.Runs[0].Options, "survey")
	old = old.WithVariable(project.Variable{Name: "TP", Unit: "µg/L"})
	for id, saved := range store.saved {
		saved.Manifest = bytes.Replace(old.Marshal(), []byte(`"format": 3,`), []byte(`"format": 2,`), 1)
		store.saved[id] = saved
	}

	p = openPage(t, store, "")
	p.visit("estimate")
	p.expect(".summary", strings.ReplaceAll(pooled, "TP", "TP (µg/L)"))
	p.expectNone("[data-behind]")
	p.expect("[data-question=surveys]", "YEAR")
	p.press("Yes, separate surveys")
	p.expect(".summary", "2024", "µg/L")
	p.expectNone("[data-question]")
}

func TestSurveysWithDifferentClassesAreShownByCrossedSubpopulations(t *testing.T) {
	sheet := "x,y,year,wgt,state,owner,condition\n"
	classes := [][]string{{"Good", "Poor", "Not Assessed"}, {"Poor", "Good", "Poor"}}
	for i := range 48 {
		sheet += fmt.Sprintf("%d,%d,%d,5,%s,%s,%s\n", i*i%17, i, 2020+i/24, []string{"North", "South"}[i%2],
			[]string{"Public", "Private"}[i/2%2], classes[i/24][i%3])
	}
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "streams.csv", []byte(sheet))
	p.visit("estimate")
	p.press("Yes, separate surveys")
	p.set("var", "condition")
	p.set("by", "state")
	p.expectNone("[data-flag=cross]")
	p.set("by", "state,owner")
	p.set("cross", "true")
	p.run()
	p.expect(".summary", "In 2021, 67%")
	p.expect(".tables", "Survey", "2020", "North")
	if types := p.lastTable("cat").Find("Type").Levels; !slices.Contains(types, "state × owner") {
		t.Errorf("the subpopulations are by %q", types)
	}
}

// Both years call their composites C1 to C4, so a name has two values in the file.
func TestChangeAsksAboutCompositesToo(t *testing.T) {
	sheet := "siteID,x,y,year,wgt,composite,soc\n"
	values := []float64{58.2, 66.9, 61.4, 70.1, 61.2, 65.9, 63.4, 70.6}
	for i := range 48 {
		sheet += fmt.Sprintf("S%d,%d,%d,%d,5,C%d,%v\n", i%24, i%24*7%17, i%24, 2020+i/24, i%24/6, values[i/6])
	}
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "cores.csv", []byte(sheet))
	p.visit("change")
	p.run()
	p.expectQuestion("composites", "58.2")
	p.press("Yes, they were mixed")
	p.expect(".summary", "no clear change")
	p.describe("unit soc", "t/ha")
	p.describe("wgt-units", "ha")
	p.run()
	p.expect(".summary", "Over all 120 ha, the total of soc went from 7,698 t to 7,833 t")
	p.visit("estimate")
	p.run()
	p.expect(".summary", "24 sites were mixed into 4 composites", "totals are for the 120 ha")
	p.visit("report")
	p.expect(".report", "mixed into 4 composites in 2020 and 4 composites in 2021")
	if says := p.one(".report").says(); strings.Contains(says, "Sites measured") ||
		strings.Contains(says, "for a class") {
		t.Errorf("the report counts sites, or explains classes that it lacks: %s", says)
	}
}

// The page starts by choosing species as a variable, and the user then splits by it.
func TestMembersAreShownPerHectareUnderTheirLabel(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "plots.csv", testFile(t, "open-data/trees-in-plots/plots.csv"))
	p.visit("join")
	p.upload("results", "trees.csv", testFile(t, "open-data/trees-in-plots/trees.csv"))
	p.press("Different trees")
	p.press("Skip to estimates")
	p.describe("formula-name", "ba")
	p.describe("formula", "pi * (dbh_cm / 200)^2")
	p.send(p.one(".formula"), "submit", ui.Event{})
	p.describe("label ba", "basal area")
	p.describe("unit ba", "m2")
	p.set("by", "species")
	p.run()
	p.expect(".summary", "11.3 m²")
	p.expect(".tables", "Basal area per ha (m²)", "oak")
}
