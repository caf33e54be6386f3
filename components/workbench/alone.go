package workbench

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

// Device is a Host that a crew can carry. Its callback must not block.
type Device interface {
	// WatchPosition reports each position, or why there is none, in place of any earlier watch. Nil stops it.
	WatchPosition(react func(lon, lat, accuracy float64, fault error))
	// CanShare reports whether there is a share sheet for CSV files, and Share whether the user went through with it.
	CanShare() bool
	Share(name string, data []byte) (bool, error)
	Copy(text string) error
	// NavigationLink is an address that opens a place in the device's own maps.
	NavigationLink(lon, lat float64) string
}

// Device is nil where the host is none.
func (v *View) Device() Device {
	device, _ := v.app.host.(Device)
	return device
}

// claimed offers a file to the tools that open a kind of their own.
func (a *App) claimed(name string, data []byte) bool {
	return slices.ContainsFunc(a.tools, func(t *Tool) bool { return t.Opens != nil && t.Opens(a.view(t), name, data) })
}

// alone is the whole app for a project that is one tool's own, or nil.
func (a *App) alone() ui.Node {
	for _, tool := range a.tools {
		if tool.Alone == nil {
			continue
		}
		if page := tool.Alone(a.view(tool), h.Div(h.Class("banners"), h.Data("key", "banners"), a.banners())); page != nil {
			return h.Div(h.Class("app alone"), ui.On("drop", func(e ui.Event) { a.upload(e.Files, a.useAsFrame) }), page,
				g.Iff(a.dialog != nil, a.dialog))
		}
	}
	return nil
}

// OpenProject goes to the stored project with an ID, which has no spaces, or starts an empty one with
// it. It reports whether that worked.
func (v *View) OpenProject(id string) bool {
	a := v.app
	stored, _ := a.store.List() // Without storage the work goes on in memory, and saving says so.
	switch {
	case a.doc.id == id:
	case slices.ContainsFunc(stored, func(s Saved) bool { return s.ID == id }),
		slices.ContainsFunc(a.others, func(d *document) bool { return d.id == id }):
		return a.openSaved(id)
	default:
		d := newDocument(project.Project{}, nil)
		d.id = id
		a.switchTo(d)
	}
	return true
}

// ShowProjects opens the list of projects.
func (v *View) ShowProjects() { v.app.showProjects() }

// Session is random, and new each time that a project is opened.
func (v *View) Session() string { return v.app.doc.key }

// SaveStatus says in a word or two whether the project is stored.
func (v *View) SaveStatus() string { return v.app.doc.saveStatus() }

// Tell shows a notice across the top, and Alert an error.
func (v *View) Tell(text string) { v.app.tell(text) }

// Alert is Tell for an error that belongs to no control.
func (v *View) Alert(err error) { v.app.fail(err) }

// Contents is the bytes of one of the project's files.
func (v *View) Contents(file project.File) []byte { return v.app.doc.blobs[file.Checksum] }

// WithContents is the project with a layer of these bytes, to be given to Change at once.
func (v *View) WithContents(name string, data []byte) project.Project {
	file := project.File{Name: name, Checksum: project.Checksum(data, nil)}
	v.app.doc.blobs[file.Checksum] = data
	return v.app.doc.WithFile(file)
}

// ChangeForGood is Change for what others now depend on. Undo goes no further back.
func (v *View) ChangeForGood(next project.Project) {
	v.Change(next)
	v.app.doc.undo = nil
}
