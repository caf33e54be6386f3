package ui

import (
	"reflect"
	"slices"
	"testing"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/paper"
	"quadrat/components/svg"
)

func TestTextGivesBlocksAndControlsGiveNone(t *testing.T) {
	got := paper.Read(g.Group{Heading("A <b>"), Button("Run", func() {}), h.P(g.Text("Only markup")), Hint(""),
		h.Div(Warning("few sites.", Button("Mend", func() {})), Hint(`x &amp; <p class="hint">`)), Notice("End")})
	want := []paper.Block{{Kind: paper.Minor, Text: "A <b>"}, {Kind: paper.Caution, Text: "Few sites."},
		{Kind: paper.Note, Text: `x &amp; <p class="hint">`}, {Kind: paper.Paragraph, Text: "End"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%+v", got)
	}
}

func TestFiguresThatAreFoldedOrBesideAnotherAreSecondary(t *testing.T) {
	figure := paper.Marked(func() paper.Block {
		return paper.Block{Kind: paper.Chart, Draw: func() svg.Picture { return svg.Picture{} }}
	}, nil)
	var got []bool
	for _, block := range paper.Read(g.Group{Columns(nil, figure, figure), Fold("More", Columns(figure)), figure}) {
		got = append(got, block.Secondary)
	}
	if !slices.Equal(got, []bool{false, true, true, false}) {
		t.Errorf("%v", got)
	}
}
