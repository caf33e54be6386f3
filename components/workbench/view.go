package workbench

import (
	"context"
	"fmt"
	"path"
	"slices"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/examples"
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
}

func newScreenState() *screenState {
	return &screenState{local: map[string]string{}, tables: map[string]*ui.TableState{}, maps: map[string]*mapState{}, guessedAt: -1}
}

func (s *screenState) cancel() {
	if s.running != nil {
		s.running.stop()
	}
}

// View is a step's access to the project. Methods that change something belong in handlers.
type View struct {
	app    *App
	tool   *Tool
	step   string
	screen *screenState
	// repeating is the run being brought up to date. What was guessed for it stays as it was.
	repeating *project.Run
	// paper is the run being written into a report, or nil on screen.
	paper   *project.Run
	figures int
}

// Tool is the tool that is viewed.
func (v *View) Tool() *Tool { return v.tool }

// Next is a button that leads on to another tool. It is left out where that tool is not shown.
func (v *View) Next(toolID, label string) ui.Node {
	next := v.Of(toolID)
	if next == nil || v.OnPaper() || !v.app.shows(next.tool.Step) {
		return nil
	}
	return ui.Button(label+" →", next.Show)
}

// OnPaper reports whether the view is being written into a report, where controls are hidden.
func (v *View) OnPaper() bool { return v.paper != nil }

// Project is the open project.
func (v *View) Project() project.Project { return v.app.doc.Project }

// Example is the example that the project started from.
func (v *View) Example() (examples.Example, bool) { return examples.Find(v.app.doc.Example) }

// LastRun has the options and inputs that the stored result was made with.
func (v *View) LastRun() (project.Run, bool) { return v.app.doc.Run(v.step) }

// Result is the tool's result, or nil. During live work it is the result so far.
func (v *View) Result() *job.Result {
	if busy := v.screen.running; busy != nil && busy.partial != nil && !v.OnPaper() {
		return busy.partial
	}
	run, ran := v.LastRun()
	if !ran {
		return nil
	}
	return v.app.doc.result(run)
}

// ResultTable is a table or figure of the result, or nil.
func (v *View) ResultTable(name string) *frame.Frame {
	if result := v.Result(); result != nil {
		return result.Table(name)
	}
	return nil
}

// File is a file of the project by name, or TheFrame. It is nil when there is no such file.
func (v *View) File(name string) *Opened {
	if name == TheFrame {
		name = project.FrameSource(v.frameID())
	}
	if file, found := v.app.doc.Source(name); found {
		return v.app.open(file)
	}
	return nil
}

// Input is the data of the file that the form now names, with plane geometry. It is nil when there
// is none, and while the file is being read.
func (v *View) Input(flag string) *frame.Frame { return v.inputFile(flag).data() }

func (v *View) inputFile(flag string) *Opened {
	if v.OnPaper() {
		return v.ranFile(flag)
	}
	return v.File(v.Option(flag))
}

// RanWith is the data of the file that the result was made from, for drawing beside that result.
// Without a stored result it is Input.
func (v *View) RanWith(flag string) *frame.Frame { return v.ranFile(flag).data() }

func (v *View) ranFile(flag string) *Opened {
	run, ran := v.LastRun()
	if busy := v.screen.running; !ran || busy != nil && busy.partial != nil && !v.OnPaper() {
		return v.File(v.Option(flag))
	}
	if file, given := run.Inputs[flag]; given {
		return v.app.open(file)
	}
	return nil
}

func (o *Opened) data() *frame.Frame {
	if o == nil {
		return nil
	}
	return o.Data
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

// UseTable adds a table to the project as the file of its Name, and gives it to a file's flag.
func (v *View) UseTable(flag string, table *frame.Frame) {
	data, err := v.app.host.Export(context.Background(), table.Name, table)
	if err != nil {
		v.Fail(err)
		return
	}
	v.app.receive(project.File{Name: table.Name}, data, v.useFor(flag))
}

// LoadFrame makes the first of the files the project's frame and the rest layers, or opens a project file.
func (v *View) LoadFrame(files []ui.File) { v.app.upload(files, v.app.useAsFrame) }

// OpenExample starts a new project from an example.
func (v *View) OpenExample(id string) { v.app.openExample(id) }

// Fail shows an error: in the form if the tool has one, else across the top.
func (v *View) Fail(err error) {
	if v.tool.Page != nil {
		v.app.fail(err)
		return
	}
	v.screen.fault = problem.From(err)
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
