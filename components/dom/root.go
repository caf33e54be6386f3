//go:build js

// Package dom mounts markup in the page, patches it when it changes, and calls its handlers. It is
// the only part of components that knows the browser.
package dom

import (
	"strconv"
	"syscall/js"

	"quadrat/components/ui"
	"quadrat/internal/page/browser"
)

// Root is an element that an app draws into. It has the attribute data-pending whenever a handler,
// a task or a drawing is unfinished.
type Root struct {
	element  js.Value
	render   func(previous *ui.Page) *ui.Page
	page     *ui.Page
	gesture  gesture
	pictures pictures

	// revealed is the last occasion on which an element was brought into view.
	revealed int
	// action is set from the press of a button until the app is idle again, or the user turns to a setting.
	action    *action
	tasks     int
	scheduled bool
	drawLater js.Func
}

// NewRoot listens for events in the element. Nothing is drawn until Mount.
func NewRoot(element js.Value) *Root {
	r := &Root{element: element}
	r.drawLater = browser.Listener(func(js.Value) { r.draw() })
	r.swallowClicksOfTaps()
	r.listenForControls()
	r.listenForKeys()
	r.listenForFiles()
	r.listenForGestures()
	r.listenForSplits()
	r.listenForTiles()
	browser.Window().Get("ResizeObserver").New(browser.Listener(func(js.Value) { r.measureMaps() })).Call("observe", element)
	return r
}

// Mount starts drawing.
func (r *Root) Mount(render func(previous *ui.Page) *ui.Page) {
	r.render = render
	r.Redraw()
}

// Redraw draws again once the present event is over.
func (r *Root) Redraw() {
	if !r.scheduled {
		r.scheduled = true
		r.element.Call("setAttribute", "data-pending", "")
		browser.Window().Call("setTimeout", r.drawLater)
	}
}

// Go runs a task that may block, and then redraws.
func (r *Root) Go(task func()) {
	r.tasks++
	r.Redraw()
	go func() {
		defer func() {
			r.tasks--
			r.Redraw()
		}()
		task()
	}()
}

func (r *Root) draw() {
	r.scheduled = false
	r.page = r.render(r.page)
	before := r.element.Call("querySelector", ".screen")
	patch(r.element, r.page.String(), &r.pictures)
	if screen := r.element.Call("querySelector", ".screen"); !screen.IsNull() && !screen.Equal(before) {
		r.startScreen(screen)
	}
	for _, dialog := range r.all("dialog:not([open])") {
		dialog.Call("showModal")
	}
	for _, work := range r.all("[data-share]") {
		showShare(work, shareOf(work))
	}
	r.revealMarked()
	r.gesture.drawn()
	r.measureMaps()
	if r.tasks == 0 && !r.scheduled {
		r.revealNews()
		r.element.Call("removeAttribute", "data-pending")
	}
}

func (r *Root) all(selector string) []js.Value {
	return browser.Items(r.element.Call("querySelectorAll", selector))
}

// listen calls react with the nearest element above the event's target that has a handler of a name.
func (r *Root) listen(event, name string, react func(event, target js.Value)) {
	r.element.Call("addEventListener", event, browser.Listener(func(e js.Value) {
		if target := e.Get("target"); target.Get("closest").Truthy() {
			if target = target.Call("closest", "[data-on-"+name+"]"); !target.IsNull() {
				react(e, target)
			}
		}
	}), map[string]any{"capture": true, "passive": false})
}

func (r *Root) dispatch(target js.Value, name string, event ui.Event) {
	index, err := strconv.Atoi(browser.Text(target.Call("getAttribute", "data-on-"+name)))
	if err == nil && index < len(r.page.Handlers) && target.Get("isConnected").Bool() {
		handler := r.page.Handlers[index]
		r.Go(func() { handler(event) })
	}
}
