//go:build !js

package e2e

import (
	"testing"

	"github.com/chromedp/chromedp"
)

func TestAStudyAreaDrawnOnTheMapBecomesTheFrame(t *testing.T) {
	p := openApp(t)
	p.press("Draw a study area")
	p.shot("study-area-world")
	p.search("moab")
	p.click(".answers button")
	middle := p.reveal(`$(".surface")`)
	at := func(x, y float64) spot { return spot{middle.X + x, middle.Y + y} }
	for _, corner := range []spot{at(-100, -100), at(100, 100), at(100, -100), at(-100, 100)} {
		p.do(chromedp.MouseClickXY(corner.X, corner.Y))
		p.settle()
	}
	p.expect("[role=alert]", "crosses")
	p.shot("study-area-crossed")
	p.drag(at(100, -100), at(0, 200))
	p.expect(".panel", "km² within 4 corners")
	p.do(chromedp.MouseClickXY(middle.X, middle.Y))
	p.settle()
	p.drag(middle, at(100, -100))
	p.expect(".panel", "km² within 5 corners")
	p.shot("study-area")
	p.choose("Corners", "0 0\n0.1 0\n0.1 north")
	p.expect("[role=alert]", "0.1 north")
	p.choose("Corners", "0 0\n0 0.1\n0.1 0.1\n0.1 0")
	p.press("Use as the frame")
	// At the equator a degree is 111.319 km across and 110.574 km high.
	p.expect(".summary", "1 polygon covering 12,309 ha")
}

func TestDrawingStartsAtTheViewOfTheLastMap(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("frame", "frame")
	p.search("Boone")
	p.click(".answers button")
	p.press("Zoom in")
	p.expect(".fixed", "Near Boone")
	p.click("[data-tool-tab=study-area]")
	p.expect(".fixed", "Near Boone")
}
