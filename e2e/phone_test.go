//go:build !js

package e2e

import (
	"fmt"
	"testing"
)

func TestOnAPhoneTheButtonAndWhatItBringsAreInView(t *testing.T) {
	p := openApp(t)
	p.resize(390, 844)
	measure := func(css, side string) float64 {
		return evaluate[float64](p, `return $(`+quoted(css)+`).getBoundingClientRect().`+side)
	}
	start := measure(".screen", "top")
	expectInView := func(css string) {
		t.Helper()
		if top, bottom := measure(css, "top"), measure(css, "bottom"); top < 0 || bottom > 844 {
			t.Errorf("%s lies from %v to %v", css, top, bottom)
		}
	}
	table := "id,x,y\n"
	for k := range 100 {
		table += fmt.Sprintf("%d,%d,%d\n", k, 1000+k%10, 1000+k/10)
	}
	p.upload("frame", p.file("plots.csv", table))
	expectInView("[data-onward] .primary")
	for _, step := range []string{"estimates", "models", "report", "design"} {
		p.goTo(step, "")
		if top := measure(".screen", "top"); top != start || top > 110 {
			t.Errorf("%s starts at %v, and the first screen at %v", step, top, start)
		}
		expectInView(".panel .primary")
	}

	p.set("n", "many")
	p.click(runButton)
	if covered := measure(".panel [role=alert]", "bottom") - measure(".actions", "top"); covered > 0 {
		t.Errorf("the button covers %v pixels of the error", covered)
	}
	p.set("n", "10")
	p.run()
	expectInView(".summary")
	if !evaluate[bool](p, `return $(".answer").matches(":focus")`) {
		t.Error("the answer lacks the focus")
	}

	// This screen answers whenever a setting changes, which must leave the form where it is.
	p.goTo("compare", "size")
	p.set("margin", "8%")
	p.expect(".summary", "sites")
	if scrolled := evaluate[float64](p, `return $(".app").scrollTop`); scrolled != 0 {
		t.Errorf("a setting scrolled the screen by %v pixels", scrolled)
	}
}
