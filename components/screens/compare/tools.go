// Package compare has the Plan step's comparisons of designs: rehearsals on the user's frame, and the Dumelle study.
package compare

import (
	g "maragu.dev/gomponents"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: "compare", Step: workbench.CompareStep, Title: "Compare designs", Command: "compare", Action: "Compare",
		Purpose: "See which design is the most precise on your own frame, before going into the field.",
		Guess:   guessChance, Fields: foldEstimators, Layers: populationLayers, Results: rehearsalResults,
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"var": valuesControl, "class": classControl},
	}, {
		ID: "dumelle", Step: workbench.CompareStep, Title: "Design-or-model study", Command: "compare", Study: "dumelle", Action: "Run the study",
		Purpose: "The 36 scenarios of Dumelle et al. (2022): random and GRTS samples, with weighted means and kriging.",
		Results: studyResults,
	}}
}

func foldEstimators(_ *workbench.View, fields []job.Field) []job.Field {
	for k, field := range fields {
		if field.Flag == "estimators" || field.Flag == "covariates" || field.Flag == "interval" {
			fields[k].Group = "Estimators"
		}
	}
	return fields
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
	population := schema.Population.Of(v.Result())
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
	summary := schema.Rehearsal.Read(v.Result())
	advice := schema.RehearsalAdvice.Read(v.Result())
	var picker ui.Node
	if estimators := summary.Estimator.Levels; len(estimators) > 1 &&
		len(estimators)*len(summary.Design.Levels) > mostSeries {
		options := v.OptionsOf(summary.Estimator)
		picker = v.Picker("estimator", "Estimator shown", options)
		summary = schema.Rehearsal.Where(summary.Frame, summary.Estimator, v.Picked("estimator", options))
	}
	var panels []ui.Node
	for _, f := range figures(v, advice) {
		panels = append(panels, v.Chart(f.chart(v, f.title, summary)))
	}
	return g.Group{handOver(v, summary, advice), picker, ui.Columns(panels...), ui.Hint(errorBars)}
}

// studyResults shows one figure in a panel for each response and share of spatial variance, as the
// paper does, all on one scale.
func studyResults(v *workbench.View) ui.Node {
	summary := schema.Dumelle.Read(v.Result())
	all := figures(v, schema.Advice{})
	var titles []string
	for _, f := range all {
		titles = append(titles, f.title)
	}
	layouts, shown := v.OptionsOf(summary.Layout), all[0]
	for _, f := range all {
		if f.title == v.Local("figure") {
			shown = f
		}
	}
	summary = schema.Dumelle.Where(summary.Frame, summary.Layout, v.Picked("layout", layouts))
	shown.reach(summary.Trials)
	var panels []ui.Node
	for _, dependence := range summary.Dependence.Categories().Levels {
		alike := schema.Dumelle.Where(summary.Frame, summary.Dependence, dependence)
		for _, response := range summary.Response.Levels {
			scenario := schema.Dumelle.Where(alike.Frame, alike.Response, response)
			share := words.Number(100 * scenario.Dependence.Values[0])
			panels = append(panels, v.Chart(shown.chart(v, ui.Capitalised(response)+", "+share+"% spatial variance",
				scenario.Trials)))
		}
	}
	return g.Group{
		ui.Row(v.Picker("figure", "Show", ui.Options(titles...)), v.Picker("layout", "Layout", layouts)),
		ui.Columns(panels...), ui.Hint(errorBars),
	}
}
