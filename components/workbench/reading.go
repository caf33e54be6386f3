package workbench

import (
	"cmp"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/engine/inspect"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// askAbout is the dialog for a file that could not be read, or that needs an answer first.
func (in *intake) askAbout(file *Opened, data []byte, then use) ui.Node {
	fault := problem.From(file.Fault)
	set := func(option, value string) { in.reread(file.File, data, option, value, then) }
	form := readingForm(file, set, "pending")
	at := slices.IndexFunc(form.fields, func(f job.Field) bool { return f.Flag == fault.Flag })
	var remedy ui.Node
	if at >= 0 && len(fault.Choices) > 0 {
		return in.modal("A question about "+file.Name, h.P(g.Text(ui.Capitalised(fault.Error()))),
			ui.Row(answers(fault, form.fields[at], func(choice string) { set(fault.Flag, choice) })...))
	}
	if at >= 0 {
		remedy = ui.Row(form.control(form.fields[at]), ui.Button("Try again", func() {}))
		form.fields = slices.Delete(form.fields, at, at+1)
	}
	return in.modal(file.Name+" was not loaded", ui.Alert(fault.Error()), remedy,
		ui.Hint("What you had loaded is unchanged."), ui.Fold("Say how to read it", form.controls(form.fields)))
}

func answers(fault *problem.Error, field job.Field, choose func(choice string)) (buttons []ui.Node) {
	for _, choice := range fault.Choices {
		label := choice
		if at := slices.IndexFunc(field.Choices, func(c job.Choice) bool { return c.Value == choice }); at >= 0 {
			label = field.Choices[at].Label
		} else if field.Kind == job.SwitchField && choice == "true" {
			label = field.Label
		}
		buttons = append(buttons, ui.Button(label, func() { choose(choice) }))
	}
	return buttons
}

func readingForm(file *Opened, set func(option, value string), id string) form {
	f := form{id: id, set: set, blank: "Detect",
		value: func(flag string) string { return file.Reading[flag] },
		file:  func(string) *Opened { return file },
		hint:  func(flag string) string { return understood(file, flag) },
	}
	f.fields = slices.DeleteFunc(inspect.Commands()[0].Fields(), func(field job.Field) bool {
		return field.Reads == "" || field.Hidden
	})
	return f
}

// understood is what the reader made of one option.
func understood(file *Opened, option string) string {
	if file.About == nil {
		return ""
	}
	guesses := schema.FileReading.Read(file.About)
	for i := range guesses.Len() {
		if guesses.Setting.Text(i) == option {
			return cmp.Or(guesses.Note.Text(i), guesses.Value.Text(i))
		}
	}
	return ""
}

// ReadingControls let the user correct how a file is read. With no options it shows them all.
func (v *View) ReadingControls(file *Opened, options ...string) ui.Node {
	f := readingForm(file, func(option, value string) { v.SetReading(file, option, value) }, "reading")
	return f.controls(slices.DeleteFunc(f.fields, func(field job.Field) bool {
		return len(options) > 0 && !slices.Contains(options, field.Flag)
	}))
}

// SetReading reads a file again with one option changed. If that fails, the file stays as it was.
func (v *View) SetReading(file *Opened, option, value string) {
	a := v.app
	a.intake.reread(file.File, a.doc.Contents(file.File), option, value, func(file *Opened, data []byte) {
		a.doc.Change(a.withOpened(file, data))
	})
}

// ShownFile is the Local choice by which the frame's tool is asked to show another file.
const ShownFile = "file"

// ShowFile goes to where a file is shown as it was read.
func (v *View) ShowFile(name string) {
	a := v.app
	if first := a.navigator.view(a.tools[0]); a.shows(first.tool.Step) {
		first.SetLocal(ShownFile, name)
		first.Show()
		return
	}
	a.dialog = func() ui.Node { return a.modal("How "+v.FileLabel(name)+" is read", v.ReadingControls(v.File(name))) }
}
