package formula

import (
	"math"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

func trees() *frame.Frame {
	return frame.New("trees.csv",
		frame.NumberColumn("dbh_cm", []float64{20, math.NaN(), 0}),
		frame.NumberColumn("TP [mg/L]", []float64{3, 4, 5}),
		frame.TextColumn("species", []string{"oak", "oak", "pine"}))
}

func TestFormulasFollowTheRulesOfArithmetic(t *testing.T) {
	for text, want := range map[string]float64{
		"pi * (dbh_cm / 200)^2":           math.Pi / 100,
		"-2^2":                            -4,
		"2^3^2":                           512,
		"2**-1":                           0.5,
		"10 - 4 - 3":                      3,
		"24 / 4 / 2 + 1e1":                13,
		"[TP [mg/L]] × .5":                1.5,
		"max(dbh_cm; 25) + min(1, 2)":     26,
		"LN(exp(2)) + log10(100)":         4,
		"sqrt(abs(4 - dbh_cm)) * (1 + 1)": 8,
	} {
		column, err := Apply(trees(), "v", text, "formula")
		if err != nil || math.Abs(column.Values[0]-want) > 1e-12 {
			t.Errorf("%s: got %v, %v, want %v", text, column, err, want)
		}
	}
}

func TestAMissingValueStaysMissing(t *testing.T) {
	column, err := Apply(trees(), "v", "dbh_cm^0", "formula")
	if err != nil || !column.IsMissing(1) || column.IsMissing(0) {
		t.Errorf("got %v, %v", column, err)
	}
}

func TestABadFormulaSaysWhereAndWhy(t *testing.T) {
	for text, phrase := range map[string]string{
		"":            "needs a number or a column",
		"(1 + 2":      "closing bracket at its end",
		"0,5 * 2":     `before ",5 * 2"`,
		"[dbh_cm":     "closing square bracket",
		"height * 2":  "height",
		"log(dbh_cm)": "log10",
		"species + 1": `"oak" is not a number`,
		"1 / dbh_cm":  `row 3, column "dbh_cm"`,
	} {
		_, err := Apply(trees(), "v", text, "formula")
		if err == nil || !strings.Contains(err.Error(), phrase) || problem.From(err).Flag != "formula" {
			t.Errorf("%q: got %v, want %q", text, err, phrase)
		}
	}
}
