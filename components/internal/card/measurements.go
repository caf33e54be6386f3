package card

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// mostClasses is the longest list from which a class of concern is chosen.
const mostClasses = 60

// measurements has a row for each chosen variable.
func (c Card) measurements(f *file) ui.Node {
	names := c.variables()
	if names == nil {
		return nil
	}
	asksConcern := c.Run.Describes("concern")
	hasUnit := func(name string) bool { return c.isMeasurement(f.Find(name)) && !f.countsMembers(name) }
	asksUnit := slices.ContainsFunc(names, hasUnit)
	asksFlag := c.Run.Describes("nondetect-flag") && slices.ContainsFunc(names, func(name string) bool {
		return f.Find(name).IsNumeric() && c.Project().Variable(name).Threshold+c.nondetectFlag(f, name) != ""
	})
	heading := func(text string) ui.Node { return h.Th(g.Attr("scope", "col"), g.Text(text)) }
	return h.Table(
		h.THead(h.Tr(heading("Column"), heading("Name in text"), g.If(asksUnit, heading("Unit")),
			g.If(asksConcern, heading("What is bad news")), g.If(asksFlag, heading("Non-detects are marked in")))),
		h.TBody(g.Map(names, func(name string) ui.Node {
			column := f.Find(name)
			shown := cmp.Or(meaning.Counted(f.Frame, name), name)
			return h.Tr(h.Data("key", name), h.Th(g.Attr("scope", "row"), g.Text(shown)), h.Td(c.label(name, shown)),
				g.If(asksUnit, h.Td(g.If(hasUnit(name), c.unit(f, name)))),
				g.If(asksConcern, h.Td(c.concern(column))), g.If(asksFlag, h.Td(c.flagControl(f, column))))
		})))
}

func (c Card) isMeasurement(column *frame.Column) bool {
	return meaning.IsNumbers(column) && !slices.Contains(job.SplitList(c.Option("categorical")), column.Name)
}

func (c Card) label(name, shown string) ui.Node {
	return ui.TextBox(c.Project().Variable(name).Label, func(text string) {
		variable := c.Project().Variable(name)
		variable.Label = strings.TrimSpace(text)
		c.Change(c.Project().WithVariable(variable))
	}, named("label "+name), h.Aria("label", "Name in text of "+shown), h.Placeholder(shown))
}

func (c Card) unit(f *file, name string) ui.Node {
	text := c.unitOf(f, name)
	remark := words.Capital(c.unitDoubt(f, name))
	if remark == "" && c.Run.Describes("wgt-units") && meaning.MemberColumns(f.Frame) == nil {
		remark = totalOf(unit.Parse(text), c.weightUnit(f))
	}
	return g.Group{ui.TextBox(text, func(text string) {
		c.Answer(job.Options{"units": job.JoinList([]string{name + "=" + text})})
	}, named("unit "+name), h.Aria("label", "Unit of "+name), h.Placeholder("mg/L, count…")), ui.Hint(remark)}
}

// flagControl offers the columns that have any of the codes for a non-detect.
func (c Card) flagControl(f *file, variable *frame.Column) ui.Node {
	options := []ui.Option{{Value: none, Label: "No column"}}
	for _, name := range f.marking {
		if name != variable.Name {
			options = append(options, ui.Option{Value: name, Label: name})
		}
	}
	return g.If(variable.IsNumeric(), ui.Select(cmp.Or(c.nondetectFlag(f, variable.Name), none), options,
		func(value string) {
			c.Answer(job.Options{"nondetect-flag": job.JoinList([]string{variable.Name + "=" + value})})
		}, named("flag "+variable.Name), h.Aria("label", "Column that marks the non-detects of "+variable.Name)))
}

// totalOf says what a unit means for the total, where that may be news.
func totalOf(measure unit.Measure, weights unit.Size) string {
	_, name, meaningful := measure.Total(weights)
	switch {
	case measure.Kind == unit.Unknown || measure.Kind == unit.Level:
		return ""
	case meaningful && name != "":
		return "Total in " + name
	case meaningful:
		return "Adds up to a total"
	case weights.Factor == 0:
		return "A total needs the weights’ unit"
	case measure.Kind == unit.Amount:
		return "A total needs an amount per area or length"
	}
	return "No total with these weights"
}

// concerns are the answers that suit a column.
func (c Card) concerns(column *frame.Column) []string {
	if c.isMeasurement(column) {
		return []string{meaning.High, meaning.Low, meaning.NoConcern}
	}
	return append(slices.Clone(column.Categories().Levels), meaning.NoConcern)
}

