package workbench

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/problem"
	"quadrat/engine/job"
)

// fix is what a warning names in brackets as its remedy. The command line prints the brackets, and
// the page shows a control in their place:
//
//	(--block)             that setting's control
//	(--variance=local)    a button that sets it; the value may be empty, or quoted as in Go
//	(--a=1 or --b)        several
//	(quadrat adjust)      a button that leads to that command's screen
type fix struct {
	command, flag, value string
	valued               bool
}

// splitFixes takes the fixes out of a text.
func splitFixes(text string) (plain string, fixes []fix) {
	for {
		before, rest, found := strings.Cut(text, " (")
		if !found {
			return plain + text, fixes
		}
		if named, after := parseFixes(rest); named != nil {
			plain, fixes, text = plain+before, append(fixes, named...), after
		} else {
			plain, text = plain+before+" (", rest
		}
	}
}

// parseFixes reads up to the closing bracket. It gives none for any other aside.
func parseFixes(text string) (fixes []fix, rest string) {
	for {
		var f fix
		if after, found := strings.CutPrefix(text, "quadrat "); found {
			f.command, text = cutAt(after, " )")
		} else if after, found := strings.CutPrefix(text, "--"); found {
			f.flag, text = cutAt(after, "= )")
		}
		if f.command+f.flag == "" {
			return nil, ""
		}
		if text, f.valued = strings.CutPrefix(text, "="); f.valued {
			f.value, text = cutValue(text)
		}
		fixes = append(fixes, f)
		if after, closed := strings.CutPrefix(text, ")"); closed {
			return fixes, after
		}
		text = strings.TrimPrefix(text, " or ")
	}
}

func cutAt(text, stops string) (before, rest string) {
	if at := strings.IndexAny(text, stops); at >= 0 {
		return text[:at], text[at:]
	}
	return text, ""
}

func cutValue(text string) (value, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil {
		value, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it.
		return value, text[len(quoted):]
	}
	depth := 0
	for at, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')' && depth > 0:
			depth--
		case r == ')' || strings.HasPrefix(text[at:], " or --") || strings.HasPrefix(text[at:], " or quadrat "):
			return text[:at], text[at:]
		}
	}
	return text, ""
}

// WithoutFlags drops the "(--flag)" by which a warning speaks to the command line.
func WithoutFlags(text string) string {
	plain, _ := splitFixes(text)
	return plain
}

// remedies are the controls for the fixes that a warning or note of the tool's result names.
func (v *View) remedies(text string) (controls []ui.Node) {
	plain, fixes := splitFixes(text)
	for _, f := range fixes {
		if control := v.remedy(plain, f); control != nil {
			controls = append(controls, control)
		}
	}
	return controls
}

func (v *View) remedy(warning string, f fix) ui.Node {
	if f.command != "" {
		if at := slices.IndexFunc(v.app.tools, func(t *Tool) bool { return t.Command == f.command }); at >= 0 {
			return v.Next(v.app.tools[at].ID, v.app.tools[at].Title)
		}
		return nil
	}
	field := v.field(f.flag)
	set := func(flag, value string) {
		v.SetOptions(job.Options{flag: value})
		v.rerun()
	}
	switch {
	case field.Reads != "":
		f.flag = strings.TrimPrefix(f.flag, job.ReadFlag(field.Reads, ""))
		return v.readingRemedy(v.inputFile(field.Reads), warning, f, v.rerun)
	case field.Label == "": // Commands share warnings, but not all their settings.
		return nil
	case f.valued:
		return ui.Button(choiceLabel(field, f.value), func() { set(f.flag, f.value) }, h.Data("fix", f.flag))
	case !v.offers(field):
		return nil
	case field.List || field.Kind == job.FileField || v.tool.Controls[f.flag] != nil:
		return ui.Button("Change “"+field.Label+"”…", func() { v.PointAt(f.flag) }, h.Data("fix", f.flag))
	}
	form := panel{v}.form()
	form.set = set
	return form.inline(field)
}

