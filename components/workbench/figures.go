package workbench

import (
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/maps/outlines"
	"quadrat/components/svg"
	"quadrat/components/ui"
)

const (
	chartWidth                    = 520
	paperMapWidth, paperMapHeight = 720, 420
)

// mapState keeps a map's layers until something changes, so that panning does not make them again.
type mapState struct {
	*maps.State
	layers []maps.Layer
	madeAt int
}

// Chart shows a chart under its title, with its table and its downloads.
func (v *View) Chart(chart charts.Chart) ui.Node {
	picture := func() svg.Picture { return chart.Picture(chartWidth) }
	title := chart.Heading()
	if v.OnPaper() {
		return h.Figure(h.Class("chart"), h.FigCaption(g.Text(title)), picture())
	}
	key := fmt.Sprint("numbers ", v.figures, " ", title)
	content, toggle := v.Kept(func() ui.Node { return picture() }), "Table"
	if v.Local(key) != "" {
		content, toggle = v.Table(chart.Table()), "Chart"
	}
	return h.Figure(h.Class("chart"),
		h.FigCaption(h.Span(g.Text(title)), h.Span(h.Class("row tools"),
			ui.Button(toggle, func() { v.SetLocal(key, map[string]string{"Table": "shown"}[toggle]) }, ui.Quiet(), h.Aria("label", toggle+" of "+title)),
			v.pictureButtons(title, picture))),
		content)
}

// Map shows a map under its title. The id tells it from the tool's other maps. Layers is called
// again only when the project, a result or a Local choice has changed, so it may compute a little.
func (v *View) Map(id, title string, layers func() []maps.Layer) ui.Node {
	return v.MapWith(id, maps.Map{Title: title}, layers)
}

// MapWith is Map for a map with more than a title set.
func (v *View) MapWith(id string, m maps.Map, layers func() []maps.Layer) ui.Node {
	state := v.mapState(id)
	if state.madeAt != v.app.changes {
		state.layers, state.madeAt = layers(), v.app.changes
	}
	if !slices.ContainsFunc(state.layers, func(l maps.Layer) bool { return l.Geometry != nil }) {
		return nil
	}
	m.Layers, m.State, m.Tiles = state.layers, state.State, v.app.look.tiles
	if v.OnPaper() {
		return printed(m)
	}
	return h.Figure(h.Class("atlas"), h.Data("map", id),
		h.FigCaption(h.Span(g.Text(m.Title)), h.Span(h.Class("row tools"), v.pictureButtons(m.Title, m.Picture))), m)
}

// PaperMap is a map for a report.
func PaperMap(title string, layers ...maps.Layer) ui.Node {
	return printed(maps.Map{Title: title, Layers: layers, State: maps.NewState("", paperMapWidth, paperMapHeight)})
}

func printed(m maps.Map) ui.Node {
	return h.Figure(h.Class("printed"), h.FigCaption(g.Text(m.Title)), m.Picture())
}

func (v *View) mapState(id string) *mapState {
	fresh := func() *mapState {
		state := maps.NewState(v.app.doc.key+" "+v.step+" "+id, paperMapWidth, paperMapHeight)
		return &mapState{State: state.Share(v.app.look.symbolsOf(v.app.doc.key)), madeAt: -1}
	}
	if v.OnPaper() {
		return fresh()
	}
	if v.screen.maps[id] == nil {
		v.screen.maps[id] = fresh()
	}
	return v.screen.maps[id]
}

// BackgroundControls take the address of map tiles. It is kept in the browser and not in the
// project, so opening someone's project never calls another site.
func (v *View) BackgroundControls() ui.Node {
	a := v.app
	return ui.Fold("Map background",
		ui.Hint(outlines.Credit+". For a detailed background, enter the address of a tile server. It will learn which area you look at."),
		ui.Labelled("Tile address", ui.TextBox(a.look.tiles, func(address string) {
			a.look.tiles = strings.TrimSpace(address)
			a.store.Remember(tilesKey, a.look.tiles)
		}, h.Placeholder("https://…/{z}/{x}/{y}.png"))),
		g.If(a.look.tiles != "" && !maps.ValidTiles(a.look.tiles), ui.Alert("The address must start with https:// or http://, and have {z}, {x} and {y} in it.")))
}

func (v *View) pictureButtons(title string, picture func() svg.Picture) ui.Node {
	return g.Group{
		ui.Button("SVG", func() { v.Download(FileName(title, ".svg"), picture().File()) }, ui.Quiet(), h.Aria("label", "SVG of "+title)),
		ui.Button("PNG", func() {
			data, err := v.app.host.Raster(picture())
			v.deliver(FileName(title, ".png"), data, err)
		}, ui.Quiet(), h.Aria("label", "PNG of "+title)),
	}
}

func (v *View) deliver(name string, data []byte, err error) {
	if err != nil {
		v.app.fail(err)
		return
	}
	v.Download(name, data)
}
