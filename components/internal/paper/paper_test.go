package paper

import (
	"strings"
	"testing"
)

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
