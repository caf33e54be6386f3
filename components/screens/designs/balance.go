package designs

import (
	"math"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// guessDesign judges sites that were drawn here against the design that drew them.
func guessDesign(v *workbench.View) job.Options {
	drawn := v.Of(drawTool)
	if drawn == nil || drawn.Result() == nil || v.Input(job.MainInput) == nil || v.Input(job.MainInput).Name != v.Own(workbench.SitesFile) {
		return nil
	}
	guesses := job.Options{}
	for _, flag := range []string{"stratum", "aux", "caty", "units", "unit-size", "skip-missing"} {
		if value := drawn.RanOption(flag); value != "" && value != "continuous" {
			guesses[flag] = value
		}
	}
	return guesses
}

func balanceLayers(v *workbench.View) []maps.Layer {
	layers := []maps.Layer{workbench.Backdrop(v.RanWith("frame"))}
	cells := schema.Voronoi.Read(v.Result())
	if cells.Frame == nil {
		if sites := v.Input(job.MainInput); sites != nil {
			layers = append(layers, maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites})
		}
		return layers
	}
	// Strata may be mixed together, and then their cells overlap.
	places, strata := schema.BalancePlaces.Of(v.Result()), cells.Stratum.Categories()
	if at := slices.Index(strata.Levels, v.Picked("stratum", strataViews(v))); at >= 0 {
		cells = schema.Voronoi.View(cells.Take(strata.Groups()[at]))
		places = places.Take(strata.Groups()[at])
	}
	switch v.Picked("cells", cellViews()) {
	case "load":
		layers = append(layers, maps.Layer{Name: "Share (1 is fair)", Geometry: cells.Geometry, Colour: cells.Load,
			Breaks: []float64{0.5, 0.8, 1.25, 2}, Details: cells.Frame})
	case "outline":
		layers = append(layers, maps.Layer{Geometry: cells.Geometry, Style: maps.Boundary})
	}
	return append(layers, maps.Layer{Name: "Sites", Geometry: places.Geometry, Style: maps.Sites,
		Details: cells.Frame})
}

func strataViews(v *workbench.View) []ui.Option {
	strata := ui.Options(schema.Voronoi.Read(v.Result()).Stratum.Categories().Levels...)
	if len(strata) < 2 {
		return nil
	}
	return append([]ui.Option{{Label: "All together"}}, strata...)
}

func cellViews() []ui.Option {
	return []ui.Option{{Value: "outline", Label: "Outlines"}, {Value: "load", Label: "Coloured by share"}, {Value: "none", Label: "Hidden"}}
}

func balanceResults(v *workbench.View) ui.Node {
	context := schema.BalanceContext.Read(v.Result())
	chart := charts.Intervals{Title: "Unevenness", Axis: charts.Axis{Label: "ζ (0 is perfectly even)", Include: []float64{0}}, Bars: true}
	for k := range min(context.Len(), mostBoxes) {
		name := ""
		if context.Len() > 1 {
			name = context.Stratum.Text(k)
		}
		chart.Rows = append(chart.Rows, bar(name, "These sites", context.Zeta.Values[k]))
		if random := context.ZetaRandom.Values[k]; !math.IsNaN(random) {
			chart.Rows = append(chart.Rows, bar(name, "Random sample", random))
		}
	}
	loads := charts.Plot{Title: "Share of the frame nearest each site", X: charts.Axis{Label: "Share (1 is fair)", Include: []float64{0, 2}}, Y: charts.Axis{Label: "Sites"},
		Series: []charts.Series{charts.Histogram("", schema.Voronoi.Read(v.Result()).Load.Values)},
		Rules:  []charts.Rule{{At: 1, Vertical: true}}}
	strata := strataViews(v)
	return g.Group{ui.Row(v.Picker("cells", "Voronoi cells", cellViews()), v.Picker("stratum", "Map the stratum", strata)), ui.Columns(v.Chart(chart), v.Chart(loads))}
}

func studyResults(v *workbench.View) ui.Node {
	summary := schema.BalanceStudy.Read(v.Result())
	chart := charts.Intervals{Title: "Mean unevenness, with its 95% Monte Carlo interval", Axis: charts.Axis{Label: "ζ (0 is perfectly even)", Include: []float64{0}}, Bars: true}
	for k, zeta := range summary.Zeta.Values {
		if row, margin := bar(summary.N.Text(k)+" sites", draw.Label(summary.Design.Text(k)), zeta),
			1.96*summary.ZetaSE.Values[k]; !math.IsNaN(zeta) {
			row.Low, row.High = zeta-margin, zeta+margin
			chart.Rows = append(chart.Rows, row)
		}
	}
	return ui.Columns(v.Chart(chart))
}
