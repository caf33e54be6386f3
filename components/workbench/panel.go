package workbench

import (
	"cmp"
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/job"
)

// panel draws a step's form, with the button that runs it.
type panel struct{ *View }

func (p panel) form() form {
	return form{id: p.tool.ID, value: p.Option, file: p.inputFile, blank: "None", guessed: p.isGuess, custom: p.customControl,
		set: func(flag, value string) {
			if changes := (job.Options{flag: value}); p.tool.Instant {
				p.Answer(changes)
			} else {
				p.SetOptions(changes)
			}
		},
		fault: func(flag string) ui.Node {
			return g.If(p.faultFlag() == flag, p.faultBox())
		},
		reveal: p.revealing, measured: p.measured, searches: p.screen.local,
	}
}

func (p panel) render() ui.Node {
	fields := slices.DeleteFunc(slices.Clone(p.app.fieldsOf(p.tool)), func(field job.Field) bool { return !p.offers(field) })
	if p.tool.Fields != nil {
		fields = p.tool.Fields(p.View, fields)
	}
	var extras ui.Node
	controls := ui.Node(p.sections(p.form(), fields))
	if wrap := p.tool.hooks().WrapForm; wrap != nil {
		controls = wrap(p.View, controls)
	}
	if p.tool.Extras != nil {
		extras = p.tool.Extras(p.View)
	}
	// An error stands beside its setting, which is scrolled into view. Only one that has none is at the button.
	var fault ui.Node
	if !slices.ContainsFunc(fields, func(field job.Field) bool { return field.Flag == p.faultFlag() }) {
		fault = p.faultBox()
	}
	return h.Form(h.Class("panel"), g.Attr("novalidate"), h.Aria("label", p.tool.Title), ui.On("submit", func(ui.Event) { p.Run() }),
		h.Div(h.Class("controls"), h.P(h.Class("purpose"), g.Text(p.tool.Purpose)), controls, extras),
		g.If(len(fields) > 0 || fault != nil || p.screen.running != nil, h.Div(h.Class("actions"), fault, p.runButton())))
}

// PointAt brings a flag's control into view, and gives it the focus.
func (v *View) PointAt(flag string) {
	l := v.app.look
	l.pointed, l.pointings = v.step+" "+flag, l.pointings+1
}

// revealing is the attribute that brings a control into view: once for each error, and each PointAt.
func (p panel) revealing(flag string) ui.Node {
	l := p.app.look
	if p.faultFlag() == flag && l.fault != p.screen.fault {
		l.fault = p.screen.fault
		p.PointAt(flag)
	}
	return g.If(l.pointed == p.step+" "+flag, ui.Reveal(l.pointings))
}

// sections shows the fields of no group, and folds each group away until it is needed.
func (p panel) sections(f form, fields []job.Field) (nodes g.Group) {
	fields = shortened(fields)
	groups := []string{""}
	for _, field := range fields {
		if !slices.Contains(groups, field.Group) {
			groups = append(groups, field.Group)
		}
	}
	for _, group := range groups {
		members := slices.DeleteFunc(slices.Clone(fields), func(field job.Field) bool { return field.Group != group })
		if group == "" {
			nodes = append(nodes, f.controls(members))
			continue
		}
		set := 0
		for _, field := range members {
			if p.Option(field.Flag) != field.Default {
				set++
			}
		}
		nodes = append(nodes, h.Details(h.Class("fold"), h.Data("key", group),
			h.Summary(g.Text(group), g.If(set > 0, h.Span(h.Class("guess"), g.Textf("%d set", set)))), f.controls(members)))
	}
	return nodes
}

// mostShown is how many settings a form shows outside its folds, besides its file.
const mostShown = 6

// shortened folds away the last of the settings that work without a choice, until the form is short enough.
func shortened(fields []job.Field) []job.Field {
	excess := -mostShown
	for _, field := range fields {
		if field.Group == "" && field.Flag != job.MainInput {
			excess++
		}
	}
	var folded []job.Field
	kept := slices.Clone(fields)
	for at, field := range slices.Backward(fields) {
		if len(folded) < excess && field.Group == "" && !field.Required && (field.Default != "" || field.Blank != "") {
			field.Group = "More settings"
			folded = slices.Insert(folded, 0, field)
			kept = slices.Delete(kept, at, at+1)
		}
	}
	at := slices.IndexFunc(kept, func(field job.Field) bool { return field.Group == "More settings" })
	if at < 0 {
		at = len(kept)
	}
	return slices.Insert(kept, at, folded...)
}

// faultFlag is the control that the last error belongs beside: for a reading option, its file's.
func (p panel) faultFlag() string {
	if p.screen.fault == nil {
		return ""
	}
	return cmp.Or(p.field(p.screen.fault.Flag).Reads, p.screen.fault.Flag)
}

func (p panel) faultBox() ui.Node {
	fault := p.screen.fault
	if fault == nil {
		return nil
	}
	field := p.field(fault.Flag)
	if file := p.inputFile(field.Reads); field.Reads != "" && file != nil {
		return ui.Alert(p.explained(fault), ui.Button("Say how to read it", func() { p.ShowFile(file.Name) }))
	}
	remedies := mender(p).columnRemedies(fault)
	if field.Label != "" && field.Kind != job.FileField {
		remedies = append(remedies, answers(fault, field, func(choice string) {
			p.SetOptions(job.Options{fault.Flag: choice})
			p.Run()
		})...)
	}
	return ui.Alert(p.explained(fault), remedies...)
}

func (p panel) customControl(field job.Field) ui.Node {
	if control := p.tool.Controls[field.Flag]; control != nil {
		return control(p.View, field)
	}
	if field.Kind == job.FileField {
		return p.FileControl(field)
	}
	return nil
}

func (p panel) runButton() ui.Node {
	busy := p.screen.running
	if busy == nil {
		return h.Div(h.Class("row"), h.Button(h.Type("submit"), ui.Primary(), g.Text(cmp.Or(p.tool.Action, "Run"))))
	}
	// Cancel is off to the side, where the second half of a double click will not land on it.
	return g.Group{h.Div(h.Role("status"), ui.Hint(busy.forecast)), h.Div(h.Class("row"),
		h.Progress(h.Aria("label", "Progress"), g.If(busy.fraction >= 0, h.Value(fmt.Sprintf("%.3f", busy.fraction)))),
		g.If(busy.fraction >= 0, h.Span(g.Textf("%.0f%%", 100*busy.fraction))), ui.Button("Cancel", busy.stop))}
}
