package workbench

import (
	"slices"
	"testing"
)

func TestAWarningNamesItsFixesInBrackets(t *testing.T) {
	for _, c := range []struct {
		text, plain string
		fixes       []fix
	}{
		{"Use smaller blocks (--block).", "Use smaller blocks.", []fix{{flag: "block"}}},
		{"It has -9 (rows 2 and 3). Say so (--na=n/a (lost)).", "It has -9 (rows 2 and 3). Say so.",
			[]fix{{flag: "na", value: "n/a (lost)", valued: true}}},
		{`Set it (--by="a) or --b" or --aux= or quadrat adjust), then (--n=2).`, "Set it, then.", []fix{
			{flag: "by", value: "a) or --b", valued: true}, {flag: "aux", valued: true}, {command: "adjust"},
			{flag: "n", value: "2", valued: true}}},
		{"A value (--) in a plot (quadrat 7 of 9) (--open", "A value (--) in a plot (quadrat 7 of 9) (--open", nil},
	} {
		if plain, fixes := splitFixes(c.text); plain != c.plain || !slices.Equal(fixes, c.fixes) {
			t.Errorf("%s\ngives %q and %+v", c.text, plain, fixes)
		}
	}
}
