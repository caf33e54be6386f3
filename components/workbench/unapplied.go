package workbench

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// unapplied is the first step of a recipe whose form says something that the frame does not have, with its number.
// A step that is out of date is not one, since it is repeated with its form's settings before anything reads it.
func (n *navigator) unapplied(recipe project.Frame) (step *View, number int) {
	for at, id := range recipe.Steps {
		if step = n.viewAt(id); step == nil {
			continue
		}
		if run, ran := step.LastRun(); !ran || step.Behind() == "" && step.settingsChanged(run) {
			return step, at + 1
		}
	}
	return nil, 0
}

// askOnLeavingFrame has the user settle each unapplied step of the frame in use.
func (n *navigator) askOnLeavingFrame() {
	recipe, _ := n.doc.FrameByID(n.doc.FrameID)
	if step, number := n.unapplied(recipe); step != nil && step.screen.running == nil {
		step.askToApply(number, n.askOnLeavingFrame)
	}
}

// awaitsFrame reports whether the run would read a frame with an unapplied step. If so it asks, and runs afterwards.
func (r *runner) awaitsFrame() bool {
	for _, recipe := range r.app.doc.Frames {
		step, number := r.app.navigator.unapplied(recipe)
		if step == nil || r.tool.inRecipe() {
			continue
		}
		for _, file := range r.request().Inputs {
			if file.Name == r.app.doc.FrameFile(recipe.ID) {
				step.askToApply(number, r.Run)
				return true
			}
		}
	}
	return false
}

// askToApply calls then once the step is applied or discarded. If it fails or is cancelled, its form is shown instead.
func (v *View) askToApply(number int, then func()) {
	apply := func() {
		before, _ := v.LastRun()
		done := v.app.while("Applying step " + words.Int(number))
		v.app.cancelBusy = v.screen.cancel
		v.Run()
		done()
		if run, ran := v.LastRun(); !ran || run.Result == before.Result && v.settingsChanged(run) {
			v.Show()
			return
		}
		then()
	}
	discard := func() {
		v.CloseDialog()
		v.app.doc.Change(v.asLastApplied())
		then()
	}
	what := "step "
	if _, ran := v.LastRun(); ran {
		what = "your change to step "
	}
	v.Ask("The frame is not finished", func() ui.Node {
		return h.Div(h.Class("stack"), h.Data("unapplied", ""),
			h.P(g.Text("You have not applied "+what+words.Int(number)+" of building the frame. "+
				"Apply it or discard it, so that the survey uses the frame that you mean.")),
			ui.Row(ui.Button("Apply it", apply, ui.Primary(), h.AutoFocus()), ui.Button("Discard it", discard),
				ui.Button("Show the step", func() {
					v.CloseDialog()
					v.Show()
				}, ui.Quiet())))
	})
}

// asLastApplied is the project with the step's form as it was last run, or without the step if it never was.
func (v *View) asLastApplied() project.Project {
	p := v.Project()
	run, ran := v.LastRun()
	if !ran {
		return p.WithoutStep(v.step)
	}
	for _, field := range v.app.fieldsOf(v.tool) {
		if value := v.RanOption(field.Flag); field.Flag != job.MainInput && field.Reads == "" {
			p = p.WithSettings(run.Tool, job.Options{field.Flag: value})
		}
	}
	return p
}
