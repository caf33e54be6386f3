// Package kriging has the variogram and kriging screens.
package kriging

import (
	"cmp"
	"math"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/declare"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

const (
	frameFlag = "frame"
	logFlag   = "log"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	controls := map[string]func(*workbench.View, job.Field) ui.Node{}
	for _, flag := range []string{"covariates", "categorical", "by", "stratum", "weights"} {
		controls[flag] = frameColumns
	}
	controls[detectionFlag] = sharesByStratum
	controls["detection-se"] = sharesByStratum
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: "krige", Step: workbench.ModelsStep, Command: "krige", Title: "Kriging", Action: "Predict",
		Purpose: "Predict a map, the mean and the total, and where a limit is exceeded. " +
			"The model uses the fact that places close together have similar values.",
		Sources: map[string][]string{job.MainInput: workbench.SurveySources(), frameFlag: {workbench.TheFrame}},
		Guess:   guessWithScale, Fields: detectionInView, Controls: controls,
		Layers: layersWithNewSites, Results: resultsWithInfill,
	}, declare.Hooks{WrapForm: withBoundaryOffer, FormatTable: withoutFalseTotals}), infillTool(), {
		ID: "variogram", Step: workbench.ModelsStep, Command: "variogram", Title: "Variogram", Action: "Fit variogram",
		Purpose: "See how far apart sites must be before they stop resembling each other.",
		Sources: map[string][]string{job.MainInput: workbench.SurveySources()},
		Guess:   guess, Layers: measuredLayers, Results: variogramResults,
	}}
}

// guess suggests the last column of numbers that looks measured. One with a limit comes first, and then one with gaps,
// since unsampled units leave gaps.
func guess(v *workbench.View) job.Options {
	data := v.Input(job.MainInput)
	guesses := job.Options{}
	var drawn *frame.Frame
	if sites := v.File(v.Own(workbench.SitesFile)); sites != nil && sites.Name != data.Name {
		drawn = sites.Data
	}
	best := 0
	for _, name := range meaning.Measurements(data) {
		c := data.Find(name)
		if !meaning.IsNumbers(c) {
			continue
		}
		rank := 1
		if drawn != nil && drawn.Find(c.Name) == nil {
			rank += 2
		}
		if slices.ContainsFunc(c.Values, math.IsNaN) {
			rank++
		}
		if v.Project().Variable(name).Threshold != "" {
			rank += 4
		}
		if rank >= best {
			best = rank
			guesses["var"] = c.Name
		}
	}
	return guesses
}

// guessWithScale also suggests the log scale for skewed values, the approximate fit for many sites, and the strata by
// which a list of units was sampled. A step that has run keeps the settings that it had.
func guessWithScale(v *workbench.View) job.Options {
	const mostExact = 1000
	guesses := guess(v)
	name := cmp.Or(v.Option("var"), guesses["var"])
	c := v.Input(job.MainInput).Find(name)
	if c == nil {
		return guesses
	}
	last, ran := v.LastRun()
	ran = ran && last.Options["var"] == name
	ranWithout := func(flag, value string) bool { return ran && last.Options[flag] != value }
	values, _, bad := meaning.Measured(c)
	if bad >= 0 {
		return guesses
	}
	if !ranWithout(logFlag, "true") && v.Option(detectionFlag) == "" && meaning.SuitsLogScale(values) {
		guesses[logFlag] = "true"
	}
	measured := len(slices.DeleteFunc(slices.Clone(values), math.IsNaN))
	if !ranWithout("fitting", "approximate") && measured > mostExact {
		guesses["fitting"] = "approximate"
	}
	strata, _ := meaning.PlannedStrata(v.Input(job.MainInput).Columns, values)
	if strata != nil && isOwnFrame(v) && !ranWithout("stratum", strata.Name) &&
		!slices.Contains(job.SplitList(v.Option("covariates")), strata.Name) {
		guesses["stratum"] = strata.Name
	}
	return guesses
}

// frameColumns offers the frame's columns in place of the sites', when they are different files.
func frameColumns(v *workbench.View, field job.Field) ui.Node {
	data := v.Input(frameFlag)
	if data == nil || v.Option(frameFlag) == v.Option(job.MainInput) {
		return nil
	}
	field.Of = frameFlag
	field.Column = "any"
	for _, axis := range []string{"x", "y"} {
		if field.Flag == "covariates" && data.Find(axis) == nil {
			field.Choices = append(field.Choices, job.Choice{Value: axis})
		}
	}
	return v.ColumnControl(field, "None", func(value string) { v.SetOptions(job.Options{field.Flag: value}) })
}

// inputLayer colours the input's rows by the variable that the form names. A non-detect has its limit's colour.
func inputLayer(v *workbench.View) maps.Layer {
	data := v.Input(job.MainInput)
	if data == nil {
		return maps.Layer{}
	}
	colour := data.Find(v.Option("var"))
	if colour != nil && !colour.IsNumeric() {
		if values, _, bad := meaning.Measured(colour); bad < 0 {
			colour = frame.NumberColumn(colour.Name, values)
		}
	}
	return maps.Layer{Name: v.Option("var"), Geometry: data.Geometry, Colour: colour, Details: data}
}

func measuredLayers(v *workbench.View) []maps.Layer {
	measured := schema.Measured.Of(v.Result())
	if measured == nil {
		return []maps.Layer{inputLayer(v)}
	}
	name := v.RanOption("var")
	residuals := v.RanOption("covariates")+v.RanOption("categorical") != ""
	if residuals {
		name = "Residual " + name
	}
	return []maps.Layer{{Name: name, Geometry: measured.Geometry, Colour: measured.Columns[0], Diverging: residuals, Details: measured}}
}

func variogramResults(v *workbench.View) ui.Node {
	title := v.Say("Variogram of %s", say.Column(v.RanOption("var")))
	return g.Group{ui.Columns(v.Chart(variogramChart(schema.VariogramChart.Of(v.Result()), title))),
		ui.Row(v.Next("krige", "Predict by kriging"))}
}

// variogramChart draws each series' bins as dots, and its model as a line of the same colour.
func variogramChart(table *frame.Frame, title string) charts.Plot {
	figure := schema.VariogramChart.View(table)
	plot := charts.Plot{Title: title, Y: charts.Axis{Label: "Semivariance", Include: []float64{0}}}
	if figure.Len() == 0 {
		return plot
	}
	unit := figure.Unit.Text(0)
	size := 1.0
	if unit == "m" && slices.Max(figure.Dist.Values) >= 5000 {
		unit = "km"
		size = 1000
	}
	plot.X = charts.Axis{Label: "Distance (" + unit + ")", Include: []float64{0}}
	labels := figure.Series
	for k, rows := range labels.Groups() {
		part := schema.VariogramChart.View(figure.Take(rows))
		dots := labels.Levels[k]
		line := labels.Levels[k]
		if len(labels.Levels) == 1 {
			dots = "Pairs of sites, in bins"
			line = "Model"
		}
		distances := part.Dist.Values
		for i := range distances {
			distances[i] /= size
		}
		plot.Series = append(plot.Series,
			charts.Series{Name: dots, Mark: charts.Dots, X: distances, Y: part.Gamma.Values},
			charts.Series{Name: line, Mark: charts.Line, X: distances, Y: part.Model.Values})
	}
	return plot
}
