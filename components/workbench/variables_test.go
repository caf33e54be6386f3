package workbench

import (
	"testing"

	"quadrat/engine/project"
)

func TestAStoredColourThatIsNoneNeverReachesMarkup(t *testing.T) {
	p := project.Project{}.WithVariable(project.Variable{Name: "c", Categories: []project.Category{
		{Name: "a", Colour: `#123456" onload="x`}, {Name: "b", Colour: "#12aBcF"}}})
	if got := p.Variable("c").Categories; got[0].Colour != "" || got[1].Colour != "#12aBcF" {
		t.Errorf("the colours are %v", got)
	}
}
