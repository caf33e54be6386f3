package card

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/meaning"
)

const basalArea = "basal_area"

// diameters is the members' column whose heading speaks of a diameter, or "".
func (c Card) diameters() string {
	table := c.Table()
	if table == nil {
		return ""
	}
	isDiameter := func(word string) bool { return nameparts.Among(word, "dbh diameter diam dia bhd dap dhp") }
	isOfCrown := func(word string) bool { return nameparts.Among(word, "crown canopy plot") }
	for _, name := range meaning.MemberColumns(table) {
		words := nameparts.Words(name)
		if column := table.Find(name); column != nil && column.IsNumeric() && slices.ContainsFunc(words, isDiameter) &&
			!slices.ContainsFunc(words, isOfCrown) {
			return name
		}
	}
	return ""
}

// basalOffer asks for the unit of the diameters, since a wrong guess would be out by a factor of 6 or 100.
func (c Card) basalOffer() ui.Node {
	if c.Run.Command == "join" || !c.Run.Describes("formula") {
		return nil
	}
	column := c.diameters()
	if column == "" || c.Table().Find(basalArea, "ba", "ba_m2") != nil {
		return nil
	}
	if strings.ContainsAny(column, " ()-/.") {
		column = "[" + column + "]"
	}
	offer := g.Group{h.Span(g.Text("Add basal area from “" + c.diameters() + "”, measured in"))}
	for _, unit := range [][2]string{{"cm", " / 200"}, {"mm", " / 2000"}, {"inches", " * 0.0127"}, {"m", " / 2"}} {
		offer = append(offer, ui.Button(unit[0], func() {
			c.Change(c.Project().WithVariable(project.Variable{Name: basalArea, Label: "basal area"}))
			c.Answer(job.Options{"units": basalArea + "=m2"})
			c.useFormula(basalArea + "=pi * (" + column + unit[1] + ")^2")
		}, h.Aria("label", "Add basal area from diameters in "+unit[0])))
	}
	return h.Div(h.Class("row"), named("basal-area"), offer)
}
