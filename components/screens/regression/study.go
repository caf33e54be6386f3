package regression

import (
	"fmt"
	"math"
	"strconv"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/compare"
	"quadrat/compute/frame"
)

func studyResults(v *workbench.View) ui.Node {
	summary, efficiency := v.ResultTable("summary"), v.ResultTable("efficiency")
	if summary.Len() == 0 {
		return nil
	}
	terms, designs := ui.Options("slope", "intercept"), v.OptionsOf(summary.Find("design"))
	term, design := v.Picked("term", terms), v.Picked("design", designs)
	rows, of := where(where(summary, "term", term), "design", design), fmt.Sprintf(" of the %s (%s)", term, v.InWords("design", design))
	level, _ := strconv.ParseFloat(v.RanOption("conf"), 64) // The run has checked it.
	figures := []ui.Node{
		v.Chart(charts.Intervals{Title: "Coverage" + of, Axis: charts.Axis{Label: "Intervals that held the truth (%)"}, Unit: "%",
			Rows: methodRows(rows, "coverage"), Rules: []charts.Rule{{At: level, Label: "nominal"}}}),
		v.Chart(charts.Intervals{Title: "Bias of the variance" + of, Axis: charts.Axis{Label: "Relative bias (%)"}, Unit: "%",
			Rows: methodRows(rows, "relative_bias"), Rules: []charts.Rule{{At: 0}}}),
	}
	if efficiency.Len() > 0 {
		figures = append(figures, v.Chart(efficiencyChart(v, where(efficiency, "term", term), term)))
	}
	return g.Group{ui.Row(v.Picker("term", "Coefficient", terms), v.Picker("design", "Design", designs)), ui.Columns(figures...)}
}

func scenario(table *frame.Frame, i int) string {
	return table.Find("n").Text(i) + " sites, range " + table.Find("range").Text(i)
}

// beside is a row of the simulation's followed by the paper's figure, if it gives one.
func beside(row charts.Interval, paper float64) []charts.Interval {
	if math.IsNaN(paper) {
		return []charts.Interval{row}
	}
	return []charts.Interval{row, {Group: row.Group, Label: row.Label, Series: "Paper", Estimate: paper, Low: math.NaN(), High: math.NaN()}}
}

// methodRows shows a column in per cent. Coverage gets its 95% Monte Carlo interval.
func methodRows(table *frame.Frame, column string) (rows []charts.Interval) {
	for i, value := range values(table, column) {
		row := charts.Interval{Group: scenario(table, i), Series: "Simulated", Estimate: 100 * value, Low: math.NaN(), High: math.NaN()}
		switch table.Find("method").Text(i) {
		case "bootstrap":
			row.Label = "block " + table.Find("block").Text(i)
		case "hall":
			row.Label = "Hall's choice"
		case "naive":
			row.Label = "naive"
		default:
			continue
		}
		if column == "coverage" {
			low, high := compare.CoverageInterval(value, int(values(table, "trials")[i]))
			row.Low, row.High = 100*low, 100*high
		}
		rows = append(rows, beside(row, 100*values(table, "paper_"+column)[i])...)
	}
	return rows
}

func efficiencyChart(v *workbench.View, table *frame.Frame, term string) charts.Chart {
	chart := charts.Intervals{Title: "Variance against independent sites (" + term + ")", Axis: charts.Axis{Label: "Ratio of variances"},
		Rules: []charts.Rule{{At: 1, Label: "no gain"}}}
	for i, ratio := range values(table, "efficiency") {
		row := charts.Interval{Group: scenario(table, i), Label: v.InWords("design", table.Find("design").Text(i)), Series: "Simulated", Estimate: ratio, Low: math.NaN(), High: math.NaN()}
		chart.Rows = append(chart.Rows, beside(row, values(table, "paper_efficiency")[i])...)
	}
	return chart
}
