package workbench

import (
	"fmt"
	"path"
	"slices"

	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/card"
	"quadrat/components/internal/workspace"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
)

// screenState is what a screen remembers while its project is open. None of it is stored.
type screenState struct {
	running *running
	fault   *problem.Error
	local   map[string]string
	tables  map[string]*ui.TableState
	maps    map[string]*mapState

	guesses, exampleSettings job.Options
	guessedAt                int
	card                     card.Memory
}

func newScreenState() *screenState {
	return &screenState{local: map[string]string{}, tables: map[string]*ui.TableState{}, maps: map[string]*mapState{}, guessedAt: -1}
}

func (s *screenState) cancel() {
	if s.running != nil {
		s.running.stop()
	}
}

// View is what a screen is given of its step: the step in the project, its settings, and the means to run it and to
// draw its result. Methods that change something belong in handlers.
type View struct {
	*projectStep
	*settings
	*runner
	*labels
	projectLink
	figures int
}

// projectLink lets workspace.Of serve the bundled screens without adding to View's methods.
type projectLink = workspace.Link

func newView(a *App, tool *Tool, step string) *View {
	v := &View{projectLink: a.library.Link()}
	v.projectStep = &projectStep{app: a, tool: tool, step: step, screen: a.visit.screens[step]}
	v.settings = &settings{projectStep: v.projectStep, view: v}
	v.runner = &runner{v.settings}
	v.labels = &labels{v.settings}
	return v
}

// Next is a button that leads on to another tool. It is left out where that tool is not shown. A Quick step
// that carries on from an earlier one runs at once, if it has all that it needs.
func (v *View) Next(toolID, label string) ui.Node {
	next := v.Of(toolID)
	if next == nil || v.OnPaper() || !v.app.shows(next.tool.Step) {
		return nil
	}
	return ui.Button(label+" →", func() {
		v.handOn(next)
		next.Show()
		if next.canRunUnasked() {
			next.Run()
		}
	}, h.Data("next", ""))
}

// handOn lets the next step take what this one made, if it was set to a file that went into that.
func (v *View) handOn(next *View) {
	run, ran := v.LastRun()
	picked := v.app.doc.Settings[next.step][job.MainInput]
	if !ran || !slices.Contains(next.sources(job.MainInput), run.Output) {
		return
	}
	for _, input := range run.Inputs {
		if input.Name == picked {
			v.app.doc.Change(v.app.doc.WithoutSettings(next.step, job.MainInput))
			return
		}
	}
}

// canRunUnasked is false for the user's own file or a frame, since only the form can ask how its sites were drawn.
func (v *View) canRunUnasked() bool {
	_, ran := v.LastRun()
	input, _ := v.app.doc.File(v.Option(job.MainInput))
	maker := v.At(input.MadeBy)
	if ran || !v.tool.Quick || v.screen.running != nil || maker == nil || maker.tool.inRecipe() {
		return false
	}
	v.app.await(input) // Guesses need its columns.
	return !slices.ContainsFunc(v.app.fieldsOf(v.tool), func(field job.Field) bool {
		return field.Required && v.offers(field) && v.Option(field.Flag) == ""
	})
}

// Backdrop is a file's features as a faint first layer. Nil data gives a layer that is not drawn.
func Backdrop(data *frame.Frame) maps.Layer {
	if data == nil {
		return maps.Layer{}
	}
	return maps.Layer{Name: data.Name, Geometry: data.Geometry, Style: maps.Backdrop, Details: data}
}

// Local is a choice that only alters what is shown, such as the column that colours a map.
func (v *View) Local(key string) string { return v.screen.local[key] }

// SetLocal changes such a choice.
func (v *View) SetLocal(key, value string) {
	v.screen.local[key] = value
	v.app.changes++
}

// Picker is a labelled list for a Local choice. Picked gives its value.
func (v *View) Picker(key, label string, options []ui.Option) ui.Node {
	if len(options) < 2 || v.OnPaper() {
		return nil
	}
	options = slices.Clone(options)
	for k, option := range options {
		if option.Label == option.Value {
			options[k].Label = v.label(option.Value)
		}
	}
	return ui.Labelled(label, ui.Select(v.Picked(key, options), options, func(value string) { v.SetLocal(key, value) }))
}

// Picked is the Local choice if it is among the options, and else the first of them.
func (v *View) Picked(key string, options []ui.Option) string {
	if len(options) == 0 {
		return ""
	}
	return options[max(0, slices.IndexFunc(options, func(o ui.Option) bool { return o.Value == v.Local(key) }))].Value
}

// Download gives the user a file. Sites that leave the page fix their design, but pictures do not.
func (v *View) Download(name string, data []byte) {
	v.app.host.Download(name, data)
	if hasSites := v.tool.Output == SitesFile || v.tool.Step == FieldworkStep; hasSites && !slices.Contains([]string{".svg", ".png"}, path.Ext(name)) {
		v.Fix()
	}
}

// Kept draws costly content, which has no handlers, once for each state of the project.
func (v *View) Kept(content func() ui.Node) ui.Node {
	v.figures++
	return ui.Keep("div", fmt.Sprint(v.step, " ", v.figures, " ", v.app.changes), content)
}

func dataOf(file *Opened) *frame.Frame {
	if file == nil {
		return nil
	}
	return file.Data
}
