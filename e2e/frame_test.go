//go:build !js

package e2e

import (
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestFrameIsMapped(t *testing.T) {
	p := openApp(t)
	p.shot("welcome")
	p.upload("frame", reference.Open(t, "formats/nc_albers.zip"))
	p.expect(".summary", "100 polygons", "127,032 km²")
	p.choose("Colour by", "BIR74")
	p.expect(".map .fixed", "BIR74", "or more", "km")
	p.click(".surface")
	p.expect(".map .details", "NAME")
	p.shot("frame")
	before := p.text(".map .fixed")
	p.press("Zoom in")
	if p.text(".map .fixed") == before {
		t.Error("the scale bar did not change with the zoom")
	}
	p.reload()
	p.expect(".summary", "100 polygons")
}
