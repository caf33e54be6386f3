package correction

import "testing"

func TestAnyTextSurvivesBeingWrittenAndRead(t *testing.T) {
	for _, text := range []string{"plain", "a|b", "x=1#2", `back\`, "50%", "%7C", "%257C", "%|", "12:30, late"} {
		want := Correction{Key: text, ID: text, Nth: 2, Column: text, From: text, Reason: text}
		if got, ok := Parse(want.String()); !ok || got != want {
			t.Errorf("%q came back as %+v", want, got)
		}
	}
	for _, bad := range []string{"", "Site-07|tp|1|2", "id=7|tp|1", "id=7#0|tp|1|2", "id=|tp|1|2", "row 3||1|2"} {
		if got, ok := Parse(bad); ok {
			t.Errorf("%q was read as %+v", bad, got)
		}
	}
}
