// Package accuracy has the path from a classified raster to its error matrix: sites in each class,
// their labels, and the estimates.
package accuracy

import (
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/declare"
	"quadrat/components/maps"
	"quadrat/components/screens/estimates"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// The tools' IDs.
const (
	labelsTool   = "labels"
	accuracyTool = "accuracy"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: labelsTool, Step: workbench.FieldworkStep, Title: "Label sites", Page: labelsPage,
		Offered: func(v *workbench.View) bool { return classesOf(v) != nil },
	}, declare.Tool(workbench.Tool{
		ID: accuracyTool, Step: workbench.EstimatesStep, Title: "Map accuracy and area", Command: "accuracy", Action: "Assess the map",
		Purpose: "How right a classified map is, and the true area of each class, from sites whose real class is known.",
		Sources: map[string][]string{job.MainInput: workbench.SurveySources()},
		Fields:  fields, Guess: guess, Layers: layers, Results: results,
	}, declare.Hooks{WrapForm: withPath})}
}

// fields folds away the design, which sites drawn here bring with them.
func fields(v *workbench.View, all []job.Field) []job.Field {
	if awaitsLabels(v) {
		return nil
	}
	for k, field := range all {
		if v.Sites() != nil && (field.Flag == "weight" || field.Flag == "stratum" || field.Flag == "variance") {
			all[k].Group = "More settings"
		}
	}
	return estimates.AskDesign(v, all)
}

// guess pairs the columns that agree most often without being one another's copy. The map's is the one
// that the sites were drawn with, or else the earlier.
func guess(v *workbench.View) job.Options {
	data := v.Input(job.MainInput)
	guesses, best := estimates.GuessDesign(data), 0
	var drawn *frame.Frame
	if sites := v.Sites(); sites != nil {
		drawn, guesses["hectares"] = sites.ResultTable("sites"), hectares(v, sites)
	}
	var columns []*frame.Column
	for _, c := range data.Columns {
		if !sitefile.Describes(c.Name) && len(columns) < mostCompared {
			columns = append(columns, c)
		}
	}
	for k, mapped := range columns {
		for _, reference := range columns[k+1:] {
			if drawn != nil && (drawn.Find(mapped.Name) == nil || drawn.Find(reference.Name) != nil) {
				continue
			}
			if count, rows := agreements(mapped, reference); count > best && (count < rows || drawn != nil) {
				best, guesses["map"], guesses["reference"] = count, mapped.Name, reference.Name
			}
		}
	}
	return guesses
}

// The guess looks at so many columns, and at so many rows spread through the file.
const mostCompared, mostRows = 30, 200

func agreements(a, b *frame.Column) (count, rows int) {
	rows = min(a.Len(), mostRows)
	for k := range rows {
		if i := k * a.Len() / rows; !a.IsMissing(i) && strings.EqualFold(a.Text(i), b.Text(i)) {
			count++
		}
	}
	return count, rows
}

// hectares is the area of one unit of the drawn weights, or "" where that is no known area.
func hectares(v, sites *workbench.View) string {
	strata := sites.ResultTable("strata")
	if strata == nil {
		return ""
	}
	units := strata.Find("units").Text(0)
	if classes := classesOf(v); units == "cells" && classes != nil && v.File(workbench.TheFrame).Data.Geometry.CRS != "" {
		return frame.FormatNumber(classes.areas[0] / classes.cells[0] / 1e4)
	}
	return map[string]string{"ha": "1", "m²": "0.0001", "km²": "100", "acres": "0.40468564224", "square miles": "258.9988110336"}[units]
}

func layers(v *workbench.View) []maps.Layer {
	var shown []maps.Layer
	if classesOf(v) != nil {
		shown = append(shown, workbench.Backdrop(v.File(workbench.TheFrame).Data))
	}
	if sites := v.ResultTable("sites"); sites != nil && sites.Geometry != nil {
		verdict := sites.Columns[0]
		shown = append(shown, maps.Layer{Name: verdict.Name, Geometry: sites.Geometry, Style: maps.Sites, Colour: verdict, Details: sites})
	}
	return shown
}

func results(v *workbench.View) ui.Node {
	area, accuracy, matrix := v.ResultTable("area"), v.ResultTable("accuracy"), v.ResultTable("matrix")
	var picker ui.Node
	if v.RanOption("by") != "" {
		options := subpopulations(area)
		chosen := v.Picked("part", options)
		picker, area, accuracy, matrix = v.Picker("part", "Show", options), within(area, chosen), within(accuracy, chosen), within(matrix, chosen)
	}
	return g.Group{picker, ui.Heading("Error matrix"),
		ui.Hint("Percent of the area. Each row is a class on the map, and each column what is really there."), errorMatrix(matrix),
		ui.Columns(v.Chart(areaChart(v, area)), v.Chart(accuracyChart(accuracy)))}
}

// subpopulations lists them from the last, which is all sites.
func subpopulations(table *frame.Frame) (options []ui.Option) {
	for i := table.Len() - 1; i >= 0; i-- {
		if part := partOf(table, i); options == nil || options[len(options)-1].Value != part {
			options = append(options, ui.Option{Value: part, Label: table.Find(partColumns[1]).Text(i)})
		}
	}
	return options
}

var partColumns = [2]string{"Type", "Subpopulation"}

func partOf(table *frame.Frame, row int) string {
	return table.Find(partColumns[0]).Text(row) + ": " + table.Find(partColumns[1]).Text(row)
}

// within keeps a subpopulation's rows, without the columns that name it.
func within(table *frame.Frame, part string) *frame.Frame {
	var rows []int
	for i := range table.Len() {
		if partOf(table, i) == part {
			rows = append(rows, i)
		}
	}
	return frame.New(table.Name, table.Columns[len(partColumns):]...).Take(rows)
}

func areaChart(v *workbench.View, area *frame.Frame) charts.Intervals {
	chart := charts.Intervals{Title: "Area of each class", Axis: charts.Axis{Label: "Hectares", Include: []float64{0}}}
	if v.RanOption("hectares") == "" {
		chart.Axis.Label = "Units of the weights"
	}
	read := workbench.IntervalsOf(area, "Estimate", "")
	for i := range area.Len() {
		row := read(i)
		row.Label = area.Find("Class").Text(i)
		chart.Rows = append(chart.Rows, row)
	}
	return chart
}

func accuracyChart(accuracy *frame.Frame) charts.Intervals {
	chart := charts.Intervals{Title: "Accuracy", Axis: charts.Axis{Label: "Percent", Include: []float64{0, 100}}, Unit: "%"}
	read := workbench.IntervalsOf(accuracy, "Estimate", "")
	for i := range accuracy.Len() {
		row, name := read(i), ui.ValueTitle("Statistic", accuracy.Find("Statistic").Text(i))
		chart.Rows = append(chart.Rows, charts.Interval{Group: accuracy.Find("Class").Text(i), Label: name, Series: name,
			Estimate: 100 * row.Estimate, Low: 100 * row.Low, High: 100 * row.High})
	}
	return chart
}
