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

const limitTool = "limit"

// task is one of the things that people come to do.
type task struct {
	title, about string
	picture      picture
	// starts are the commands whose examples stand behind it, or the examples' own IDs.
	starts  []string
	actions ui.Node
}

func tasks(v *workbench.View) []task {
	open := func(label string) ui.Node { return ui.FileButton(label, v.LoadFrame) }
	return []task{{
		title: "Plan the sample size", about: "Find how many sites you need. No file is needed.",
		picture: sizePicture, starts: []string{"compare"}, actions: size.Invitation(v),
	}, {
		title: "Choose sites", about: "Spread sites over a frame: your list or map of lakes, streams or land.",
		picture: sitesPicture, starts: []string{"draw", "prepare"},
		actions: g.Group{open("Open a frame…"), v.Next("study-area", "Draw a study area")},
	}, {
		title: "Estimate and report", about: "Get condition, totals and change from a finished survey.",
		picture: estimatesPicture, starts: []string{"estimate", "change", "trend"}, actions: open("Open a survey…"),
	}, {
		title: "Compare with a limit", about: "Is it above a clean-up level, where, and where should more samples go?",
		picture: limitPicture, starts: []string{limitTool}, actions: g.If(v.Next(limitTool, "") != nil,
			ui.FileButton("Open lab results…", func(files []ui.File) {
				if v.LoadFrame(files); v.Project().Frame != "" {
					v.Of(limitTool).Show()
				}
			}, h.Data("upload", "laboratory"))),
	}, {
		title: "Map counts or rates", about: "Predict the units that were not measured, or map rates by district.",
		picture: ratesPicture, starts: []string{"krige", "smallarea"}, actions: open("Open the counts…"),
	}, {
		title: "Measure land cover", about: "Find a classified map’s accuracy, and the true area of each class.",
		picture: coverPicture, starts: []string{"zion"}, actions: v.Next("accuracy", "Assess a map"),
	}}
}

func welcome(v *workbench.View) ui.Node {
	all := tasks(v)
	shown := make([][]examples.Example, len(all))
	for _, example := range examples.All() {
		at := slices.IndexFunc(all, func(t task) bool { return slices.Contains(t.starts, example.ID) })
		if at < 0 {
			at = max(0, slices.IndexFunc(all, func(t task) bool { return slices.Contains(t.starts, example.Start) }))
		}
		shown[at] = append(shown[at], example)
	}
	var cards g.Group
	for at, t := range all {
		cards = append(cards, h.Section(t.picture.node(), h.H3(g.Text(t.title)), ui.Hint(t.about),
			h.Div(h.Class("stack"), t.actions), exampleList(v, shown[at])))
	}
	return h.Div(h.Class("stage"), h.Div(h.Class("welcome"),
		h.Div(h.H2(g.Text("Plan a spatial survey, and estimate from it")),
			h.P(g.Text("Your files never leave this computer."))),
		h.Div(h.Class("dropzone"),
			ui.Row(h.Strong(g.Text("Drop a list or map of places (a frame), a survey, a crew file or a project here")),
				ui.FileButton("Choose a file…", v.LoadFrame, h.Data("upload", "frame")), pasteBox(v)),
			ui.Hint("CSV, Excel, shapefile, GeoPackage, geodatabase, GeoJSON, KML, GPX, GeoTIFF or ASCII grid")),
		h.Div(h.Class("tasks"), cards)))
}

func pasteBox(v *workbench.View) ui.Node {
	const label = "Paste spreadsheet cells here"
	return h.Input(h.Type("text"), h.Placeholder(label), h.Aria("label", label), g.Attr("size", "24"),
		ui.On("paste", func(e ui.Event) { v.LoadFrame([]ui.File{ui.FileOf("pasted.tsv", []byte(e.Value))}) }))
}

func exampleList(v *workbench.View, shown []examples.Example) ui.Node {
	return ui.Fold("Try an example", g.Map(shown, func(e examples.Example) ui.Node {
		return ui.Button(e.Title, func() { v.OpenExample(e.ID) }, ui.Quiet(), h.Data("example", e.ID),
			h.Title(e.Description+" "+e.Credit+"."))
	}))
}
