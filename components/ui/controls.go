package ui

import (
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/compute/words"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"
)

// Button is an ordinary button. Attributes may follow.
func Button(label string, onClick func(), more ...Node) Node {
	return h.Button(h.Type("button"), OnClick(onClick), g.Group(more), g.Text(label))
}

// Primary marks the button that a screen leads to.
func Primary() Node { return h.Class("primary") }

// Quiet marks a minor button.
func Quiet() Node { return h.Class("quiet") }

// Option is one entry of a Select.
type Option struct{ Value, Label string }

// Options makes entries that show their own value.
func Options(values ...string) []Option {
	options := make([]Option, len(values))
	for i, value := range values {
		options[i] = Option{value, value}
	}
	return options
}

// Select is a drop-down list. A value that is not among the options is shown as such, not swapped
// for another.
func Select(value string, options []Option, onChange func(value string), more ...Node) Node {
	return GroupedSelect(value, []OptionGroup{{Options: options}}, onChange, more...)
}

// OptionGroup is entries under a heading, or under none when the label is empty.
type OptionGroup struct {
	Label   string
	Options []Option
}

// GroupedSelect is Select with headings.
func GroupedSelect(value string, groups []OptionGroup, onChange func(value string), more ...Node) Node {
	offered := slices.ContainsFunc(groups, func(group OptionGroup) bool {
		return slices.ContainsFunc(group.Options, func(o Option) bool { return o.Value == value })
	})
	if !offered {
		label := value + " (not available)"
		if value == "" {
			label = "Choose…"
		}
		groups = append([]OptionGroup{{Options: []Option{{value, label}}}}, groups...)
	}
	return h.Select(OnChange(onChange), g.Group(more), g.Map(groups, func(group OptionGroup) Node {
		entries := g.Map(group.Options, func(o Option) Node {
			return h.Option(h.Value(o.Value), g.If(o.Value == value, h.Selected()), g.Text(o.Label))
		})
		if group.Label == "" {
			return entries
		}
		return h.OptGroup(g.Attr("label", group.Label), entries)
	}))
}

// SearchBox reports every keystroke. Enter in it does not submit a form.
func SearchBox(value string, onInput func(text string), more ...Node) Node {
	return h.Input(h.Type("search"), h.Value(value), h.AutoComplete("off"), g.Attr("spellcheck", "false"), g.Attr("form", "none"),
		On("input", func(e Event) { onInput(e.Value) }), g.Group(more))
}

// TextBox is a one-line box, which reports when the user leaves it or presses Enter.
func TextBox(value string, onChange func(value string), more ...Node) Node {
	return h.Input(h.Type("text"), h.Value(value), h.AutoComplete("off"), g.Attr("spellcheck", "false"), OnChange(onChange), g.Group(more))
}

// Checkbox is a box with its label.
func Checkbox(label string, checked bool, onChange func(checked bool), more ...Node) Node {
	return h.Label(h.Class("check"),
		h.Input(h.Type("checkbox"), g.If(checked, h.Checked()), OnChange(func(v string) { onChange(v == "true") }), g.Group(more)),
		h.Span(g.Text(label)))
}

// FileButton opens the browser's file chooser. Attributes go to its input.
func FileButton(label string, onFiles func([]File), more ...Node) Node {
	return h.Label(h.Class("button"), g.Text(label),
		h.Input(h.Type("file"), h.Class("unseen"), h.Multiple(), On("change", func(e Event) { onFiles(e.Files) }), g.Group(more)))
}

// Labelled puts a label above a control.
func Labelled(label string, control Node) Node {
	return h.Label(h.Class("field"), h.Span(h.Class("label"), g.Text(label)), control)
}

// Row sets controls side by side.
func Row(children ...Node) Node { return h.Div(h.Class("row"), g.Group(children)) }

// Columns sets charts or maps side by side where there is room.
func Columns(children ...Node) Node {
	return paper.Leading(1, h.Div(h.Class("columns"), g.Group(children)))
}

// Hint is a line of small explanatory text. Among a tool's results it goes into the report, as a Heading and a
// Notice do.
func Hint(text string) Node {
	return g.If(text != "", paper.MarkedText(paper.Note, text, h.P(h.Class("hint"), g.Text(text))))
}

// Heading starts a part of the results.
func Heading(text string) Node { return paper.MarkedText(paper.Minor, text, h.H3(g.Text(text))) }

// Fold is a section that the user opens. The browser remembers whether it is open.
func Fold(title string, children ...Node) Node {
	return paper.Leading(0,
		h.Details(h.Class("fold"), h.Data("key", title), h.Summary(g.Text(title)), g.Group(children)))
}

// Notice is a remark in a box. Buttons may follow.
func Notice(text string, more ...Node) Node {
	return box(paper.Paragraph, "notice", "status", text, more)
}

// Warning is a Notice about something that may make a result wrong.
func Warning(text string, more ...Node) Node {
	return box(paper.Caution, "notice warning", "note", text, more)
}

// Alert is a Notice about something that failed.
func Alert(text string, more ...Node) Node {
	return box(paper.Paragraph, "notice error", "alert", text, more)
}

func box(kind paper.Kind, class, role, text string, more []Node) Node {
	text = Capitalised(text)
	return paper.MarkedText(kind, text,
		h.Div(h.Class(class), h.Role(role), h.P(g.Text(text)), g.If(len(more) > 0, Row(more...))))
}

// Capitalised starts a message with a capital, unless it starts with the name of a file, or a word such as pH.
func Capitalised(text string) string {
	first, _, _ := strings.Cut(text, " ")
	if text == "" || text[0] < 'a' || text[0] > 'z' || strings.ContainsAny(first, "._") || first != strings.ToLower(first) {
		return text
	}
	return words.Capital(text)
}
