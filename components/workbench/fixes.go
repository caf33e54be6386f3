package workbench

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/card"
	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/correction"
	"quadrat/internal/base/unit"
)

// mender turns the fixes that a message names into controls.
type mender struct{ *View }

// remedies are the controls for the fixes of a warning or note of the tool's result: a setting's control, a button
// that gives it a value, or a button that leads to another command's screen.
func (m mender) remedies(message say.Message) (controls []ui.Node) {
	for _, fix := range message.Text.Fixes() {
		if control := m.remedy(message, fix); control != nil {
			controls = append(controls, control)
		}
	}
	return controls
}

func (m mender) remedy(message say.Message, f say.Fix) ui.Node {
	if f.Command != "" {
		if at := slices.IndexFunc(m.app.tools, func(t *Tool) bool { return t.Command == f.Command }); at >= 0 {
			return m.Next(m.app.tools[at].ID, cmp.Or(card.Reply(message.ID, f.Command), m.app.tools[at].Title))
		}
		return nil
	}
	field := m.field(f.Flag)
	set := func(flag, value string) {
		if m.bareRun().Describes(flag) && flag != "design" {
			m.card().Answer(job.Options{flag: value})
			return
		}
		m.SetOptions(job.Options{flag: value})
		m.rerun()
	}
	switch {
	case field.Reads != "" && f.Flag == job.ReadFlag(field.Reads, correction.Option):
		return corrector(m).remedy(m.inputFile(field.Reads), f)
	case field.Reads != "":
		f.Flag = strings.TrimPrefix(f.Flag, job.ReadFlag(field.Reads, ""))
		return m.readingRemedy(m.inputFile(field.Reads), message, f, m.rerun)
	case field.Label == "": // Commands share warnings, but not all their settings.
		return nil
	case f.Value != nil:
		label := cmp.Or(card.Reply(message.ID, *f.Value), choiceLabel(field, *f.Value))
		return ui.Button(label, func() { set(f.Flag, *f.Value) }, h.Data("fix", f.Flag))
	case card.Asks(m.bareRun(), f.Flag) && field.List:
		return ui.Button("Describe the survey…", m.card().Open, h.Data("fix", f.Flag))
	case !m.offers(field) && !card.Asks(m.bareRun(), f.Flag):
		return nil
	case field.List || field.Kind == job.FileField || m.tool.Controls[f.Flag] != nil:
		return ui.Button("Change “"+field.Label+"”…", func() { m.PointAt(f.Flag) }, h.Data("fix", f.Flag))
	}
	form := panel(m).form()
	form.set = set
	return form.inline(field)
}

// rerun follows a fix. Sites are only ever drawn by their own button.
func (m mender) rerun() {
	if !m.tool.draws() {
		m.Run()
	}
}

// choiceLabel is the text of a button that gives a field a value.
func choiceLabel(field job.Field, value string) string {
	switch {
	case field.Kind == job.SwitchField && value == "true":
		return field.Label
	case field.Kind == job.SwitchField:
		return "Turn off “" + field.Label + "”"
	case value == "":
		return "Clear “" + field.Label + "”"
	}
	return field.Label + ": " + inWords(field, value)
}

// inWords is a field's value with each choice called by its label.
func inWords(field job.Field, value string) string {
	items := []string{value}
	if field.List {
		items = job.SplitList(value)
	}
	for k, item := range items {
		items[k] = cmp.Or(choiceOf(field, item).Label, item)
	}
	if slices.ContainsFunc(items, func(item string) bool { return strings.Contains(item, ",") }) {
		return strings.Join(items, "; ")
	}
	return strings.Join(items, ", ")
}

func choiceOf(field job.Field, value string) job.Choice {
	if at := slices.IndexFunc(field.Choices, func(c job.Choice) bool { return c.Value == value }); at >= 0 {
		return field.Choices[at]
	}
	return job.Choice{}
}

