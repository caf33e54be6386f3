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
	"quadrat/internal/schema"
)

func studyResults(v *workbench.View) ui.Node {
	summary := schema.WangZhu.Read(v.Result())
	if summary.Len() == 0 {
		return nil
	}
	terms, designs := ui.Options("slope", "intercept"), v.OptionsOf(summary.Design)
	term, design := v.Picked("term", terms), v.Picked("design", designs)
	rows := schema.WangZhu.Where(summary.Frame, summary.Term, term)
	rows = schema.WangZhu.Where(rows.Frame, rows.Design, design)
	of := fmt.Sprintf(" of the %s (%s)", term, v.InWords("design", design))
	level, _ := strconv.ParseFloat(v.RanOption("conf"), 64) // The run has checked it.
	figures := []ui.Node{
		v.Chart(charts.Intervals{Title: "Coverage" + of, Axis: charts.Axis{Label: "Intervals that held the truth (%)"}, Unit: "%",
			Rows: methodRows(rows.Frame, true), Rules: []charts.Rule{{At: level, Label: "nominal"}}}),
		v.Chart(charts.Intervals{Title: "Bias of the variance" + of, Axis: charts.Axis{Label: "Relative bias (%)"}, Unit: "%",
			Rows: methodRows(rows.Frame, false), Rules: []charts.Rule{{At: 0}}}),
	}
	if schema.WangZhuEfficiency.Of(v.Result()).Len() > 0 {
		figures = append(figures, v.Chart(efficiencyChart(v, term)))
	}
	return g.Group{ui.Row(v.Picker("term", "Coefficient", terms), v.Picker("design", "Design", designs)), ui.Columns(figures...)}
}

func scenario(table schema.Scenarios, i int) string {
	return table.N.Text(i) + " sites, range " + table.Range.Text(i)
}

// beside is a row of the simulation's followed by the paper's figure, if it gives one.
func beside(row charts.Interval, paper float64) []charts.Interval {
	if math.IsNaN(paper) {
		return []charts.Interval{row}
	}
	return []charts.Interval{row, {Group: row.Group, Label: row.Label, Series: "Paper", Estimate: paper, Low: math.NaN(), High: math.NaN()}}
}

// methodRows shows the bias in per cent, or the coverage with its 95% Monte Carlo interval.
func methodRows(summary *frame.Frame, ofCoverage bool) (rows []charts.Interval) {
	table := schema.WangZhu.View(summary)
	simulated := table.RelativeBias
	paper := table.PaperRelativeBias
	if ofCoverage {
		simulated = table.Coverage
		paper = table.PaperCoverage
	}
	for i, value := range simulated.Values {
		row := charts.Interval{Group: scenario(table.Scenarios, i), Series: "Simulated", Estimate: 100 * value,
			Low: math.NaN(), High: math.NaN()}
		switch table.Method.Text(i) {
		case "bootstrap":
			row.Label = "block " + table.Block.Text(i)
		case "hall":
			row.Label = "Hall's choice"
		case "naive":
			row.Label = "naive"
		default:
			continue
		}
		if ofCoverage {
			low, high := compare.CoverageInterval(value, int(table.Trials.Values[i]))
			row.Low, row.High = 100*low, 100*high
		}
		rows = append(rows, beside(row, 100*paper.Values[i])...)
	}
	return rows
}

func efficiencyChart(v *workbench.View, term string) charts.Chart {
	table := schema.WangZhuEfficiency.Read(v.Result())
	table = schema.WangZhuEfficiency.Where(table.Frame, table.Term, term)
	chart := charts.Intervals{Title: "Variance against independent sites (" + term + ")", Axis: charts.Axis{Label: "Ratio of variances"},
		Rules: []charts.Rule{{At: 1, Label: "no gain"}}}
	for i, ratio := range table.Efficiency.Values {
		row := charts.Interval{Group: scenario(table.Scenarios, i), Label: v.InWords("design", table.Design.Text(i)),
			Series: "Simulated", Estimate: ratio, Low: math.NaN(), High: math.NaN()}
		chart.Rows = append(chart.Rows, beside(row, table.PaperEfficiency.Values[i])...)
	}
	return chart
}
