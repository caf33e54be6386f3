// Package varstudy has the screens that anticipate a design's variance and that run the experiments
// of Benedetti, Espa and Taufer.
package varstudy

import (
	"math"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: "anticipate", Step: workbench.CompareStep, Command: "anticipate",
		Title: "Anticipate precision", Action: "Anticipate",
		Purpose: "The margin of error that each design should give, from pilot values or a variogram.",
		Guess:   guessPilot, Layers: pilotLayers, Results: anticipatedResults,
	}, {
		ID: "benedetti", Step: workbench.CompareStep, Command: "compare", Study: "benedetti",
		Title: "Variance study", Action: "Run the study",
		Purpose: "The experiments of Benedetti, Espa and Taufer (2017): how near each variance estimator comes to the exact variance of one-per-stratum and systematic samples.",
		Layers:  populationLayers, Results: studyResults,
	}}
}

// guessPilot takes the variable that designs are compared on by simulation.
func guessPilot(v *workbench.View) job.Options {
	if example, found := v.Example(); found {
		return job.Options{"var": example.Settings["compare"]["var"]}
	}
	return nil
}

func pilotLayers(v *workbench.View) []maps.Layer {
	data := v.Input(job.MainInput)
	if data == nil {
		return nil
	}
	return []maps.Layer{{Name: v.Option("var"), Geometry: data.Geometry, Colour: data.Find(v.Option("var")), Details: data}}
}

func anticipatedResults(v *workbench.View) ui.Node {
	summary := schema.Anticipated.Read(v.Result())
	plot := charts.Plot{Title: "Anticipated margin of error", X: charts.Axis{Label: "Number of sites"}, Y: charts.Axis{Label: "Margin of error of the mean", Include: []float64{0}}}
	designs, sizes := summary.Design, summary.N
	for k, rows := range designs.Groups() {
		slices.SortFunc(rows, func(a, b int) int { return int(sizes.Values[a] - sizes.Values[b]) })
		plot.Series = append(plot.Series, charts.Series{
			Name: draw.Label(designs.Levels[k]), Mark: charts.LineAndDots, X: sizes.Take(rows).Values,
			Y: summary.MarginMean.Take(rows).Values,
		})
	}
	return ui.Columns(v.Chart(plot))
}

// populations lists those of the result, with their names in words.
func populations(v *workbench.View) (options []ui.Option) {
	for _, option := range []ui.Option{
		{Value: "MH", Label: "Mercer and Hall’s wheat"}, {Value: "QT", Label: "Quadratic trend"},
		{Value: "GRF1", Label: "Exponential field"}, {Value: "GRF2", Label: "Gaussian field"},
	} {
		if v.ResultTable(option.Value) != nil {
			options = append(options, option)
		}
	}
	return options
}

func populationLayers(v *workbench.View) []maps.Layer {
	raster := v.ResultTable(v.Picked("population", populations(v)))
	if raster == nil {
		return nil
	}
	return []maps.Layer{{Name: v.InWords("population", raster.Name), Geometry: raster.Geometry, Colour: raster.Columns[0], Spacing: 1}}
}

func studyResults(v *workbench.View) ui.Node {
	summary := schema.Benedetti.Read(v.Result())
	options := populations(v)
	if summary.Len() == 0 {
		return nil
	}
	picked := v.Picked("population", options)
	return g.Group{v.Picker("population", "Population", options), g.Map(options, func(population ui.Option) ui.Node {
		if population.Value != picked && !v.OnPaper() {
			return nil
		}
		return ui.Columns(
			v.Chart(scores(v, population, summary.RelativeBias, "Relative bias")),
			v.Chart(scores(v, population, summary.RelativeRMSE, "Relative RMSE")))
	})}
}

func scores(v *workbench.View, population ui.Option, column *frame.Column, label string) charts.Intervals {
	summary := schema.Benedetti.Read(v.Result())
	chart := charts.Intervals{Title: label + ": " + population.Label, Axis: charts.Axis{Label: label + " of the variance estimate", Include: []float64{0}}, Bars: true}
	for i, value := range column.Values {
		if summary.Population.Text(i) == population.Value {
			estimator := v.InWords("variance", summary.Estimator.Text(i))
			chart.Rows = append(chart.Rows, charts.Interval{
				Group: draw.Label(summary.Design.Text(i)) + ", " + summary.N.Text(i) + " sites",
				Label: estimator, Series: estimator, Estimate: value, Low: math.NaN(), High: math.NaN(),
			})
		}
	}
	return chart
}
