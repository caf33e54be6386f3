//go:build js

package dom

import (
	"strings"
	"syscall/js"

	"quadrat/components/ui"
	"quadrat/internal/page/browser"
)

// listenForKeys gives a screen with a "key" handler the digits, letters and Backspace that are not typed into a
// control. It listens to the document, which has the focus once the button that led to the screen is gone.
func (r *Root) listenForKeys() {
	document := r.element.Get("ownerDocument")
	document.Call("addEventListener", "keydown", browser.Listener(func(e js.Value) {
		screen := r.element.Call("querySelector", "[data-on-key]")
		if screen.IsNull() || hasModifier(e) || e.Get("altKey").Truthy() || e.Get("repeat").Truthy() {
			return
		}
		target := e.Call("composedPath").Index(0)
		isOurs := target.Equal(document.Get("body")) || r.element.Call("contains", target).Bool()
		if !isOurs || target.Call("matches", "input, select, textarea").Bool() || len(r.all("dialog[open]")) > 0 {
			return
		}
		key := strings.ToLower(browser.Text(e.Get("key")))
		if key == "backspace" || len(key) == 1 && strings.Contains("0123456789abcdefghijklmnopqrstuvwxyz", key) {
			e.Call("preventDefault")
			r.dispatch(screen, "key", ui.Event{Value: key})
		}
	}))
}
