package workbench

import (
	"fmt"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/internal/base/later"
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
	if own := a.toolsOwnPage(); own != nil {
		return ui.Render(own, previous)
	}
	a.navigator.settleTool()
	v := a.navigator.shown()
	// Another step of one tool has maps and charts of the same keys, which the browser has not kept.
	if a.navigator.rendered != v.step {
		a.navigator.rendered, previous = v.step, nil
	}
	return ui.Render(a.shell(resultPane{v}.page()), previous)
}

func (a *App) shell(screen ui.Node) ui.Node {
	v, dialog := a.navigator.shown(), a.nextDialog()
	landmark := h.Main
	if a.config.Embedded {
		landmark = h.Div
	}
	key := a.doc.Key() + v.step
	if a.doc.Frame == "" && v.tool.Step == FrameStep {
		key += " welcome" // A first file brings another screen, which starts at its top.
	}
	return h.Div(h.Class("app"),
		ui.On("drop", func(e ui.Event) { a.intake.dropped(e.Files) }), ui.On("shortcut", a.shortcut),
		ui.On("follow", func(e ui.Event) { a.help.turnTo(e.Value) }),
		a.header(), a.navigator.toolBar(), a.banners(),
		landmark(h.Class("screen"), h.Data("key", key), h.Data("tool", v.tool.ID),
			h.Data("runs", strconv.Itoa(a.look.runs)), screen),
		a.help.pane(), dialog)
}

func (a *App) shortcut(e ui.Event) {
	if e.Value == "undo" && a.doc.Undo() || e.Value == "redo" && a.doc.Redo() {
		for _, screen := range a.visit.screens {
			screen.fault = nil
		}
	}
}

func (a *App) header() ui.Node {
	d, brand := a.doc, h.H1
	if a.config.Embedded {
		brand = h.Span
	}
	history := func(label, action string, possible bool) ui.Node {
		return ui.Button(label, func() { a.shortcut(ui.Event{Value: action}) }, ui.Quiet(), g.If(!possible, h.Aria("disabled", "true")))
	}
	return h.Div(h.Class("top"), g.If(!a.config.Embedded, h.Role("banner")), brand(h.Class("brand"), g.Text("Quadrat")),
		h.Nav(h.Class("steps"), h.Aria("label", "Steps"), a.navigator.stepButtons()),
		h.Div(h.Class("row project"), h.Span(h.Class("name"), g.Text(d.Name)),
			h.Span(h.Class("saved"), h.Title(a.safekeeping.copyStatus()), g.Text(d.SaveStatus())),
			history("Undo", "undo", d.CanUndo()), history("Redo", "redo", d.CanRedo()),
			ui.Button("Projects", a.projectList.show), a.help.button()))
}

func (a *App) banners() ui.Node {
	var upgrade ui.Node
	if a.upgrade != nil {
		upgrade = ui.Notice("A new version of Quadrat is ready. Your project will reopen as it is.",
			ui.Button("Update now", a.acceptUpgrade, ui.Primary()),
			ui.Button("Later", func() { a.upgrade = nil }, ui.Quiet()))
	}
	var missing ui.Node
	if err := later.Fault(); err != nil {
		missing = ui.Notice(err.Error())
	}
	return h.Div(h.Class("banners"), h.Data("key", "banners"), a.notice, missing, a.refresher.behindBanner(),
		a.safekeeping.riskBanner(), a.safekeeping.faultBanner(), upgrade, a.waitBanner())
}

func (a *App) acceptUpgrade() {
	for a.doc.Saving() {
		a.host.Pause()
	}
	if a.Unsaved() {
		a.tell("Some of your work is not saved in this browser. Download the project file, then close Quadrat and open it again to update.")
		return
	}
	a.upgrade()
}

// toolsOwnPage is the whole app for a project that is one tool's own, or nil.
func (a *App) toolsOwnPage() ui.Node {
	for _, tool := range a.tools {
		replace := tool.hooks().ReplaceApp
		if replace == nil {
			continue
		}
		if page := replace(a.navigator.view(tool), a.banners()); page != nil {
			drop := func(e ui.Event) { a.intake.upload(e.Files, a.intake.useAsFrame) }
			return h.Div(h.Class("app alone"), ui.On("drop", drop), page, g.Iff(a.dialog != nil, a.dialog))
		}
	}
	return nil
}
