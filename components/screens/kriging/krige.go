package kriging

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// mostGroups is the longest forest plot of regions or strata. The table has them all.
const mostGroups = 40

// mostDots is the most sites that are marked on the map of standard errors. More would hide it.
const mostDots = 2000

// predictionLayers lead with the chance of exceeding, if there is a limit.
func predictionLayers(v *workbench.View) []maps.Layer {
	if layers := chanceLayers(v); layers != nil {
		return layers
	}
	if schema.Predictions.Of(v.Result()) != nil {
		return estimateLayers(v)
	}
	if v.Option(frameFlag) == v.Option(job.MainInput) {
		return []maps.Layer{inputLayer(v)}
	}
	return []maps.Layer{workbench.Backdrop(v.Input(frameFlag)), inputLayer(v)}
}

// estimateLayers fill the sites by what was measured, on the map's own scale, so that they hide nothing.
func estimateLayers(v *workbench.View) []maps.Layer {
	predicted := v.Say("Predicted %s", say.Column(v.RanOption("var")))
	layers := unitLayers(v, schema.Predictions.Read(v.Result()).Estimate, predicted)
	name := "Measured " + v.RanOption("var")
	if v.RanOption(detectionFlag) != "" {
		name += " ÷ detection"
	}
	if measured := schema.Measured.Of(v.Result()); measured != nil {
		layers[1].Name = name
		layers[1].Colour = measured.Columns[0]
		layers[0].Breaks = maps.Breaks(layers[0].Colour.Values, layers[1].Colour.Values)
		layers[1].Breaks = layers[0].Breaks
	}
	return layers
}

// unitLayers colours the units or the grid by a column of predictions, under the sampled sites.
func unitLayers(v *workbench.View, column *frame.Column, name string) []maps.Layer {
	units, sampled := schema.Predictions.Of(v.Result()), schema.Validation.Of(v.Result())
	surface := maps.Layer{Name: name, Geometry: units.Geometry, Colour: column, Details: units}
	if cell := schema.KrigedCell.Of(v.Result()); cell != nil {
		surface.Spacing = cell.Columns[0].Values[0]
	}
	if v.RanOption(logFlag) == "true" {
		// A click should show the value, not its logarithm.
		sampled = schema.Measured.Of(v.Result())
	}
	return []maps.Layer{surface, {Name: "Sampled", Geometry: sampled.Geometry, Style: maps.Sites, Details: sampled}}
}

func krigingResults(v *workbench.View) ui.Node {
	name := say.Column(v.RanOption("var"))
	predicted := v.Say("Predicted %s", name)
	check := validationChart(schema.Validation.Of(v.Result()), predicted)
	if v.RanOption(logFlag) == "true" {
		check.X.Label += " (natural logarithm)"
		check.Y.Label += " (natural logarithm)"
	}
	regions := schema.KrigedRegions.Read(v.Result())
	strata := schema.KrigedStrata.Read(v.Result())
	groups := g.Group{shareChart(v), groupChart(v, "by", regions.Frame, regions.Region, regions.Statistic),
		groupChart(v, "stratum", strata.Frame, strata.Stratum, strata.Statistic)}
	// A check of the model leads no report.
	checks := g.Group{
		paper.Leading(0, v.Chart(variogramChart(schema.VariogramChart.Of(v.Result()), "Variogram of the residuals"))),
		paper.Leading(0, v.Chart(check))}
	units := schema.Predictions.Read(v.Result())
	if bounds := boundMaps(v); bounds != nil {
		var estimates ui.Node
		if schema.KrigedThreshold.Of(v.Result()) != nil {
			estimates = v.Map("estimates", predicted, func() []maps.Layer { return estimateLayers(v) })
		}
		return g.Group{whichToQuote(v), ui.Columns(groups...), estimates, bounds, ui.Columns(checks...)}
	}
	parts := g.Group{ui.Columns(append(groups, checks...)...)}
	if units.Frame != nil {
		parts = append(parts, v.Map("errors", "Standard errors of the predictions", func() []maps.Layer {
			layers := unitLayers(v, units.StdError, "Standard error")
			if layers[1].Geometry.Len() > mostDots {
				return layers[:1]
			}
			return layers
		}))
	}
	return parts
}

// groupChart is a forest plot of a table of regions or strata, if there is one. It has totals only where the
// findings give one.
func groupChart(v *workbench.View, flag string, table *frame.Frame, key, statistic *frame.Column) ui.Node {
	if table == nil || table.Len() == 0 {
		return nil
	}
	shown := "Mean"
	if givesTotal(v) {
		shown = "Total"
	}
	axis := charts.Axis{Label: shown, Include: []float64{0}}
	if name := v.Say("%s", say.Column(v.RanOption("var"))); !strings.EqualFold(name, shown) {
		axis.Label += " " + name
	}
	chart := charts.Intervals{Title: shown + "s by " + strings.ToLower(key.Name), Axis: axis}
	return forestPlot(v, chart, flag, table, key, statistic, shown)
}

// forestPlot adds a table's rows of one statistic to a chart.
func forestPlot(v *workbench.View, chart charts.Intervals, flag string, table *frame.Frame, key, statistic *frame.Column,
	shown string) ui.Node {
	interval := workbench.IntervalsOf(table, "Estimate", "")
	for i := range table.Len() {
		if statistic.Text(i) == shown {
			row := interval(i)
			row.Label = key.Text(i)
			row.Class = charts.Class{Column: v.RanOption(flag), Name: row.Label}
			chart.Rows = append(chart.Rows, row)
		}
	}
	if len(chart.Rows) > mostGroups {
		return nil
	}
	return v.Chart(chart)
}

func validationChart(table *frame.Frame, predicted string) charts.Plot {
	validation := schema.Validation.View(table)
	plot := charts.Plot{Title: "Each site predicted from the others", X: charts.Axis{Label: predicted},
		Y: charts.Axis{Label: "Observed"}}
	if validation.Len() == 0 {
		return plot
	}
	observed := validation.Observed.Values
	ends := []float64{slices.Min(observed), slices.Max(observed)}
	plot.Series = []charts.Series{
		{Name: "Sites", Mark: charts.Dots, X: validation.Estimate.Values, Y: observed},
		{Name: "Perfect prediction", Mark: charts.Line, X: ends, Y: ends, Dashed: true},
	}
	return plot
}
