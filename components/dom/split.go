//go:build js

package dom

import (
	"math"
	"strconv"
	"syscall/js"

	"quadrat/components/ui"
)

// The least and most of the stage, in percent, that its map may take, and the step of an arrow key.
const leastShare, mostShare, shareStep = 15, 80, 5

// listenForSplits lets the bar between results and map be dragged, or moved by the arrow keys.
func (r *Root) listenForSplits() {
	listen := func(event string, react func(e, bar, work js.Value)) {
		r.listen(event, "split", func(e, work js.Value) {
			if bar := e.Get("target"); bar.Call("matches", "[role=separator]").Bool() {
				react(e, bar, work)
			}
		})
	}
	shareAt := func(e, bar js.Value) float64 {
		stage := bar.Get("parentElement").Call("getBoundingClientRect")
		return 100 * (stage.Get("right").Float() - e.Get("clientX").Float()) / stage.Get("width").Float()
	}
	held := func(e, bar js.Value) bool { return bar.Call("hasPointerCapture", e.Get("pointerId")).Bool() }
	listen("pointerdown", func(e, bar, _ js.Value) { bar.Call("setPointerCapture", e.Get("pointerId")) })
	listen("pointermove", func(e, bar, work js.Value) {
		if held(e, bar) {
			showShare(work, shareAt(e, bar))
		}
	})
	listen("pointerup", func(e, bar, work js.Value) {
		if held(e, bar) {
			r.dispatch(work, "split", ui.Event{X: showShare(work, shareAt(e, bar))})
		}
	})
	listen("keydown", func(e, _, work js.Value) {
		if step := map[string]float64{"ArrowLeft": shareStep, "ArrowRight": -shareStep}[e.Get("key").String()]; step != 0 {
			e.Call("preventDefault")
			r.dispatch(work, "split", ui.Event{X: showShare(work, shareOf(work)+step)})
		}
	})
}

func shareOf(work js.Value) float64 {
	share, _ := strconv.ParseFloat(attribute(work, "data-share"), 64)
	return share
}

// showShare sets a style, which a strict content security policy forbids the markup to do.
func showShare(work js.Value, share float64) float64 {
	share = math.Round(max(leastShare, min(mostShare, share)))
	work.Get("style").Call("setProperty", "--share", share)
	if bar := work.Call("querySelector", "[role=separator]"); !bar.IsNull() {
		bar.Call("setAttribute", "aria-valuenow", share)
	}
	return share
}
