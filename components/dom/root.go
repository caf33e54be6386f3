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
	// submitted is set from a form's submission until the app is idle again.
	submitted bool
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
	// On a phone the whole app scrolls, and another screen must start at its top.
	if screen := r.element.Call("querySelector", ".screen"); !screen.IsNull() && !screen.Equal(before) {
		screen.Get("parentElement").Set("scrollTop", 0)
	}
	for _, dialog := range r.all("dialog:not([open])") {
		dialog.Call("showModal")
	}
	for _, work := range r.all("[data-share]") {
		showShare(work, shareOf(work))
	}
	for _, element := range r.all("[data-reveal]") {
		if occasion, _ := strconv.Atoi(attribute(element, "data-reveal")); occasion > r.revealed {
			r.revealed = occasion
			reveal(element)
		}
	}
	r.gesture.drawn()
	r.measureMaps()
	if r.tasks == 0 && !r.scheduled {
		if r.submitted {
			r.submitted = false
			r.revealAnswer()
		}
		r.element.Call("removeAttribute", "data-pending")
	}
}

// revealAnswer scrolls to a run's answer where that stands under the form, as on a phone.
func (r *Root) revealAnswer() {
	for _, answer := range r.all(".screen:not(:has(.panel [role=alert])) .answer") {
		if browser.Window().Call("getComputedStyle", answer.Call("closest", ".screen")).Get("flexDirection").String() == "column" {
			scrollToTop(answer.Call("closest", ".stage"), answer.Call("closest", ".app"))
		}
	}
}

// scrollToTop moves only the pane, and not a page round the app.
func scrollToTop(element, pane js.Value) {
	top := func(e js.Value) float64 { return e.Call("getBoundingClientRect").Get("top").Float() }
	pane.Call("scrollBy", 0, top(element)-top(pane))
}

func reveal(element js.Value) {
	// What takes the focus itself is read from its start.
	if element.Call("matches", "button, [tabindex]").Bool() {
		element.Call("focus", map[string]any{"preventScroll": true})
		scrollToTop(element, element.Get("parentElement"))
		return
	}
	if fold := element.Call("closest", "details"); !fold.IsNull() {
		fold.Set("open", true)
	}
	if control := element.Call("querySelector", "input, select, textarea"); !control.IsNull() {
		control.Call("focus", map[string]any{"preventScroll": true})
	}
	// The error stands last, and must be seen even where the whole control does not fit.
	for _, part := range []js.Value{element, element.Get("lastElementChild")} {
		part.Call("scrollIntoView", map[string]any{"block": "nearest"})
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
