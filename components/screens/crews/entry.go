package crews

import (
	"slices"
	"strconv"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/design"
	"quadrat/compute/words"
	"quadrat/internal/crew"
)

// entry is the form for one visit, the same on the phone and at the desk. It reports every keystroke.
type entry struct {
	header     crew.Header
	site       crew.Site
	visit      crew.Visit
	outOfOrder bool
	// member is where the IDs of the site and of its open member are kept.
	member *string
	// change takes a function, since a second keystroke may come before the first is drawn.
	change func(apply func(crew.Visit) crew.Visit)
}

func typed(react func(text string)) ui.Node {
	return ui.On("input", func(e ui.Event) { react(e.Value) })
}

// textArea has a line end before its text, since browsers drop the first.
func textArea(name, text string, rows int, react func(text string)) ui.Node {
	return h.Textarea(h.Name(name), h.Rows(strconv.Itoa(rows)), typed(react), g.Text("\n"+text))
}

func pressed(on bool) ui.Node { return h.Aria("pressed", strconv.FormatBool(on)) }

// statuses has a button for each outcome. A replacement that nothing has called for needs a reason first.
func (e entry) statuses() ui.Node {
	button := func(label, status, reason string) ui.Node {
		return h.Button(h.Type("button"), pressed(e.visit.Status == status && e.visit.Reason == reason), h.Data("status", label),
			ui.OnClick(func() {
				e.change(func(v crew.Visit) crew.Visit { v.Status, v.Reason = status, reason; return v })
			}), h.Strong(g.Text(label)), g.If(reason != "", h.Span(g.Text(status))))
	}
	var why, buttons ui.Node
	if e.outOfOrder || e.visit.Why != "" {
		why = h.Div(h.Class("stack why"), ui.Warning("No lost site has called for this replacement. Choosing among replacements can bias the survey."),
			ui.Labelled("Why are you taking it out of order?", textArea("why", e.visit.Why, 2, func(text string) {
				e.change(func(v crew.Visit) crew.Visit { v.Why = text; return v })
			})))
	}
	if !e.outOfOrder || strings.TrimSpace(e.visit.Why) != "" {
		buttons = h.Div(h.Class("statuses"), h.Role("group"), h.Aria("label", "What became of the site"), button(crew.Sampled, crew.Sampled, ""),
			g.Map(e.header.Form.Reasons, func(r crew.Reason) ui.Node { return button(r.Label, r.Status, r.Label) }))
	}
	return g.Group{why, buttons}
}

// fields asks for the measurements of a sampled site. Those of any other are kept, in case it is corrected.
func (e entry) fields() ui.Node {
	var measurements ui.Node
	if e.visit.Status == crew.Sampled {
		measurements = h.Div(h.Class("stack measurements"), g.Map(e.header.Form.Fields, e.field), e.members(),
			e.lacking())
	}
	return g.Group{measurements, h.Div(h.Class("stack notes"),
		ui.Labelled("Notes", textArea("notes", e.visit.Notes, 2, func(text string) {
			e.change(func(v crew.Visit) crew.Visit { v.Notes = text; return v })
		})),
		g.If(e.visit.Status != "", ui.Row(ui.Button("Clear the status", func() {
			e.change(func(v crew.Visit) crew.Visit {
				return crew.Visit{Edits: v.Edits, Values: v.Values, Notes: v.Notes, Members: v.Members,
					Counts: v.Counts, Selected: v.Selected}
			})
		}))))}
}

// mostButtons is the choices that are shown side by side. More go in a list.
const mostButtons = 6

func (e entry) field(f crew.Field) ui.Node {
	return control(f, e.visit.Values[f.Name], func(text string) {
		e.change(func(v crew.Visit) crew.Visit { return v.WithValue(f.Name, text) })
	})
}

func control(f crew.Field, text string, set func(text string)) ui.Node {
	query, label := f.Query(text), f.Label()
	if f.Range() != "" {
		label += ", " + f.Range()
	}
	if f.Required {
		label += ", required"
	}
	var control ui.Node
	switch {
	case f.Kind == crew.Number:
		// An iPhone's decimal keypad has no minus sign.
		control = ui.Labelled(label, h.Input(h.Type("text"), h.Name(f.Name), h.Value(text), h.AutoComplete("off"), typed(set),
			g.If(f.Min != nil && *f.Min >= 0, g.Attr("inputmode", "decimal")), g.If(query != "", h.Aria("invalid", "true"))))
	case f.Kind == crew.Date:
		control = ui.Labelled(label, h.Input(h.Type("date"), h.Name(f.Name), h.Value(text), typed(set)))
	case f.Kind == crew.Choice && len(f.Choices) > mostButtons:
		control = ui.Labelled(label, ui.Select(text, slices.Insert(ui.Options(f.Choices...), 0, ui.Option{Label: "Not recorded"}), set, h.Name(f.Name)))
	case f.Kind == crew.Choice:
		control = h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text(label)),
			h.Div(h.Class("row choices"), h.Role("group"), h.Aria("label", label), g.Map(f.Choices, func(choice string) ui.Node {
				return ui.Button(choice, func() { set(map[bool]string{false: choice}[choice == text]) }, pressed(choice == text))
			})))
	default:
		control = ui.Labelled(label, textArea(f.Name, text, 1, set))
	}
	return h.Div(h.Class("stack"), h.Data("key", f.Name), control, g.If(query != "", ui.Warning(query)))
}

// role says what a site is for.
func role(s crew.Site) string {
	text := map[design.Use]string{design.Base: "Base site", design.Legacy: "Legacy site", design.Over: "Replacement",
		design.Near: "Replacement for " + s.Replaces}[s.Role()]
	if s.Cluster != "" {
		text += " of cluster " + s.Cluster
	}
	if s.Stratum != "" {
		text += " in " + s.Stratum
	}
	if s.Name != "" {
		text = s.Name + " · " + text
	}
	return text
}

// circumstances says when a visit was recorded, and how far from the site.
func circumstances(v crew.Visit) string {
	when, err := time.Parse(time.RFC3339, v.Time)
	if err != nil {
		return ""
	}
	if v.Distance == nil {
		return when.Format("2 Jan 2006, 15:04") + ", with no position"
	}
	return when.Format("2 Jan 2006, 15:04") + ", " + length(*v.Distance) + " from the site"
}

func length(metres float64) string {
	switch {
	case metres < 999.5:
		return words.Fixed(metres, 0) + " m"
	case metres < 99_950:
		return words.Fixed(metres/1000, 1) + " km"
	}
	return words.Fixed(metres/1000, 0) + " km"
}
