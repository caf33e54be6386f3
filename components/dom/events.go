//go:build js

package dom

import (
	"slices"
	"strconv"
	"strings"
	"syscall/js"

	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/internal/page/browser"
)

func (r *Root) listenForControls() {
	r.listen("click", "click", func(_, target js.Value) {
		r.beginAction()
		r.dispatch(target, "click", ui.Event{})
	})
	// A result must not take the user away from a setting that they have turned to.
	r.listen("focusin", "shortcut", func(e, _ js.Value) {
		if e.Get("target").Call("matches", "input:not([type=file]), select, textarea").Bool() {
			r.action = nil
		}
	})
	r.listen("click", "follow", func(e, target js.Value) {
		if link := e.Get("target").Call("closest", "a[data-place]"); !link.IsNull() {
			e.Call("preventDefault")
			r.dispatch(target, "follow", ui.Event{Value: attribute(link, "data-place")})
		}
	})
	for _, name := range []string{"submit", "cancel"} {
		r.listen(name, name, func(e, target js.Value) {
			// A file chooser's cancel bubbles up to the dialog round it.
			if e.Get("target").Equal(target) {
				e.Call("preventDefault")
				// What is being typed is reported only when its box is left.
				if typing := target.Call("querySelector", "textarea:focus"); !typing.IsNull() {
					typing.Call("blur")
				}
				r.beginAction()
				r.dispatch(target, name, ui.Event{})
			}
		})
	}
	r.listen("change", "change", func(_, target js.Value) {
		event := ui.Event{Value: target.Get("value").String()}
		r.action = nil
		switch target.Get("type").String() {
		case "checkbox":
			event.Value = strconv.FormatBool(target.Get("checked").Bool())
		case "file":
			r.beginAction()
			event.Files = files(target.Get("files"))
			target.Set("value", "") // The same file can then be chosen again.
		}
		r.dispatch(target, "change", event)
	})
	r.listen("input", "input", func(_, target js.Value) {
		r.dispatch(target, "input", ui.Event{Value: target.Get("value").String()})
	})
	r.listen("keydown", "keydown", func(e, target js.Value) {
		if key := e.Get("key").String(); !hasModifier(e) && (strings.HasPrefix(key, "Arrow") || slices.Contains([]string{"+", "=", "-", "Enter", "Escape"}, key)) {
			e.Call("preventDefault")
			r.dispatch(target, "keydown", ui.Event{Value: key})
		}
	})
	// A menu closes when the user turns to something else.
	r.listen("pointerdown", "shortcut", func(e, _ js.Value) {
		for _, menu := range r.all(".menu[open]") {
			menu.Set("open", menu.Call("contains", e.Get("target")))
		}
	})
	r.listen("click", "shortcut", func(e, _ js.Value) {
		if choice := e.Get("target").Call("closest", ".downloads .menu button"); !choice.IsNull() {
			menu := choice.Call("closest", ".menu")
			menu.Set("open", false)
			menu.Call("querySelector", "summary").Call("focus")
		}
	})
	r.listen("keydown", "shortcut", r.undoOrRedo)
}

func hasModifier(e js.Value) bool { return e.Get("ctrlKey").Truthy() || e.Get("metaKey").Truthy() }

// undoOrRedo leaves a text box its own history.
func (r *Root) undoOrRedo(e, target js.Value) {
	key := strings.ToLower(browser.Text(e.Get("key")))
	if !hasModifier(e) || key != "z" && key != "y" || e.Get("target").Call("matches", "input[type=text], input[type=search], textarea").Bool() {
		return
	}
	action := "undo"
	if key == "y" || e.Get("shiftKey").Bool() {
		action = "redo"
	}
	e.Call("preventDefault")
	r.dispatch(target, "shortcut", ui.Event{Value: action})
}

func (r *Root) listenForFiles() {
	unmark := func() {
		for _, marked := range r.all("[data-dragging]") {
			marked.Call("removeAttribute", "data-dragging")
		}
	}
	r.listen("dragover", "drop", func(e, target js.Value) {
		e.Call("preventDefault")
		unmark()
		target.Call("setAttribute", "data-dragging", "")
	})
	r.listen("dragleave", "drop", func(_, _ js.Value) { unmark() })
	r.listen("drop", "drop", func(e, target js.Value) {
		e.Call("preventDefault")
		unmark()
		dropped(e.Get("dataTransfer"), func(files []ui.File) { r.dispatch(target, "drop", ui.Event{Files: files}) })
	})
	r.listen("paste", "paste", func(e, target js.Value) {
		e.Call("preventDefault")
		r.dispatch(target, "paste", ui.Event{Value: e.Get("clipboardData").Call("getData", "text/plain").String()})
	})
}

func files(list js.Value) (chosen []ui.File) {
	for _, file := range browser.Items(list) {
		chosen = append(chosen, File(file))
	}
	return chosen
}

// File wraps one of the browser's File objects.
func File(file js.Value) ui.File {
	name := file.Get("name").String()
	return ui.File{Name: name, Size: int64(file.Get("size").Float()), Read: func() ([]byte, error) {
		buffer, err := browser.Await(file.Call("arrayBuffer"))
		if err != nil {
			return nil, problem.New("it could not be read (%v)", err).In(name).Fix("Check that it is a file and not a folder, and that no other program has it locked.")
		}
		return browser.Bytes(buffer), nil
	}}
}
