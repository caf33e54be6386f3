package components

import (
	"slices"
	"testing"

	"quadrat/engine/job"
)

func TestTheBestStrataAreCutFromTheFrameScreen(t *testing.T) {
	p := openPage(t, newFakeStore(), "new-york")
	p.goTo(toolByID(t, "frame"))
	p.press("Cut strata from a column")
	p.set("classify", "POP8")
	p.run()
	p.expect(".summary", "4 classes that estimate its mean best", "For every 100 sites")
	p.expect(".results", "What each added stratum gains", "The column itself")
	p.checkWording()
	p.press("Plan the sites in each stratum")
	planned := func(call job.Call) bool { return call.Command == "size" && call.Options["stratum"] == "stratum" }
	if p.expect(".summary", "Measure"); !slices.ContainsFunc(p.host.calls, planned) {
		t.Error("the plan was made without the new strata")
	}
}
