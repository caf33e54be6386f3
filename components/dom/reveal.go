//go:build js

package dom

import (
	"slices"
	"strconv"
	"syscall/js"

	"quadrat/internal/page/browser"
)

// action is what the page showed when the user pressed a button or chose a file.
type action struct {
	screen js.Value
	// runs is the app's count of finished computations, and said has the text of each part that can bring news.
	runs string
	said []string
}

// newsBearers are the parts that can bring news. Errors and notices come before a result's lead.
const newsBearers = ".banners > .notice, .screen [role=alert], [data-lead]"

// beginAction notes how things stand, so that what the action brings can be shown when it is done.
func (r *Root) beginAction() {
	screen := r.element.Call("querySelector", ".screen")
	if screen.IsNull() {
		return
	}
	r.action = &action{screen: screen, runs: attribute(screen, "data-runs")}
	for _, part := range r.all(newsBearers) {
		r.action.said = append(r.action.said, headline(part))
	}
}

// headline is the first sentence of a part, without the remarks on how fresh it is.
func headline(part js.Value) string {
	if lead := part.Call("querySelector", ".asked, .summary p"); !lead.IsNull() {
		part = lead
	}
	return part.Get("textContent").String()
}

// revealNews shows the error, question or result that the user's action has brought, if there is one.
func (r *Root) revealNews() {
	before := r.action
	r.action = nil
	screen := r.element.Call("querySelector", ".screen")
	if before == nil || screen.IsNull() || len(r.all("dialog")) > 0 {
		return
	}
	ran := attribute(screen, "data-runs") != before.runs
	for _, part := range r.all(newsBearers) {
		// What another screen already said is no news, so that screen starts at its top.
		isNew := screen.Equal(before.screen) && !slices.Contains(before.said, headline(part))
		if isNew || ran && part.Call("matches", ".screen *").Bool() {
			showNews(part)
			return
		}
	}
}

func showNews(part js.Value) {
	if !part.Call("hasAttribute", "data-lead").Bool() {
		part.Call("scrollIntoView", map[string]any{"block": "nearest"}) // Its role has it read aloud.
		return
	}
	part.Call("focus", map[string]any{"preventScroll": true})
	for pane := part; !pane.Call("matches", ".app").Bool(); {
		pane = pane.Get("parentElement")
		if style(pane, "overflowY") == "auto" && pane.Get("scrollHeight").Int() > pane.Get("clientHeight").Int() {
			scrollToTop(part, pane)
			return
		}
	}
}

func style(element js.Value, property string) string {
	return browser.Window().Call("getComputedStyle", element).Get(property).String()
}

func edge(element js.Value, side string) float64 {
	return element.Call("getBoundingClientRect").Get(side).Float()
}

// scrollToTop moves only the pane, and not a page round the app.
func scrollToTop(element, pane js.Value) {
	margin := browser.Window().Call("parseFloat", style(element, "scrollMarginTop")).Float()
	pane.Call("scrollBy", 0, edge(element, "top")-edge(pane, "top")-margin)
}

// startScreen goes to the top, since on a phone the whole app scrolls. There the steps and the tabs scroll sideways,
// so it also centres the present ones.
func (r *Root) startScreen(screen js.Value) {
	screen.Get("parentElement").Set("scrollTop", 0)
	for _, current := range r.all(":is(.steps, .toolbar) [aria-current]") {
		strip := current.Call("closest", ".steps, .toolbar")
		offset := edge(current, "left") + edge(current, "right") - edge(strip, "left") - edge(strip, "right")
		strip.Call("scrollBy", offset/2, 0)
	}
}

// revealMarked shows each element that the app has pointed at since the last drawing.
func (r *Root) revealMarked() {
	for _, element := range r.all("[data-reveal]") {
		if occasion, _ := strconv.Atoi(attribute(element, "data-reveal")); occasion > r.revealed {
			r.revealed = occasion
			r.action = nil
			reveal(element)
		}
	}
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
