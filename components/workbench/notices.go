package workbench

import (
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
)

// notices are how the app interrupts the user: with a notice across the top, a wait, or a dialog.
type notices struct {
	notice ui.Node
	dialog func() ui.Node
	// questions are the dialogs that wait for the open one to close.
	questions []func() ui.Node
	busy      string
	// cancelBusy ends the wait that busy names, where that can be done.
	cancelBusy func()
	redraw     func()
}

func (n *notices) fail(err error) { n.alert(err.Error()) }

func (n *notices) alert(text string) { n.notice = ui.Alert(text, n.dismiss()) }

func (n *notices) tell(text string) { n.notice = ui.Notice(text, n.dismiss()) }

func (n *notices) dismiss() ui.Node {
	return ui.Button("Dismiss", func() { n.notice = nil }, ui.Quiet())
}

// while shows a label during a wait, and returns the function that ends it.
func (n *notices) while(label string) (done func()) {
	n.busy = label
	n.redraw()
	return func() { n.busy, n.cancelBusy = "", nil }
}

func (n *notices) waitBanner() ui.Node {
	return g.If(n.busy != "", h.Div(h.Class("row waiting"), h.Role("status"), h.Span(g.Text(n.busy+"…")),
		h.Progress(h.Aria("label", n.busy)), g.If(n.cancelBusy != nil, ui.Button("Cancel", n.cancelBusy))))
}

// nextDialog is the open dialog, or else the next question unless there is a wait, or nil.
func (n *notices) nextDialog() ui.Node {
	if n.dialog == nil && len(n.questions) > 0 && n.busy == "" {
		n.dialog, n.questions = n.questions[0], n.questions[1:]
	}
	return g.Iff(n.dialog != nil, n.dialog)
}

func (n *notices) modal(title string, content ...ui.Node) ui.Node {
	dismiss := func() { n.dialog = nil }
	return h.Dialog(h.Data("key", title), h.Aria("label", title), ui.On("cancel", func(ui.Event) { dismiss() }),
		h.H2(g.Text(title)), g.Group(content), ui.Button("×", dismiss, h.Class("quiet close"), h.Aria("label", "Close")))
}

// Tell shows a notice across the top.
func (v *View) Tell(text string) { v.app.tell(text) }

// Alert is Tell for an error that belongs to no control.
func (v *View) Alert(err error) { v.app.alert(v.explained(err)) }

// AskName opens a dialog that asks for a name. An empty one changes nothing.
func (v *View) AskName(title, name string, then func(name string)) {
	v.Ask(title, func() ui.Node {
		return h.Form(h.Class("stack"), ui.On("submit", func(ui.Event) {
			if v.CloseDialog(); name != "" {
				then(name)
			}
		}), ui.Labelled("Name", ui.TextBox(name, func(text string) { name = strings.TrimSpace(text) }, h.Name("name"), h.AutoFocus())),
			ui.Row(h.Button(h.Type("submit"), ui.Primary(), g.Text("Save name"))))
	})
}

// Ask opens a dialog. Its content is made again at each rendering.
func (v *View) Ask(title string, content func() ui.Node) {
	v.app.dialog = func() ui.Node { return v.app.modal(title, content()) }
}

// CloseDialog closes the open dialog.
func (v *View) CloseDialog() { v.app.dialog = nil }
