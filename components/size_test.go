package components

import (
	"testing"

	"quadrat/components/ui"
)

func TestEveryPairOfGoalAndGuessHasAnAnswerAtOnce(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.press("For a margin of error")
	for _, guess := range []string{"between", "proportion", "sd"} {
		p.send(p.one("[name=guess]"), "change", ui.Event{Value: guess})
		for _, goal := range []string{"margin", "change", "trend"} {
			p.send(p.one("[name=goal]"), "change", ui.Event{Value: goal})
			if faults := p.all("[role=alert]"); faults != nil {
				t.Fatalf("%s from %s: %s", goal, guess, faults[0].says())
			}
			p.expect(".summary", goal)
			p.checkWording()
		}
	}
	p.send(p.one("[name=goal]"), "change", ui.Event{Value: "margin"})
	p.set("strata", "north, south")
	p.send(p.one("[data-level=north]"), "change", ui.Event{Value: "1200"})
	p.send(p.one("[data-level=south]"), "change", ui.Event{Value: "300"})
	p.expect(".summary", "167 sites", "each of 2 strata")
	p.checkWording()
}
