package workbench

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/workspace"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/engine/project"
	"quadrat/internal/base/nameparts"
)

const (
	paperMapWidth  = paper.FigureWidth
	paperMapHeight = 360
)

// mapFigure is one of a step's maps, with its menus.
type mapFigure struct {
	*View
	id string
}

// mapState keeps a map's layers until something changes, so that panning does not make them again.
type mapState struct {
	*maps.State
	layers []maps.Layer
	madeAt int
}

// Map shows a map under its title. The id tells it from the tool's other maps. Layers is called
// again only when the project, a result or a Local choice has changed, so it may compute a little.
func (v *View) Map(id, title string, layers func() []maps.Layer) ui.Node {
	return v.MapWith(id, maps.Map{Title: title}, layers)
}

// MapWith is Map for a map with more than a title set. One with a Sketch starts at the view of the
// map that was shown before it.
func (v *View) MapWith(id string, m maps.Map, layers func() []maps.Layer) ui.Node {
	f := mapFigure{v, id}
	state := f.state()
	l := v.app.look
	if state.madeAt != v.app.changes {
		state.layers = layers()
		state.madeAt = v.app.changes
		for k, layer := range state.layers {
			state.layers[k] = v.styledLayer(layer)
		}
	}
	if !slices.ContainsFunc(state.layers, func(l maps.Layer) bool { return l.Geometry != nil }) {
		return nil
	}
	labels, _ := strconv.Atoi(l.preferences[labelsKey])
	m.Layers = state.layers
	m.State = state.State
	m.Context = f.contextLayers()
	m.Labels = maps.Labels(labels)
	m.Title = cmp.Or(l.preferences[f.titleKey()], m.Title, state.layers[0].Name)
	if v.OnPaper() {
		return printed(m)
	}
	if seen := v.app.visit; id == "main" && seen.lastMap != state.State {
		if m.Sketch != nil && len(m.Sketch.Corners) == 0 {
			state.Follow(seen.lastMap)
		}
		seen.lastMap = state.State
	}
	m.Background = l.background()
	m.Tools = g.Group{f.layersMenu(), f.exportMenu(m)}
	var advice string
	if id == blindMap {
		m.Background, advice = f.blindBackground(m.Layers[0])
		m.Tools = g.Group{ui.FileButton("My imagery…", l.takeBackground, h.Data("upload", "imagery")), m.Tools}
	}
	return h.Figure(h.Class("atlas"), h.Data("map", id), h.FigCaption(g.Text(m.Title)),
		g.If(advice != "", ui.Notice(advice)), m)
}

// PaperMap is a map for a report.
func PaperMap(title string, layers ...maps.Layer) ui.Node {
	return printed(maps.Map{Title: title, Layers: layers, State: maps.NewState("", paperMapWidth, paperMapHeight)})
}

func printed(m maps.Map) ui.Node {
	return paper.Marked(func() paper.Block { return paper.Block{Kind: paper.Map, Text: m.Title, Draw: m.Picture} },
		func() ui.Node { return h.Figure(h.Class("printed"), h.FigCaption(g.Text(m.Title)), m.Picture()) })
}

func (f mapFigure) state() *mapState {
	fresh := func() *mapState {
		state := maps.NewState(f.app.doc.Key()+" "+f.step+" "+f.id, paperMapWidth, paperMapHeight)
		return &mapState{State: state.Share(&f.app.visit.symbols), madeAt: -1}
	}
	if f.OnPaper() {
		return fresh()
	}
	if f.screen.maps[f.id] == nil {
		f.screen.maps[f.id] = fresh()
	}
	return f.screen.maps[f.id]
}

// menu opens over a map. Opening one closes the others.
func menu(title string, content ...ui.Node) ui.Node {
	return h.Details(h.Class("fold menu"), h.Name("menu"), h.Data("key", title), h.Summary(g.Text(title)), h.Div(content...))
}

const labelsKey = "site labels"

