// Package ui has the parts that every screen is built from: markup with Go functions as its event
// handlers, controls and tables. It needs no browser.
package ui

import (
	"io"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
)

// Node is a piece of markup.
type Node = g.Node

// File is a file that the user chose, dropped or pasted.
type File struct {
	Name string
	Size int64
	// Read waits for the contents.
	Read func() ([]byte, error)
}

// FileOf is a File whose contents are at hand.
func FileOf(name string, data []byte) File {
	return File{Name: name, Size: int64(len(data)), Read: func() ([]byte, error) { return data, nil }}
}

// Event is what happened to an element.
type Event struct {
	// Value is a control's value ("true" or "false" for a checkbox), a key's name, or pasted text.
	Value string
	Files []File
	// X and Y are a tap's place within the element, a drag's length, or the element's new size.
	X, Y float64
	// Zoom is the scale of a gesture: what was at p is now at Zoom·p + (X, Y).
	Zoom float64
}

// Handler reacts to an event. It may block, and the page is drawn again when it returns.
type Handler func(Event)

// Page is one rendering of the app. Markup that is written anywhere else has no handlers.
type Page struct {
	strings.Builder
	// Handlers are numbered by the data-on-EVENT attributes.
	Handlers []Handler

	shown, kept map[string]bool
}

// Render writes the node as the page that follows previous, which may be nil.
func Render(node Node, previous *Page) *Page {
	page := &Page{kept: map[string]bool{}}
	if previous != nil {
		page.shown = previous.kept
	}
	_ = node.Render(page) // Writing to memory cannot fail.
	return page
}

// Markup renders a node without handlers, for a file.
func Markup(node Node) string {
	var markup strings.Builder
	_ = node.Render(&markup) // Writing to memory cannot fail.
	return markup.String()
}

type listener struct {
	event   string
	handler Handler
}

func (listener) Type() g.NodeType { return g.AttributeType }

func (l listener) Render(w io.Writer) error {
	page, live := w.(*Page)
	if !live {
		return nil
	}
	page.Handlers = append(page.Handlers, l.handler)
	return g.Attr("data-on-"+l.event, strconv.Itoa(len(page.Handlers)-1)).Render(w)
}

// On is the attribute that handles an event: click, change, input, submit, keydown, drop, paste,
// cancel, shortcut, split, follow (a link into the manual), or one of the map's gesture, tap, handle, resize, load and error.
func On(event string, handler Handler) Node { return listener{event, handler} }

// OnClick handles a click, or Enter or Space on a button.
func OnClick(handler func()) Node { return On("click", func(Event) { handler() }) }

// OnChange handles a control's new value.
func OnChange(handler func(value string)) Node {
	return On("change", func(e Event) { handler(e.Value) })
}

// Reveal is the attribute that opens the folds round an element, scrolls to it and focuses its
// control. That happens once for each occasion, a number that only grows.
func Reveal(occasion int) Node { return g.Attr("data-reveal", strconv.Itoa(occasion)) }

// Keep is an element that is costly to draw. While its key stays the same, the browser keeps what
// it has and content is not called. The content can have no handlers.
func Keep(element, key string, content func() Node) Node {
	return g.NodeFunc(func(w io.Writer) error {
		page, live := w.(*Page)
		if !live {
			return g.El(element, content()).Render(w)
		}
		reuse := page.shown[key] && !page.kept[key]
		page.kept[key] = true
		if reuse {
			return g.El(element, g.Attr("data-kept", key)).Render(w)
		}
		return g.El(element, g.Attr("data-keep", key), content()).Render(w)
	})
}
