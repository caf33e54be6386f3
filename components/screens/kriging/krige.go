package kriging

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
)

// mostGroups is the longest forest plot of regions or strata. The table has them all.
const mostGroups = 40

// mostDots is the most sites that are marked on the map of standard errors. More would hide it.
const mostDots = 2000

func predictionLayers(v *workbench.View) []maps.Layer {
	if v.ResultTable("sites") != nil {
		// The sites are filled by what was measured, on the map's own scale, so that they hide nothing.
		layers, name := unitLayers(v, "Estimate", "Predicted "+v.RanOption("var")), "Measured "+v.RanOption("var")
		if v.RanOption(detectionFlag) != "" {
			name += " ÷ detection"
		}
		if measured := v.ResultTable("measured"); measured != nil {
			layers[1].Name, layers[1].Colour = name, measured.Columns[0]
			layers[0].Breaks = maps.Breaks(layers[0].Colour.Values, layers[1].Colour.Values)
			layers[1].Breaks = layers[0].Breaks
		}
		return layers
	}
	if v.Option(frameFlag) == v.Option(job.MainInput) {
		return []maps.Layer{inputLayer(v)}
	}
	return []maps.Layer{workbench.Backdrop(v.Input(frameFlag)), inputLayer(v)}
}

// unitLayers colours the units or the grid by a column of predictions, under the sampled sites.
func unitLayers(v *workbench.View, column, name string) []maps.Layer {
	units, sampled := v.ResultTable("sites"), v.ResultTable("validation")
	surface := maps.Layer{Name: name, Geometry: units.Geometry, Colour: units.Find(column), Details: units}
	if cell := v.ResultTable("cell"); cell != nil {
		surface.Spacing = cell.Columns[0].Values[0]
	}
	return []maps.Layer{surface, {Name: "Sampled", Geometry: sampled.Geometry, Style: maps.Sites, Details: sampled}}
}

func krigingResults(v *workbench.View) ui.Node {
	name := v.RanOption("var")
	parts := g.Group{ui.Columns(
		groupChart(v, "regions", "Region"), groupChart(v, "strata", "Stratum"),
		v.Chart(variogramChart(v.ResultTable("chart"), "Variogram of the residuals")),
		v.Chart(validationChart(v.ResultTable("validation"), name)))}
	if v.ResultTable("sites") != nil {
		parts = append(parts, v.Map("errors", "Standard errors of the predictions", func() []maps.Layer {
			layers := unitLayers(v, "StdError", "Standard error")
			if layers[1].Geometry.Len() > mostDots {
				return layers[:1]
			}
			return layers
		}))
	}
	return parts
}

// groupChart is a forest plot of the totals in a table of regions or strata, if there is one.
func groupChart(v *workbench.View, tableName, key string) ui.Node {
	table := v.ResultTable(tableName)
	if table == nil || table.Len() == 0 {
		return nil
	}
	chart := charts.Intervals{Title: "Totals by " + strings.ToLower(key), Axis: charts.Axis{Label: "Total " + v.RanOption("var"), Include: []float64{0}}}
	interval := workbench.IntervalsOf(table, "Estimate", "")
	for i := range table.Len() {
		if table.Find("Statistic").Text(i) == "Total" {
			row := interval(i)
			row.Label = table.Find(key).Text(i)
			chart.Rows = append(chart.Rows, row)
		}
	}
	if len(chart.Rows) > mostGroups {
		return nil
	}
	return v.Chart(chart)
}

func validationChart(validation *frame.Frame, name string) charts.Plot {
	plot := charts.Plot{Title: "Each site predicted from the others", X: charts.Axis{Label: "Predicted " + name}, Y: charts.Axis{Label: "Observed"}}
	if validation.Len() == 0 {
		return plot
	}
	observed := validation.Find("Observed").Values
	ends := []float64{slices.Min(observed), slices.Max(observed)}
	plot.Series = []charts.Series{
		{Name: "Sites", Mark: charts.Dots, X: validation.Find("Estimate").Values, Y: observed},
		{Name: "Perfect prediction", Mark: charts.Line, X: ends, Y: ends, Dashed: true},
	}
	return plot
}
