package frame

import (
	"strings"
	"testing"
)

func TestMostlyNumbers(t *testing.T) {
	for cells, want := range map[string]bool{
		"0.7 1.2 <0.5": true,
		"<0.5 <0.5 <0.5 <0.5 <0.5 <0.5 <0.5 1 2 3 4 5 6": true,
		strings.Repeat("0 1 ", 50) + "lost lost":         true,
		"1 2 3 4+ 1 2 3 4+":                              false,
		"good fair poor 9":                               false,
		"1 none":                                         false,
	} {
		if got := TextColumn("", strings.Fields(cells)).MostlyNumbers(); got != want {
			t.Errorf("%s: got %v", cells, got)
		}
	}
}
