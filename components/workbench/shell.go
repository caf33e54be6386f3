package workbench

import (
	"fmt"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
)

// Render draws the whole app as the page that follows previous, which may be nil.
func (a *App) Render(previous *ui.Page) (page *ui.Page) {
	// A fault in one screen must leave the user the rest, and above all their project.
	defer func() {
		if fault := recover(); fault != nil {
			message := fmt.Sprintf("Quadrat could not draw this screen (%v). Your project is intact: undo the last step, or download the project file and report the fault.", fault)
			page = ui.Render(a.shell(h.Div(h.Class("results"), h.Data("broken", ""), ui.Alert(message))), nil)
		}
	}()
	if !a.ready {
		return ui.Render(a.shell(nil), previous)
	}
	if alone := a.alone(); alone != nil {
		return ui.Render(alone, previous)
	}
	a.settleTool()
	v := a.view(a.current)
	// Another step of one tool has maps and charts of the same keys, which the browser has not kept.
	if a.rendered != v.step {
		a.rendered, previous = v.step, nil
	}
	return ui.Render(a.shell(v.page()), previous)
}

func (a *App) shell(screen ui.Node) ui.Node {
	var dialog ui.Node
	if a.dialog == nil && len(a.questions) > 0 && a.busy == "" {
		a.dialog, a.questions = a.questions[0], a.questions[1:]
	}
	if a.dialog != nil {
		dialog = a.dialog()
	}
	landmark := h.Main
	if a.config.Embedded {
		landmark = h.Div
	}
	return h.Div(h.Class("app"),
		ui.On("drop", func(e ui.Event) { a.dropped(e.Files) }), ui.On("shortcut", a.shortcut),
		ui.On("follow", func(e ui.Event) { a.turnTo(e.Value) }),
		a.header(), a.toolBar(), h.Div(h.Class("banners"), h.Data("key", "banners"), a.banners()),
		landmark(h.Class("screen"), h.Data("key", a.doc.key+a.view(a.current).step), h.Data("tool", a.current.ID), screen),
		a.helpPane(), dialog)
}

func (a *App) shortcut(e ui.Event) {
	switch e.Value {
	case "undo":
		a.travel(&a.doc.undo, &a.doc.redo)
	case "redo":
		a.travel(&a.doc.redo, &a.doc.undo)
	}
}

func (a *App) header() ui.Node {
	d, brand := a.doc, h.H1
	if a.config.Embedded {
		brand = h.Span
	}
	history := func(label, action string, steps int) ui.Node {
		return ui.Button(label, func() { a.shortcut(ui.Event{Value: action}) }, ui.Quiet(), g.If(steps == 0, h.Aria("disabled", "true")))
	}
	return h.Div(h.Class("top"), g.If(!a.config.Embedded, h.Role("banner")), brand(h.Class("brand"), g.Text("Quadrat")),
		h.Nav(h.Class("steps"), h.Aria("label", "Steps"), a.stepButtons()),
		h.Div(h.Class("row project"), h.Span(h.Class("name"), g.Text(d.Name)), h.Span(h.Class("saved"), h.Title(d.copyStatus()), g.Text(d.saveStatus())),
			history("Undo", "undo", len(d.undo)), history("Redo", "redo", len(d.redo)), ui.Button("Projects", a.showProjects),
			a.helpButton()))
}

func (d *document) saveStatus() string {
	switch {
	case d.saveFault != nil:
		return "Not saved"
	case d.unsaved():
		return "Saving…"
	case d.revision > 0:
		return "Saved"
	}
	return ""
}

func (a *App) banners() ui.Node {
	banners := g.Group{a.notice, a.behindBanner(), a.riskBanner()}
	if fault := a.doc.saveFault; fault != nil {
		banners = append(banners, ui.Alert(fault.Error(), ui.Button("Download project file", a.downloadProject),
			ui.Button("Try saving again", func() { a.saveSoon(a.doc) }, ui.Quiet())))
	}
	if a.upgrade != nil {
		banners = append(banners, ui.Notice("A new version of Quadrat is ready. Your project will reopen as it is.",
			ui.Button("Update now", a.acceptUpgrade, ui.Primary()), ui.Button("Later", func() { a.upgrade = nil }, ui.Quiet())))
	}
	if a.busy != "" {
		banners = append(banners, h.Div(h.Class("row waiting"), h.Role("status"), h.Span(g.Text(a.busy+"…")), h.Progress(h.Aria("label", a.busy)),
			g.If(a.cancelBusy != nil, ui.Button("Cancel", a.cancelBusy))))
	}
	return banners
}

func (a *App) acceptUpgrade() {
	for a.doc.saving {
		a.host.Pause()
	}
	if a.Unsaved() {
		a.tell("Some of your work is not saved in this browser. Download the project file, then close Quadrat and open it again to update.")
		return
	}
	a.upgrade()
}

func (a *App) modal(title string, content ...ui.Node) ui.Node {
	dismiss := func() { a.dialog = nil }
	return h.Dialog(h.Data("key", title), h.Aria("label", title), ui.On("cancel", func(ui.Event) { dismiss() }),
		h.H2(g.Text(title)), g.Group(content), ui.Button("×", dismiss, h.Class("quiet close"), h.Aria("label", "Close")))
}
