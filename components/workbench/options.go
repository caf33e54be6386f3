package workbench

import (
	"cmp"
	"maps"
	"slices"

	"quadrat/engine/job"
	"quadrat/engine/project"
)

// Option is a flag's value as the form shows it: what the user set, else the example's setting, else
// the guess, else the default. For a file it is the file's name. Use RanOption to draw a result.
func (v *View) Option(flag string) string {
	if v.OnPaper() {
		return v.RanOption(flag)
	}
	field := v.field(flag)
	if value, set := v.app.doc.Settings[v.step][flag]; set {
		return cmp.Or(value, field.Default)
	}
	if old := v.repeating; old != nil {
		return cmp.Or(old.Options[flag], v.app.doc.InputNow(*old, flag).Name, field.Default)
	}
	if field.Kind == job.FileField {
		file, _ := v.app.doc.Source(v.sources(flag)...)
		return file.Name
	}
	return cmp.Or(v.suggested(field), field.Default)
}

// RanOption is the value that the result was made with.
func (v *View) RanOption(flag string) string {
	run, ran := v.LastRun()
	if busy := v.screen.running; !v.OnPaper() && (!ran || busy != nil && busy.partial != nil) {
		return v.Option(flag)
	}
	return cmp.Or(run.Options[flag], run.Inputs[flag].Name, v.field(flag).Default)
}

// SetOptions changes settings, as one step that can be undone.
func (v *View) SetOptions(changes job.Options) {
	v.screen.fault = nil
	v.app.change(v.app.doc, v.app.doc.WithSettings(v.step, changes))
}

// Answer changes settings and runs with them, as one step that can be undone.
func (v *View) Answer(changes job.Options) {
	v.Together(func() {
		v.SetOptions(changes)
		v.Run()
	})
}

func (v *View) field(flag string) job.Field {
	fields := v.app.fieldsOf(v.tool)
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == flag }); at >= 0 {
		return fields[at]
	}
	return job.Field{Flag: flag}
}

// suggested is the example's setting or the tool's guess, if the file has the columns it names.
func (v *View) suggested(field job.Field) string {
	v.guess()
	for _, value := range []string{v.screen.exampleSettings[field.Flag], v.screen.guesses[field.Flag]} {
		if value != "" && (field.Column == "" || v.hasColumns(field, value)) {
			return value
		}
	}
	return ""
}

func (v *View) hasColumns(field job.Field, value string) bool {
	data, names := v.Input(field.Of), []string{value}
	if field.List {
		names = job.SplitList(value)
	}
	return data != nil && !slices.ContainsFunc(names, func(name string) bool { return data.Find(name) == nil })
}

// guess brings the suggestions up to date. While it runs, Option knows of no guesses.
func (v *View) guess() {
	s := v.screen
	if s.guessedAt == v.app.changes {
		return
	}
	s.guessedAt, s.guesses, s.exampleSettings = v.app.changes, nil, nil
	if example, found := v.Example(); found && v.tool.Study == "" {
		s.exampleSettings = job.Options(example.Settings[v.tool.Command])
	}
	if v.tool.Guess != nil && (v.field(job.MainInput).Kind != job.FileField || v.Input(job.MainInput) != nil) {
		s.guesses = v.tool.Guess(v)
	}
}

func (v *View) isGuess(flag string) bool {
	_, set := v.app.doc.Settings[v.step][flag]
	field := v.field(flag)
	return !set && field.Kind != job.FileField && v.screen.exampleSettings[flag] == "" && v.Option(flag) != field.Default
}

// request is the run that the form now stands for. It leaves out defaults and what does not apply.
func (v *View) request() project.Run {
	old, _ := v.LastRun()
	run := project.Run{Tool: v.step, Command: v.tool.Command, Options: job.Options{}, Also: old.Also,
		Inputs: map[string]project.File{}, Follows: map[string][]string{}}
	if _, owner, _ := project.SplitStep(v.step); v.tool.Output != "" {
		run.Output = project.OwnName(v.tool.Output, owner)
	}
	if v.tool.Study != "" {
		run.Options["study"] = v.tool.Study
	}
	for _, field := range v.app.fieldsOf(v.tool) {
		if field.Reads != "" || !field.Applies(v.Option) {
			continue
		}
		value := v.Option(field.Flag)
		if file, found := v.app.doc.File(value); found && field.Kind == job.FileField {
			run.Inputs[field.Flag] = file
			_, picked := v.app.doc.Settings[v.step][field.Flag]
			if follows := v.follows(field.Flag); !picked && v.isBest(value, follows) {
				run.Follows[field.Flag] = follows
			}
		} else if value != field.Default && field.Kind != job.FileField {
			run.Options[field.Flag] = value
		}
	}
	return run
}

func (v *View) isBest(name string, sources []string) bool {
	best, _ := v.app.doc.Source(sources...)
	return best.Name == name
}

func sameNames(a, b map[string]project.File) bool {
	return maps.EqualFunc(a, b, func(a, b project.File) bool { return a.Name == b.Name })
}

// settingsChanged reports whether the form differs from what the result was made with.
func (v *View) settingsChanged(run project.Run) bool {
	now, then := v.request(), run.Options.With(nil)
	if slices.ContainsFunc(slices.Collect(maps.Values(now.Inputs)), func(f project.File) bool { return v.app.open(f).Data == nil }) {
		return false
	}
	if delete(then, "table"); now.Options["seed"] == "" {
		delete(then, "seed")
	}
	return !maps.Equal(now.Options, then) || !sameNames(now.Inputs, run.Inputs)
}
