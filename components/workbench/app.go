// Package workbench is the app: the open project, and the screens that work on it. It is state in,
// markup out, and reaches the browser only through a Host and a Store.
package workbench

import (
	"embed"
	"slices"

	"quadrat/components/ui"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

//go:embed styles/*.css
var styles embed.FS

// StyleSheet styles everything inside an element of the class quadrat, and nothing else.
func StyleSheet() (css string) {
	files, _ := styles.ReadDir("styles") // What is embedded is there.
	for _, file := range files {
		data, _ := styles.ReadFile("styles/" + file.Name())
		css += string(data)
	}
	return css
}

// Config is what an embedding page chooses.
type Config struct {
	// Steps are those to show, or nil for all.
	Steps []Step
	// Key tells this app from others on the site when it reopens its last project.
	Key string
	// Example is the ID of an example to start from, and Preload a frame or a project file.
	Example string
	Preload *ui.File
	// CRS is the coordinate system of a preloaded frame that does not state its own.
	CRS string
	// Embedded leaves the page's main landmark and heading to the host.
	Embedded bool
}

// App is one workbench.
type App struct {
	host   Host
	store  Store
	config Config
	tools  []*Tool
	fields map[*Tool][]job.Field

	doc *document
	// others are projects put aside before they were safely stored.
	others  []*document
	current *Tool
	// rendered is the step that the page last showed.
	rendered string
	// changes counts all that can alter a map's layers, a chart or a guess.
	changes int

	persistence persistence

	ready bool
	busy  string
	// cancelBusy ends the wait that busy names, where that can be done.
	cancelBusy func()
	dialog     func() ui.Node
	// questions are the dialogs that wait for the open one to close.
	questions []func() ui.Node
	notice    ui.Node
	upgrade   func()
	look      look
	help      help
}

// New returns an app with an empty project. Call Start next.
func New(host Host, store Store, tools []Tool, config Config) *App {
	a := &App{host: host, store: store, config: config, fields: map[*Tool][]job.Field{}, doc: newDocument(project.Project{}, nil)}
	for _, step := range Steps() {
		for _, tool := range tools {
			if tool.Step == step {
				a.tools = append(a.tools, &tool)
			}
		}
	}
	a.showFirst()
	return a
}

// Start reopens the last project, or else opens what the Config names.
func (a *App) Start() {
	defer func() { a.ready = true }()
	a.look.recall(a.store)
	if keeper, can := a.store.(Keeper); can {
		keeper.OnDeleted(a.restore)
	}
	var preloaded []byte
	if file := a.config.Preload; file != nil {
		var err error
		if preloaded, err = file.Read(); err != nil {
			a.fail(err)
			return
		}
		// Work on an earlier edition of the file stays in the list, and is not passed off as this one.
		a.config.Key += " " + project.Checksum(preloaded, a.host.Pause)
	}
	switch {
	case a.reopen():
	case preloaded != nil:
		a.receive(project.File{Name: a.config.Preload.Name, Reading: inSystem(a.config.CRS)}, preloaded, a.useAsFrame)
	case a.config.Example != "":
		a.openExample(a.config.Example)
	}
}

// Load takes a frame or a project file from the embedding page.
func (a *App) Load(file ui.File) { a.upload([]ui.File{file}, a.useAsFrame) }

// Unsaved reports whether closing the page now would lose work.
func (a *App) Unsaved() bool {
	return a.doc.unsaved() || slices.ContainsFunc(a.others, (*document).unsaved)
}

// OfferUpgrade tells the user that a new version is ready. Accepting calls reload.
func (a *App) OfferUpgrade(reload func()) { a.upgrade = reload }

func (a *App) shows(step Step) bool {
	return a.config.Steps == nil || slices.Contains(a.config.Steps, step)
}

func (a *App) tool(id string) *Tool {
	if at := slices.IndexFunc(a.tools, func(t *Tool) bool { return t.ID == id }); at >= 0 {
		return a.tools[at]
	}
	return nil
}

// fieldsOf reads a tool's flags when they are first needed, since reading all would delay the start.
func (a *App) fieldsOf(tool *Tool) []job.Field {
	if _, known := a.fields[tool]; !known {
		a.fields[tool] = nil
		if command, err := engine.Lookup(tool.Command, tool.Study); err == nil {
			a.fields[tool] = command.Fields()
		}
	}
	return a.fields[tool]
}

func (a *App) showFirst() {
	a.current = a.tools[max(0, slices.IndexFunc(a.tools, func(t *Tool) bool { return a.shows(t.Step) }))]
}

// show goes to a tool, unless the embedding page leaves its step out.
func (a *App) show(tool *Tool) {
	if tool != nil && a.shows(tool.Step) {
		a.current = tool
		a.settleTool()
		a.host.Redraw()
		a.rememberPlace()
		if enter := a.current.Enter; enter != nil {
			v := a.view(a.current)
			v.Together(func() { enter(v) })
		}
	}
}

func (a *App) fail(err error) { a.notice = ui.Alert(err.Error(), a.dismiss()) }

func (a *App) tell(text string) { a.notice = ui.Notice(text, a.dismiss()) }

func (a *App) dismiss() ui.Node { return ui.Button("Dismiss", func() { a.notice = nil }, ui.Quiet()) }

// while shows a label during a wait, and returns the function that ends it.
func (a *App) while(label string) (done func()) {
	a.busy = label
	a.host.Redraw()
	return func() { a.busy, a.cancelBusy = "", nil }
}
