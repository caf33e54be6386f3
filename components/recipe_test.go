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

func TestAStepThatWasLeftUnappliedIsPointedOutOnEveryScreen(t *testing.T) {
	p := openPage(t, newFakeStore(), "allotment")
	p.addStep("margin")
	p.set("distance", "50")
	p.visit("draw")
	p.expect("[data-unapplied]", "Step 4 of building the frame has not been applied")
	p.press("Apply or remove that step")
	p.run()
	p.visit("draw")
	if said := p.one(".banners").says(); strings.Contains(said, "not been applied") {
		t.Errorf("the warning stays: %s", said)
	}
}
