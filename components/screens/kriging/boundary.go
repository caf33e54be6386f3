package kriging

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/screens/studyarea"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
)

const aroundFlag = "around-sites"

func isOwnFrame(v *workbench.View) bool {
	return v.Option(frameFlag) == "" || v.Option(frameFlag) == v.Option(job.MainInput)
}

// lacksBoundary reports whether there are only measured points, and so nothing to predict.
func lacksBoundary(v *workbench.View) bool {
	sites := v.Input(job.MainInput)
	if !isOwnFrame(v) || sites == nil || sites.Geometry == nil || sites.Geometry.Kind != frame.Points {
		return false
	}
	name := v.Option("var")
	return sites.Find(name) == nil || !meaning.ListsAllUnits(sites, nil, []string{name})
}

// withBoundaryOffer stands above the form.
func withBoundaryOffer(v *workbench.View, form ui.Node) ui.Node {
	if !lacksBoundary(v) {
		return form
	}
	draw := studyarea.DrawFor(v, "Draw the boundary")
	if v.Option(aroundFlag) == "true" {
		hint := ui.Hint("The map fills a boundary round the sites. You can draw a closer one.")
		return g.Group{hint, ui.Row(draw), form}
	}
	around := ui.Button("Use a boundary round the sites", func() { v.Answer(job.Options{aroundFlag: "true"}) },
		ui.Primary())
	return g.Group{h.Div(h.Class("stack"), h.Data("boundary", ""),
		h.P(g.Text("A map needs a boundary. If you have one in a file, choose it as the frame below.")),
		ui.Row(around, draw)), form}
}
