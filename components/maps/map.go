// Package maps draws layers as an SVG map with pan, zoom, a legend and a scale bar. It draws only
// the detail that the screen can show, so the markup stays small however large the layers are.
package maps

import (
	"fmt"
	"io"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/frame"
)

// Style is how a layer is drawn.
type Style uint8

// The styles.
const (
	// Features are dots, lines or filled polygons: the subject of the map.
	Features Style = iota
	// Backdrop is the same, but faint, to lie under something else.
	Backdrop
	// Sites are markers that stand out. Each category has its own shape.
	Sites
	// Outline is thin lines with no fill, for a mesh or a grid of blocks.
	Outline
	// Boundary is an Outline that stands out from the borders beneath it.
	Boundary
)

// Layer is a geometry and its look. Geometry and Colour are compared by address to see whether the
// map must be drawn again, so pass the ones from a result or a file, not fresh copies.
type Layer struct {
	// Name heads the layer's legend. A layer without one has no legend.
	Name string
	// Geometry may be in any coordinate system: layers are lined up with the first.
	Geometry *frame.Geometry
	Style    Style
	// Colour has a value for each feature, or is nil for one colour.
	Colour *frame.Column
	// Breaks are ascending limits between classes, to put maps on one scale; see Breaks.
	Breaks []float64
	// Diverging colours numbers by their side of zero.
	Diverging bool
	// Spacing draws points as squares of that side, in metres or map units, as for a prediction grid.
	Spacing float64
	// Details has a row for each feature, shown when the user clicks it.
	Details *frame.Frame
}

// Map is layers, from the bottom up, seen through a State.
type Map struct {
	Title  string
	Layers []Layer
	State  *State
	// Tiles is the address of background tiles, with {z}, {x} and {y}, or "".
	Tiles string
	// OnTap takes clicks, in the coordinates of State.CRS, in place of showing details.
	OnTap func(x, y float64)
}

// Render writes the interactive map.
func (m Map) Render(w io.Writer) error {
	s := m.State
	scene := s.arrange(m.Layers)
	view := s.viewOf(scene)
	zoom := func(factor float64) func() { return func() { s.zoom(scene, factor) } }
	return h.Div(h.Class("map"), g.If(m.OnTap != nil, h.Data("drawing", "")),
		h.Div(h.Class("surface"), h.TabIndex("0"), h.Role("application"), h.Data("size", fmt.Sprintf("%.0f %.0f", view.width, view.height)),
			h.Aria("label", m.Title+". Arrow keys pan, plus and minus zoom, and Enter picks what is in the middle."),
			ui.On("resize", func(e ui.Event) { s.width, s.height = e.X, e.Y }),
			ui.On("gesture", func(e ui.Event) { s.move(scene, e.Zoom, e.X, e.Y) }),
			ui.On("tap", func(e ui.Event) { m.tap(scene, e.X, e.Y) }),
			ui.On("keydown", func(e ui.Event) { m.press(scene, e.Value) }),
			h.Div(h.Class("moving"), h.Aria("hidden", "true"),
				svg.Root(view.width, view.height, scene.tiles(m.Tiles, view),
					ui.Keep("g", fmt.Sprint(s.id, scene.id, view, m.Tiles), func() ui.Node { return scene.draw(view, overscan, !ValidTiles(m.Tiles)) }),
					s.highlight(view))),
			h.Div(h.Class("fixed"), h.Aria("hidden", "true"), svg.Root(view.width, view.height, scene.legend(view), scene.scaleBar(view)))),
		h.Div(h.Class("zoom"),
			ui.Button("+", zoom(2), h.Aria("label", "Zoom in")),
			ui.Button("−", zoom(0.5), h.Aria("label", "Zoom out")),
			ui.Button("Fit", func() { s.moved = nil }, h.Aria("label", "Fit the map to the data"))),
		h.P(h.Class("wheel"), h.Aria("hidden", "true"), g.Text("Hold Ctrl and scroll to zoom the map")),
		s.details(),
	).Render(w)
}

// Picture is the map as it is now seen, without tiles.
func (m Map) Picture() svg.Picture {
	scene := m.State.arrange(m.Layers)
	view := m.State.viewOf(scene)
	return svg.Picture{Title: m.Title, Width: view.width, Height: view.height,
		Content: g.Group{scene.draw(view, 0, true), scene.legend(view), scene.scaleBar(view)}}
}

func (m Map) tap(scene *scene, x, y float64) {
	view := m.State.viewOf(scene)
	if m.OnTap != nil {
		m.OnTap(view.place(x, y))
		return
	}
	m.State.picked = scene.pick(view, x, y)
}

func (m Map) press(scene *scene, key string) {
	const step = 60
	s := m.State
	switch view := s.viewOf(scene); key {
	case "ArrowLeft":
		s.move(scene, 1, step, 0)
	case "ArrowRight":
		s.move(scene, 1, -step, 0)
	case "ArrowUp":
		s.move(scene, 1, 0, step)
	case "ArrowDown":
		s.move(scene, 1, 0, -step)
	case "+", "=":
		s.zoom(scene, 2)
	case "-":
		s.zoom(scene, 0.5)
	case "Enter":
		m.tap(scene, view.width/2, view.height/2)
	case "Escape":
		s.picked = pick{}
	}
}
