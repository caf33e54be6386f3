package ui

import (
	"math"
	"strings"
	"testing"

	g "maragu.dev/gomponents"

	"quadrat/compute/frame"
)

func TestClickingAHeadingSortsWithMissingValuesLast(t *testing.T) {
	table := Table{Data: frame.New("t", frame.NumberColumn("n", []float64{10, math.NaN(), -9.5})), State: &TableState{}}
	for _, want := range []string{"-9.5|10||", "10|-9.5||"} {
		Render(table, nil).Handlers[0](Event{})
		got := ""
		for _, cell := range strings.Split(Markup(table), `<td class="number">`)[1:] {
			text, _, _ := strings.Cut(cell, "<")
			got += text + "|"
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestKeptContentIsDrawnOnlyWhenItsKeyChanges(t *testing.T) {
	drawn := 0
	var page *Page
	for _, key := range []string{"a", "a", "a", "b", "a"} {
		page = Render(Keep("div", key, func() Node { drawn++; return g.Text("x") }), page)
	}
	if drawn != 3 {
		t.Errorf("drawn %d times", drawn)
	}
}

func TestAnAbsentValueIsNotSwappedForAnother(t *testing.T) {
	if markup := Markup(Select("depth", Options("area"), nil)); !strings.Contains(markup, "selected>depth (not available)") {
		t.Error(markup)
	}
}
