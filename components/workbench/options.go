package workbench

import (
	"cmp"
	"maps"
	"slices"

	"quadrat/components/internal/card"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// settings are the values in a step's form, and the run that they stand for.
type settings struct {
	*projectStep
	// view is what the tool's functions are given.
	view *View
	// repeating is the run being brought up to date. What was guessed for it stays as it was.
	repeating *project.Run
}

// Option is a flag's value as the form shows it: what the user set, else the survey's description, else the
// example's setting, else the guess, else the default.
// For a file it is the file's name. Use RanOption to draw a result.
func (s *settings) Option(flag string) string {
	if s.OnPaper() {
		return s.RanOption(flag)
	}
	field := s.field(flag)
	if value, set := s.app.doc.Settings[s.step][flag]; set {
		return cmp.Or(value, field.Default)
	}
	if flag == "design" {
		if said, answered := s.app.doc.Description(s.bareRun())[flag]; answered && s.shares(flag) {
			return said
		}
	} else if s.bareRun().Describes(flag) && field.Label != "" {
		return cmp.Or(s.card().Value(flag), s.suggested(field), field.Default)
	}
	if old := s.repeating; old != nil {
		return cmp.Or(old.Options[flag], s.app.doc.InputNow(*old, flag).Name, field.Default)
	}
	if field.Kind == job.FileField {
		file, _ := s.app.doc.Source(s.sources(flag)...)
		return file.Name
	}
	return cmp.Or(s.suggested(field), field.Default)
}

// RanOption is the value that the result was made with.
func (s *settings) RanOption(flag string) string {
	run, ran := s.LastRun()
	if busy := s.screen.running; !s.OnPaper() && (!ran || busy != nil && busy.partial != nil) {
		return s.Option(flag)
	}
	return cmp.Or(run.Options[flag], run.Inputs[flag].Name, s.field(flag).Default)
}

// SetOptions changes settings, as one step that can be undone.
func (s *settings) SetOptions(changes job.Options) {
	s.screen.fault = nil
	s.app.doc.Change(s.withChanges(changes))
}

func (s *settings) field(flag string) job.Field {
	fields := s.app.fieldsOf(s.tool)
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == flag }); at >= 0 {
		return fields[at]
	}
	return job.Field{Flag: flag}
}

// suggested is the example's setting or the tool's guess, if the file has the columns it names.
func (s *settings) suggested(field job.Field) string {
	s.guess()
	for _, value := range []string{s.screen.exampleSettings[field.Flag], s.screen.guesses[field.Flag]} {
		if value != "" && (field.Column == "" || s.hasColumns(field, value)) {
			return value
		}
	}
	// Only sites need a fresh seed. An analysis of the same files with the same settings says the same again.
	if field.Flag == "seed" && !s.tool.draws() {
		last, _ := s.LastRun()
		return cmp.Or(last.Options["seed"], "1")
	}
	return ""
}

func (s *settings) hasColumns(field job.Field, value string) bool {
	data, names := s.Input(field.Of), []string{value}
	if field.Flag == "var" && s.bareRun().Describes("formula") {
		data = s.card().Table()
	}
	if field.List {
		names = job.SplitList(value)
	}
	return data != nil && !slices.ContainsFunc(names, func(name string) bool { return data.Find(name) == nil })
}

// guess brings the suggestions up to date. While it runs, Option knows of no guesses.
func (s *settings) guess() {
	screen := s.screen
	if screen.guessedAt == s.app.changes {
		return
	}
	screen.guessedAt, screen.guesses, screen.exampleSettings = s.app.changes, nil, nil
	if example, found := s.Example(); found && s.tool.Study == "" {
		screen.exampleSettings = job.Options(example.Settings[s.tool.Command])
	}
	if s.tool.Guess != nil && (s.field(job.MainInput).Kind != job.FileField || s.Input(job.MainInput) != nil) {
		screen.guesses = s.tool.Guess(s.view)
	}
}

func (s *settings) isGuess(flag string) bool {
	_, set := s.app.doc.Settings[s.step][flag]
	run := s.bareRun()
	run.Options = job.Options{"var": s.Option("var")}
	if _, said := s.app.doc.Description(run)[flag]; said {
		return false
	}
	field := s.field(flag)
	return !set && field.Kind != job.FileField && s.screen.exampleSettings[flag] == "" && s.Option(flag) != field.Default
}

