package workbench

import (
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/engine/project"
)

// projectList is the dialog that lists the projects.
type projectList struct {
	*desk
	projects    *projects
	intake      *intake
	safekeeping *safekeeping
}

// ShowProjects opens the list of projects.
func (v *View) ShowProjects() { v.app.projectList.show() }

func (l *projectList) show() {
	list, err := l.library.List()
	l.dialog = func() ui.Node {
		var fault ui.Node
		if err != nil {
			fault = ui.Alert(err.Error())
		}
		return l.modal("Projects",
			ui.Labelled("Name of this project", ui.TextBox(l.doc.Title(), l.rename)),
			l.safekeeping.safety(),
			ui.Row(ui.FileButton("Open project file…", func(files []ui.File) { l.intake.upload(files, l.intake.useAsFrame) }, h.Accept(project.Extension)),
				ui.Button("New project", l.projects.beginEmpty)),
			fault, g.If(len(list) > 0, h.Ul(h.Class("projects"), g.Map(list, l.entry))))
	}
}

func (l *projectList) rename(name string) {
	next := l.doc.Project
	next.Name = strings.TrimSpace(name)
	l.doc.Change(next)
}

func (l *projectList) entry(saved workspace.Saved) ui.Node {
	when := "not saved"
	if !saved.Time.IsZero() {
		when = saved.Time.Format(dateAndTime)
	}
	if saved.ID == l.doc.ID() {
		return h.Li(h.Strong(g.Text(l.doc.Title())), ui.Hint("open now"))
	}
	return h.Li(h.Span(g.Text(saved.Name)), ui.Hint(when),
		ui.Button("Open", func() { l.projects.openSaved(saved.ID) }, h.Aria("label", "Open "+saved.Name)),
		ui.Button("Delete", func() { l.confirmDelete(saved) }, ui.Quiet(), h.Aria("label", "Delete "+saved.Name)))
}

func (l *projectList) confirmDelete(saved workspace.Saved) {
	keeper, can := l.store.(Keeper)
	inUse := can && keeper.OpenElsewhere(saved.ID)
	l.dialog = func() ui.Node {
		if inUse {
			return l.modal("“"+saved.Name+"” is open in another tab", h.P(g.Text("Close it there before you delete it.")),
				ui.Row(ui.Button("Keep it", l.show, ui.Primary())))
		}
		return l.modal("Delete “"+saved.Name+"”?", h.P(g.Text("Its files, sites and results will be removed from this browser. This cannot be undone.")),
			ui.Row(ui.Button("Keep it", l.show, ui.Primary()), ui.Button("Delete for good", func() {
				if err := l.library.Delete(saved.ID); err != nil {
					l.fail(err)
				}
				l.show()
			})))
	}
}
