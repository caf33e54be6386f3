package kriging

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/maps"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// chanceClasses run from the highest chance of exceeding the limit to the lowest. The ends have the colours that
// "above" and "not above" have among the estimates.
var chanceClasses = []maps.Category{
	{Name: "Almost surely above, ≥95%", Colour: svg.Colour(5)},
	{Name: "Likely above, 70–95%", Colour: "#f0ac7a"},
	{Name: "Could be either, 30–70%", Colour: "#f5efd0"},
	{Name: "Likely below, 5–30%", Colour: "#9fcbe8"},
	{Name: "Almost surely below, ≤5%", Colour: svg.Colour(0)},
}

func chanceClass(chance float64) string {
	const likely = 0.7
	reached := []bool{chance >= schema.SureChance, chance >= likely, chance > 1-likely, chance > 1-schema.SureChance, true}
	return chanceClasses[slices.Index(reached, true)].Name
}

// chanceLayers colour each place by its chance of exceeding the limit. They are nil if there is no limit.
func chanceLayers(v *workbench.View) []maps.Layer {
	chances := schema.KrigedChances.Read(v.Result()).PAbove
	if chances == nil || schema.KrigedThreshold.Of(v.Result()) == nil {
		return nil
	}
	classes := make([]string, chances.Len())
	for i, chance := range chances.Values {
		classes[i] = chanceClass(chance)
	}
	name := "Chance of exceeding " + limitText(v)
	layers := unitLayers(v, frame.TextColumn("Chance", classes), name)
	layers[0].Categories = chanceClasses
	return layers
}

func limitText(v *workbench.View) string {
	return frame.FormatNumber(schema.KrigedThreshold.Read(v.Result()).Threshold.Values[0])
}

// shareChart has the share above the limit in each region, if there are regions and a limit.
func shareChart(v *workbench.View) ui.Node {
	table := schema.KrigedThreshold.Read(v.Result())
	if table.Frame == nil || table.Find("Region") == nil {
		return nil
	}
	chart := charts.Intervals{Title: "Share above the limit, by region",
		Axis: charts.Axis{Label: "Share above " + limitText(v) + " (%)", Include: []float64{0}}}
	return forestPlot(v, chart, "by", table.Frame, table.Find("Region"), table.Statistic, "Share")
}

// boundMaps show each place's bounds on one scale. They are nil if the result has none.
func boundMaps(v *workbench.View) ui.Node {
	units := schema.Predictions.Of(v.Result())
	lower, upper := boundsOf(v.Result())
	if units == nil || lower == nil || upper == nil {
		return nil
	}
	name := say.Column(v.RanOption("var"))
	bound := func(id, title string, column *frame.Column) ui.Node {
		return v.Map(id, title, func() []maps.Layer {
			layer := unitLayers(v, column, v.Say("%s", name))[0]
			layer.Breaks = maps.Breaks(lower.Values, upper.Values)
			return []maps.Layer{layer}
		})
	}
	return paper.Leading(0, g.Group{
		ui.Hint("The value at a single place probably lies between these two bounds. If the upper bound is low enough, " +
			"the place needs no action."),
		ui.Columns(bound("lower", v.Say("Lower bound of %s at each place", name), lower),
			bound("upper", v.Say("Upper bound of %s at each place", name), upper))})
}

// boundsOf finds the places' bounds, which are named as those of the mean are, and follow StdError.
func boundsOf(result *job.Result) (lower, upper *frame.Column) {
	units := schema.Predictions.Of(result)
	if units == nil {
		return nil, nil
	}
	means := result.Table("prediction").Columns
	after := slices.IndexFunc(means, func(c *frame.Column) bool { return c.Name == "StdError" })
	return units.Find(means[after+1].Name), units.Find(means[after+2].Name)
}
