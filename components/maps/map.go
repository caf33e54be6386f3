// Package maps draws layers as an SVG map with a background, pan, zoom and search. It draws only
// the detail that the screen can show, so the markup stays small however large the layers are.
package maps

import (
	"fmt"
	"io"
	"runtime"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/internal/page/basemap"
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
	// Surroundings are thin lines or small dots in a colour of their own, for a Map's Context.
	Surroundings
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
	// Categories give some of its values their order and colours.
	Categories []Category
	// Breaks are ascending limits between classes, to put maps on one scale; see Breaks.
	Breaks []float64
	// Diverging colours numbers by their side of zero.
	Diverging bool
	// Spacing draws points as squares of that side, in metres or map units, as for a prediction grid.
	Spacing float64
	// Details has a row for each feature, shown when the user clicks it.
	Details *frame.Frame
	// Raster is drawn in place of Geometry, which must then be its outline, as frame.OfRaster gives it.
	// A layer whose Details are a raster's frame needs none, unless it is an Outline or a Boundary.
	// It shows the band that Colour is named after, or else the first.
	Raster *raster.Raster
}

// Category is a value with its colour, which goes into markup as it is. With "" it gets the usual one.
type Category struct{ Name, Colour string }

// Map is layers, from the bottom up, seen through a State.
type Map struct {
	Title  string
	Layers []Layer
	State  *State
	// Context has other layers, drawn faintly with these. The map does not widen to hold them.
	Context []Layer
	// Background lies over the built-in land and water, or is nil.
	Background *Background
	// Tiles is a shorter way to give a Background: its address with {z}, {x} and {y}.
	Tiles  string
	Labels Labels
	// OnTap takes clicks, in the coordinates of State.CRS, in place of showing details.
	OnTap func(x, y float64)
	// Sketch makes clicks draw a polygon.
	Sketch *Sketch
	// Tools stand beside the search box.
	Tools ui.Node
}

func (m Map) background() *Background {
	if m.Background != nil {
		return m.Background
	}
	return WebTiles(m.Tiles, "", deepestZoom)
}

// Render writes the interactive map.
func (m Map) Render(w io.Writer) error {
	s, background := m.State, m.background()
	scene := s.arrange(m.Layers, m.Context...)
	view := s.viewOf(scene)
	tiles, count := s.drawTiles(scene, background, view)
	if count == 0 {
		background = nil
	}
	covered := background != nil && background.online && s.failed != background.Name
	size := fmt.Sprintf("%.0f %.0f", view.width, view.height)
	// A browser is asked for the map's size first, which spares drawing it twice.
	if _, live := w.(*ui.Page); live && runtime.GOOS == "js" && !s.measured {
		size = ""
	}
	kept := func(part string, content func() ui.Node) ui.Node {
		if size == "" {
			return nil
		}
		return ui.Keep("g", fmt.Sprint(s.id, part, scene.id, view), content)
	}
	zoom := func(factor float64) func() { return func() { s.zoom(scene, factor) } }
	return h.Div(h.Class("map"), g.If(m.OnTap != nil || m.Sketch != nil, h.Data("drawing", "")),
		h.Div(h.Class("surface"), h.TabIndex("0"), h.Role("application"), h.Data("size", size),
			h.Aria("label", m.Title+". Arrow keys pan, plus and minus zoom, and Enter picks what is in the middle."),
			ui.On("resize", s.resize),
			ui.On("gesture", func(e ui.Event) { s.move(scene, e.Zoom, e.X, e.Y) }),
			ui.On("tap", func(e ui.Event) { m.tap(scene, e.X, e.Y) }),
			ui.On("keydown", func(e ui.Event) { m.press(scene, e.Value) }),
			g.If(m.Sketch != nil, ui.On("handle", func(e ui.Event) { m.Sketch.move(scene, s.viewOf(scene), e) })),
			h.Div(h.Class("moving"), h.Aria("hidden", "true"), svg.Root(view.width, view.height,
				kept("land", func() ui.Node { return scene.drawLand(view, overscan) }), tiles,
				kept(fmt.Sprint("layers", m.Labels, s.pin, covered), func() ui.Node {
					return g.Group{scene.draw(view, overscan), scene.drawText(view, m.Labels, s.pin, !covered)}
				}),
				s.highlight(view), m.Sketch.draw(scene, view))),
			h.Div(h.Class("fixed"), h.Aria("hidden", "true"), svg.Root(view.width, view.height,
				kept("furniture", func() ui.Node { return scene.furniture(view, toolsHeight) }),
				scene.credit(view, s.creditOf(background))))),
		h.Div(h.Class("zoom"),
			ui.Button("+", zoom(2), h.Aria("label", "Zoom in")),
			ui.Button("−", zoom(0.5), h.Aria("label", "Zoom out")),
			ui.Button("Fit", func() { s.moved = nil }, h.Aria("label", "Fit the map to the data"))),
		h.P(h.Class("wheel"), h.Aria("hidden", "true"), g.Text("Hold Ctrl and scroll to zoom the map")),
		s.details(), h.Div(h.Class("maptools"), s.searchBox(scene), m.Tools),
	).Render(w)
}

// toolsHeight is the pixels that the search box takes along the top.
const toolsHeight = 38

func (s *State) creditOf(b *Background) string {
	if b == nil {
		return basemap.Credit
	}
	credit := strings.TrimPrefix(b.Credit+" · "+basemap.Credit, " · ")
	if s.failed == b.Name {
		return "Its server did not answer here: " + credit
	}
	return credit
}

// Picture is the map as it is now seen. An online background is left out, since a file cannot hold it.
func (m Map) Picture() svg.Picture {
	s, background := m.State, m.Background
	scene := s.arrange(m.Layers, m.Context...)
	view := s.viewOf(scene)
	if background != nil && background.online {
		background = nil
	}
	tiles, count := s.drawTiles(scene, background, view)
	if count == 0 {
		background = nil
	}
	var note string
	for _, layer := range m.Layers {
		if layer.Style == Sites && layer.Geometry != nil {
			note = "The map shows " + words.Count(layer.Geometry.Len(), "site") + layer.replacements() + "."
		}
	}
	return svg.Picture{Title: m.Title, Note: note, Width: view.width, Height: view.height, Content: g.Group{
		scene.drawLand(view, 0), tiles, scene.draw(view, 0), scene.drawText(view, m.Labels, found{}, true), m.Sketch.draw(scene, view),
		scene.furniture(view, 0), scene.credit(view, s.creditOf(background))}}
}

// replacements is a clause that counts them among a layer's sites, or "".
func (l Layer) replacements() string {
	if l.Details == nil || l.Details.Find(sitefile.Use) == nil {
		return ""
	}
	uses := l.Details.Find(sitefile.Use)
	count := 0
	for i := range l.Details.Len() {
		if design.IsReplacement(uses.Text(i)) {
			count++
		}
	}
	if count == 0 {
		return ""
	}
	return ", including " + words.Count(count, "replacement")
}

func (m Map) tap(scene *scene, x, y float64) {
	switch view := m.State.viewOf(scene); {
	case m.Sketch != nil:
		m.Sketch.add(scene, view, x, y)
	case m.OnTap != nil:
		m.OnTap(view.place(x, y))
	default:
		m.State.picked, m.State.pin = scene.pick(view, x, y), found{}
	}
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
