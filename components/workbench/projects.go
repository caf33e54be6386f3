package workbench

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/engine/project"
	"quadrat/examples"
)

func (a *App) rememberPlace() {
	a.store.Remember(PlaceKey+a.config.Key, a.doc.id+" "+a.view(a.current).step)
}

func (a *App) showStep(step string) {
	if v := a.viewAt(step); v != nil {
		v.Show()
	}
}

// reopen goes back to where the user last was.
func (a *App) reopen() bool {
	id, step, _ := strings.Cut(a.store.Recall(PlaceKey+a.config.Key), " ")
	list, err := a.store.List()
	if err != nil {
		a.fail(problem.From(err).Fix("You can work as usual. Download the project file, under Projects, before you leave."))
	}
	if !slices.ContainsFunc(list, func(s Saved) bool { return s.ID == id }) {
		return false
	}
	if a.openSaved(id) {
		a.showStep(step)
	}
	return true
}

// switchTo puts the open project aside. One that is not safely stored stays in memory.
func (a *App) switchTo(d *document) {
	a.others = slices.DeleteFunc(a.others, func(other *document) bool { return other == d })
	for _, screen := range a.doc.screens {
		screen.cancel()
	}
	if a.doc.unsaved() && a.doc != d {
		a.others = append(a.others, a.doc)
	}
	a.doc, a.dialog, a.questions, a.notice = d, nil, nil, nil
	a.changes++
	a.showFirst()
	d.elsewhere, d.downloaded = !a.store.Claim(d.id), cmp.Or(d.downloaded, a.recallDownload(d.id))
	if d.revision > 0 {
		a.askToPersist()
	}
	if d.elsewhere {
		a.tell("This project is open in another tab too. Anything you change here will be saved as a copy.")
	}
	a.rememberPlace()
}

// begin opens a project that is not stored yet.
func (a *App) begin(p project.Project, blobs project.Blobs) {
	d := newDocument(p, blobs)
	a.switchTo(d)
	a.saveSoon(d)
}

func (a *App) openSaved(id string) bool {
	if at := slices.IndexFunc(a.others, func(d *document) bool { return d.id == id }); at >= 0 {
		a.switchTo(a.others[at])
		return true
	}
	defer a.while("Opening the project")()
	d, err := a.load(id)
	if err != nil {
		a.dialog = nil
		a.fail(err)
		return false
	}
	a.switchTo(d)
	return true
}

func (a *App) load(id string) (*document, error) {
	saved, blobs, err := a.store.Load(id)
	if err != nil {
		return nil, err
	}
	p, err := project.Unmarshal(saved.Manifest)
	if err == nil {
		err = p.Verify(blobs, a.host.Pause)
	}
	if err != nil {
		return nil, problem.From(err).In(saved.Name)
	}
	d := newDocument(p, blobs)
	d.id, d.revision = saved.ID, saved.Revision
	return d, nil
}

func (a *App) openProjectFile(name string, data []byte) {
	p, blobs, err := project.Unpack(name, data, a.host.Pause)
	if err != nil {
		a.dialog = nil
		a.fail(err)
		return
	}
	a.begin(p, blobs)
	if len(p.Runs) > 0 {
		a.showStep(p.Runs[len(p.Runs)-1].Tool)
	}
}

func (a *App) openExample(id string) {
	example, found := examples.Find(id)
	if !found {
		a.fail(problem.New("there is no example %q", id).Fix("Choose one from the first screen."))
		return
	}
	a.admit(project.File{Name: example.File, Reading: inSystem(example.CRS)}, example.Data(), func(opened *Opened, data []byte) {
		a.beginWith(project.Project{Name: example.Title, Example: example.ID}, opened, data)
		if at := slices.IndexFunc(a.tools, func(t *Tool) bool { return t.Command == example.Start && t.Study == "" }); at >= 0 {
			a.show(a.tools[at])
		}
	})
}

func (a *App) beginWith(p project.Project, frame *Opened, data []byte) {
	d := newDocument(p.WithFile(frame.File).WithNewFrame(frame.Name), project.Blobs{frame.Checksum: data})
	d.opened[fileKey(frame.File)] = frame
	a.switchTo(d)
	a.saveSoon(d)
}

// FileName makes a title safe as the name of a file.
func FileName(title, extension string) string {
	parts := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	name := []rune(strings.ToLower(strings.Join(parts, "-")))
	return cmp.Or(string(name[:min(len(name), 80)]), "quadrat") + extension
}

func (a *App) showProjects() {
	list, err := a.store.List()
	for _, d := range append([]*document{a.doc}, a.others...) {
		if d.unsaved() && !slices.ContainsFunc(list, func(s Saved) bool { return s.ID == d.id }) {
			list = append(list, Saved{ID: d.id, Name: d.title()})
		}
	}
	slices.SortFunc(list, func(x, y Saved) int { return y.Time.Compare(x.Time) })
	a.dialog = func() ui.Node {
		var fault ui.Node
		if err != nil {
			fault = ui.Alert(err.Error())
		}
		return a.modal("Projects",
			ui.Labelled("Name of this project", ui.TextBox(a.doc.title(), a.rename)),
			a.safety(),
			ui.Row(ui.FileButton("Open project file…", func(files []ui.File) { a.upload(files, a.useAsFrame) }, h.Accept(project.Extension)),
				ui.Button("New project", func() { a.switchTo(newDocument(project.Project{}, nil)) })),
			fault, g.If(len(list) > 0, h.Ul(h.Class("projects"), g.Map(list, a.projectEntry))))
	}
}

func (a *App) rename(name string) {
	next := a.doc.Project
	next.Name = strings.TrimSpace(name)
	a.change(a.doc, next)
}

func (a *App) projectEntry(saved Saved) ui.Node {
	when := "not saved"
	if !saved.Time.IsZero() {
		when = saved.Time.Format(dateAndTime)
	}
	if saved.ID == a.doc.id {
		return h.Li(h.Strong(g.Text(a.doc.title())), ui.Hint("open now"))
	}
	return h.Li(h.Span(g.Text(saved.Name)), ui.Hint(when),
		ui.Button("Open", func() { a.openSaved(saved.ID) }, h.Aria("label", "Open "+saved.Name)),
		ui.Button("Delete", func() { a.confirmDelete(saved) }, ui.Quiet(), h.Aria("label", "Delete "+saved.Name)))
}

func (a *App) confirmDelete(saved Saved) {
	keeper, can := a.store.(Keeper)
	inUse := can && keeper.OpenElsewhere(saved.ID)
	a.dialog = func() ui.Node {
		if inUse {
			return a.modal("“"+saved.Name+"” is open in another tab", h.P(g.Text("Close it there before you delete it.")),
				ui.Row(ui.Button("Keep it", a.showProjects, ui.Primary())))
		}
		return a.modal("Delete “"+saved.Name+"”?", h.P(g.Text("Its files, sites and results will be removed from this browser. This cannot be undone.")),
			ui.Row(ui.Button("Keep it", a.showProjects, ui.Primary()), ui.Button("Delete for good", func() {
				a.others = slices.DeleteFunc(a.others, func(d *document) bool { return d.id == saved.ID })
				if err := a.store.Delete(saved.ID); err != nil {
					a.fail(err)
				}
				a.showProjects()
			})))
	}
}
