package monitoring

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/internal/schema"
)

// text is a cell, or "" where the table has no such column.
func text(column *frame.Column, row int) string {
	if column == nil {
		return ""
	}
	return column.Text(row)
}

// place names a row's subpopulation, and is nil when the table has only all sites together.
func place(table schema.Domains, row int) say.Phrase {
	switch kind := table.Type.Text(row); {
	case kind != "All_Sites":
		return say.F("%s %s", say.Column(kind), say.Class(table.Subpopulation.Text(row)))
	case len(table.Type.Levels) > 1:
		return say.Words("All sites")
	}
	return nil
}

// listed joins the parts that are not empty.
func listed(v *workbench.View, parts ...say.Phrase) string {
	return v.Say("%s", say.Join(", ", slices.DeleteFunc(parts, func(part say.Phrase) bool { return part.String() == "" })...))
}

// only keeps the rows with a value in one of the table's columns. It is nil when there are none.
func only(table *frame.Frame, column *frame.Column, value string) *frame.Frame {
	if table == nil {
		return nil
	}
	if at := slices.Index(column.Levels, value); at >= 0 {
		return table.Take(column.Groups()[at])
	}
	return nil
}

// mostOnPaper bounds the variables that a report draws.
const mostOnPaper = 6

// eachVariable draws the variable that the user picks, or on paper the first few.
func eachVariable(v *workbench.View, column *frame.Column, draw func(name string) ui.Node) ui.Node {
	names := column.Levels
	if v.OnPaper() {
		return g.Map(names[:min(len(names), mostOnPaper)], draw)
	}
	options := ui.Options(names...)
	return g.Group{v.Picker("variable", "Variable", options), draw(v.Picked("variable", options))}
}

// forest has a row for each of a table's, which name gives its group, label and series.
func forest(chart charts.Intervals, table *frame.Frame, estimate, suffix string,
	name func(i int, row *charts.Interval)) charts.Intervals {
	read := workbench.IntervalsOf(table, estimate, suffix)
	for i := range table.Len() {
		row := read(i)
		name(i, &row)
		chart.Rows = append(chart.Rows, row)
	}
	return chart
}

// measure says what the rows of a variable's points are: percentages when it has classes. A variable
// of 0 and 1 has a mean too, which says nothing more.
func measure(v *workbench.View, points schema.Surveys, name string) (rows *frame.Frame, axis string, classes bool) {
	rows = only(points.Frame, points.Indicator, name)
	category := schema.ChangePoints.View(rows).Category
	if len(category.Levels) == 0 {
		return rows, v.Say("Mean of %s", say.Column(name)), false
	}
	return rows.Take(slices.Sorted(slices.Values(slices.Concat(category.Groups()...)))), "Per cent of the population", true
}

func changeResults(v *workbench.View) ui.Node {
	points := schema.ChangePoints.Read(v.Result())
	return eachVariable(v, points.Indicator, func(name string) ui.Node {
		measured, axis, classes := measure(v, points.Surveys, name)
		rows := schema.ChangePoints.View(measured)
		surveys := charts.Intervals{Title: v.Say("%s in each survey", say.Column(name)), Axis: charts.Axis{Label: axis}}
		change := charts.Intervals{Title: v.Say("Change in %s", say.Column(name)),
			Axis: charts.Axis{Label: "Change in the mean", Include: []float64{0}}, Rules: []charts.Rule{{Label: "No change"}}}
		table := schema.MeanChanges.Of(v.Result())
		suffix := ""
		if classes {
			table = schema.ClassChanges.Of(v.Result())
			suffix = ".P"
			surveys.Bars, surveys.Unit, change.Axis.Label = true, "%", "Change in percentage points"
		}
		differences := schema.ClassChanges.View(table)
		differences = schema.ClassChanges.View(only(table, differences.Indicator, name))
		surveys = forest(surveys, rows.Frame, "Estimate", "", func(i int, row *charts.Interval) {
			where := place(rows.Domains, i)
			row.GroupClass = charts.Class{Column: name, Name: rows.Category.Text(i), Within: where.String()}
			row.Group = listed(v, where, say.Class(row.GroupClass.Name))
			row.Label = rows.Survey.Text(i)
			row.Series = row.Label
			row.Class = charts.Class{Column: v.RanOption("survey"), Name: row.Label}
		})
		change = forest(change, differences.Frame, "DiffEst"+suffix, suffix, func(i int, row *charts.Interval) {
			row.Class = charts.Class{Column: differences.Type.Text(i), Name: differences.Subpopulation.Text(i)}
			if classes {
				row.Group = listed(v, place(differences.Domains, i))
				row.Series = differences.Category.Text(i)
				row.Class = charts.Class{Column: name, Name: row.Series}
			}
			row.Label = row.Class.Name
		})
		return ui.Columns(v.Chart(surveys), v.Chart(change))
	})
}

