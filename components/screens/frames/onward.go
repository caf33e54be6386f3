package frames

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/screens/accuracy"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/screens/size"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/areas"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
)

// reading is what a file seems to be for.
type reading struct {
	// weighted is a finished survey, and counted has cases out of a number at risk.
	weighted, counted bool
	// partlyMeasured is a variable known at a few of the units that the file lists, or "".
	partlyMeasured string
	// measured has numbers at points, and laboratory some that look like a laboratory's results.
	measured, laboratory bool
}

func readingOf(data *frame.Frame) reading {
	if data.Raster != nil {
		return reading{}
	}
	counts := areas.Suggest(data, "", "")
	r := reading{
		weighted: meaning.HasWeights(data),
		counted:  counts["cases"] != "" && counts["size"] != "",
	}
	if names := meaning.Results(data); len(names) > 0 && (data.Geometry == nil || data.Geometry.Kind == frame.Points) {
		r.measured = true
		r.laboratory = meaning.IsLaboratoryResult(data, data.Find(names[0]))
	}
	for _, c := range data.Columns {
		isMeasurement := c.IsNumeric() && !estimates.IsDesignColumn(c.Name)
		if !r.weighted && data.Geometry != nil && isMeasurement && meaning.ListsAllUnits(data, nil, []string{c.Name}) {
			r.partlyMeasured = c.Name
		}
	}
	return r
}

// onward leads from a file to the step that suits it, and offers the other steps beside that one.
func onward(v *workbench.View, file *workbench.Opened, r reading, pairs fieldwork.Pairs) ui.Node {
	lead := func(toolID, label string, settings job.Options) ui.Node {
		step := v.Of(toolID)
		return g.If(v.Next(toolID, label) != nil, ui.Button(label+" →", func() {
			for flag, value := range settings {
				if step.Option(flag) != value {
					step.SetOptions(settings)
					break
				}
			}
			step.Show()
		}, ui.Primary()))
	}
	offer := func(why string, buttons ...ui.Node) ui.Node {
		return h.Div(h.Class("stack"), h.Data("onward", ""), g.If(why != "", h.P(g.Text(why))), ui.Row(buttons...))
	}
	const estimating, mapping = "Estimate from this survey", "Map rates by area"
	draw := v.Next("draw", "Choose sites")
	build := v.Next(prepareTool, "Build the frame from layers")
	hasNumbers := slices.ContainsFunc(file.Data.Columns, (*frame.Column).IsNumeric)
	if build != nil && file.Name == v.Project().Frame && hasNumbers {
		build = g.Group{build, ui.Button("Cut strata from a column →", func() { addStep(v, optimalKind, nil) })}
	}
	planning := size.Start(v, "How many sites do I need?")
	const comparing = "Compare with a limit"
	compare := g.If(r.measured, v.Next(limitTool, comparing))
	joining := pairs.Offer(v, file, draw)
	counts, outlines := countsAndOutlines(v, file, r)
	switch data := file.Data; {
	case data.Raster != nil:
		return offer("", lead("draw", "Choose sites", nil), planning, build, accuracy.Start(v))
	case joining != nil:
		return joining
	case r.weighted:
		why := "It has weights, so it looks like a survey."
		if waiting := withoutStatus(data); waiting > 0 {
			why += " The status is empty in " + words.Int(waiting) + " of its " + words.Count(data.Len(), "row") +
				", so the fieldwork may not be finished."
		}
		return offer(why, lead("estimate", estimating, job.Options{job.MainInput: file.Name}), draw, compare)
	case counts != "" && outlines != "":
		return offer(v.FileLabel(counts)+" has counts, and "+v.FileLabel(outlines)+" is a map of areas.",
			lead("smallarea", mapping, job.Options{job.MainInput: counts, "frame": outlines}), draw, build)
	case r.counted && data.Geometry == nil:
		add := func(files []ui.File) { addLayers(v, files) }
		return offer("It has counts, but no map. To map the rates, add a map of the areas with the same codes or names.",
			ui.FileButton("Add the map of the areas…", add, h.Data("upload", "areas")),
			v.Next("rate", "Estimate the overall rate"))
	case r.laboratory:
		return offer("It looks like a laboratory’s results.",
			lead(limitTool, comparing, job.Options{job.MainInput: file.Name}),
			g.If(data.Geometry != nil, v.Next("krige", "Map the values")), draw, planning, build)
	case r.partlyMeasured != "":
		return offer("Only some rows have a value of "+r.partlyMeasured+". If the file lists every unit, "+
			"Quadrat can predict the others and the total.",
			lead("krige", "Predict the total", job.Options{job.MainInput: file.Name, "var": r.partlyMeasured}), draw,
			compare)
	case r.counted:
		return offer("It has counts for each area.",
			lead("smallarea", mapping, job.Options{job.MainInput: file.Name}), draw, build)
	case len(v.Project().Layers()) > 1 && len(v.Project().Runs) == 0:
		return offer("", lead(prepareTool, "Build the frame from layers", nil), draw)
	}
	return offer("", lead("draw", "Choose sites", nil), planning, build, v.Next("estimate", estimating), compare)
}

// withoutStatus counts the empty cells of the column of statuses, if there is one.
func withoutStatus(data *frame.Frame) (rows int) {
	status := data.Find("status")
	for i := 0; status != nil && i < status.Len(); i++ {
		if status.IsMissing(i) {
			rows++
		}
	}
	return rows
}

// countsAndOutlines names a table of counts and a map of polygons, if the file is one and the project has the other.
func countsAndOutlines(v *workbench.View, file *workbench.Opened, r reading) (counts, outlines string) {
	isMap := func(data *frame.Frame) bool {
		return data.Raster == nil && data.Geometry != nil && data.Geometry.Kind == frame.Polygons
	}
	for _, layer := range v.Project().Layers() {
		switch other := v.File(layer.Name).Data; {
		case other == nil:
		case r.counted && file.Data.Geometry == nil && isMap(other):
			return file.Name, layer.Name
		case isMap(file.Data) && other.Geometry == nil && readingOf(other).counted:
			return layer.Name, file.Name
		}
	}
	return "", ""
}