func (c Card) concern(column *frame.Column) ui.Node {
	concerns := c.concerns(column)
	if len(concerns) > mostClasses {
		return nil
	}
	options := ui.Options(concerns...)
	options[len(options)-1].Label = "No class"
	chosen := meaning.ClassOfConcern(concerns[:len(concerns)-1])
	if c.isMeasurement(column) {
		options[0].Label = "High values"
		options[1].Label = "Low values"
		options[2].Label = "Neither"
		chosen = meaning.DirectionOfConcern(column.Name)
	}
	if said := c.Project().Variable(column.Name).Concern; slices.Contains(concerns, said) {
		chosen = said
	}
	return ui.Select(cmp.Or(chosen, meaning.NoConcern), options, func(value string) {
		c.Answer(job.Options{"concern": job.JoinList([]string{column.Name + "=" + value})})
	}, named("concern "+column.Name), h.Aria("label", "What is of concern in "+column.Name))
}

// The keys of a formula that is being typed.
const (
	nameKey    = "card formula name"
	formulaKey = "card formula"
	faultKey   = "card formula fault"
)

// formulas lists the columns that are worked out from others, and takes another. The rarest answer shares its fold.
func (c Card) formulas(f *file) ui.Node {
	all := job.SplitList(c.said()["formula"])
	typing := func(key string) func(string) {
		return func(text string) { c.SetLocal(key, strings.TrimSpace(text)) }
	}
	return g.Group{
		g.Map(all, func(formula string) ui.Node {
			name, text, _ := strings.Cut(formula, "=")
			return h.Div(h.Class("row"), h.Code(g.Text(name+" = "+text)),
				g.If(!slices.Contains(c.derived().formulas, formula), ui.Hint("Not used, as it does not suit this file.")),
				ui.Button("Remove", func() { c.removeFormula(formula) }, ui.Quiet(), h.Aria("label", "Remove "+name)))
		}),
		ui.Fold("Work out a column, and more",
			h.Form(h.Class("row formula"), ui.On("submit", func(ui.Event) { c.addFormula() }),
				ui.TextBox(c.Local(nameKey), typing(nameKey), named("formula-name"), h.Placeholder("New column"),
					h.Aria("label", "Name of the new column")),
				h.Span(g.Text("=")),
				ui.TextBox(c.Local(formulaKey), typing(formulaKey), named("formula"), h.Placeholder("Formula"),
					h.Aria("label", "Formula")),
				h.Button(h.Type("submit"), g.Text("Add column"))),
			g.If(c.Local(faultKey) != "", ui.Alert(c.Local(faultKey))),
			ui.Hint("Use the names of your columns, + - * / ^ and brackets. For example, a tree’s basal area in m² is "+
				"pi * (dbh / 200)^2 if its diameter is in cm."),
			c.otherSurveys(f))}
}

func (c Card) addFormula() {
	name := c.Local(nameKey)
	if name == "" || c.Local(formulaKey) == "" {
		c.SetLocal(faultKey, "Type a name for the new column, and its formula.")
		return
	}
	formula := name + "=" + c.Local(formulaKey)
	if _, err := estimates.WithFormulas(c.Table(), []string{formula}); err != nil {
		c.SetLocal(faultKey, problem.From(err).Error())
		return
	}
	for _, key := range []string{nameKey, formulaKey, faultKey} {
		c.SetLocal(key, "")
	}
	c.useFormula(formula)
}

// useFormula also chooses the new column, which is what the user made it for.
func (c Card) useFormula(formula string) {
	name, _, _ := strings.Cut(formula, "=")
	others := slices.DeleteFunc(job.SplitList(c.said()["formula"]), func(other string) bool {
		return strings.HasPrefix(other, name+"=")
	})
	chosen := slices.DeleteFunc(job.SplitList(c.Option("var")), func(other string) bool { return other == name })
	c.SetOptions(job.Options{"formula": job.JoinList(append(others, formula)),
		"var": job.JoinList(append([]string{name}, chosen...))})
}

func (c Card) removeFormula(formula string) {
	name, _, _ := strings.Cut(formula, "=")
	without := func(list, item string) string {
		return job.JoinList(slices.DeleteFunc(job.SplitList(list), func(other string) bool { return other == item }))
	}
	c.SetOptions(job.Options{"formula": without(c.said()["formula"], formula), "var": without(c.Option("var"), name)})
}
