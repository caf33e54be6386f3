package workbench

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/job"
)

// form makes a control for each field of a request.
type form struct {
	id     string
	fields []job.Field
	value  func(flag string) string
	set    func(flag, value string)
	// file gives the file whose columns a field names.
	file func(flag string) *Opened
	// blank labels the empty choice.
	blank string
	// The rest may be nil. They give a line under a control, whether its value is a guess, a control
	// in place of the usual one, and an error to show beside it.
	hint    func(flag string) string
	guessed func(flag string) bool
	custom  func(field job.Field) ui.Node
	fault   func(flag string) ui.Node
	// reveal gives the attribute that brings a control into view, and measured tells field results
	// from a file's other columns.
	reveal   func(flag string) ui.Node
	measured func(file *Opened, column string) bool
	// searches keeps what is typed in search boxes. Without it there are none.
	searches map[string]string
}

func (f form) controls(fields []job.Field) ui.Node { return g.Map(fields, f.control) }

func (f form) control(field job.Field) ui.Node {
	id, label := f.id+"-"+field.Flag, cmp.Or(field.Label, field.Flag)
	var input, fault ui.Node
	if f.fault != nil {
		fault = f.fault(field.Flag)
	}
	if f.custom != nil {
		input = f.custom(field)
	}
	shared := g.Group{h.ID(id), h.Name(field.Flag), h.Aria("describedby", id+"-help"), g.If(fault != nil, h.Aria("invalid", "true"))}
	heading := h.Label(h.For(id), g.Text(label))
	switch {
	case input != nil:
	case field.Kind == job.SwitchField:
		heading = ui.Checkbox(label, f.value(field.Flag) == "true", func(on bool) { f.set(field.Flag, switchValue(field, on)) }, shared)
		return f.frame(field, id, heading, nil, fault)
	case field.List && f.options(field) != nil:
		input = f.checklist(field)
	default:
		return f.frame(field, id, heading, f.single(field, shared), fault)
	}
	return f.frame(field, id, h.Span(g.Text(label)), h.Div(h.Role("group"), h.Aria("label", label), input), fault)
}

// inline is a field's control with no more than its label, to stand in a warning.
func (f form) inline(field job.Field) ui.Node {
	mark := h.Data("fix", field.Flag)
	if field.Kind == job.SwitchField {
		return ui.Checkbox(field.Label, f.value(field.Flag) == "true", func(on bool) { f.set(field.Flag, switchValue(field, on)) }, mark)
	}
	return h.Label(h.Class("inline"), h.Span(g.Text(field.Label)), f.single(field, mark))
}

func switchValue(field job.Field, on bool) string {
	if !on && field.Default == "" {
		return ""
	}
	return strconv.FormatBool(on)
}

// frame sets a control between its heading, with the help that the user can open, and its remarks.
func (f form) frame(field job.Field, id string, heading, input, fault ui.Node) ui.Node {
	hint := choiceOf(field, f.value(field.Flag)).Hint
	var reveal ui.Node
	if f.reveal != nil {
		reveal = f.reveal(field.Flag)
	}
	if f.hint != nil {
		hint = cmp.Or(f.hint(field.Flag), hint)
	}
	return h.Div(h.Class("field"), h.Data("key", id), h.Data("flag", field.Flag), reveal,
		h.Div(h.Class("label"), heading, g.If(f.guessed != nil && f.guessed(field.Flag), h.Span(h.Class("guess"), g.Text("guessed")))),
		h.Details(h.Class("help"), h.Summary(h.Title(field.Help), h.Aria("label", "About "+cmp.Or(field.Label, field.Flag)), g.Text("?")),
			h.P(h.ID(id+"-help"), g.Text(field.Help)), manualLink("--"+field.Flag, g.Text("More in the manual"))),
		input, ui.Hint(hint), fault)
}

func (f form) single(field job.Field, shared ui.Node) ui.Node {
	value, set := f.value(field.Flag), func(value string) { f.set(field.Flag, value) }
	groups := f.options(field)
	if groups == nil || field.List {
		numeric := !field.List && (field.Kind == job.WholeField || field.Kind == job.NumberField)
		if field.Default == "auto" { // An empty box stands for the default.
			value, shared = strings.TrimPrefix(value, "auto"), g.Group{shared, h.Placeholder("Automatic")}
		}
		return ui.TextBox(value, set, shared, g.If(numeric, g.Attr("inputmode", "decimal")))
	}
	search, groups := f.searchable(field, groups)
	if !field.Required && field.Default == "" {
		groups = append([]ui.OptionGroup{{Options: []ui.Option{{Label: cmp.Or(field.Blank, f.blank)}}}}, groups...)
	}
	return g.Group{search, ui.GroupedSelect(value, groups, set, shared)}
}

// options are a field's choices or columns, or nil when the user must type.
func (f form) options(field job.Field) (groups []ui.OptionGroup) {
	if field.Column != "" {
		groups = f.columnGroups(field)
	}
	var choices []ui.Option
	for _, choice := range field.Choices {
		label := cmp.Or(ui.PlainTerm(choice.Label), choice.Value)
		choices = append(choices, ui.Option{Value: choice.Value, Label: label})
	}
	if choices != nil {
		more := ui.OptionGroup{Options: choices}
		if field.List && field.Column != "" {
			more.Label = "Added columns"
		}
		groups = append(groups, more)
	}
	return groups
}

func (f form) chosen(field job.Field) []string {
	if field.List {
		return job.SplitList(f.value(field.Flag))
	}
	return []string{f.value(field.Flag)}
}

// shortList is how many boxes a checklist shows without scrolling.
const shortList = 8

func (f form) checklist(field job.Field) ui.Node {
	chosen, groups := f.chosen(field), f.options(field)
	absent, count := slices.Clone(chosen), 0
	labelled := job.Field{List: field.List}
	for _, group := range groups {
		for _, option := range group.Options {
			absent, count = slices.DeleteFunc(absent, func(value string) bool { return value == option.Value }), count+1
			labelled.Choices = append(labelled.Choices, job.Choice{Value: option.Value, Label: option.Label})
		}
	}
	for _, value := range absent {
		groups = append([]ui.OptionGroup{{Options: []ui.Option{{Value: value, Label: value + " (not available)"}}}}, groups...)
	}
	if len(groups) == 0 {
		return ui.Hint("The file has no suitable column.")
	}
	var search ui.Node
	if field.Column != "" {
		search, groups = f.searchable(field, groups)
	}
	list := g.Map(groups, func(group ui.OptionGroup) ui.Node {
		return g.Group{g.If(group.Label != "" && len(groups) > 1, h.P(h.Class("hint"), g.Text(group.Label))),
			g.Map(group.Options, func(option ui.Option) ui.Node { return f.checkbox(field, option) })}
	})
	return g.Group{search, h.Div(h.Class("checklist"), list),
		g.If(count > shortList && len(chosen) > 0,
			h.Div(h.Class("hint chosen"), g.Text("Chosen: "+inWords(labelled, f.value(field.Flag)))))}
}

func (f form) checkbox(field job.Field, option ui.Option) ui.Node {
	hint := choiceOf(field, option.Value).Hint
	return ui.Checkbox(option.Label, slices.Contains(f.chosen(field), option.Value), func(on bool) {
		next := slices.DeleteFunc(f.chosen(field), func(value string) bool { return value == option.Value })
		if on {
			next = append(next, option.Value)
		}
		f.set(field.Flag, job.JoinList(next))
	}, h.Name(field.Flag), h.Value(option.Value), g.If(hint != "", h.Title(hint)))
}
