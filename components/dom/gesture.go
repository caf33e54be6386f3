//go:build js

package dom

import (
	"fmt"
	"math"
	"syscall/js"
	"time"

	"quadrat/components/ui"
	"quadrat/internal/page/browser"
)

// motion takes the pixel p to zoom·p + (x, y).
type motion struct{ zoom, x, y float64 }

var still = motion{zoom: 1}

// then is this motion followed by another.
func (m motion) then(next motion) motion {
	return motion{m.zoom * next.zoom, next.zoom*m.x + next.x, next.zoom*m.y + next.y}
}

type point struct{ x, y float64 }

// zoomAbout scales round one point and moves it to another.
func zoomAbout(from, to point, zoom float64) motion {
	return motion{zoom, to.x - zoom*from.x, to.y - zoom*from.y}
}

// gesture is a drag, pinch or turn of the wheel on a map. The browser moves the picture as it is
// meanwhile, and the map is drawn anew only when the gesture rests.
type gesture struct {
	surface  js.Value
	pointers map[int]point
	// sent has gone to the map but is not drawn yet, and held has not gone yet.
	sent, held motion
	travelled  float64
	// handle names the corner of a sketch that is being dragged, or is "".
	handle string
	rest   *time.Timer
	// tapped is set from a tap until the click that the browser sends after it.
	tapped bool
}

const (
	tapSlack  = 4
	restAfter = 140 * time.Millisecond
	// smallestMap is the size below which a map counts as hidden.
	smallestMap = 120
	// hintMilliseconds is how long a map says how to zoom it.
	hintMilliseconds = 1500
)

func (r *Root) listenForGestures() {
	g := &r.gesture
	*g = gesture{pointers: map[int]point{}, sent: still, held: still}
	r.listen("pointerdown", "gesture", func(e, surface js.Value) {
		if e.Get("button").Int() == 0 {
			surface.Call("setPointerCapture", e.Get("pointerId"))
			g.surface, g.pointers[e.Get("pointerId").Int()], g.travelled = surface, within(surface, e), 0
			g.handle = attribute(e.Get("target"), "data-handle")
		}
	})
	r.listen("pointermove", "gesture", r.drag)
	r.listen("pointerup", "gesture", r.lift)
	r.listen("pointercancel", "gesture", func(js.Value, js.Value) { clear(g.pointers) })
	r.listen("wheel", "gesture", r.wheel)
}

// swallowClicksOfTaps must listen first. A tap may replace the map, and its click would then press
// whatever has come to lie under the finger.
func (r *Root) swallowClicksOfTaps() {
	r.listen("pointerdown", "drop", func(_, _ js.Value) { r.gesture.tapped = false })
	r.listen("click", "drop", func(e, _ js.Value) {
		if r.gesture.tapped && e.Get("detail").Int() > 0 {
			e.Call("preventDefault")
			e.Call("stopImmediatePropagation")
		}
		r.gesture.tapped = false
	})
}

// wheel zooms, unless it could scroll what the map is in. Then it zooms with Ctrl, as a pinch does.
func (r *Root) wheel(e, surface js.Value) {
	if !hasModifier(e) && canScroll(e) {
		if hint := surface.Get("parentElement").Call("querySelector", ".wheel"); !hint.IsNull() {
			frames := map[string]any{"opacity": []any{1, 1, 0}, "visibility": []any{"visible", "visible"}}
			hint.Call("animate", frames, hintMilliseconds)
		}
		return
	}
	e.Call("preventDefault")
	pixels := e.Get("deltaY").Float() * [...]float64{1, 30, 300}[e.Get("deltaMode").Int()]
	at := within(surface, e)
	r.gesture.surface = surface
	r.hold(zoomAbout(at, at, math.Exp(-max(-200, min(200, pixels))/300)))
}

// canScroll reports whether anything round the event's target scrolls, out to the host's page.
func canScroll(e js.Value) bool {
	window := browser.Window()
	for _, node := range browser.Items(e.Call("composedPath")) {
		if !node.Get("tagName").Truthy() || node.Get("scrollHeight").Int() <= node.Get("clientHeight").Int()+1 {
			continue
		}
		overflow := window.Call("getComputedStyle", node).Get("overflowY").String()
		if overflow == "auto" || overflow == "scroll" || node.Equal(window.Get("document").Get("scrollingElement")) {
			return true
		}
	}
	return !window.Get("top").Equal(window) // A frame cannot see whether its host scrolls.
}

func within(surface, e js.Value) point {
	box := surface.Call("getBoundingClientRect")
	return point{e.Get("clientX").Float() - box.Get("left").Float(), e.Get("clientY").Float() - box.Get("top").Float()}
}

func (r *Root) drag(e, surface js.Value) {
	g, id := &r.gesture, e.Get("pointerId").Int()
	from, down := g.pointers[id]
	if !down {
		return
	}
	to := within(surface, e)
	if g.travelled = max(g.travelled, math.Hypot(to.x-from.x, to.y-from.y)); g.travelled < tapSlack {
		return
	}
	if g.pointers[id] = to; g.handle != "" {
		r.dispatch(surface, "handle", ui.Event{Value: g.handle, X: to.x, Y: to.y})
		return
	}
	step := zoomAbout(from, to, 1)
	for otherID, other := range g.pointers {
		if apart := math.Hypot(from.x-other.x, from.y-other.y); otherID != id && apart > tapSlack {
			step = zoomAbout(other, other, math.Hypot(to.x-other.x, to.y-other.y)/apart)
		}
	}
	r.hold(step)
}

func (r *Root) lift(e, surface js.Value) {
	g, id := &r.gesture, e.Get("pointerId").Int()
	at, down := g.pointers[id]
	delete(g.pointers, id)
	if down && g.travelled < tapSlack && g.handle == "" {
		g.tapped = true
		r.dispatch(surface, "tap", ui.Event{X: at.x, Y: at.y})
	}
	r.send()
}

func (r *Root) hold(step motion) {
	g := &r.gesture
	g.held = g.held.then(step)
	g.show()
	if g.rest != nil {
		g.rest.Stop()
	}
	g.rest = time.AfterFunc(restAfter, r.send)
}

func (r *Root) send() {
	if g := &r.gesture; g.held != still {
		step := g.held
		g.sent, g.held = g.sent.then(step), still
		r.dispatch(g.surface, "gesture", ui.Event{Zoom: step.zoom, X: step.x, Y: step.y})
	}
}

func (g *gesture) drawn() {
	if g.sent != still {
		g.sent = still
		g.show()
	}
}

func (g *gesture) show() {
	m := g.sent.then(g.held)
	g.surface.Get("firstElementChild").Get("style").Set("transform", fmt.Sprintf("translate(%fpx, %fpx) scale(%f)", m.x, m.y, m.zoom))
}

// measureMaps tells each map whose size is not the one it was drawn for.
func (r *Root) measureMaps() {
	for _, surface := range r.all("[data-on-resize]") {
		width, height := surface.Get("clientWidth").Float(), surface.Get("clientHeight").Float()
		switch drawn := attribute(surface, "data-size"); {
		case min(width, height) >= smallestMap && fmt.Sprintf("%.0f %.0f", width, height) != drawn:
			r.dispatch(surface, "resize", ui.Event{X: width, Y: height})
		case drawn == "":
			r.dispatch(surface, "resize", ui.Event{})
		}
	}
}
