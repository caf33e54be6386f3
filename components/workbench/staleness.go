package workbench

import (
	"cmp"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/job"
)

func (v *View) invitation() ui.Node {
	text := "Check the settings, then press “" + cmp.Or(v.tool.Action, "Run") + "”. The results will appear here."
	var start ui.Node
	if field := v.field(job.MainInput); field.Required && v.Option(job.MainInput) == "" {
		text = "This step needs a file. Add one under “" + field.Label + "”, or begin with a frame or an example."
		start = v.Next(v.app.tools[0].ID, "Go to the start")
	}
	return h.Div(h.Class("invitation"), h.H2(g.Text(v.tool.Title)), h.P(g.Text(text)), start)
}

// staleness keeps an old result from being taken for the answer to what the form now says.
func (v *View) staleness() ui.Node {
	run, ran := v.LastRun()
	switch again := " Press “" + cmp.Or(v.tool.Action, "Run") + "” to bring it up to date."; {
	case v.screen.running != nil && v.screen.running.partial != nil:
		return ui.Notice("These are the results so far. They fill in as the work goes on.")
	case !ran || v.screen.running != nil:
		return nil
	case v.Behind() != "":
		return h.Div(h.Data("behind", ""),
			ui.Warning("This result is out of date: "+v.Behind()+" has changed.", v.app.refresher.catchUpButton()))
	case v.screen.fault != nil:
		return ui.Warning("The last run failed. This is the result from before it.")
	case v.settingsChanged(run) && (!run.Draws() || !v.Fixed()):
		return ui.Notice("This result is from earlier settings." + again)
	case v.KeptSites() != "":
		return ui.Notice(v.KeptSites())
	}
	return nil
}
