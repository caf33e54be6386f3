package crews

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/internal/crew"
)

var kinds = []ui.Option{{Value: string(crew.Number), Label: "Number"}, {Value: string(crew.Choice), Label: "Choice"},
	{Value: string(crew.Text), Label: "Text"}, {Value: string(crew.Date), Label: "Date"}}

func (p planning) measurements() ui.Node {
	var rows g.Group
	for k, f := range p.plan.Form.Fields {
		rows = append(rows, p.measurement(k, f))
	}
	return h.Div(h.Class("stack"), ui.Heading("What to measure"), rows,
		g.If(rows == nil, ui.Hint("Every site gets a status and notes. Add what else the crew is to record.")),
		g.If(p.plan.FixedFields > 0, ui.Hint("What has been handed out keeps its name, kind and unit, so that entries keep their meaning.")),
		ui.Row(ui.Button("Add a measurement", func() {
			p.edit(func(plan *crew.Plan) { plan.Form.Fields = append(plan.Form.Fields, crew.Field{Kind: crew.Number}) })
		})))
}

func (p planning) measurement(k int, f crew.Field) ui.Node {
	edit := func(change func(f *crew.Field)) { p.edit(func(plan *crew.Plan) { change(&plan.Form.Fields[k]) }) }
	fixed, number := k < p.plan.FixedFields, strconv.Itoa(k+1)
	box := func(label, value string, isFixed bool, set func(f *crew.Field, text string)) ui.Node {
		return ui.Labelled(label, ui.TextBox(value, func(text string) { edit(func(f *crew.Field) { set(f, strings.TrimSpace(text)) }) },
			h.Name(label), g.If(isFixed, h.ReadOnly())))
	}
	limit := func(label string, of func(f *crew.Field) **float64) ui.Node {
		shown := ""
		if *of(&f) != nil {
			shown = frame.FormatNumber(**of(&f))
		}
		return box(label, shown, false, func(f *crew.Field, text string) {
			switch value, ok := crew.ParseNumber(text); {
			case ok:
				*of(f) = &value
			case text == "":
				*of(f) = nil
			default:
				p.Alert(problem.New("“%s” is not a number", text).Fix("Type one, or leave the limit empty."))
			}
		})
	}
	return h.Div(h.Class("row line"), h.Role("group"), h.Aria("label", "Measurement "+number), h.Data("measurement", number),
		box("Name", f.Name, fixed, func(f *crew.Field, text string) { f.Name = text }),
		ui.Labelled("Kind", ui.Select(string(f.Kind), kinds, func(kind string) {
			edit(func(f *crew.Field) { *f = crew.Field{Name: f.Name, Kind: crew.Kind(kind)} })
		}, h.Name("Kind"), g.If(fixed, h.Disabled()))),
		g.If(f.Kind == crew.Number, g.Group{box("Unit", f.Unit, fixed, func(f *crew.Field, text string) { f.Unit = text }),
			limit("From", func(f *crew.Field) **float64 { return &f.Min }), limit("To", func(f *crew.Field) **float64 { return &f.Max })}),
		g.If(f.Kind == crew.Choice, box("Choices, with commas between", job.JoinList(f.Choices), false, func(f *crew.Field, text string) {
			f.Choices = job.SplitList(text)
		})),
		g.If(!fixed, ui.Button("×", func() {
			p.edit(func(plan *crew.Plan) { plan.Form.Fields = slices.Delete(plan.Form.Fields, k, k+1) })
		}, ui.Quiet(), h.Aria("label", "Remove measurement "+number))))
}

func (p planning) reasons() ui.Node {
	statuses := []ui.Option{{Value: crew.NoAccess, Label: "No access"}, {Value: crew.NonTarget, Label: "Non-target"}}
	var rows g.Group
	for k, r := range p.plan.Form.Reasons {
		number := strconv.Itoa(k + 1)
		rows = append(rows, h.Div(h.Class("row file"),
			ui.TextBox(r.Label, func(text string) {
				p.edit(func(plan *crew.Plan) { plan.Form.Reasons[k].Label = strings.TrimSpace(text) })
			}, h.Aria("label", "Reason "+number)),
			ui.Select(r.Status, statuses, func(status string) {
				p.edit(func(plan *crew.Plan) { plan.Form.Reasons[k].Status = status })
			}, h.Aria("label", "Status for reason "+number)),
			ui.Button("×", func() {
				p.edit(func(plan *crew.Plan) { plan.Form.Reasons = slices.Delete(plan.Form.Reasons, k, k+1) })
			}, ui.Quiet(), h.Aria("label", "Remove reason "+number))))
	}
	return h.Div(h.Class("stack reasons"), ui.Heading("Reasons for not sampling"),
		ui.Hint("A site with no access belongs to the population. A non-target one, such as a dry lake, does not."), rows,
		ui.Row(ui.Button("Add a reason", func() {
			p.edit(func(plan *crew.Plan) {
				plan.Form.Reasons = append(plan.Form.Reasons, crew.Reason{Status: crew.NoAccess})
			})
		})))
}
