package components

import "testing"

func TestTheBestStrataAreCutFromTheFrameScreen(t *testing.T) {
	p := openPage(t, newFakeStore(), "wheat")
	p.press("Cut strata from a column →")
	p.set("classify", "yield")
	p.run()
	p.expect(".summary", "4 classes that estimate its mean best", "For every 100 sites")
	p.expect(".results", "What each added stratum gains", "The column itself", "Plan how many sites")
	p.checkWording()
}
