package crews

import (
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
)

// counting takes the count of a site's members. What is typed is saved, but selects nothing until the button is
// pressed.
func (e entry) counting() ui.Node {
	name := e.header.Form.List.Name
	typedCount := func(v crew.Visit) (int, bool) {
		count, err := strconv.Atoi(strings.TrimSpace(v.Values[sitefile.ListTotal]))
		return count, err == nil && count >= 0 && count <= crew.MostListed
	}
	text := e.visit.Values[sitefile.ListTotal]
	typedNow, usable := typedCount(e.visit)
	// A doubtful count is asked about in the place of an open member, and only the question's own button takes it.
	asking := func(count int) string { return e.site.ID + "\x00count " + strconv.Itoa(count) }
	take := func(confirmed int) func() {
		return func() {
			e.change(func(v crew.Visit) crew.Visit {
				count, usable := typedCount(v)
				if !usable {
					return v
				}
				if count != confirmed && e.header.Form.List.Miscount(e.site, count) != "" {
					*e.member = asking(count)
					return v
				}
				*e.member = ""
				return e.header.Counted(e.site, v, count)
			})
		}
	}
	var question ui.Node
	if usable && *e.member == asking(typedNow) {
		question = g.Group{
			ui.Warning(e.header.Form.List.Miscount(e.site, typedNow) + " Is your count right? If not, type it again."),
			ui.Button("Yes, I listed "+words.Int(typedNow), take(typedNow), h.Data("confirm-count", ""))}
	}
	box := func(button string) ui.Node {
		return g.Group{
			ui.Labelled("How many "+name+" did you list?", h.Input(h.Type("text"), h.Name(sitefile.ListTotal),
				h.Value(text),
				h.AutoComplete("off"), g.Attr("inputmode", "numeric"), typed(func(text string) {
					e.change(func(v crew.Visit) crew.Visit { return v.WithValue(sitefile.ListTotal, text) })
				}))),
			ui.Button(button, take(-1), ui.Primary(), h.Data("select", "")), question,
			g.If(text != "" && !usable, ui.Warning("Type a whole number from 0 to "+strconv.Itoa(crew.MostListed)+"."))}
	}
	count, given := e.visit.Count()
	if !given {
		return h.Div(h.Class("stack"), h.Data("key", "count"),
			h.P(g.Text("List all the "+name+" here, and number them from 1. Quadrat then selects "+
				words.Int(e.site.Take)+" of them at random. The selection cannot be drawn again.")),
			box("Select "+name))
	}
	var numbers []string
	for _, number := range e.visit.Selected {
		numbers = append(numbers, strconv.Itoa(number))
	}
	said := "You listed " + words.Int(count) + "."
	if numbers != nil {
		said += " Visit these numbers: " + strings.Join(numbers, ", ") + "."
	}
	return h.Div(h.Class("stack"), h.Data("key", "counted"), h.P(h.Data("selection", ""), g.Text(said)),
		g.If(len(e.visit.Counts) > 1, ui.Notice(e.header.Form.List.Recounted(e.visit)+" The office will see this.")),
		ui.Fold("Correct the count", h.Div(h.Class("stack"),
			ui.Hint("Keep the numbers in your list, and add any that you missed at its end. The office sees every "+
				"count."),
			box("Use this count"))))
}

// losses has a button for each way in which a selected member may go unrecorded.
func losses(outcome string, set func(text string)) ui.Node {
	field := crew.Field{Name: "If it cannot be recorded", Kind: crew.Choice,
		Choices: []string{crew.Refused, crew.NoResponse, crew.Ineligible}}
	return g.Group{control(field, outcome, set), ui.Hint(crew.OutcomeHint)}
}
