//go:build !js

package e2e

import (
	"testing"

	"github.com/chromedp/chromedp"
)

func TestAStudyAreaDrawnOnTheMapBecomesTheFrame(t *testing.T) {
	p := openApp(t)
	p.press("Draw a study area")
	middle := p.reveal(`$(".surface")`)
	for _, corner := range []spot{{-30, 0}, {30, 0}, {0, 40}} {
		p.do(chromedp.MouseClickXY(middle.X+corner.X, middle.Y+corner.Y))
		p.settle()
	}
	p.expect(".panel", "3 corners")
	p.shot("study-area")
	p.choose("Corners", "0 0\n0.1 0\n0.1 north")
	p.expect("[role=alert]", "0.1 north")
	p.choose("Corners", "0 0\n0 0.1\n0.1 0.1\n0.1 0")
	p.press("Use as the frame")
	// At the equator a degree is 111.319 km across and 110.574 km high.
	p.expect(".summary", "1 polygon covering 123.1 km²")
}
