package project

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"quadrat/engine/job"
)

// Draws reports whether the run chose sites. A correction never repeats such a run.
func (r Run) Draws() bool { return r.Command == "draw" }

// Source is the first of the files that the project has. See Run.Follows.
func (p Project) Source(names ...string) (File, bool) {
	for _, name := range names {
		if id, isFrame := strings.CutPrefix(name, frameSource); isFrame {
			name = cmp.Or(p.FrameFile(id), p.Frame)
		}
		if file, found := p.File(name); found {
			return file, true
		}
	}
	return File{}, false
}

// InputNow is the file that a run would read for a flag today. It has no name if there is none.
func (p Project) InputNow(run Run, flag string) File {
	names := append(slices.Clone(run.Follows[flag]), run.Inputs[flag].Name)
	if before, inRecipe := p.Before(run.Tool); inRecipe && flag == job.MainInput {
		names = []string{before}
	}
	file, _ := p.Source(names...)
	return file
}

// Makers lists the steps that made a run's inputs.
func (p Project) Makers(run Run) (steps []string) {
	for flag := range run.Inputs {
		if maker := p.InputNow(run, flag).MadeBy; maker != "" {
			steps = append(steps, maker)
		}
	}
	return steps
}

// Outdated names a file that has changed since the run, or since a run that it builds on. It is ""
// when there is none.
func (p Project) Outdated(run Run) string {
	return (&trace{Project: p, changed: map[string]string{}, pastDraws: true}).cause(run)
}

// Behind has, for each step that should be repeated, a changed file that it rests on. Drawn sites stay
// as they are, so unlike Outdated it does not look past a draw.
func (p Project) Behind() map[string]string {
	t := &trace{Project: p, changed: map[string]string{}}
	for _, run := range p.Runs {
		t.cause(run)
	}
	maps.DeleteFunc(t.changed, func(_, file string) bool { return file == "" })
	return t.changed
}

// trace looks at each step once, which also ends the search when a step was run on its own output.
type trace struct {
	Project
	changed   map[string]string
	pastDraws bool
}

func (t *trace) cause(run Run) (file string) {
	if file, seen := t.changed[run.Tool]; seen || run.Draws() && !t.pastDraws {
		return file
	}
	t.changed[run.Tool] = ""
	for _, flag := range slices.Sorted(maps.Keys(run.Inputs)) {
		then, now := run.Inputs[flag], t.InputNow(run, flag)
		if maker, made := t.Run(now.MadeBy); made {
			file = cmp.Or(file, t.cause(maker))
		}
		if !now.Same(then) {
			file = cmp.Or(file, now.Name, then.Name)
		}
	}
	if file == "" && !maps.Equal(run.Described, t.Description(run)) {
		file = TheDescription
	}
	t.changed[run.Tool] = file
	return file
}
