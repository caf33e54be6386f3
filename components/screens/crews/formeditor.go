package crews

import (
	"cmp"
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

// yesOrNo is a short way to a choice of those two.
const yesOrNo = "yes-no"

var kinds = []ui.Option{{Value: string(crew.Number), Label: "Number"}, {Value: string(crew.Choice), Label: "Choice"},
	{Value: yesOrNo, Label: "Yes or no"}, {Value: string(crew.Text), Label: "Text"},
	{Value: string(crew.Date), Label: "Date"}}

// fieldSet is the site's own measurements, or those of its list.
type fieldSet struct {
	of    func(plan *crew.Plan) *[]crew.Field
	fixed int
	// title names one of them, and mark is the data attribute of its row.
	title, mark string
}

func (p planning) rowsOf(set fieldSet) (rows g.Group) {
	for k, f := range *set.of(&p.plan) {
		rows = append(rows, p.measurement(set, k, f))
	}
	return rows
}

func (p planning) adder(label string, set fieldSet) ui.Node {
	return ui.Button(label, func() {
		p.edit(func(plan *crew.Plan) { *set.of(plan) = append(*set.of(plan), crew.Field{Kind: crew.Number}) })
	})
}

func (p planning) measurements() ui.Node {
	own := fieldSet{func(plan *crew.Plan) *[]crew.Field { return &plan.Form.Fields }, p.plan.FixedFields,
		"measurement", "measurement"}
	listed := fieldSet{func(plan *crew.Plan) *[]crew.Field { return &plan.Form.List.Fields }, p.plan.FixedInList,
		"list measurement", "detail"}
	rows, list := p.rowsOf(own), p.plan.Form.List
	rename := func(name string) { p.edit(func(plan *crew.Plan) { plan.Form.List.Name = strings.TrimSpace(name) }) }
	instruct := ui.On("change", func(e ui.Event) {
		p.edit(func(plan *crew.Plan) { plan.Form.Instructions = strings.TrimSpace(e.Value) })
	})
	return h.Div(h.Class("stack"), ui.Heading("What to measure"),
		ui.Labelled("Instructions for the crew", h.Input(h.Type("text"), h.Name("instructions"),
			h.Value(p.plan.Form.Instructions), h.Placeholder("Such as: measure every tree within 7.32 m."), instruct)),
		rows,
		g.If(rows == nil, ui.Hint("Every site gets a status and notes. Add what else the crew is to record.")),
		// It is there from the start, or the buttons below would jump at the first download.
		g.If(rows != nil || list.Exists(),
			ui.Hint("What has been handed out keeps its name, kind and unit, so that entries keep their meaning.")),
		ui.Row(p.adder("Add a measurement", own),
			g.If(!list.Exists(), p.adder("Add a list, as of trees or households", listed))),
		g.If(!list.Exists() && p.file.Selects() && p.plan.Take == 0,
			ui.Warning("The design selects households or other members in the field. Add a list, and say what to "+
				"record "+
				"for each. The crew then enters its count at each site, and is told which to visit.")),
		g.If(list.Exists(), g.Group{ui.Heading("The list at each site"),
			ui.Labelled("What it lists", ui.TextBox(list.Name, rename, h.Name("list"),
				h.Placeholder("trees, households, readings"))),
			p.rowsOf(listed), ui.Row(p.adder("Add to the list’s measurements", listed)), p.selecting(),
			ui.Hint("The Excel template and the GeoPackage have no list.")}))
}

// selecting asks how many of a site's members to select, unless the design has said.
func (p planning) selecting() ui.Node {
	const how = "The crew lists and counts them all at each site, and Quadrat selects at random which to record."
	if p.file.Selects() && p.plan.Take == 0 {
		return ui.Hint("As the design says, only some are recorded. " + how)
	}
	shown := ""
	if p.plan.Take > 0 {
		shown = strconv.Itoa(p.plan.Take)
	}
	set := func(text string) {
		take, err := strconv.Atoi(cmp.Or(strings.TrimSpace(text), "0"))
		if err != nil || take < 0 || take > crew.MostListed {
			p.Alert(problem.New("“%s” is not a number to select", text).Fix("Type a whole number, such as 10."))
			return
		}
		p.edit(func(plan *crew.Plan) { plan.Take = take })
	}
	return g.Group{ui.Labelled("How many to record at each site", ui.TextBox(shown, set, h.Name("take"),
		h.Placeholder("All of them"), g.If(p.plan.FixedInList > 0, h.ReadOnly()))), g.If(p.plan.Take > 0, ui.Hint(how))}
}

func (p planning) measurement(set fieldSet, k int, f crew.Field) ui.Node {
	edit := func(change func(f *crew.Field)) { p.edit(func(plan *crew.Plan) { change(&(*set.of(plan))[k]) }) }
	fixed, number := k < set.fixed, strconv.Itoa(k+1)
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
	return h.Div(h.Class("row line"), h.Role("group"), h.Aria("label", ui.Capitalised(set.title)+" "+number),
		h.Data(set.mark, number),
		box("Name", f.Name, fixed, func(f *crew.Field, text string) { f.Name = text }),
		ui.Labelled("Kind", ui.Select(string(f.Kind), kinds, func(kind string) {
			edit(func(f *crew.Field) {
				*f = crew.Field{Name: f.Name, Kind: crew.Kind(kind), Required: f.Required}
				if kind == yesOrNo {
					f.Kind = crew.Choice
					f.Choices = []string{"Yes", "No"}
				}
			})
		}, h.Name("Kind"), g.If(fixed, h.Disabled()))),
		g.If(f.Kind == crew.Number, g.Group{box("Unit", f.Unit, fixed, func(f *crew.Field, text string) { f.Unit = text }),
			limit("From", func(f *crew.Field) **float64 { return &f.Min }), limit("To", func(f *crew.Field) **float64 { return &f.Max })}),
		g.If(f.Kind == crew.Choice, box("Choices, with commas between", job.JoinList(f.Choices), false, func(f *crew.Field, text string) {
			f.Choices = job.SplitList(text)
		})),
		ui.Labelled("Required", h.Input(h.Type("checkbox"), h.Name("Required"), g.If(f.Required, h.Checked()),
			ui.On("change", func(e ui.Event) { edit(func(f *crew.Field) { f.Required = e.Value == "true" }) }))),
		g.If(!fixed, ui.Button("×", func() {
			p.edit(func(plan *crew.Plan) { *set.of(plan) = slices.Delete(*set.of(plan), k, k+1) })
		}, ui.Quiet(), h.Aria("label", "Remove "+set.title+" "+number))))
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
