package frames

import (
	"strconv"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/internal/schema"
)

// gainsChart shows what each added stratum saves, after a cut into the best strata.
func gainsChart(v *workbench.View) ui.Node {
	gains := schema.StrataGains.Read(v.Result())
	if gains.Sites == nil {
		return nil
	}
	plot := charts.Plot{
		Title: "What each added stratum gains",
		X:     charts.Axis{Label: "Number of strata"},
		Y:     charts.Axis{Label: "Sites needed, for 100 without strata", Include: []float64{0, 100}},
		Note:  "The sites are shared among the strata by their size and variability, as Plan shares them.",
	}
	for i, strata := range gains.Strata.Values {
		if strata == 1 {
			name := "A measurement with a correlation of " + gains.Correlation.Text(i)
			if i == 0 {
				name = "The column itself"
			}
			plot.Series = append(plot.Series, charts.Series{Name: name, Mark: charts.Line})
		}
		if len(plot.Series) == 1 && gains.Strata.Values[gains.Strata.Len()-1] <= 12 {
			plot.X.Ticks = append(plot.X.Ticks, strata)
		}
		line := &plot.Series[len(plot.Series)-1]
		line.X = append(line.X, strata)
		line.Y = append(line.Y, gains.Sites.Values[i])
	}
	if chosen, err := strconv.ParseFloat(v.RanOption("classes"), 64); err == nil {
		plot.Rules = []charts.Rule{{At: chosen, Label: "Chosen", Vertical: true}}
	}
	return ui.Columns(v.Chart(plot))
}
