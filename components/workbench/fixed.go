package workbench

import (
	"context"
	"maps"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/base/nameparts"
)

// Fixed reports whether the survey's sites must stay: they were downloaded, or later work rests on them.
func (v *View) Fixed() bool {
	_, drawn := v.app.doc.File(v.Own(SitesFile))
	return drawn && (v.Survey().Fixed || v.sitesInUse())
}

// sitesInUse reports whether fieldwork, estimates or a later survey read the survey's sites.
func (v *View) sitesInUse() bool {
	return slices.ContainsFunc(v.app.doc.Readers(v.Own(SitesFile)), func(run project.Run) bool {
		user := v.At(run.Tool)
		return user != nil && (user.tool.Step != DesignStep || user.Survey().ID != v.Survey().ID)
	})
}

// Fix records that the survey's sites have left the page. Undo then goes no further back than them.
func (v *View) Fix() {
	d, survey := v.app.doc, v.Survey()
	sites, drawn := d.File(v.Own(SitesFile))
	if !drawn {
		return
	}
	fixed := func(history []project.Project) (kept []project.Project) {
		for _, p := range slices.Backward(history) {
			if then, _ := p.File(sites.Name); then.Checksum != sites.Checksum {
				break
			}
			then := p.Survey(survey.ID)
			then.Fixed = true
			kept = append(kept, p.WithSurvey(then))
		}
		slices.Reverse(kept)
		return kept
	}
	d.undo, d.redo, survey.Fixed = fixed(d.undo), fixed(d.redo), true
	v.app.become(d, d.WithSurvey(survey))
}

func (v *View) confirmRedraw() ui.Node {
	title, why := "These sites have been downloaded", "a crew that has them would go to the wrong ones"
	if v.sitesInUse() {
		title, why = "These sites have field results", "the results you attached would no longer belong to them"
	}
	var others ui.Node
	if v.tool.WhenFixed != nil {
		others = v.tool.WhenFixed(v)
	}
	return v.app.modal(title,
		h.P(g.Text("A new draw would give the same site IDs to other places, so "+why+". The design is therefore fixed.")),
		ui.Row(ui.Button("Keep these sites", v.CloseDialog, ui.Primary(), h.AutoFocus()), others))
}

// Extend draws more for a fixed design, from the frame and settings that it was drawn with. The earlier
// draw is kept as a part of the step, and its sites are the new one's starting point.
func (v *View) Extend(more job.Options) {
	v.app.dialog = nil
	v.work(func(ctx context.Context, state *running) error {
		d, survey := v.app.doc, v.Survey()
		before, _ := v.LastRun()
		sites, _ := d.File(before.Output)
		run := before
		before.Tool = project.PartID(v.step, "before-"+strconv.Itoa(len(v.Runs())))
		before.Output = d.FreeName(nameparts.Stem(sites.Name) + "-earlier.csv")
		sites.Name, sites.MadeBy = before.Output, before.Tool
		run.Options, run.Inputs = run.Options.With(more), maps.Clone(run.Inputs)
		maps.DeleteFunc(run.Options, func(_, value string) bool { return value == "" })
		run.Inputs["extend"] = sites
		done, err := v.compute(ctx, d, run, state)
		if err != nil {
			return err
		}
		survey.Fixed = true
		v.app.change(d, done.into(d).WithResult(before, sites).WithRun(done.run).WithSurvey(survey))
		v.app.announce(v.tool, done.result)
		return nil
	})
}
