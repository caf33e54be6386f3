package maps

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	g "maragu.dev/gomponents"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/internal/base/later"
	"quadrat/internal/base/unit"
)

// footHeight is the pixels along the bottom that the scale bar, the north arrow and the credit take.
const footHeight = 46

// furniture is what stays put while the map moves. Top is the pixels to leave free above the legend.
func (sc *scene) furniture(view viewport, top float64) ui.Node {
	c := &svg.Canvas{}
	if w, found := sc.windowOf(view, 0); found {
		if w.drawNorth(c); w.metres < 3*closestShapes && later.Arrived() {
			text := w.whereabouts()
			c.Text(view.width-8, view.height-26, svg.Clip(text, view.width/2), svg.Right+svg.Bold+` font-size="11"`+haloStyle)
		}
	}
	return g.Group{sc.legend(view, top), sc.scaleBar(view), c}
}

// roomIn is the view less what the furniture and the buttons cover.
func (sc *scene) roomIn(view viewport) *room {
	r, legend := &room{view: view}, sc.legendWidth()+legendInset
	r.take(0, 0, view.width, toolsHeight)
	r.take(0, 0, 46, 110)
	r.take(0, view.height-footHeight, view.width, footHeight)
	r.take(view.width-legend, 0, legend, toolsHeight+float64(len(sc.legendLines())+1)*legendRow)
	return r
}

func (sc *scene) credit(view viewport, text string) ui.Node {
	c := &svg.Canvas{}
	if sc.system != nil {
		// The letters are smaller than those that Clip allows for.
		c.Text(view.width-8, view.height-10, svg.Clip(text, 1.3*view.width), svg.Right+` font-size="10"`+haloStyle)
	}
	return c
}

// drawNorth points to true north as it lies in the middle of the view.
func (w window) drawNorth(c *svg.Canvas) {
	const step = 1e-4
	lon, lat := w.system.ToWGS84(w.view.x, w.view.y)
	x0, y0 := w.system.FromWGS84(lon, lat-step)
	x1, y1 := w.system.FromWGS84(lon, lat+step)
	sin, cos := math.Sincos(math.Atan2(x1-x0, y1-y0))
	if math.IsNaN(sin) {
		return
	}
	at := func(right, up float64) (x, y float64) {
		return 22 + right*cos + up*sin, w.view.height - 27 + right*sin - up*cos
	}
	var arrow svg.Path
	arrow.Move(at(0, 6))
	arrow.Line(at(5.5, -11))
	arrow.Line(at(0, -7))
	arrow.Line(at(-5.5, -11))
	arrow.Close()
	c.Rect(8, w.view.height-47, 28, 37, paperStyle)
	c.Path(&arrow, svg.Fill(svg.Ink, 0.9)+` data-north=""`)
	x, y := at(0, 12.5)
	c.Text(x, y-0.5, "N", svg.Centre+svg.Bold+` font-size="10"`)
}

// groundScale is the pixels to a metre, or to a map unit, in the middle of the view.
func (sc *scene) groundScale(view viewport) float64 {
	if sc.crs == webMercator {
		return view.scale * math.Cosh(view.y/orb.EarthRadius)
	}
	return view.scale
}

func (sc *scene) scaleBar(view viewport) ui.Node {
	scale := sc.groundScale(view)
	length := svg.RoundStep(120 / scale)
	label := words.Number(length) + " m"
	isLocal := func(p *placed) bool { return p.Geometry.ForeignCRS == unit.LocalGrid }
	switch {
	case sc.system == nil && !slices.ContainsFunc(sc.layers, isLocal):
		label = words.Number(length) + " map units"
	case length >= 1000:
		label = words.Number(length/1000) + " km"
	}
	c, left, bottom := &svg.Canvas{}, 47.0, view.height-25
	c.Rect(left-7, bottom-15, length*scale+svg.TextWidth(label)+20, 22, paperStyle)
	var bar svg.Path
	bar.Move(left, bottom-6)
	bar.Line(left, bottom)
	bar.Line(left+length*scale, bottom)
	bar.Line(left+length*scale, bottom-6)
	c.Path(&bar, svg.NoFill+svg.Stroke(svg.Ink, 1.5, 0.9))
	c.Text(left+length*scale+6, bottom-4, label, svg.Left)
	return c
}
