// Package workbench is the app: the screens, and the way between them and the open project. It is state in,
// markup out, and reaches the browser only through a Host and a Store.
package workbench

import (
	"embed"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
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

// App is one workbench. It puts its parts together, and draws the frame round the screens.
type App struct {
	*desk
	navigator   *navigator
	projects    *projects
	projectList *projectList
	safekeeping *safekeeping
	intake      *intake
	refresher   *refresher
	help        *help

	ready   bool
	upgrade func()
}

// New returns an app with an empty project. Call Start next.
func New(host Host, store Store, tools []Tool, config Config) *App {
	board := &notices{redraw: func() { host.Redraw() }}
	shared := &desk{toolbox: newToolbox(tools, config.Steps), host: host, store: store, config: config,
		notices: board, look: &look{host: host, store: store, notices: board}, visit: newVisit()}
	a := &App{desk: shared}
	a.navigator = &navigator{desk: shared, app: a}
	a.safekeeping = &safekeeping{desk: shared}
	a.refresher = &refresher{desk: shared, navigator: a.navigator}
	a.help = &help{desk: shared, navigator: a.navigator}
	a.projects = &projects{desk: shared, navigator: a.navigator, visits: map[*workspace.Document]*visit{}}
	a.intake = &intake{desk: shared, navigator: a.navigator, projects: a.projects}
	a.projectList = &projectList{desk: shared, projects: a.projects, intake: a.intake, safekeeping: a.safekeeping}
	a.library = workspace.NewLibrary(libraryStore{store}, host, workspace.Events{
		Changed:    func() { a.changes++ },
		FellBehind: a.refresher.catchUpQuick,
		Claimed:    a.navigator.rememberPlace,
		Stored:     a.safekeeping.askToPersist,
		Copied:     a.safekeeping.tellOfCopy,
	})
	a.doc = a.library.Current()
	a.navigator.showFirst()
	return a
}

// Start reopens the last project, or else opens what the Config names.
func (a *App) Start() {
	defer func() { a.ready = true }()
	a.look.recall()
	if keeper, can := a.store.(Keeper); can {
		keeper.OnDeleted(a.safekeeping.restore)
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
	case a.projects.reopen():
	case preloaded != nil:
		file := project.File{Name: a.config.Preload.Name, Reading: inSystem(a.config.CRS)}
		a.intake.receive(file, preloaded, a.intake.useAsFrame)
	case a.config.Example != "":
		a.intake.openExample(a.config.Example)
	}
}

// Load takes a frame or a project file from the embedding page.
func (a *App) Load(file ui.File) { a.intake.upload([]ui.File{file}, a.intake.useAsFrame) }

// Unsaved reports whether closing the page now would lose work.
func (a *App) Unsaved() bool { return a.library.Unsaved() }

// OfferUpgrade tells the user that a new version is ready. Accepting calls reload.
func (a *App) OfferUpgrade(reload func()) { a.upgrade = reload }
