package workbench

import (
	"cmp"
	"context"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/project"
)

// refresher repeats the steps that a correction has put out of date.
type refresher struct {
	*desk
	navigator *navigator
}

// catchUpQuick repeats the quick steps, and the parts of all steps.
func (r *refresher) catchUpQuick(d *workspace.Document) {
	// An error is kept by the step that failed, and the banner leads there.
	_ = r.catchUp(context.Background(), d, func(v *View, step string) bool {
		return v.tool.Quick || step != v.step
	})
}

// catchUpAll is the button that brings every result up to date.
func (r *refresher) catchUpAll() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer r.while("Bringing results up to date")()
	r.cancelBusy = cancel
	_ = r.catchUp(ctx, r.doc, func(*View, string) bool { return true }) // As in catchUpQuick.
}

// catchUpWith repeats what a run is about to read, so that no new result rests on an old one.
func (r *refresher) catchUpWith(ctx context.Context, d *workspace.Document, run project.Run) error {
	needed := d.BehindUnder(run)
	return r.catchUp(ctx, d, func(_ *View, step string) bool { return needed[step] })
}

// catchUp repeats the wanted steps that are behind, and returns the first error.
func (r *refresher) catchUp(ctx context.Context, d *workspace.Document, wanted func(v *View, step string) bool) error {
	return d.CatchUp(ctx, func(step string) bool {
		v := r.navigator.viewAt(step)
		return v != nil && wanted(v, step)
	}, func(old project.Run) error {
		v := r.navigator.viewAt(old.Tool)
		err := v.repeat(ctx, d, old)
		if err != nil && ctx.Err() == nil {
			v.screen.fault = problem.From(err)
			r.changes++
			return problem.New("“%s” is out of date and could not be repeated: %s", v.Title(), v.screen.fault.Cause).
				Fix("Mend that step first.")
		}
		return nil
	})
}

func (r *refresher) catchUpButton() ui.Node {
	return ui.Button("Bring up to date", r.catchUpAll, ui.Primary())
}

// behindBanner counts the results that are out of date, and leads to any that cannot be repeated.
func (r *refresher) behindBanner() ui.Node {
	d, here := r.doc, r.navigator.shown()
	if d.CatchingUp() || r.busy != "" {
		return nil
	}
	var steps []string
	var failed g.Group
	cause := ""
	for _, run := range d.Runs {
		v := r.navigator.viewAt(run.Tool)
		if v == nil || slices.Contains(steps, v.step) || v.Behind() == "" && (!d.IsBehind(run.Tool) || v.screen.fault == nil) {
			continue
		}
		if steps = append(steps, v.step); cause == "" {
			cause = cmp.Or(v.Behind(), v.FileLabel(d.Cause(run.Tool)))
		}
		if v.screen.fault != nil && v.step != here.step {
			failed = append(failed, ui.Button("Mend “"+v.Title()+"” →", v.Show))
		}
	}
	if steps == nil || here.Behind() != "" && failed == nil { // The screen's own result says so.
		return nil
	}
	text := words.Count(len(steps), "result is", "results are") + " out of date: " + cause + " has changed."
	return h.Div(h.Data("behind", ""), ui.Warning(text, r.catchUpButton(), failed))
}
