package frames

import (
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

func addLayers(v *workbench.View, files []ui.File) { v.AddLayers(files, workbench.AskUser, nil) }

// layerList has the project's other layers, each with the steps that it is good for.
func layerList(v *workbench.View, recipe project.Frame) ui.Node {
	var entries g.Group
	for _, file := range v.Project().Layers() {
		if file.Name != recipe.Layer {
			entries = append(entries, layerEntry(v, v.File(file.Name)))
		}
	}
	return h.Section(h.Class("stack"), h.Data("key", "layers"), ui.Heading("Layers"),
		g.If(entries == nil, ui.Hint("Add boundaries, roads, land cover or tables, in any coordinate system. You can drop several at once.")),
		g.If(entries != nil, h.Ul(h.Class("recipe"), entries)),
		ui.Row(ui.FileButton("Add layers…", func(files []ui.File) { addLayers(v, files) }, h.Data("upload", "layers")),
			v.Next("study-area", "Draw a shape")))
}

func layerEntry(v *workbench.View, file *workbench.Opened) ui.Node {
	use := func(label, kindID string, atOnce bool) ui.Node {
		return ui.Button(label, func() {
			if step := addStep(v, kindID, job.Options{kindID: file.Name}); atOnce {
				step.Run()
			}
		}, h.Aria("label", label+" "+file.Name))
	}
	var about string
	var uses ui.Node
	switch data := file.Data; {
	case file.Fault != nil:
		about = "could not be read"
	case data == nil:
		about = "reading…"
	case data.Raster != nil:
		about, uses = "raster", g.Group{use("Keep inside", "inside", true), use("Leave out", "outside", true), use("Attach", "attach", true)}
	case data.Geometry == nil:
		about, uses = words.Count(data.Len(), "row"), use("Join", "join", true)
	case data.Geometry.Kind == frame.Polygons:
		about = words.Count(data.Len(), "polygon")
		uses = g.Group{use("Keep inside", "inside", true), use("Leave out", "outside", true), use("Attach", "attach", true)}
	default:
		about = words.Count(data.Len(), strings.TrimSuffix(data.Geometry.Kind.String(), "s"))
		uses = g.Group{use("Keep near", "inside", false), use("Keep away from", "outside", false)}
	}
	return h.Li(h.Data("key", file.Name), h.Data("layer", file.Name),
		h.Div(h.Class("row spread"), h.Strong(g.Text(file.Name)), ui.Hint(about)), h.Div(h.Class("row uses"), uses))
}
