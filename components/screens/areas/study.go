package areas

import (
	"strconv"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/internal/schema"
)

func studyResults(v *workbench.View) ui.Node {
	summary := schema.TadayonTorabi.Read(v.Result())
	experiments := v.OptionsOf(summary.Experiment)
	picked := v.Picked("experiment", experiments)
	nominal, _ := strconv.ParseFloat(v.RanOption("conf"), 64)
	var plots []ui.Node
	for _, experiment := range experiments {
		if experiment.Value == picked || v.OnPaper() {
			plots = append(plots,
				v.Chart(studyChart(v, experiment, false, 1, "RMSE over that of the first method",
					charts.Rule{At: 1, Label: "no gain"})),
				v.Chart(studyChart(v, experiment, true, 100, "Intervals that held the truth (%)",
					charts.Rule{At: nominal, Label: "promised"})))
		}
	}
	return g.Group{v.Picker("experiment", "Experiment", experiments), ui.Columns(plots...)}
}

// studyChart shows one column with two Monte Carlo standard errors either side.
func studyChart(v *workbench.View, experiment ui.Option, ofCoverage bool, factor float64, label string,
	rule charts.Rule) charts.Intervals {
	summary := schema.TadayonTorabi.Read(v.Result())
	title := "Error: " + experiment.Label
	values := summary.RelativeRMSE
	stdErrors := summary.RelativeRMSESE
	if ofCoverage {
		title = "Coverage: " + experiment.Label
		values = summary.Coverage
		stdErrors = summary.CoverageSE
	}
	chart := charts.Intervals{Title: title, Axis: charts.Axis{Label: label}, Rules: []charts.Rule{rule}}
	for i, value := range values.Values {
		if summary.Experiment.Text(i) == experiment.Value {
			margin, method := 2*stdErrors.Values[i], summary.Method.Text(i)
			high := value + margin
			if ofCoverage {
				high = min(high, 1)
			}
			chart.Rows = append(chart.Rows, charts.Interval{
				Group: summary.Scenario.Text(i) + ", " + summary.Target.Text(i), Label: method, Series: method,
				Estimate: value * factor, Low: max(value-margin, 0) * factor, High: high * factor,
			})
		}
	}
	return chart
}
