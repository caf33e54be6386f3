package paper

import (
	"reflect"
	"strings"
	"testing"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
)

func TestReadKeepsTheTextAndDropsTheControls(t *testing.T) {
	table := Marked(func() Block { return Block{Kind: Table, Text: "Means"} }, nil)
	got := Read(g.Group{ui.Heading("A <b>"), ui.Button("Run", func() {}), ui.Warning("Few sites.", ui.Button("Mend", func() {})), table,
		ui.Hint("x & y"), h.Ul(h.Li(h.Strong(g.Text("One")), g.Text(" more"))), h.P(g.Text("End"))})
	want := []Block{{Kind: Minor, Text: "A <b>"}, {Kind: Caution, Text: "Few sites."}, {Kind: Table, Text: "Means"},
		{Kind: Note, Text: "x & y"}, {Kind: Bullet, Text: "One more"}, {Kind: Paragraph, Text: "End"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%+v", got)
	}
}

func TestAWideTableIsCutIntoPiecesThatNameTheirRows(t *testing.T) {
	grid := Grid{Columns: []Column{{Title: "Region", Cells: []string{"North"}}}}
	for k := range 24 {
		name := []string{"Estimate", "StdError", "LCB95Pct"}[k%3]
		grid.Columns = append(grid.Columns, Column{Name: name, Title: name, Numeric: true, Cells: []string{"1,234.5"}})
	}
	numbers := 0
	for _, piece := range grid.pieces() {
		if numbers += len(piece) - 1; piece[0].Title != "Region" || len(piece) > 11 || piece[1].Name != "Estimate" {
			t.Errorf("a piece has %v", piece)
		}
	}
	if numbers != 24 {
		t.Errorf("%d columns are printed", numbers)
	}
}

// Word refuses a whole file for one such character.
func TestCharactersThatXMLForbidsNeverReachWord(t *testing.T) {
	if got := run("a\x00b\x1bc\uffff\xff"); !strings.Contains(got, ">a\ufffdb\ufffdc\ufffd\ufffd<") {
		t.Errorf("%q", got)
	}
}
