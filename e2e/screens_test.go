//go:build !js

package e2e

import (
	"math"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// seen reports whether the first match can be seen, top and bottom, with no scrolling.
func (p *tab) seen(css string) bool {
	p.t.Helper()
	return evaluate[bool](p, `const e = $(`+quoted(css)+`), box = e.getBoundingClientRect();
		return [box.top + 3, box.bottom - 3].every((y) => e.contains(root.elementFromPoint(box.x + box.width / 2, y)))`)
}

func (p *tab) pointer(event input.DispatchMouseEventParams) {
	p.t.Helper()
	if _, err := chromedp.Call(p.ctx, input.DispatchMouseEvent, event); err != nil {
		p.t.Fatal(err)
	}
}

func (p *tab) drag(from, to spot) {
	p.t.Helper()
	p.pointer(input.DispatchMouseEventParams{Type: "mousePressed", X: from.X, Y: from.Y, Button: "left", ClickCount: 1})
	for _, at := range []spot{{(from.X + to.X) / 2, (from.Y + to.Y) / 2}, to} {
		p.pointer(input.DispatchMouseEventParams{Type: "mouseMoved", X: at.X, Y: at.Y, Button: "left"})
	}
	p.pointer(input.DispatchMouseEventParams{Type: "mouseReleased", X: to.X, Y: to.Y, Button: "left", ClickCount: 1})
	p.settle()
}

func TestTheAnswerAndErrorsAreInViewOnALaptop(t *testing.T) {
	p := openExample(t, "lakes")
	p.set("seed", "x")
	p.script(`$$(".panel details").forEach((fold) => fold.open = false); $(".controls").scrollTop = 0`)
	p.click(runButton)
	if !p.seen("[data-flag=seed] [role=alert]") || p.count(".error") != 1 {
		t.Error("the error is not in view at its setting, and there alone")
	}
	p.shot("error-in-view")
	p.set("seed", "1")
	p.set("caty", "owner")
	p.press("Set categories in each stratum")
	p.run()
	p.shot("sizes-by-category")
	for _, css := range []string{".summary p", ".answer .downloads summary", ".surface"} {
		if !p.seen(css) {
			t.Errorf("%s is out of sight", css)
		}
	}

	width := func() float64 { return evaluate[float64](p, `return $(".surface").clientWidth`) }
	before, bar := width(), p.reveal(`$(".splitter")`)
	p.drag(bar, spot{bar.X + 200, bar.Y})
	dragged := width()
	if p.reload(); math.Abs(before-200-dragged) > 12 || width() != dragged {
		t.Errorf("the map is %v wide, then %v after a drag of 200, and %v after a reload", before, dragged, width())
	}
	p.script(`$(".splitter").focus()`)
	p.do(chromedp.KeyEvent(kb.ArrowLeft))
	if p.settle(); width() <= dragged {
		t.Error("the arrow key did not move the split")
	}

	// In a narrow window the map scrolls with the results, and the wheel must do that.
	p.resize(900, 768)
	scale, middle := p.text(".map .fixed"), p.reveal(`$(".surface")`)
	p.pointer(input.DispatchMouseEventParams{Type: "mouseWheel", X: middle.X, Y: middle.Y, DeltaX: 0.01, DeltaY: 100})
	p.until(`$(".stage").scrollTop > 50`)
	p.shot("wheel-scrolls")
	if p.settle(); p.text(".map .fixed") != scale {
		t.Error("the wheel zoomed")
	}
	for range 3 {
		p.pointer(input.DispatchMouseEventParams{Type: "mouseWheel", X: middle.X, Y: middle.Y - 100, DeltaX: 0.01, DeltaY: -200, Modifiers: 2})
	}
	p.until(`$(".map .fixed").textContent !== ` + quoted(scale))
}