// FileWarnings shows what the reader warned of in a file, each with the controls that settle it.
func (v *View) FileWarnings(file *Opened) ui.Node {
	warnings := say.OfLevel(file.About.Messages, say.WarningLevel)
	return h.Div(h.Class("remarks"), folded(warnings, 3*mostWarnings, "warning", func(warning say.Message) ui.Node {
		return ui.Warning(v.withFileLabels(warning.Text), mender{v}.readingRemedies(file, warning, func() {})...)
	}))
}

// columnRemedies are the reader's fixes for the column that an error is about.
func (m mender) columnRemedies(fault *problem.Error) (controls []ui.Node) {
	file := m.File(fault.File)
	if file == nil || file.About == nil || fault.Column == "" {
		return nil
	}
	for _, warning := range file.About.Messages {
		if subject(warning) == fault.Column {
			controls = append(controls, m.readingRemedies(file, warning, m.rerun)...)
		}
	}
	return controls
}

// subject is the column that a reader's warning is about, or "".
func subject(warning say.Message) string { return cmp.Or(warning.Text.Names(say.ColumnName)...) }

func (m mender) readingRemedies(file *Opened, warning say.Message, then func()) (controls []ui.Node) {
	for _, fix := range warning.Text.Fixes() {
		controls = append(controls, m.readingRemedy(file, warning, fix, then))
	}
	return controls
}

// readingRemedy has a button for each answer that the reader offered, or else the option's control.
func (m mender) readingRemedy(file *Opened, warning say.Message, fix say.Fix, then func()) ui.Node {
	if file == nil || file.About == nil {
		return nil
	}
	file = m.originOf(file, warning, fix.Flag)
	set := func(option, value string) {
		m.SetReading(file, option, value)
		then()
	}
	form := readingForm(file, set, "fix")
	at := slices.IndexFunc(form.fields, func(field job.Field) bool { return field.Flag == fix.Flag })
	if at < 0 {
		return nil
	}
	field := form.fields[at]
	choices := offered(file, warning, fix.Flag)
	if choices == nil {
		choices = answersOf(fix)
	}
	var controls g.Group
	for _, choice := range choices {
		value := choice
		if field.List {
			value = job.JoinList(append(job.SplitList(file.Reading[fix.Flag]), choice))
		}
		controls = append(controls,
			ui.Button(readingLabel(field, choice), func() { set(fix.Flag, value) }, h.Data("fix", fix.Flag)))
	}
	if choices == nil || fix.Flag == "crs" { // No list of systems is whole.
		controls = append(controls, form.inline(field))
	}
	return controls
}

// originOf is the user's own file from which a made file inherited a fault. Mended there, it stays
// mended when the made file is made again.
func (m mender) originOf(file *Opened, warning say.Message, option string) *Opened {
	if file.MadeBy == "" {
		return file
	}
	for _, own := range m.Project().Files {
		if own.MadeBy != "" {
			continue
		}
		if opened := m.File(own.Name); opened != nil && offered(opened, warning, option) != nil {
			return opened
		}
	}
	return file
}

// offered lists the values of an option that the reader gave for a file, with a warning about the same column.
func offered(file *Opened, warning say.Message, option string) (choices []string) {
	if file.About == nil {
		return nil
	}
	for _, own := range file.About.Messages {
		for _, fix := range own.Text.Fixes() {
			if fix.Flag == option && subject(own) == subject(warning) && (choices == nil || own.ID == warning.ID) {
				choices = answersOf(fix)
			}
		}
	}
	return choices
}

func answersOf(fix say.Fix) []string {
	if fix.Value != nil {
		return []string{*fix.Value}
	}
	return fix.Choices
}

// readingLabel words an answer to the reader as the user would say it.
func readingLabel(field job.Field, choice string) string {
	switch field.Flag {
	case "na":
		return "“" + choice + "” means missing"
	case "x":
		return "Use longitude and latitude"
	case "as-text", "as-number":
		return field.Label
	}
	systems := map[string]string{"none": "They are plane coordinates", crs.WGS84: "They are longitude and latitude",
		unit.Metres: "They are in metres"}
	return cmp.Or(choiceOf(field, choice).Label, systems[choice], choiceLabel(field, choice))
}
