//go:build !js

package e2e

import (
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestASampleSizeFromTheFirstScreenWithNoFile(t *testing.T) {
	p := openApp(t)
	p.shot("size-welcome")
	p.press("To detect a change")
	p.set("sd", "1")
	p.set("change", "0.5")
	p.expect(".summary", "Measure 64 new sites in each survey", "the same 34 sites", "simple random sample")
	p.set("loss", "20")
	reference.Close(t, "sites to draw", p.table("size").Find("draw").Values[0], 80, 0)
	p.shot("size-change")

	p.enter("[name=goal]", "trend")
	p.set("trend", "0.05")
	p.expect(".chart", "Power (%)", "Rotating panels")
	p.shot("size-trend")

	p.enter("[name=goal]", "margin")
	p.set("margin", "0.3")
	p.set("loss", "0")
	p.expect(".summary", "Measure 46 sites")
	p.shot("size-margin")
	p.upload("rehearsal", reference.Open(t, "wheat.csv"))
	p.expect("[data-tool=compare] .summary", "For a margin of error of ±0.3, survey")
	if n := p.table("advice").Find("n").Values[0]; n >= 42 { // 42 is the random sample's, of these 500 plots.
		t.Errorf("a spread design needs %v sites", n)
	}
	p.shot("size-rehearsed")
	p.goTo("compare", "size")
	p.expect(".summary", "Measure 46 sites")
}
