//go:build !js

package e2e

import (
	"fmt"
	"regexp"
	"testing"

	"quadrat/engine/project"
	"quadrat/internal/testkit/reference"
)

// A laboratory's table and a limit lead to a verdict, a map, more sites and a report. The 70 values are a random
// sample of a grid whose every cell is known, and the lowest are hidden under a detection limit.
func TestTheCleanUpJob(t *testing.T) {
	grid := reference.CSV(t, reference.Open(t, "exceedance/grid.csv"))
	table := "Sample,Easting,Northing,zinc\n"
	trueShare := 0.0
	for i, value := range grid.Find("som").Values {
		if grid.Find("truth").Values[i] > 100 {
			trueShare += 100 / float64(grid.Len())
		}
		result := fmt.Sprint(value)
		if value < 50 {
			result = "<50"
		}
		if !grid.Find("som").IsMissing(i) {
			table += fmt.Sprintf("S%d,%s,%s,%s\n", i, grid.Find("x").Text(i), grid.Find("y").Text(i), result)
		}
	}
	p := openApp(t)
	p.follow("clean-up")
	p.upload("laboratory", p.file("results.csv", table))
	p.set("threshold", "100")
	p.enter("[name=unit]", "mg/kg")
	p.run()
	p.shot("clean-up-verdict")
	p.expect(".summary", "undecided whether the mean of zinc is above the limit of 100 mg/kg", "so close to the limit")
	p.expect(".remarks", "chosen at random or on a regular grid")
	bounds := p.table("threshold")
	if !(bounds.Find("Lower").Values[1] < trueShare && trueShare < bounds.Find("Upper").Values[1]) {
		t.Errorf("the bounds miss the true share above the limit, %.1f%%", trueShare)
	}
	p.press("They were chosen at random")
	p.press("They are in metres")
	p.expectAnswerInView()

	p.press("Where is it above?")
	p.shot("clean-up-boundary")
	p.press("Use a boundary round the sites")
	p.shot("clean-up-map")
	p.expect(".summary", "zinc", "100 mg/kg")
	p.enter("[name=more-sites]", "20")
	p.press("Place more sites")
	p.shot("clean-up-more")
	p.expect("[data-infill]", "20")

	p.goTo("report", "report")
	p.tallShot("clean-up-report")
	p.expect(".screen", "undecided whether the mean of zinc", "Is it above the limit?", "of the area", "New site",
		"the map cannot tell for sure", "a boundary that Quadrat drew", "chosen at random", "Sites above the limit",
		" ha (")
	if text := p.text(".screen"); regexp.MustCompile(`(?i)total (of )?zinc`).MatchString(text) {
		t.Errorf("the report totals a concentration: %s", text)
	}
	stored, blobs := p.downloadProject()
	if result, differing, err := project.Recompute(stored, blobs, 1e-6); err != nil || differing > 0 {
		t.Errorf("%v: %s", err, result.JSON())
	}
}
