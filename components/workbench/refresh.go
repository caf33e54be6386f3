package workbench

import (
	"cmp"
	"context"
	"maps"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/project"
)

// Behind says what has changed to put the step's result out of date, or is "". It names the user's own
// file where that is known, and else the step whose result changed.
func (v *View) Behind() string {
	d := v.app.doc
	name := d.cause(v.step)
	file, _ := d.File(name)
	switch maker := v.At(file.MadeBy); {
	case maker == nil:
		return name
	case maker.step == v.step:
		return "what it reads"
	default:
		return "“" + maker.Title() + "”"
	}
}

func (d *document) cause(step string) string { return cmp.Or(d.causes[d.behind[step]], d.behind[step]) }

// catchUpSoon repeats the quick steps that a change has left behind.
func (a *App) catchUpSoon(d *document) {
	if d.corrected = true; d.catchingUp || len(d.behind) == 0 {
		return
	}
	d.catchingUp = true
	a.host.Go(func() {
		for d.corrected {
			d.corrected = false
			// An error is kept by the step that failed, and the banner leads there.
			_ = a.catchUp(context.Background(), d, func(v *View, step string) bool { return v.tool.Quick || step != v.step })
		}
		d.catchingUp = false
	})
}

// catchUpAll is the button that brings every result up to date.
func (a *App) catchUpAll() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer a.while("Bringing results up to date")()
	a.cancelBusy = cancel
	_ = a.catchUp(ctx, a.doc, func(*View, string) bool { return true }) // As in catchUpSoon.
}

// catchUpWith repeats what a run is about to read, so that no new result rests on an old one.
func (a *App) catchUpWith(ctx context.Context, d *document, run project.Run) error {
	needed := map[string]bool{}
	for steps := d.Makers(run); len(steps) > 0; steps = steps[1:] {
		if maker, _ := d.Run(steps[0]); d.behind[steps[0]] != "" && !needed[steps[0]] && steps[0] != run.Tool {
			needed[steps[0]], steps = true, append(steps, d.Makers(maker)...)
		}
	}
	return a.catchUp(ctx, d, func(_ *View, step string) bool { return needed[step] })
}

// catchUp repeats, once each and in order, the wanted steps that are behind. What rests on one that
// fails stays behind. It returns the first error.
func (a *App) catchUp(ctx context.Context, d *document, wanted func(v *View, step string) bool) (first error) {
	tried := map[string]bool{}
	ready := func(run project.Run) bool {
		v := a.viewAt(run.Tool)
		return d.behind[run.Tool] != "" && !tried[run.Tool] && v != nil && wanted(v, run.Tool) &&
			!slices.ContainsFunc(d.Makers(run), func(maker string) bool { return d.behind[maker] != "" })
	}
	for ctx.Err() == nil && d == a.doc {
		at := slices.IndexFunc(d.Runs, ready)
		if at < 0 {
			break
		}
		old := d.Runs[at]
		v := a.viewAt(old.Tool)
		tried[old.Tool] = true
		if err := v.repeat(ctx, d, old); err != nil && ctx.Err() == nil {
			v.screen.fault = problem.From(err)
			if a.changes++; first == nil {
				first = problem.New("“%s” is out of date and could not be repeated: %s", v.Title(), v.screen.fault.Cause).
					Fix("Mend that step first.")
			}
		}
	}
	return first
}

// repeat computes a stored run again. That is no step of undo: it belongs to the change that caused it.
func (v *View) repeat(ctx context.Context, d *document, old project.Run) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	run, state := old, &running{stop: stop, fraction: -1}
	if old.Tool == v.step {
		again := *v
		again.repeating = &old
		run = again.request()
	} else {
		run.Inputs = inputsNow(d.Project, old)
	}
	if screen := v.screen; screen.running == nil {
		screen.running = state
		defer func() {
			if screen.running == state {
				screen.running = nil
			}
		}()
	}
	v.app.host.Redraw()
	done, err := v.compute(ctx, d, run, state)
	// Meanwhile the user may have run it, undone it or corrected it again.
	now, _ := d.Run(old.Tool)
	if ctx.Err() != nil || now.Result != old.Result || d.behind[old.Tool] == "" ||
		!maps.EqualFunc(inputsNow(d.Project, run), run.Inputs, project.File.Same) {
		return nil
	}
	if err != nil {
		return err
	}
	v.screen.fault = nil
	v.app.become(d, done.into(d))
	if old.Tool == v.step {
		v.app.announce(v.tool, done.result)
	}
	return nil
}

func inputsNow(p project.Project, run project.Run) map[string]project.File {
	inputs := map[string]project.File{}
	for flag := range run.Inputs {
		inputs[flag] = p.InputNow(run, flag)
	}
	return inputs
}

func (a *App) catchUpButton() ui.Node {
	return ui.Button("Bring up to date", a.catchUpAll, ui.Primary())
}

// behindBanner counts the results that are out of date, and leads to any that cannot be repeated.
func (a *App) behindBanner() ui.Node {
	d, here := a.doc, a.view(a.current)
	if d.catchingUp || a.busy != "" {
		return nil
	}
	var steps []string
	var failed g.Group
	cause := ""
	for _, run := range d.Runs {
		v := a.viewAt(run.Tool)
		if v == nil || slices.Contains(steps, v.step) || v.Behind() == "" && (d.behind[run.Tool] == "" || v.screen.fault == nil) {
			continue
		}
		if steps = append(steps, v.step); cause == "" {
			cause = cmp.Or(v.Behind(), d.cause(run.Tool))
		}
		if v.screen.fault != nil && v.step != here.step {
			failed = append(failed, ui.Button("Mend “"+v.Title()+"” →", v.Show))
		}
	}
	if steps == nil || here.Behind() != "" && failed == nil { // The screen's own result says so.
		return nil
	}
	text := words.Count(len(steps), "result is", "results are") + " out of date: " + cause + " has changed."
	return h.Div(h.Data("behind", ""), ui.Warning(text, a.catchUpButton(), failed))
}
