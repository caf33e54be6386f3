package size

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/internal/schema"
)

// figures has the charts of whichever question the result answers.
func figures(v *workbench.View) (nodes []ui.Node) {
	result := v.Result()
	add := func(chart charts.Chart) { nodes = append(nodes, v.Chart(chart)) }
	if steps := schema.Savings.Read(result); steps.N != nil && steps.N.Len() > 1 {
		add(bars("From the textbook formula to the answer", steps.N, func(i int) string {
			return ui.ValueTitle(steps.Step.Name, steps.Step.Text(i))
		}))
	}
	if schema.SizeCurve.Of(result) != nil {
		add(curve(v))
	}
	if strata := schema.Allocation.Read(result); strata.Exact != nil && strata.Len() > 1 {
		add(bars("Sites in each stratum", strata.N, strata.Stratum.Text))
	}
	if goals := schema.Goals.Read(result); goals.Frame != nil && goals.Len() > 1 && !goals.Target.IsMissing(0) {
		chart := bars("How much of the cost each margin drives", goals.CostShare, func(i int) string {
			parts := []string{goals.Variable.Text(i), goals.Class.Text(i), goals.Group.Text(i)}
			return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
		})
		chart.Axis.Label = "Share of the cost (%)"
		chart.Rows = slices.DeleteFunc(chart.Rows, func(row charts.Interval) bool { return !(row.Estimate >= 0.5) })
		if len(chart.Rows) > 1 {
			add(chart)
		}
	}
	if costs := schema.CostCurve.Read(result); costs.N != nil && len(nodes) < 2 {
		add(line("Sites for a wider or narrower margin", "Margin, as a multiple of the one planned", "Sites",
			costs.Factor, costs.N, 1))
	}
	if table := schema.ClusterCurve.Read(result); table.PerCluster != nil {
		chosen := schema.ClusterSize.Read(result).PerCluster.Values[0]
		switch {
		case v.RanOption("margin") == "":
			add(line("What the budget buys", "Units in each cluster", "Margin of error", table.PerCluster, table.Margin, chosen))
		case table.Cost.Values[0] > 0:
			add(line("The cost of this margin", "Units in each cluster", "Cost", table.PerCluster, table.Cost, chosen))
		}
		add(line("Clusters to visit", "Units in each cluster", "Clusters", table.PerCluster, table.Clusters, chosen))
	}
	if table := schema.HotSpotCurve.Read(result); table.N != nil {
		add(line("Chance of finding it, away from the edges", "Sites", "Chance (%)", table.N, table.Chance,
			schema.Size.Read(result).N.Values[0]))
	}
	return nodes
}

func bars(title string, values *frame.Column, label func(row int) string) charts.Intervals {
	chart := charts.Intervals{Title: title, Bars: true, Axis: charts.Axis{Label: "Sites", Include: []float64{0}}}
	for i, value := range values.Values {
		chart.Rows = append(chart.Rows, charts.Interval{Label: label(i), Estimate: value, Low: math.NaN(), High: math.NaN()})
	}
	return chart
}

// line marks the answer's place on the x axis.
func line(title, xLabel, yLabel string, x, y *frame.Column, answer float64) charts.Plot {
	return charts.Plot{Title: title, X: charts.Axis{Label: xLabel}, Y: charts.Axis{Label: yLabel, Include: []float64{0}},
		Series: []charts.Series{{Mark: charts.Line, X: x.Values, Y: y.Values}},
		Rules:  []charts.Rule{{At: answer, Vertical: true}}}
}

// curve draws the margin of error, or each revisit plan's power, against the number of sites.
func curve(v *workbench.View) charts.Plot {
	table := schema.SizeCurve.Read(v.Result())
	plot := charts.Plot{X: charts.Axis{Label: "Sites in one survey", Include: []float64{0}}}
	values := table.Power
	scale := 100.0
	if values != nil {
		wanted, _ := strconv.ParseFloat(v.RanOption("power"), 64) // The run has checked it.
		plot.Title = "Chance of detecting it"
		plot.Y = charts.Axis{Label: "Power (%)", Include: []float64{0, 100}}
		plot.Rules = []charts.Rule{{At: wanted}}
	} else {
		assumed := schema.SizeAssumed.Read(v.Result())
		values = table.Margin
		plot.Title = "Precision against the number of sites"
		plot.Y = charts.Axis{Label: "Margin of error (percentage points)", Include: []float64{0}}
		if !assumed.SD.IsMissing(0) {
			plot.Y.Label = "Margin of error"
			scale = 1
			if strings.HasSuffix(v.RanOption("margin"), "%") {
				plot.Y.Label = "Margin of error (% of the mean)"
				scale = 100 / math.Abs(assumed.Mean.Values[0])
			}
		}
		plot.Rules = []charts.Rule{{At: scale * assumed.Margin.Values[0]}}
	}
	plot.Rules = append(plot.Rules, charts.Rule{At: schema.Size.Read(v.Result()).N.Values[0], Vertical: true})
	if budget := schema.Budget.Read(v.Result()).N; budget != nil {
		plot.Rules = append(plot.Rules, charts.Rule{At: budget.Values[0], Label: "Budget", Vertical: true})
	}
	for i, n := range table.N.Values {
		name := ""
		if table.Revisit != nil {
			name = v.InWords(table.Revisit.Name, table.Revisit.Text(i))
		}
		if !slices.ContainsFunc(plot.Series, func(s charts.Series) bool { return s.Name == name }) {
			plot.Series = append(plot.Series, charts.Series{Name: name, Mark: charts.Line})
		}
		s := &plot.Series[len(plot.Series)-1]
		s.X = append(s.X, n)
		s.Y = append(s.Y, scale*values.Values[i])
	}
	return plot
}
