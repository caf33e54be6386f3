package workspace

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"quadrat/engine/project"
)

type staleness struct {
	// behind is Project.Behind.
	behind map[string]string
	// causes has, for each file that was made again, the correction that led to that.
	causes map[string]string
	// corrected is set by a change and cleared when the quick steps start on it.
	corrected, catchingUp bool
}

func (s *staleness) follow(p project.Project) {
	if s.behind = p.Behind(); len(s.behind) == 0 {
		s.causes = map[string]string{}
	}
}

// IsBehind reports whether a step's result is out of date.
func (d *Document) IsBehind(step string) bool { return d.staleness.behind[step] != "" }

// Cause is the file whose correction put a step out of date, however many steps lie between, or "".
func (d *Document) Cause(step string) string {
	file := d.staleness.behind[step]
	return cmp.Or(d.staleness.causes[file], file)
}

// CatchingUp reports whether the quick steps are being repeated.
func (d *Document) CatchingUp() bool { return d.staleness.catchingUp }

func (d *Document) catchUpSoon() {
	s := &d.staleness
	if s.corrected = true; s.catchingUp || len(s.behind) == 0 {
		return
	}
	s.catchingUp = true
	d.library.host.Go(func() {
		for s.corrected {
			s.corrected = false
			d.library.events.FellBehind(d)
		}
		s.catchingUp = false
	})
}

// BehindUnder is the steps that are out of date, and whose files a run reads directly or through one another.
func (d *Document) BehindUnder(run project.Run) map[string]bool {
	found := map[string]bool{}
	for steps := d.Makers(run); len(steps) > 0; steps = steps[1:] {
		if step := steps[0]; d.IsBehind(step) && !found[step] && step != run.Tool {
			maker, _ := d.Run(step)
			found[step] = true
			steps = append(steps, d.Makers(maker)...)
		}
	}
	return found
}

// CatchUp repeats, once each and in order, the wanted steps that are behind, for as long as the project is the open
// one. What rests on a step that fails stays behind. It returns the first error.
func (d *Document) CatchUp(ctx context.Context, wanted func(step string) bool, repeat func(project.Run) error) error {
	var first error
	tried := map[string]bool{}
	ready := func(run project.Run) bool {
		return d.IsBehind(run.Tool) && !tried[run.Tool] && wanted(run.Tool) &&
			!slices.ContainsFunc(d.Makers(run), d.IsBehind)
	}
	for ctx.Err() == nil && d == d.library.open {
		at := slices.IndexFunc(d.Runs, ready)
		if at < 0 {
			break
		}
		tried[d.Runs[at].Tool] = true
		first = cmp.Or(first, repeat(d.Runs[at]))
	}
	return first
}

// InputsNow is the files that a stored run would read if it were repeated.
func (d *Document) InputsNow(run project.Run) map[string]project.File {
	inputs := map[string]project.File{}
	for flag := range run.Inputs {
		inputs[flag] = d.InputNow(run, flag)
	}
	return inputs
}

// Overtaken reports whether a repeat of a stored run has become useless while it was computed, because the user ran
// the step, undid it or corrected it again.
func (d *Document) Overtaken(old, repeat project.Run) bool {
	now, _ := d.Run(old.Tool)
	return now.Result != old.Result || !d.IsBehind(old.Tool) ||
		!maps.EqualFunc(d.InputsNow(repeat), repeat.Inputs, project.File.Same)
}
