package workbench

import (
	"cmp"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/job"
)

func (r resultPane) invitation() ui.Node {
	text := "Check the settings, then press “" + cmp.Or(r.tool.Action, "Run") + "”. The results will appear here."
	var start ui.Node
	if field := r.field(job.MainInput); field.Required && r.Option(job.MainInput) == "" {
		text = "This step needs a file. Add one under “" + field.Label + "”, or begin with a frame or an example."
		start = r.Next(r.app.tools[0].ID, "Go to the start")
	}
	return h.Div(h.Class("invitation"), h.H2(g.Text(r.tool.Title)), h.P(g.Text(text)), start)
}

// staleness keeps an old result from being taken for the answer to what the form now says.
func (r resultPane) staleness() ui.Node {
	run, ran := r.LastRun()
	switch again := " Press “" + cmp.Or(r.tool.Action, "Run") + "” to bring it up to date."; {
	case r.screen.running != nil && r.screen.running.partial != nil:
		return ui.Notice("These are the results so far. They fill in as the work goes on.")
	case !ran || r.screen.running != nil:
		return nil
	case r.Behind() != "":
		return h.Div(h.Data("behind", ""),
			ui.Warning("This result is out of date: "+r.Behind()+" has changed.", r.app.refresher.catchUpButton()))
	case r.screen.fault != nil:
		return ui.Warning("The last run failed. This is the result from before it.")
	case r.settingsChanged(run) && (!run.Draws() || !r.Fixed()):
		return ui.Notice("This result is from earlier settings." + again)
	case r.KeptSites() != "":
		return ui.Notice(r.KeptSites())
	}
	return nil
}
