package frames

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/screens/size"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/examples"
)

func welcome(v *workbench.View) ui.Node {
	return h.Div(h.Class("stage"), h.Div(h.Class("welcome"),
		h.Div(h.H2(g.Text("Plan a spatial survey, and estimate from it")),
			h.P(g.Text("Choose well-spread sites, bring back what you measured, and get estimates with honest intervals. Your files never leave this computer."))),
		h.Div(h.Class("dropzone"),
			h.Strong(g.Text("Drop a frame, a survey file, a crew file or a project here")),
			ui.Hint("A frame is the points, lines or polygons to choose sites from. CSV, Excel, shapefile, GeoPackage, geodatabase, GeoJSON, KML, GPX, GeoTIFF or ASCII grid."),
			ui.Row(ui.FileButton("Choose a file…", v.LoadFrame, h.Data("upload", "frame")),
				pasteBox(v), v.Next("study-area", "Draw a study area"), v.Next("accuracy", "Assess a land-cover map"))),
		size.Invitation(v),
		ui.Heading("Or start from an example frame"), cards(v, examples.Frame),
		ui.Heading("Or analyse a finished survey"), cards(v, examples.Survey)))
}

func pasteBox(v *workbench.View) ui.Node {
	return h.Input(h.Type("text"), h.Placeholder("Paste spreadsheet cells here"), h.Aria("label", "Paste spreadsheet cells here"), g.Attr("size", "24"),
		ui.On("paste", func(e ui.Event) { v.LoadFrame([]ui.File{ui.FileOf("pasted.tsv", []byte(e.Value))}) }))
}

func cards(v *workbench.View, kind examples.Kind) ui.Node {
	shown := slices.DeleteFunc(examples.All(), func(e examples.Example) bool { return e.Kind != kind })
	return h.Div(h.Class("cards"), g.Map(shown, func(e examples.Example) ui.Node {
		return h.Button(h.Type("button"), h.Data("example", e.ID), h.Title(e.Credit), ui.OnClick(func() { v.OpenExample(e.ID) }),
			h.Strong(g.Text(e.Title)), h.Span(h.Class("hint"), g.Text(e.Description)))
	}))
}
