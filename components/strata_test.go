package components

import "testing"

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
	p.expect(".summary", "in 4 strata")
}
