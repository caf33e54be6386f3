package areas

import (
	"strconv"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
)

func studyResults(v *workbench.View) ui.Node {
	summary := v.ResultTable("summary")
	experiments := v.OptionsOf(summary.Find("experiment"))
	picked := v.Picked("experiment", experiments)
	nominal, _ := strconv.ParseFloat(v.RanOption("conf"), 64)
	var plots []ui.Node
	for _, experiment := range experiments {
		if experiment.Value == picked || v.OnPaper() {
			plots = append(plots,
				v.Chart(studyChart(summary, experiment, "relative_rmse", 1, "RMSE over that of the first method", charts.Rule{At: 1, Label: "no gain"})),
				v.Chart(studyChart(summary, experiment, "coverage", 100, "Intervals that held the truth (%)", charts.Rule{At: nominal, Label: "promised"})))
		}
	}
	return g.Group{v.Picker("experiment", "Experiment", experiments), ui.Columns(plots...)}
}

// studyChart shows one column with two Monte Carlo standard errors either side.
func studyChart(summary *frame.Frame, experiment ui.Option, column string, factor float64, label string, rule charts.Rule) charts.Intervals {
	title := map[string]string{"relative_rmse": "Error", "coverage": "Coverage"}[column] + ": " + experiment.Label
	chart := charts.Intervals{Title: title, Axis: charts.Axis{Label: label}, Rules: []charts.Rule{rule}}
	for i, value := range summary.Find(column).Values {
		if summary.Find("experiment").Text(i) == experiment.Value {
			margin, method := 2*summary.Find(column + "_se").Values[i], summary.Find("method").Text(i)
			high := value + margin
			if column == "coverage" {
				high = min(high, 1)
			}
			chart.Rows = append(chart.Rows, charts.Interval{
				Group: summary.Find("scenario").Text(i) + ", " + summary.Find("target").Text(i), Label: method, Series: method,
				Estimate: value * factor, Low: max(value-margin, 0) * factor, High: high * factor,
			})
		}
	}
	return chart
}
