package crew

import (
	"strings"
	"testing"

	"quadrat/compute/frame"
)

func TestWhatASpreadsheetDoesUnaskedIsNoEdit(t *testing.T) {
	for written, cells := range map[string][2]string{
		"007":               {"7", "07|8"},
		"10%":               {"0.1|10.00%|10,00 %", "10|11%"},
		"10:30":             {"10:30:00|10:30:00 AM|0.4375", "10:31|10:30:00 PM"},
		"1-5":               {"05-Jan|1-May|01.05.2026|2026-01-05|01/05/26", "5-1|1-6|06-Jan"},
		"TRUE":              {"true|WAHR|1", "FALSE|0"},
		"=1+1":              {"'=1+1", "2"},
		"12345678901234567": {"12345678901234500|12345678901234600|1.23457E+16", "12345678901235567|1.3E+16"},
		"123456789012":      {"1.23457E+11", "123456789013|123456789010"},
		"0.123456789012":    {"0.123456789", "0.12|0.123456788"},
		"0.00001234":        {"1.23E-05", "1.24E-05|0"},
		"4.54":              {"4,54|4.540", "4.5|5|"},
		"2026-03-04":        {"4/3/2026|04.03.26|4-Mar-26|2026/03/04|2026-03-04 00:00", "3/4/2026|2026-04-03|3-Apr-26"},
	} {
		for k, list := range cells {
			for found := range strings.SplitSeq(list, "|") {
				if same := sameCell(written, found, []dateOrder{dayFirst}); same != (k == 0) {
					t.Errorf("%q as %q: same is %v", written, found, same)
				}
			}
		}
	}
}

func TestOneTableHasOneOrderOfDayAndMonth(t *testing.T) {
	f := shared(t, drawn(3, 0), "A")
	for id, day := range map[string]string{"S1": "2026-03-04", "S2": "2026-11-02", "S3": "2026-12-13"} {
		f = visited(f, "A", id, Visit{Status: Sampled}.WithValue("filtered", day))
	}
	table := frame.New("", frame.TextColumn("filtered", []string{"4/3/2026", "11/2/2026", "12/13/2026"}))
	if err := f.takeEdits(table); err != nil {
		t.Fatal(err)
	}
	if got := ids(f, func(s Site) bool { return len(s.Visits) > 1 }); len(got) != 1 || got[0] != "S1" {
		t.Errorf("%v are disputed, want S1", got)
	}
}
