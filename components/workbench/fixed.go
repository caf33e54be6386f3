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
func (s *projectStep) Fixed() bool {
	_, drawn := s.app.doc.File(s.Own(SitesFile))
	return drawn && (s.Survey().Fixed || s.sitesInUse())
}

// sitesInUse reports whether fieldwork, estimates or a later survey read the survey's sites.
func (s *projectStep) sitesInUse() bool {
	return slices.ContainsFunc(s.app.doc.Readers(s.Own(SitesFile)), func(run project.Run) bool {
		user := s.At(run.Tool)
		return user != nil && (user.tool.Step != DesignStep || user.Survey().ID != s.Survey().ID)
	})
}

// Fix records that the survey's sites have left the page. Undo then goes no further back than them.
func (s *projectStep) Fix() {
	if sites, drawn := s.app.doc.File(s.Own(SitesFile)); drawn {
		s.app.doc.FixSites(s.Survey().ID, sites)
	}
}

func (r *runner) confirmRedraw() ui.Node {
	title, why := "These sites have been downloaded", "a crew that has them would go to the wrong ones"
	if r.sitesInUse() {
		title, why = "These sites have field results", "the results you attached would no longer belong to them"
	}
	var others ui.Node
	if offer := r.tool.hooks().InsteadOfRedraw; offer != nil {
		others = offer(r.view)
	}
	return r.app.modal(title,
		h.P(g.Text("A new draw would give the same site IDs to other places, so "+why+". The design is therefore fixed.")),
		ui.Row(ui.Button("Keep these sites", r.view.CloseDialog, ui.Primary(), h.AutoFocus()), others))
}

// Extend draws more for a fixed design, from the frame and settings that it was drawn with. The earlier
// draw is kept as a part of the step, and its sites are the new one's starting point.
func (r *runner) Extend(more job.Options) {
	r.app.dialog = nil
	r.work(func(ctx context.Context, state *running) error {
		d, survey := r.app.doc, r.Survey()
		before, _ := r.LastRun()
		sites, _ := d.File(before.Output)
		run := before
		before.Tool = project.PartID(r.step, "before-"+strconv.Itoa(len(r.Runs())))
		before.Output = d.FreeName(nameparts.Stem(sites.Name) + "-earlier.csv")
		sites.Name, sites.MadeBy = before.Output, before.Tool
		run.Options, run.Inputs = run.Options.With(more), maps.Clone(run.Inputs)
		maps.DeleteFunc(run.Options, func(_, value string) bool { return value == "" })
		run.Inputs["extend"] = sites
		done, err := r.compute(ctx, d, run, state)
		if err != nil {
			return err
		}
		survey.Fixed = true
		d.Change(d.WithOutcome(done).WithResult(before, sites).WithRun(done.Run).WithSurvey(survey))
		r.announce(done.Result)
		return nil
	})
}
