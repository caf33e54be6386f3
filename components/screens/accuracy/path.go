package accuracy

import (
	"cmp"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// legend is the classes of a raster's first band.
type legend struct {
	// column is the one that holds the names at a site.
	column       string
	names        []string
	cells, areas []float64
}

// classesOf is nil unless the survey's frame is a raster of classes.
func classesOf(v *workbench.View) *legend {
	file := v.File(workbench.TheFrame)
	if file == nil || file.Data == nil || file.Data.Raster == nil || schema.FileClasses.Of(file.About) == nil {
		return nil
	}
	table := schema.FileClasses.Read(file.About)
	band := table.Column.Text(0)
	l, named := &legend{column: band}, band+"_class"
	if band == "value" {
		named = "class"
	}
	if slices.Contains(schema.FileColumns.Read(file.About).Column.Levels, named) {
		l.column = named
	}
	for i := 0; i < table.Len() && table.Column.Text(i) == band; i++ {
		l.names = append(l.names, cmp.Or(table.Class.Text(i), table.Value.Text(i)))
		l.cells, l.areas = append(l.cells, table.Cells.Values[i]), append(l.areas, table.Size.Values[i])
	}
	return l
}

// The first design gives each class leastInClass sites, and the large ones about spareSites more.
const leastInClass, spareSites = 50, 300

// GuessFloor suggests the fewest sites in a class, for a draw by a map's classes. Below the first design's total it
// shrinks in proportion, so the large classes keep their part.
func GuessFloor(draw *workbench.View) job.Options {
	classes := classesOf(draw)
	n, err := strconv.Atoi(draw.Option("n"))
	if err != nil || classes == nil || draw.Option("stratum") != classes.column {
		return nil
	}
	// Sites that were drawn without a floor still match their form.
	if last, _ := draw.LastRun(); last.Options["stratum"] == classes.column && last.Options["min-n"] == "" &&
		draw.RanOption("n") == draw.Option("n") && draw.RanOption("allocation") == draw.Option("allocation") {
		return nil
	}
	count := len(classes.names)
	least := min(leastInClass, n*leastInClass/(leastInClass*count+spareSites))
	return job.Options{"min-n": strconv.Itoa(max(least, min(2, n/count), 1))}
}

const drawLabel = "Choose sites by class →"

// Start is the button that sets the Design step to sample a classified raster class by class.
func Start(v *workbench.View) ui.Node { return start(v, "Assess this map’s accuracy →") }

func start(v *workbench.View, label string) ui.Node {
	classes := classesOf(v)
	if classes == nil || v.Next("draw", "") == nil || v.Next(accuracyTool, "") == nil {
		return nil
	}
	return ui.Button(label, func() {
		draw := v.Of("draw")
		var cells float64
		for _, count := range classes.cells {
			cells += count
		}
		if !draw.Fixed() {
			settings := job.Options{"stratum": classes.column, "allocation": "proportional",
				"n": frame.FormatNumber(min(cells, float64(leastInClass*len(classes.names)+spareSites)))}
			if v.File(workbench.TheFrame).Data.Geometry.CRS != "" {
				settings["wgt-units"] = "ha"
			}
			draw.SetOptions(settings)
		}
		draw.Show()
	})
}

// Onward leads from the sites of a classified raster to their labels.
func Onward(v *workbench.View) ui.Node {
	if classesOf(v) == nil {
		return nil
	}
	return v.Next(labelsTool, "Label the sites")
}

// awaitsLabels reports whether there is nothing to assess yet: no file, or only the map.
func awaitsLabels(v *workbench.View) bool {
	data := v.Input(job.MainInput)
	return data != nil && data.Raster != nil
}

// withPath sets out the way from a raster to labelled sites, for a user who has none yet.
func withPath(v *workbench.View, form ui.Node) ui.Node {
	classes, sites := classesOf(v), v.Sites()
	if v.Option(job.MainInput) != "" && !awaitsLabels(v) {
		return g.Group{form, Onward(v)}
	}
	step := func(text string, action ui.Node) ui.Node { return h.Li(h.P(g.Text(text)), ui.Row(action)) }
	first := step("Load the map, a raster of classes.", ui.FileButton("Choose a raster…", v.LoadFrame, h.Data("upload", "map")))
	if classes != nil {
		first = step("The map has "+words.Count(len(classes.names), "class", "classes")+".", nil)
	}
	return g.Group{h.Ol(h.Class("stack"), first,
		step("Draw sites in every class, with enough in the rare ones.", g.If(sites == nil, start(v, drawLabel))),
		step("Label each site with what is really there.", g.If(sites != nil, Onward(v))),
		step("Get the error matrix, the areas and the accuracy.", nil)),
		g.If(!awaitsLabels(v), g.Group{ui.Hint("Or start from sites that are already labelled."), form})}
}
