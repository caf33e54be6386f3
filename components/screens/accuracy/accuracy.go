// Package accuracy has the path from a classified raster to its error matrix: sites in each class,
// their labels, and the estimates.
package accuracy

import (
	"strconv"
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
	"quadrat/internal/base/unit"
	"quadrat/internal/schema"
)

// The tools' IDs.
const (
	labelsTool   = "labels"
	accuracyTool = "accuracy"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: labelsTool, Step: workbench.FieldworkStep, Title: "Label sites", Page: labelsPage,
		Offered: func(v *workbench.View) bool { return classesOf(v) != nil },
	}, declare.Hooks{
		OnDrop: func(v *workbench.View, files []ui.File) { useFiles(v, files, workbench.AskUser) },
	}), declare.Tool(workbench.Tool{
		ID: accuracyTool, Step: workbench.EstimatesStep, Title: "Map accuracy and area", Command: "accuracy", Action: "Assess the map",
		Purpose: "How right a classified map is, and the true area of each class, from sites whose real class is known.",
		Sources: map[string][]string{job.MainInput: workbench.SurveySources()},
		Fields:  fields, Guess: guess, Layers: layers, Results: results, Quick: true,
	}, declare.Hooks{WrapForm: withPath})}
}

// fields folds away the design, which sites drawn here bring with them.
func fields(v *workbench.View, all []job.Field) []job.Field {
	if awaitsLabels(v) {
		return nil
	}
	for k, field := range all {
		ofDesign := field.Flag == "weight" || field.Flag == "stratum" || field.Flag == "variance"
		if v.Sites() != nil && ofDesign || field.Flag == "hectares" && statedHectares(v.Input(job.MainInput)) != "" {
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
		drawn, guesses["hectares"] = schema.Sites.Of(sites.Result()), hectares(v, sites)
	}
	if stated := statedHectares(data); stated != "" {
		guesses["hectares"] = stated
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

// statedHectares is the area of one unit of weight as the sites state it, or "".
func statedHectares(sites *frame.Frame) string {
	if sites == nil {
		return ""
	}
	if size, stated := sitefile.UnitOf(sites); stated && size.Dimension == unit.Area {
		return strconv.FormatFloat(size.Factor/unit.Hectare, 'g', 15, 64)
	}
	return ""
}

// hectares is statedHectares for sites that an earlier release drew, from their table of strata.
func hectares(v, sites *workbench.View) string {
	strata := schema.Strata.Read(sites.Result())
	if strata.Frame == nil {
		return ""
	}
	units := strata.Units.Text(0)
	if classes := classesOf(v); units == "cells" && classes != nil && v.File(workbench.TheFrame).Data.Geometry.CRS != "" {
		return frame.FormatNumber(classes.areas[0] / classes.cells[0] / unit.Hectare)
	}
	for _, size := range unit.Sizes() {
		if size.Name == units && size.Dimension == unit.Area {
			return strconv.FormatFloat(size.Factor/unit.Hectare, 'g', 15, 64)
		}
	}
	return ""
}

func layers(v *workbench.View) []maps.Layer {
	var shown []maps.Layer
	if classesOf(v) != nil {
		shown = append(shown, workbench.Backdrop(v.File(workbench.TheFrame).Data))
	}
	if sites := schema.AssessedSites.Of(v.Result()); sites != nil && sites.Geometry != nil {
		verdict := sites.Columns[0]
		shown = append(shown, maps.Layer{Name: verdict.Name, Geometry: sites.Geometry, Style: maps.Sites, Colour: verdict, Details: sites})
	}
	return shown
}

func results(v *workbench.View) ui.Node {
	area := schema.ClassAreas.Of(v.Result())
	accuracy := schema.Accuracies.Of(v.Result())
	matrix := schema.ErrorMatrix.Of(v.Result())
	var picker ui.Node
	if v.RanOption("by") != "" {
		options := subpopulations(schema.ErrorMatrix.View(area))
		chosen := v.Picked("part", options)
		picker, area, accuracy, matrix = v.Picker("part", "Show", options), within(area, chosen), within(accuracy, chosen), within(matrix, chosen)
	}
	return g.Group{picker, ui.Heading("Error matrix"),
		ui.Hint("Percent of the area. Each row is a class on the map, and each column what is really there."), errorMatrix(matrix),
		ui.Columns(v.Chart(areaChart(v, area)), v.Chart(accuracyChart(v, accuracy)))}
}

// subpopulations lists them from the last, which is all sites.
func subpopulations(table schema.Domains) (options []ui.Option) {
	for i := table.Len() - 1; i >= 0; i-- {
		if part := partOf(table, i); options == nil || options[len(options)-1].Value != part {
			options = append(options, ui.Option{Value: part, Label: table.Subpopulation.Text(i)})
		}
	}
	return options
}

// partColumns is how many of a table's first columns name the subpopulation.
const partColumns = 2

func partOf(table schema.Domains, row int) string {
	return table.Type.Text(row) + ": " + table.Subpopulation.Text(row)
}

// within keeps a subpopulation's rows, without the columns that name it.
func within(table *frame.Frame, part string) *frame.Frame {
	var rows []int
	domains := schema.ErrorMatrix.View(table)
	for i := range table.Len() {
		if partOf(domains, i) == part {
			rows = append(rows, i)
		}
	}
	return frame.New(table.Name, table.Columns[partColumns:]...).Take(rows)
}

func areaChart(v *workbench.View, area *frame.Frame) charts.Intervals {
	chart := charts.Intervals{Title: "Area of each class", Axis: charts.Axis{Label: "Hectares", Include: []float64{0}}}
	for _, finding := range v.Result().Findings {
		if finding.Kind == "area" && finding.Unit != "ha" && finding.Unit != "" {
			chart.Axis.Label = "Area in " + finding.Unit
		}
	}
	if v.RanOption("hectares") == "" && statedHectares(v.Input(job.MainInput)) == "" {
		chart.Axis.Label = "Units of the weights"
	}
	read := workbench.IntervalsOf(area, "Estimate", "")
	classes := schema.ClassAreas.View(area).Class
	for i := range area.Len() {
		row := read(i)
		row.Label = classes.Text(i)
		row.Class = classOf(v, row.Label)
		chart.Rows = append(chart.Rows, row)
	}
	return chart
}

// classOf is a class of the reference, or of the map where the user has described only that.
func classOf(v *workbench.View, name string) charts.Class {
	if v.Project().Variable(v.RanOption("reference")).Categories == nil {
		return charts.Class{Column: v.RanOption("map"), Name: name}
	}
	return charts.Class{Column: v.RanOption("reference"), Name: name}
}

func accuracyChart(v *workbench.View, table *frame.Frame) charts.Intervals {
	accuracy := schema.Accuracies.View(table)
	chart := charts.Intervals{Title: "Accuracy", Axis: charts.Axis{Label: "Percent", Include: []float64{0, 100}}, Unit: "%"}
	read := workbench.IntervalsOf(table, "Estimate", "")
	for i := range accuracy.Len() {
		row, name := read(i), ui.ValueTitle("Statistic", accuracy.Statistic.Text(i))
		chart.Rows = append(chart.Rows, charts.Interval{Group: accuracy.Class.Text(i), Label: name, Series: name,
			GroupClass: classOf(v, accuracy.Class.Text(i)),
			Estimate:   100 * row.Estimate, Low: 100 * row.Low, High: 100 * row.High})
	}
	return chart
}
