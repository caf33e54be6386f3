//go:build js

package dom

import (
	"encoding/base64"
	"slices"
	"strings"
	"syscall/js"

	"quadrat/components/ui"
	"quadrat/internal/page/browser"
)

// pictures are the images whose data: addresses were swapped for blob: ones, the only kind that an
// embedding page's security policy is asked to allow.
type pictures []js.Value

func (p *pictures) adopt(markup js.Value) {
	window := browser.Window()
	for _, image := range browser.Items(markup.Call("querySelectorAll", `image[href^="data:"]`)) {
		mediaType, encoded, _ := strings.Cut(strings.TrimPrefix(attribute(image, "href"), "data:"), ";base64,")
		file, _ := base64.StdEncoding.DecodeString(encoded) // Package maps wrote it.
		blob := window.Get("Blob").New([]any{browser.Array(file)}, map[string]any{"type": mediaType})
		image.Call("setAttribute", "href", window.Get("URL").Call("createObjectURL", blob))
		*p = append(*p, image)
	}
}

// release frees the images that have left the page.
func (p *pictures) release() {
	*p = slices.DeleteFunc(*p, func(image js.Value) bool {
		gone := !image.Get("isConnected").Bool()
		if gone {
			browser.Window().Get("URL").Call("revokeObjectURL", attribute(image, "href"))
		}
		return gone
	})
}

// listenForTiles hides a tile that did not come, and tells its map when tiles stop or start coming.
func (r *Root) listenForTiles() {
	failing := false
	r.listen("error", "error", func(e, tiles js.Value) {
		e.Get("target").Get("style").Set("visibility", "hidden")
		failing = true
		r.dispatch(tiles, "error", ui.Event{})
	})
	r.listen("load", "load", func(_, tiles js.Value) {
		if failing {
			failing = false
			r.dispatch(tiles, "load", ui.Event{})
		}
	})
}