// request is the run that the form now stands for. It leaves out defaults and what does not apply.
func (s *settings) request() project.Run {
	old, _ := s.LastRun()
	run := project.Run{Tool: s.step, Command: s.tool.Command, Options: job.Options{}, Also: old.Also,
		Inputs: map[string]project.File{}, Follows: map[string][]string{}}
	if _, owner, _ := project.SplitStep(s.step); s.tool.Output != "" {
		run.Output = project.OwnName(s.tool.Output, owner)
	}
	if s.tool.Study != "" {
		run.Options["study"] = s.tool.Study
	}
	for _, field := range s.app.fieldsOf(s.tool) {
		if field.Reads != "" || !field.Applies(s.Option) {
			continue
		}
		value := s.Option(field.Flag)
		if file, found := s.app.doc.File(value); found && field.Kind == job.FileField {
			run.Inputs[field.Flag] = file
			_, picked := s.app.doc.Settings[s.step][field.Flag]
			if follows := s.follows(field.Flag); !picked && s.isBest(value, follows) {
				run.Follows[field.Flag] = follows
			}
		} else if value != field.Default && field.Kind != job.FileField {
			run.Options[field.Flag] = value
		}
	}
	if said := s.app.doc.Description(run); len(said) > 0 {
		run.Described = said
	}
	return run
}

func (s *settings) isBest(name string, sources []string) bool {
	best, _ := s.app.doc.Source(sources...)
	return best.Name == name
}

func sameNames(a, b map[string]project.File) bool {
	return maps.EqualFunc(a, b, func(a, b project.File) bool { return a.Name == b.Name })
}

// settingsChanged reports whether the form differs from what the result was made with.
func (s *settings) settingsChanged(run project.Run) bool {
	now, then := s.request(), run.Options.With(nil)
	// Guesses are not known until the inputs are read. A step of a recipe has none.
	isUnread := func(f project.File) bool { return s.app.open(f).Data == nil }
	if !s.tool.inRecipe() && slices.ContainsFunc(slices.Collect(maps.Values(now.Inputs)), isUnread) {
		return false
	}
	if delete(then, "table"); now.Options["seed"] == "" {
		delete(then, "seed")
	}
	// A changed answer puts the result out of date instead, and a result of an earlier release had no guesses.
	isDescribed := func(flag, _ string) bool { return s.shares(flag) }
	maps.DeleteFunc(now.Options, isDescribed)
	maps.DeleteFunc(then, isDescribed)
	return !maps.Equal(now.Options, then) || !sameNames(now.Inputs, run.Inputs)
}

// offers reports whether the form has a control for the field.
func (s *settings) offers(field job.Field) bool {
	return (!field.Hidden || s.tool.Controls[field.Flag] != nil) && field.Reads == "" && field.Applies(s.Option) &&
		!card.Asks(s.bareRun(), field.Flag)
}

// sources lists the files that a flag takes until the user picks one, as project.Run.Follows does.
func (s *settings) sources(flag string) (names []string) {
	if before, inRecipe := s.app.doc.Before(s.step); inRecipe && flag == job.MainInput {
		return []string{before}
	}
	for _, name := range s.tool.sources(flag) {
		switch {
		case name == TheFrame && s.tool.Command == "join" && !s.frameHasWeights():
			continue
		case name == TheFrame && s.awaitsResults(flag):
			continue
		case name == TheFrame:
			name = project.FrameSource(s.frameID())
		case s.tool.inSurvey() && s.app.isOutput(name):
			name = s.Own(name)
		}
		names = append(names, name)
	}
	return names
}

// awaitsResults reports whether a flag takes the results of a survey that was planned here. Its frame never has them.
func (s *settings) awaitsResults(flag string) bool {
	return s.tool.inSurvey() && s.Survey().Plan != "" && slices.Contains(s.tool.sources(flag), SurveyFile)
}

// follows is the sources of the same kind as the one in use: an estimate moves on to adjusted weights,
// but never from a survey that was loaded as the frame to one that was drawn from it.
func (s *settings) follows(flag string) []string {
	sources, whole := s.sources(flag), project.FrameSource(s.frameID())
	made := slices.DeleteFunc(slices.Clone(sources), func(name string) bool { return name == whole })
	if _, found := s.app.doc.Source(made...); found || len(made) == len(sources) {
		return made
	}
	return []string{whole}
}

// Input is the data of the file that the form now names, with plane geometry. It is nil when there
// is none, and while the file is being read.
func (s *settings) Input(flag string) *frame.Frame { return dataOf(s.inputFile(flag)) }

func (s *settings) inputFile(flag string) *Opened {
	if s.OnPaper() {
		return s.ranFile(flag)
	}
	return s.File(s.Option(flag))
}

// RanWith is the data of the file that the result was made from, for drawing beside that result.
// Without a stored result it is Input.
func (s *settings) RanWith(flag string) *frame.Frame { return dataOf(s.ranFile(flag)) }

func (s *settings) ranFile(flag string) *Opened {
	run, ran := s.LastRun()
	if busy := s.screen.running; !ran || busy != nil && busy.partial != nil && !s.OnPaper() {
		return s.File(s.Option(flag))
	}
	if file, given := run.Inputs[flag]; given {
		return s.app.open(file)
	}
	return nil
}

// Fed is the part whose table a file's flag now has, with its result. The result is nil without one.
func (s *settings) Fed(flag string) (project.Run, *job.Result) {
	run, ran := s.app.doc.Run(project.PartID(s.step, flag))
	if !ran || s.Option(flag) != run.Output {
		return project.Run{}, nil
	}
	return run, s.app.doc.Result(run)
}