// mostTrendCharts bounds the subpopulations that get a chart each.
const mostTrendCharts = 12

func trendResults(v *workbench.View) ui.Node {
	years := schema.TrendYears.Read(v.Result())
	return eachVariable(v, years.Indicator, func(name string) ui.Node {
		measured, axis, _ := measure(v, years.Surveys, name)
		rows := schema.TrendYears.View(measured)
		places := make([]string, rows.Len())
		for i := range places {
			places[i] = listed(v, say.F("Trend in %s", say.Column(name)), place(rows.Domains, i))
		}
		titles := frame.TextColumn("", places)
		var plots []ui.Node
		for k, group := range slices.Backward(titles.Groups()) {
			if len(plots) < mostTrendCharts {
				plots = append(plots, v.Chart(trendPlot(rows.Take(group), name, titles.Levels[k], axis)))
			}
		}
		slices.Reverse(plots)
		return g.Group{ui.Columns(plots...), g.If(len(titles.Levels) > len(plots), ui.Hint("The tables have the other subpopulations."))}
	})
}

// trendPlot has the yearly estimates with their intervals, and the fitted line, for each class.
func trendPlot(rows *frame.Frame, variable, title, axis string) charts.Plot {
	plot := charts.Plot{Title: title, X: charts.Axis{Label: "Year", Plain: true}, Y: charts.Axis{Label: axis}}
	add := func(name string, part *frame.Frame) {
		read := workbench.IntervalsOf(part, "Estimate", "")
		trend := schema.TrendYears.View(part)
		years := trend.Year.Values
		class := charts.Class{Column: variable, Name: name}
		dots := charts.Series{Name: name, Class: class, X: years}
		for i := range years {
			row := read(i)
			dots.Y, dots.Low, dots.High = append(dots.Y, row.Estimate), append(dots.Low, row.Low), append(dots.High, row.High)
		}
		plot.Series = append(plot.Series, dots,
			charts.Series{Name: name, Class: class, Mark: charts.Line, X: years, Y: trend.Fitted.Values})
		if len(years) > len(plot.X.Ticks) && len(years) <= 10 {
			plot.X.Ticks = years
		}
	}
	classes := schema.TrendYears.View(rows).Category
	for _, class := range classes.Levels {
		add(class, only(rows, classes, class))
	}
	if len(classes.Levels) == 0 {
		add("", rows)
	}
	return plot
}

func riskResults(v *workbench.View) ui.Node {
	return eachVariable(v, schema.RelativeRisks.Read(v.Result()).Response, func(response string) ui.Node {
		chart := func(table schema.Declaration, base charts.Intervals, scale float64) ui.Node {
			rows := schema.RelativeRisks.View(table.Of(v.Result()))
			rows = schema.RelativeRisks.View(only(rows.Frame, rows.Response, response))
			base = forest(base, rows.Frame, "Estimate", "", func(i int, row *charts.Interval) {
				row.Group = listed(v, say.Class(text(rows.Survey, i)), place(rows.Domains, i))
				row.Label = v.Say("%s", say.Column(rows.Stressor.Text(i)))
				row.Series = row.Label
				row.Estimate *= scale
				row.Low *= scale
				row.High *= scale
			})
			return v.Chart(base)
		}
		none := []charts.Rule{{Label: "No effect"}}
		return ui.Columns(
			chart(schema.RelativeRisks.Declaration,
				charts.Intervals{Title: v.Say("Relative risk of poor %s", say.Column(response)),
					Rules: []charts.Rule{{At: 1, Label: "No effect"}},
					Axis:  charts.Axis{Label: "Times as likely where the stressor is poor", Log: true, Include: []float64{1}}}, 1),
			chart(schema.AttributableRisks.Declaration,
				charts.Intervals{Title: v.Say("Attributable risk of poor %s", say.Column(response)), Rules: none, Unit: "%",
					Axis: charts.Axis{Label: "Per cent that would go with the stressor", Include: []float64{0, 100}}}, 100),
			chart(schema.RiskDifferences.Declaration,
				charts.Intervals{Title: v.Say("Difference in risk of poor %s", say.Column(response)), Rules: none,
					Axis: charts.Axis{Label: "Percentage points more where the stressor is poor", Include: []float64{0}}}, 100),
		)
	})
}
