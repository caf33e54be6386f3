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

// offers reports whether the form has a control for the field.
func (v *View) offers(field job.Field) bool {
	return (!field.Hidden || v.tool.Controls[field.Flag] != nil) && field.Reads == "" && field.Applies(v.Option)
}

func (v *View) form() form {
	return form{id: v.tool.ID, value: v.Option, file: v.inputFile, blank: "None", guessed: v.isGuess, custom: v.customControl,
		set: func(flag, value string) {
			if changes := (job.Options{flag: value}); v.tool.Instant {
				v.Answer(changes)
			} else {
				v.SetOptions(changes)
			}
		},
		fault: func(flag string) ui.Node {
			return g.If(v.faultFlag() == flag, v.faultBox())
		},
		reveal: v.revealing, measured: v.measured, searches: v.screen.local,
	}
}

// panel is a tool's form, with the button that runs it.
func (v *View) panel() ui.Node {
	fields := slices.DeleteFunc(slices.Clone(v.app.fieldsOf(v.tool)), func(field job.Field) bool { return !v.offers(field) })
	if v.tool.Fields != nil {
		fields = v.tool.Fields(v, fields)
	}
	var extras ui.Node
	controls := ui.Node(v.sections(v.form(), fields))
	if v.tool.Around != nil {
		controls = v.tool.Around(v, controls)
	}
	if v.tool.Extras != nil {
		extras = v.tool.Extras(v)
	}
	fault := v.faultBox()
	if at := slices.IndexFunc(fields, func(field job.Field) bool { return field.Flag == v.faultFlag() }); at >= 0 {
		fault = h.Div(h.Class("notice error repeated"), h.P(g.Text(ui.Capitalised(v.screen.fault.Error()))),
			ui.Button("Go to “"+fields[at].Label+"”", func() { v.PointAt(fields[at].Flag) }, ui.Quiet()))
	}
	return h.Form(h.Class("panel"), g.Attr("novalidate"), h.Aria("label", v.tool.Title), ui.On("submit", func(ui.Event) { v.Run() }),
		h.Div(h.Class("controls"), h.P(h.Class("purpose"), g.Text(v.tool.Purpose)), controls, extras),
		g.If(len(fields) > 0 || fault != nil || v.screen.running != nil, h.Div(h.Class("actions"), fault, v.runButton())))
}

// PointAt brings a flag's control into view, and gives it the focus.
func (v *View) PointAt(flag string) {
	l := &v.app.look
	l.pointed, l.pointings = v.step+" "+flag, l.pointings+1
}

// revealing is the attribute that brings a control into view: once for each error, and each PointAt.
func (v *View) revealing(flag string) ui.Node {
	l := &v.app.look
	if v.faultFlag() == flag && l.fault != v.screen.fault {
		l.fault = v.screen.fault
		v.PointAt(flag)
	}
	return g.If(l.pointed == v.step+" "+flag, ui.Reveal(l.pointings))
}

// sections shows the fields of no group, and folds each group away until it is needed.
func (v *View) sections(f form, fields []job.Field) (nodes g.Group) {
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
			if v.Option(field.Flag) != field.Default {
				set++
			}
		}
		nodes = append(nodes, h.Details(h.Class("fold"), h.Data("key", group),
			h.Summary(g.Text(group), g.If(set > 0, h.Span(h.Class("guess"), g.Textf("%d set", set)))), f.controls(members)))
	}
	return nodes
}

// faultFlag is the control that the last error belongs beside: for a reading option, its file's.
func (v *View) faultFlag() string {
	if v.screen.fault == nil {
		return ""
	}
	return cmp.Or(v.field(v.screen.fault.Flag).Reads, v.screen.fault.Flag)
}

func (v *View) faultBox() ui.Node {
	fault := v.screen.fault
	if fault == nil {
		return nil
	}
	field := v.field(fault.Flag)
	if file := v.inputFile(field.Reads); field.Reads != "" && file != nil {
		return ui.Alert(fault.Error(), ui.Button("Say how to read it", func() { v.showReading(file) }))
	}
	remedies := v.columnRemedies(fault)
	if field.Label != "" && field.Kind != job.FileField {
		remedies = append(remedies, answers(fault, field, func(choice string) {
			v.SetOptions(job.Options{fault.Flag: choice})
			v.Run()
		})...)
	}
	return ui.Alert(fault.Error(), remedies...)
}

// ShownFile is the Local choice by which the frame's tool is asked to show another file.
const ShownFile = "file"

func (v *View) showReading(file *Opened) {
	a := v.app
	if first := a.view(a.tools[0]); a.shows(first.tool.Step) {
		first.SetLocal(ShownFile, file.Name)
		first.Show()
		return
	}
	a.dialog = func() ui.Node { return a.modal("How "+file.Name+" is read", v.ReadingControls(v.File(file.Name))) }
}

func (v *View) customControl(field job.Field) ui.Node {
	if control := v.tool.Controls[field.Flag]; control != nil {
		return control(v, field)
	}
	if field.Kind == job.FileField {
		return v.FileControl(field)
	}
	return nil
}

func (v *View) runButton() ui.Node {
	busy := v.screen.running
	if busy == nil {
		return h.Div(h.Class("row"), h.Button(h.Type("submit"), ui.Primary(), g.Text(cmp.Or(v.tool.Action, "Run"))))
	}
	// Cancel is off to the side, where the second half of a double click will not land on it.
	return g.Group{h.Div(h.Role("status"), ui.Hint(busy.forecast)), h.Div(h.Class("row"),
		h.Progress(h.Aria("label", "Progress"), g.If(busy.fraction >= 0, h.Value(fmt.Sprintf("%.3f", busy.fraction)))),
		g.If(busy.fraction >= 0, h.Span(g.Textf("%.0f%%", 100*busy.fraction))), ui.Button("Cancel", busy.stop))}
}