// rerun follows a fix. Sites are only ever drawn by their own button.
func (v *View) rerun() {
	if !v.tool.draws() {
		v.Run()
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
	return h.Div(h.Class("remarks"), folded(file.About.Warnings, 2*mostWarnings, "warning", func(text string) ui.Node {
		plain, fixes := splitFixes(text)
		if len(fixes) == 0 {
			return ui.Warning(plain)
		}
		return ui.Warning(plain, v.readingRemedy(file, plain, fixes[0], func() {}))
	}))
}

// columnRemedies are the reader's fixes for the column that an error is about.
func (v *View) columnRemedies(fault *problem.Error) (controls []ui.Node) {
	file := v.File(fault.File)
	if file == nil || file.About == nil || fault.Column == "" {
		return nil
	}
	for _, warning := range file.About.Warnings {
		if plain, fixes := splitFixes(warning); fixes != nil && subject(plain) == fault.Column {
			controls = append(controls, v.readingRemedy(file, plain, fixes[0], v.rerun))
		}
	}
	return controls
}

// subject is the column that a reader's warning starts by naming, or "".
func subject(warning string) string {
	quoted, _ := strconv.QuotedPrefix(strings.TrimPrefix(warning, "Column "))
	name, _ := strconv.Unquote(quoted)
	return name
}

// readingRemedy has a button for each answer that the reader offered, or else the option's control.
func (v *View) readingRemedy(file *Opened, warning string, f fix, then func()) ui.Node {
	if file == nil || file.About == nil {
		return nil
	}
	file = v.originOf(file, warning, f.flag)
	set := func(option, value string) {
		v.SetReading(file, option, value)
		then()
	}
	form := readingForm(file, set, "fix")
	at := slices.IndexFunc(form.fields, func(field job.Field) bool { return field.Flag == f.flag })
	if at < 0 {
		return nil
	}
	field, choices := form.fields[at], offered(file, warning, f.flag)
	if choices == nil && f.valued {
		choices = []string{f.value}
	}
	var controls g.Group
	for _, choice := range choices {
		value := choice
		if field.List {
			value = job.JoinList(append(job.SplitList(file.Reading[f.flag]), choice))
		}
		controls = append(controls, ui.Button(readingLabel(field, choice), func() { set(f.flag, value) }, h.Data("fix", f.flag)))
	}
	if choices == nil || f.flag == "crs" { // No list of systems is whole.
		controls = append(controls, form.inline(field))
	}
	return controls
}

// originOf is the user's own file from which a made file inherited a fault. Mended there, it stays
// mended when the made file is made again.
func (v *View) originOf(file *Opened, warning, option string) *Opened {
	if file.MadeBy == "" {
		return file
	}
	for _, own := range v.Project().Files {
		if own.MadeBy != "" {
			continue
		}
		if opened := v.File(own.Name); opened != nil && offered(opened, warning, option) != nil {
			return opened
		}
	}
	return file
}

// offered lists the answers that the reader gave with a warning about the same column.
func offered(file *Opened, warning, option string) []string {
	if file.About == nil {
		return nil
	}
	var choices []string
	reading := file.About.Table("reading")
	for i := range reading.Len() {
		note := WithoutFlags(reading.Find("note").Text(i))
		if reading.Find("setting").Text(i) != option || !reading.Find("value").IsMissing(i) || subject(note) != subject(warning) {
			continue
		}
		if choices = job.SplitList(reading.Find("choices").Text(i)); note == warning {
			break
		}
	}
	return choices
}

// readingLabel words an answer to the reader as the user would say it.
func readingLabel(field job.Field, choice string) string {
	switch field.Flag {
	case "na":
		return "“" + choice + "” means missing"
	case "as-text", "as-number":
		return field.Label
	}
	systems := map[string]string{"none": "They are plane coordinates", crs.WGS84: "They are longitude and latitude"}
	return cmp.Or(choiceOf(field, choice).Label, systems[choice], choiceLabel(field, choice))
}
