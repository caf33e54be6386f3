package workbench

import (
	"testing"

	"quadrat/engine/project"
)

func TestLabelsReplaceOnlyTheNamesOfVariables(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"population", "The mean of population in the population is 4.", "The mean of X in the population is 4."},
		{"total", "The mean of total is 4, and its total is 8.", "The mean of X is 4, and its total is 8."},
		{"sites", "80 sites have sites “many sites”.", "80 sites have X “many sites”."},
		{"pH", "pH by pH_lab and lab.pH in pH.csv, then pH.", "X by pH_lab and lab.pH in pH.csv, then X."},
		{"cover", "From 2024 to 2025, cover rose.", "From 2024 to 2025, X rose."},
		{"2024", "From 2024 the mean of 2024 rose.", "From 2024 the mean of 2024 rose."},
		{"Süd", "By Süd and Südost", "By X and Südost"},
	} {
		variable := project.Variable{Name: c.name, Label: "X"}
		a := New(nil, nil, []Tool{{ID: "any", Step: FrameStep}}, Config{})
		a.doc.Project = project.Project{}.WithVariable(variable)
		v := a.navigator.viewAt("any")
		if got := v.say(c.text, []project.Variable{variable}); got != c.want {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
}

func TestAStoredColourThatIsNoneNeverReachesMarkup(t *testing.T) {
	p := project.Project{}.WithVariable(project.Variable{Name: "c", Categories: []project.Category{
		{Name: "a", Colour: `#123456" onload="x`}, {Name: "b", Colour: "#12aBcF"}}})
	if got := p.Variable("c").Categories; got[0].Colour != "" || got[1].Colour != "#12aBcF" {
		t.Errorf("the colours are %v", got)
	}
}
