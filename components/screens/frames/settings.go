package frames

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// mostValues is how many values of a column are listed to choose or group.
const mostValues = 200

func textControl(v *workbench.View, field job.Field, more ...ui.Node) ui.Node {
	return ui.TextBox(v.Option(field.Flag), func(text string) { v.SetOptions(job.Options{field.Flag: text}) },
		h.Name(field.Flag), h.Aria("label", field.Label), g.Group(more))
}

// distanceControl shows a margin as the positive number that people think of.
func distanceControl(v *workbench.View, field job.Field) ui.Node {
	if kindOf(v).id != marginKind {
		return textControl(v, field, h.Placeholder("0"))
	}
	return ui.TextBox(strings.TrimPrefix(v.Option(field.Flag), "-"), func(text string) {
		if text = strings.TrimLeft(text, " -+"); text != "" {
			text = "-" + text
		}
		v.SetOptions(job.Options{field.Flag: text})
	}, h.Name(field.Flag), h.Aria("label", field.Label), g.Attr("inputmode", "decimal"))
}

// keyControl picks a column of each file.
func keyControl(v *workbench.View, field job.Field) ui.Node {
	mine, theirs, _ := strings.Cut(v.Option(field.Flag), "=")
	picker := func(flag, label, value string, key func(name string) string) ui.Node {
		options := []ui.Option{{Label: "Guess"}}
		if data := v.Input(flag); data != nil {
			options = append(options, ui.Options(data.Names()...)...)
		}
		return ui.Labelled(label, ui.Select(value, options, func(name string) {
			v.SetOptions(job.Options{field.Flag: key(name)})
		}))
	}
	return h.Div(h.Class("stack"),
		picker(job.MainInput, "The frame's column", mine, func(name string) string { return name + "=" + theirs }),
		picker("join", "The table's column", theirs, func(name string) string { return mine + "=" + name }))
}

// valuesOf lists a column's values, or nothing if they are too many.
func valuesOf(v *workbench.View, name string) []string {
	file := v.File(v.Option(job.MainInput))
	if file == nil || file.Data == nil {
		return nil
	}
	// A raster's rows show every class of a band, but only the ends of a band of measurements.
	if r := file.Data.Raster; r != nil && (frame.BandOf(r, name) == nil || frame.BandOf(r, name).Classes == nil) {
		return nil
	}
	at := slices.Index(file.Data.Names(), name)
	if at < 0 || schema.FileColumns.Read(file.About).Distinct.Values[at] > mostValues {
		return nil
	}
	return file.Data.Columns[at].Categories().Levels
}

// ruleControl is the rule as text, and lists that write it for those who would rather not.
func ruleControl(v *workbench.View, field job.Field) ui.Node {
	box, data := textControl(v, field, h.Placeholder("slope < 30")), v.Input(job.MainInput)
	if data == nil || len(data.Columns) == 0 {
		return box
	}
	columns := ui.Options(data.Names()...)
	column := data.Find(v.Picked("rule column", columns))
	tests := []ui.Option{{Value: "=", Label: "is"}, {Value: "!=", Label: "is not"}}
	if column.IsNumeric() {
		tests = append([]ui.Option{{Value: "<", Label: "is under"}, {Value: "<=", Label: "is at most"},
			{Value: ">=", Label: "is at least"}, {Value: ">", Label: "is over"}}, tests...)
	}
	// The value is read at the click, since one typed just before it is newer than this rendering.
	value := func() string { return v.Local("rule number") }
	valueControl := ui.Labelled("Value", ui.TextBox(value(), func(text string) { v.SetLocal("rule number", text) }))
	if values := ui.Options(valuesOf(v, column.Name)...); !column.IsNumeric() && len(values) > 0 {
		value, valueControl = func() string { return v.Picked("rule value", values) }, v.Picker("rule value", "Value", values)
	}
	add := func(link string) func() {
		return func() {
			condition := ruleWord(column.Name) + " " + v.Picked("rule test", tests) + " " + ruleWord(value())
			if rule := v.Option(field.Flag); rule != "" {
				condition = rule + link + condition
			}
			v.SetOptions(job.Options{field.Flag: condition})
		}
	}
	buttons := ui.Button("Write the rule", add(""))
	if v.Option(field.Flag) != "" {
		buttons = g.Group{ui.Button("Add with “and”", add(" and ")), ui.Button("Add with “or”", add(" or "))}
	}
	return h.Div(h.Class("stack"), box, ui.Hint("Type it, or put it together:"),
		v.Picker("rule column", "Column", columns), v.Picker("rule test", "Test", tests), valueControl, ui.Row(buttons))
}

// ruleWord quotes all but numbers, so that no name can be taken for a part of the rule.
func ruleWord(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return text
	}
	if strings.Contains(text, `"`) {
		return "`" + text + "`"
	}
	return `"` + text + `"`
}

// groupsControl has a box for the group of each value.
func groupsControl(v *workbench.View, field job.Field) ui.Node {
	values := valuesOf(v, v.Option("group"))
	if values == nil {
		return textControl(v, field)
	}
	groupOf := func(value string) string {
		for _, item := range job.SplitList(v.Option(field.Flag)) {
			if group, found := strings.CutPrefix(item, value+"="); found {
				return group
			}
		}
		return ""
	}
	return h.Div(h.Class("groups"), g.Map(values, func(value string) ui.Node {
		return h.Label(h.Span(g.Text(value)), ui.TextBox(groupOf(value), func(typed string) {
			var items []string
			for _, other := range values {
				group := groupOf(other)
				if other == value {
					group = strings.TrimSpace(typed)
				}
				if group != "" {
					items = append(items, other+"="+group)
				}
			}
			v.SetOptions(job.Options{field.Flag: job.JoinList(items)})
		}, h.Placeholder("unchanged")))
	}))
}