func (f mapFigure) titleKey() string { return "title " + f.app.doc.ID() + " " + f.step + " " + f.id }

func contextKey(d *workspace.Document, file string) string { return "context " + d.ID() + " " + file }

// ShowOnMaps draws a layer of the project on every map, until the user unticks it.
func (v *View) ShowOnMaps(name string) { v.app.look.prefer(contextKey(v.app.doc, name), "shown") }

// otherFiles are those that the map may show with its own layers.
func (f mapFigure) otherFiles() []project.File {
	return slices.DeleteFunc(slices.Clone(f.Project().Layers()), f.isJudged)
}

// contextLayers are the project's files that the user has asked to see on every map.
func (f mapFigure) contextLayers() (layers []maps.Layer) {
	for _, file := range f.otherFiles() {
		if f.app.look.preferences[contextKey(f.app.doc, file.Name)] == "" {
			continue
		}
		if data := dataOf(f.File(file.Name)); data != nil {
			layers = append(layers, maps.Layer{Name: nameparts.Stem(file.Name), Geometry: data.Geometry, Style: maps.Surroundings, Details: data})
		}
	}
	return layers
}

func (f mapFigure) layersMenu() ui.Node {
	a := f.app
	var others g.Group
	for _, file := range f.otherFiles() {
		if f.id == blindMap && isPicture(file.Name) {
			others = append(others, ui.Button(file.Name, func() {
				a.look.takeBackground([]ui.File{ui.FileOf(file.Name, a.doc.Contents(file))})
			}))
			continue
		}
		key := contextKey(f.app.doc, file.Name)
		shown := a.look.preferences[key] != ""
		// Only a file that is ticked is read for this, so a table is known to have no map only later.
		if opened := a.opened(file); !shown && dataOf(opened) != nil && (opened.Data.Geometry == nil ||
			slices.ContainsFunc(f.state().layers, func(l maps.Layer) bool { return l.Geometry == opened.Data.Geometry })) {
			continue
		}
		others = append(others, ui.Checkbox(file.Name, shown, func(on bool) { a.look.prefer(key, map[bool]string{true: "shown"}[on]) },
			h.Data("context", file.Name)))
	}
	add := ui.FileButton("Add a layer…", func(files []ui.File) {
		if f.id == blindMap && len(files) > 0 && isPicture(files[0].Name) {
			a.look.takeBackground(files)
		} else {
			f.AddLayers(files, AskUser, f.ShowOnMaps)
		}
	}, h.Data("upload", "context"))
	labels := []ui.Option{{Label: "When zoomed in"}, {Value: strconv.Itoa(int(maps.LabelsWhereTheyFit)), Label: "Wherever they fit"},
		{Value: strconv.Itoa(int(maps.NoLabels)), Label: "Never"}}
	background := a.look.backgroundControls()
	if !slices.ContainsFunc(f.state().layers, func(l maps.Layer) bool { return l.Geometry != nil && l.Geometry.CRS != "" }) {
		background = ui.Hint("This map has no background, because its file names no coordinate system. " +
			"You can give one under Frame, with “Correct the coordinates”.")
	}
	return menu("Layers", background,
		h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text("Also show")), others, ui.Row(add)),
		ui.Labelled("Site labels", ui.Select(a.look.preferences[labelsKey], labels, func(value string) { a.look.prefer(labelsKey, value) })))
}

func (f mapFigure) exportMenu(m maps.Map) ui.Node {
	return menu("Export",
		ui.Labelled("Title", ui.TextBox(m.Title, func(title string) { f.app.look.prefer(f.titleKey(), strings.TrimSpace(title)) },
			h.Data("title", f.id))),
		ui.Hint("The picture shows what the map shows now. The report uses this title too."),
		g.If(f.app.look.online() != nil, ui.Hint("An online background is left out.")),
		ui.Row(f.pictureButtons(m.Title, m.Picture)))
}
