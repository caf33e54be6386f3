package say_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/say"
	"quadrat/compute/words"
)

func ExampleWarning() {
	message := say.Warning("few-values", "%q has only %s. Choose another%s%s.",
		say.Column("tp"), say.Count(3, "value"), say.Setting("var"), say.Set("variance", "srs"))
	fmt.Println(message.Text)
	fmt.Println(message.Text.Plain(func(say.Part) string { return "phosphorus" }))
	// Output:
	// "tp" has only 3 values. Choose another (--var or --variance=srs).
	// "phosphorus" has only 3 values. Choose another.
}

func TestANameIsNeverTakenForAFixOrAVerb(t *testing.T) {
	for _, name := range []string{"a (--b)", "Cover (quadrat 1)", "100%s", "the"} {
		phrase := say.F("The mean of %s is 5%%.", say.Column(name))
		if want := "The mean of " + name + " is 5%."; phrase.String() != want || phrase.Plain(nil) != want {
			t.Errorf("got %q and %q, want %q", phrase, phrase.Plain(nil), want)
		}
		if fixes := phrase.Fixes(); fixes != nil {
			t.Errorf("%q gave the fixes %v", name, fixes)
		}
	}
}

func TestListsReadAsThoseOfPlainWords(t *testing.T) {
	var names []string
	for n := range 12 {
		if got, want := say.QuotedList(say.Each(say.Class, names)).String(), words.Quoted(names); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		names = append(names, "a\""+strconv.Itoa(n))
	}
}

func TestATemplateMustMatchItsArguments(t *testing.T) {
	for template, args := range map[string][]say.Phrase{"%s and %s": {nil}, "%s": {nil, nil}, "%d": {nil}, "5%": nil} {
		func() {
			defer func() {
				if fault, _ := recover().(string); !strings.Contains(fault, template) {
					t.Errorf("%q was accepted", template)
				}
			}()
			say.F(template, args...)
		}()
	}
}

func TestAFindingLeavesOutWhatIsNotANumber(t *testing.T) {
	finding := say.Finding{Kind: say.Mean}.Valued(2, math.NaN(), math.Inf(1))
	if *finding.Estimate != 2 || finding.Lower != nil || finding.Upper != nil {
		t.Errorf("got %+v", finding)
	}
}

func TestAUnitLeavesTheNameOnlyWhereTheNumbersHaveOne(t *testing.T) {
	for _, c := range [][3]string{
		{"Soil carbon (t/ha)", "t", "Soil carbon by depth (m)"},
		{"soc_t_ha", "t/ha", "soc by depth (m)"},
		{"Cover (%)", "%", "Cover by depth (m)"},
		{"Cover (quadrat 1)", "%", "Cover (quadrat 1) by depth (m)"},
		{"soc_t_ha", "", "soc_t_ha by depth (m)"},
		{"soc_t_ha", "%", "soc_t_ha by depth (m)"},
		{"mass_kg", "per ha", "mass_kg by depth (m)"},
	} {
		found := say.Finding{Variable: c[0], Unit: c[1]}.Said("%s by %s", say.Column(c[0]), say.Column("depth (m)"))
		if got := say.Sentences([]say.Finding{found})[0]; got != c[2] {
			t.Errorf("%s in %q reads %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
