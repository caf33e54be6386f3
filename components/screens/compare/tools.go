// Package compare has the Compare step: rehearsals on the user's frame, and the Dumelle study.
package compare

import (
	g "maragu.dev/gomponents"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: "compare", Step: workbench.CompareStep, Title: "Rehearse a survey", Command: "compare", Action: "Compare",
		Purpose: "Try designs, estimators and sample sizes on your own frame before going into the field.",
		Guess:   guessChance, Layers: populationLayers, Results: rehearsalResults,
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"var": valuesControl, "class": classControl},
	}, {
		ID: "dumelle", Step: workbench.CompareStep, Title: "Design-or-model study", Command: "compare", Study: "dumelle", Action: "Run the study",
		Purpose: "The 36 scenarios of Dumelle et al. (2022): random and GRTS samples, with weighted means and kriging.",
		Results: studyResults,
	}}
}

// guessChance rehearses one per stratum as the Design step would draw it.
func guessChance(v *workbench.View) job.Options {
	if shapes := v.Input(job.MainInput).Geometry; shapes != nil && shapes.Kind == frame.Points {
		return job.Options{"point-chance": "equal"}
	}
	return nil
}

// populationLayers colours the frame by its true values, or shows the first simulated population.
func populationLayers(v *workbench.View) []maps.Layer {
	data, name := v.RanWith(job.MainInput), v.RanOption("var")
	if data == nil {
		return nil
	}
	if column := data.Find(name); name != "" && column != nil {
		return []maps.Layer{{Name: column.Name, Geometry: data.Geometry, Colour: column, Details: data}}
	}
	population := v.ResultTable("population")
	if population == nil {
		return []maps.Layer{{Geometry: data.Geometry, Details: data}}
	}
	values := maps.Layer{Name: "One simulated population", Geometry: population.Geometry, Colour: population.Columns[0], Details: population}
	if data.Geometry.Kind == frame.Points {
		return []maps.Layer{values}
	}
	return []maps.Layer{{Geometry: data.Geometry, Style: maps.Backdrop}, values}
}

// mostSeries is how many lines a chart can tell apart.
const mostSeries = 8

func rehearsalResults(v *workbench.View) ui.Node {
	summary, advice := v.ResultTable("summary"), v.ResultTable("advice")
	var picker ui.Node
	if estimators := summary.Find("estimator").Levels; len(estimators) > 1 && len(estimators)*len(summary.Find("design").Levels) > mostSeries {
		options := v.OptionsOf(summary.Find("estimator"))
		picker, summary = v.Picker("estimator", "Estimator shown", options), where(summary, "estimator", v.Picked("estimator", options))
	}
	var panels []ui.Node
	for _, f := range figures(v, advice) {
		panels = append(panels, v.Chart(f.chart(v, f.title, summary)))
	}
	return g.Group{handOver(v, advice), picker, ui.Columns(panels...), ui.Hint(errorBars)}
}

// studyResults shows one figure in a panel for each response and share of spatial variance, as the
// paper does, all on one scale.
func studyResults(v *workbench.View) ui.Node {
	summary, all := v.ResultTable("summary"), figures(v, nil)
	var titles []string
	for _, f := range all {
		titles = append(titles, f.title)
	}
	layouts, shown := v.OptionsOf(summary.Find("layout")), all[0]
	for _, f := range all {
		if f.title == v.Local("figure") {
			shown = f
		}
	}
	summary = where(summary, "layout", v.Picked("layout", layouts))
	shown.reach(summary)
	var panels []ui.Node
	for _, dependence := range summary.Find("dependence").Categories().Levels {
		for _, response := range summary.Find("response").Levels {
			scenario := where(where(summary, "dependence", dependence), "response", response)
			share := words.Number(100 * scenario.Find("dependence").Values[0])
			panels = append(panels, v.Chart(shown.chart(v, ui.Capitalised(response)+", "+share+"% spatial variance", scenario)))
		}
	}
	return g.Group{
		ui.Row(v.Picker("figure", "Show", ui.Options(titles...)), v.Picker("layout", "Layout", layouts)),
		ui.Columns(panels...), ui.Hint(errorBars),
	}
}

// where keeps the rows in which a column has the given text.
func where(table *frame.Frame, column, text string) *frame.Frame {
	var rows []int
	for i := range table.Len() {
		if table.Find(column).Text(i) == text {
			rows = append(rows, i)
		}
	}
	return table.Take(rows)
}
