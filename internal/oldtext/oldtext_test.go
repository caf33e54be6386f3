package oldtext

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"quadrat/compute/say"
)

func TestAWarningNamedItsFixesInBrackets(t *testing.T) {
	for _, c := range []struct {
		text, plain string
		fixes       []say.Fix
	}{
		{"Use smaller blocks (--block).", "Use smaller blocks.", []say.Fix{{Flag: "block"}}},
		{"It has -9 (rows 2 and 3). Say so (--na=n/a (lost)).", "It has -9 (rows 2 and 3). Say so.",
			[]say.Fix{{Flag: "na", Value: new("n/a (lost)")}}},
		{`Set it (--by="a) or --b" or --aux= or quadrat adjust), then (--n=2).`, "Set it, then.", []say.Fix{
			{Flag: "by", Value: new("a) or --b")}, {Flag: "aux", Value: new("")}, {Command: "adjust"},
			{Flag: "n", Value: new("2")}}},
		{"A value (--) in Cover (quadrat 1) (--open", "A value (--) in Cover (quadrat 1) (--open", nil},
		{`Column "c (--d)" is like a (--b) (--na).`, `Column "c (--d)" is like a (--b).`, []say.Fix{{Flag: "na"}}},
	} {
		phrase := Phrase(c.text, []string{"a (--b)"})
		if phrase.Plain(nil) != c.plain || !cmp.Equal(phrase.Fixes(), c.fixes) {
			t.Errorf("%s\ngives %q and %+v", c.text, phrase.Plain(nil), phrase.Fixes())
		}
	}
}

func TestOnlyTheNamesOfColumnsAreTakenForColumns(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"population", "The mean of population in the population is 4.", "The mean of X in the population is 4."},
		{"total", "The mean of total is 4, and its total is 8.", "The mean of X is 4, and its total is 8."},
		{"sites", "80 sites have sites “many sites”.", "80 sites have X “many sites”."},
		{"pH", "pH by pH_lab and lab.pH in pH.csv, then pH.", "X by pH_lab and lab.pH in pH.csv, then X."},
		{"cover", "From 2024 to 2025, cover rose.", "From 2024 to 2025, X rose."},
		{"2024", "From 2024 the mean of 2024 rose.", "From 2024 the mean of 2024 rose."},
		{"Süd", "By Süd and Südost", "By X and Südost"},
	} {
		if got := Phrase(c.text, []string{c.name}).Plain(func(say.Part) string { return "X" }); got != c.want {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
}

func TestASummaryGivesKindsVariablesAndVerdicts(t *testing.T) {
	var got []string
	for _, finding := range Findings([]string{
		"The mean of Cover (quadrat 1) is 4 (95% interval 3 to 5), and its total is 80 (60 to 100).",
		"The mean of no clear is 4 (95% interval 3 to 5).",
		"From A to B, the mean of no clear went from 1 to 4, a change of 3 (95% interval 2 to 4): a rise.",
		"The yearly change in the share with state “Good” (land use = Dry land) is 1 (-1 to 3): no clear trend.",
		"The tables have 2 more variables.",
	}, []string{"Cover (quadrat 1)", "no clear", "state", "land use"}) {
		verdict := ""
		if finding.Clear != nil {
			verdict = map[bool]string{true: " +", false: " -"}[*finding.Clear]
		}
		got = append(got, finding.Key()+verdict)
	}
	want := []string{"mean/Cover (quadrat 1)", "total/Cover (quadrat 1)", "mean/no clear", "change/no clear +",
		"trend/state/land use/Dry land/Good -", "remark"}
	if !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}
