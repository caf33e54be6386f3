package components

import (
	"path/filepath"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/internal/testkit/reference"
)

func (p *page) addStep(kind string) {
	p.t.Helper()
	p.press("Add a step…")
	p.click("[data-kind=" + kind + "]")
}

func TestARecipeIsEditedAndLaterStepsFollow(t *testing.T) {
	p := openPage(t, newFakeStore(), "allotment")
	p.expect("[data-recipe-step=1]", "private.gpkg", "Removed 1,300 ha", "11,500 ha left")
	p.expect("[data-recipe-step=3]", "Attached VEG", "11,129 ha left")

	p.addStep("margin")
	p.send(p.one(".panel"), "submit", ui.Event{})
	p.expect("[data-flag=distance]", "Margin", "is needed")
	p.set("distance", "50")
	p.run()
	p.expect("[data-recipe-step=4]", "at least 50 m inside simulated_allotment.gpkg", "Removed")
	p.press("Remove")

	p.addStep("group")
	p.set("group", "VEG")
	p.choose("Low sage", "Sage")
	p.choose("Wyoming big sage", "Sage")
	p.run()
	p.expect(".summary", "Juniper (1,594 ha", "Sage (7,851 ha")

	p.addStep("keep")
	p.choose("Column", "stratum")
	p.choose("Value", "Sage")
	p.press("Write the rule")
	p.run()
	p.expect("[data-recipe-step=5]", `"stratum" = "Sage"`, "7,851 ha")

	// The rule cannot come before the column that it tests, and says so.
	p.press("Move up")
	p.expect("[data-recipe-step=4]", "out of date", `no column "stratum"`)
	p.press("Move down")

	p.click("[data-recipe-step=1]", "button")
	p.press("Remove")
	p.expect("[data-recipe-step=1]", "within 100 m of roads.geojson")
	if last := p.one("[data-recipe-step=4]").says(); strings.Contains(last, "7,851 ha") || strings.Contains(last, "out of date") {
		t.Errorf("the last step did not follow: %s", last)
	}
}

func TestCountsAreJoinedAndMapped(t *testing.T) {
	p, folder := openPage(t, newFakeStore(), ""), filepath.Join(reference.Root(t), "testdata", "cases", "counts-by-key")
	p.upload("frame", "counties.zip", reference.Bytes(t, filepath.Join(folder, "counties.zip")))
	p.press("Build the frame from layers")
	p.upload("layers", "counts.csv", reference.Bytes(t, filepath.Join(folder, "counts.csv")))
	p.press("Join counts.csv")
	p.expect(".summary", "FIPS = county_fips", "100 of 100 rows")
	p.press("Map small-area rates")
	p.set("cases", "deaths")
	p.set("size", "births")
	p.run()
	p.expect(".summary", "2.02 per 1,000", "Anson is highest")
}

func TestNoSitesAreDrawnUntilEveryStepIsAppliedOrDiscarded(t *testing.T) {
	p := openPage(t, newFakeStore(), "allotment")
	p.press("Keep away from roads.geojson")
	p.expect("[data-flag=distance]", "Leave out everything within (m)")
	p.visit("draw")
	p.press("Apply it") // A road has no inside, so this fails without a distance, and shows the step.
	p.set("distance", "300")
	p.visit("draw")
	p.expect("[data-unapplied]", "You have not applied step 4")
	p.press("Close")
	p.run()
	if p.all(".summary") != nil {
		t.Fatalf("sites were drawn: %s", p.one(".summary").says())
	}
	p.press("Apply it")
	drawn := p.one(".summary").says()
	p.visit("prepare")
	_, left, _ := strings.Cut(p.one("[data-recipe-step=4]", ".hint").says(), "; ")
	left = strings.TrimSuffix(left, " left")
	if left == "" || left == "11,129 ha" || !strings.Contains(drawn, "from "+left) {
		t.Errorf("the frame has %q, but: %s", left, drawn)
	}

	// A change to a step that was applied counts too, even after the page is opened again.
	p.set("distance", "500")
	p = openPage(t, p.store, "")
	p.visit("draw")
	p.expect("[data-unapplied]", "your change to step 4")
	p.press("Discard it")
	p.visit("prepare")
	if value := p.one("[name=distance]").attributes["value"]; value != "300" {
		t.Errorf("the distance is %q", value)
	}

	p.addStep("margin")
	p.visit("draw")
	p.press("Discard it")
	p.run()
	p.expect(".summary", "from "+left)
	if p.visit("prepare"); p.all("[data-recipe-step=5]") != nil || p.all("dialog") != nil {
		t.Error("the step is still there")
	}
}

func TestAPlanStatesItsLimitsAndItsWeakestStratum(t *testing.T) {
	p := openPage(t, newFakeStore(), "allotment")
	p.visit("draw")
	p.set("over", "5")
	p.run()
	p.press("Plan for approval")
	// With t = 2.262, Wilson's interval for 5 of 10 runs from 20.9 to 79.1.
	p.expect(".report", "The results will describe only the frame",
		"about ±30 points, as in “Juniper”, with 10 sites",
		"The map shows 80 sites, including 20 replacements.")
}

func TestAPlanOpensWithWhatIsLeftOutAndThePrecision(t *testing.T) {
	p := openPage(t, newFakeStore(), "allotment")
	p.visit("draw")
	p.set("stratum", "")
	p.set("n", "40")
	p.run()
	p.press("Plan for approval")
	brief, _, _ := strings.Cut(p.one(".report").says(), "The population")
	// With t = 2.023, Wilson's interval for 20 of 40 runs from 34.8 to 65.2.
	for _, phrase := range []string{"private.gpkg, which removed 1,300 ha", "100 m of roads.geojson", "±16 points",
		"will not cover what the frame leaves out, which is 13% of simulated_allotment.gpkg"} {
		if !strings.Contains(brief, phrase) {
			t.Errorf("%q is not in: %.900s", phrase, brief)
		}
	}

	p.visit("prepare")
	p.addStep("margin")
	p.set("distance", "50")
	p.run()
	p.visit("report")
	if strings.Contains(p.one(".report").says(), "which removed") {
		t.Error("the plan says that its sites avoid a margin that was added after the draw")
	}
}
