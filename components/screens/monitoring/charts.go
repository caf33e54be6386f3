package monitoring

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/tally"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/internal/schema"
)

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
func measure(v *workbench.View, points schema.Surveys, name string) (rows *frame.Frame, axis string) {
	rows = only(points.Frame, points.Indicator, name)
	category := schema.ChangePoints.View(rows).Category
	if len(category.Levels) == 0 {
		return rows, v.Say("Mean of %s", say.Column(name))
	}
	return rows.Take(slices.Sorted(slices.Values(slices.Concat(category.Groups()...)))),
		"Percent of " + tally.Population(v, name)
}

// changeResults leads with the classes of all the variables, and then shows one variable's change.
func changeResults(v *workbench.View) ui.Node {
	entries := tally.Of(v)
	splits := tally.Splits(entries)
	by := v.Picked("by", splits)
	lead := tally.Figure(v, entries, by, func(by string) say.Phrase {
		if by == "" {
			return say.Words(" in each survey")
		}
		return say.F(" in each survey, by %s", say.Column(by))
	})
	entries = slices.DeleteFunc(entries, func(e tally.Entry) bool { return e.By != "" && e.By != by })
	variables := schema.ChangePoints.Read(v.Result()).Indicator
	return g.Group{lead, v.Picker("by", "Split by", splits), eachVariable(v, variables, func(name string) ui.Node {
		own := slices.DeleteFunc(slices.Clone(entries), func(e tally.Entry) bool { return e.Variable != name })
		if slices.ContainsFunc(own, func(e tally.Entry) bool { return e.Class != "" }) {
			return ui.Columns(v.Chart(differences(v, own, true)))
		}
		return ui.Columns(v.Chart(means(v, name, own)), v.Chart(differences(v, own, false)))
	})}
}

// means sets a measurement's surveys side by side.
func means(v *workbench.View, name string, entries []tally.Entry) charts.Intervals {
	chart := charts.Intervals{Title: v.Say("%s in each survey", say.Column(name)), Key: "means/" + name,
		Axis: charts.Axis{Label: v.Say("Mean of %s", say.Column(tally.Averaged(v, name)))}, Note: tally.Note(v)}
	for _, e := range entries {
		row := charts.Interval{Label: e.Survey, Estimate: e.Estimate, Low: e.Low, High: e.High, Sites: e.Sites}
		if len(tally.Splits(entries)) > 0 {
			row.GroupClass = e.Region()
			row.Group = row.GroupClass.Name
		}
		chart.Rows = append(chart.Rows, row)
	}
	return chart
}

// differences has the change in each of one variable's entries: in the mean, or else in each class.
func differences(v *workbench.View, entries []tally.Entry, classes bool) charts.Intervals {
	if len(entries) == 0 {
		return charts.Intervals{Title: "Change"}
	}
	name := entries[0].Variable
	chart := charts.Intervals{Title: v.Say("Change in %s", say.Column(name)), Key: "change/" + name,
		Axis:  charts.Axis{Label: v.Say("Change in the mean of %s", say.Column(name)), Include: []float64{0}},
		Rules: []charts.Rule{{Label: "No change"}},
		Note: "From " + strings.Join(tally.Surveys(entries), " to ") + ". Lines show " + tally.Level(v) +
			" confidence intervals, each taken alone. " + tally.Sites(v, entries)}
	if classes {
		chart.Axis.Label = "Change in percentage points of " + tally.Population(v, name)
	}
	changes := tally.Differences(v.Result())
	findings := tally.Changes(v.Result())
	doubted := false
	for _, e := range entries {
		row, found := changes[e.Subject]
		if !found || classes && e.Class == "" {
			continue
		}
		delete(changes, e.Subject)
		doubted = doubted || e.Group != "" && (row.Low > 0 || row.High < 0) && !findings[e.Subject].IsClear()
		row.Class = e.Region()
		if classes {
			if len(tally.Splits(entries)) > 0 {
				row.GroupClass = row.Class
				row.Group = row.Class.Name
			}
			row.Class = charts.Class{Column: name, Name: e.Class}
			row.Series = e.Class
		}
		row.Label = row.Class.Name
		chart.Rows = append(chart.Rows, row)
	}
	if doubted {
		chart.Note += " Not every change whose interval leaves out 0 is called clear. " + tally.Stricter
	}
	return chart
}

// mostTrendCharts bounds the subpopulations that get a chart each.
const mostTrendCharts = 12

func trendResults(v *workbench.View) ui.Node {
	years := schema.TrendYears.Read(v.Result())
	return eachVariable(v, years.Indicator, func(name string) ui.Node {
		measured, axis := measure(v, years.Surveys, name)
		rows := schema.TrendYears.View(tally.WithoutOwnSplits(measured))
		places := make([]string, rows.Len())
		for i := range places {
			places[i] = listed(v, say.F("Trend in %s", say.Column(name)), place(rows.Domains, i))
		}
		titles := frame.TextColumn("", places)
		var plots []ui.Node
		for k, group := range slices.Backward(titles.Groups()) {
			if len(plots) < mostTrendCharts {
				plot := trendPlot(rows.Take(group), name, titles.Levels[k], axis)
				plot.Key = "trend/" + name + "/" + place(rows.Domains, group[0]).String()
				plot.Note = "Dots are each year's estimate, with its " + tally.Level(v) + " confidence interval. " +
					"The line is the fitted trend. " + tally.Sites(v, tally.Points(rows.Take(group)))
				plots = append(plots, v.Chart(plot))
			}
		}
		slices.Reverse(plots)
		return g.Group{ui.Columns(plots...), g.If(len(titles.Levels) > len(plots) && !v.OnPaper(),
			ui.Hint("The tables have the other subpopulations."))}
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
				row.Group = listed(v, say.Class(tally.Text(rows.Survey, i)), place(rows.Domains, i))
				row.Label = v.Say("%s", say.Column(rows.Stressor.Text(i)))
				row.Sites = int(rows.Find("nResp").Values[i])
				row.Estimate *= scale
				row.Low *= scale
				row.High *= scale
			})
			base.Key = table.Name + "/" + response
			base.Note = tally.Note(v)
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
