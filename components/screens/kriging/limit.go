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
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// chanceClasses run from the highest chance of exceeding the limit to the lowest. The ends have the colours that
// "above" and "not above" have among the estimates.
var chanceClasses = []maps.Category{
	{Name: "≥95% almost surely above", Colour: svg.Colour(5)},
	{Name: "70–95% likely above", Colour: "#f0ac7a"},
	{Name: "30–70% could be either", Colour: "#f5efd0"},
	{Name: "5–30% likely below", Colour: "#9fcbe8"},
	{Name: "≤5% almost surely below", Colour: svg.Colour(0)},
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
	layers[1].Categories = []maps.Category{
		{Name: "Above the limit", Colour: svg.Colour(5)}, {Name: "Not above", Colour: "#ffffff"},
	}
	var sides []string
	for _, value := range schema.Measured.Of(v.Result()).Columns[0].Values {
		side := layers[1].Categories[1]
		if value > limitOf(v) {
			side = layers[1].Categories[0]
		}
		sides = append(sides, side.Name)
	}
	layers[1].Name = "Sites"
	layers[1].Colour = frame.TextColumn("Side of the limit", sides)
	return layers
}

func limitOf(v *workbench.View) float64 {
	return schema.KrigedThreshold.Read(v.Result()).Threshold.Values[0]
}

func limitText(v *workbench.View) string { return frame.FormatNumber(limitOf(v)) }

// whichToQuote tells the map's share and mean from those of the limit's own screen, if that has the same variable.
func whichToQuote(v *workbench.View) ui.Node {
	direct := v.Of("limit")
	if direct == nil || direct.Result() == nil || schema.KrigedThreshold.Of(v.Result()) == nil ||
		!slices.Contains(job.SplitList(direct.RanOption("var")), v.RanOption("var")) {
		return nil
	}
	const text = "The map’s mean and share can differ from those of the samples alone, because the map uses a model " +
		"and allows for where the samples lie. If the places were chosen at random or on a grid, quote the mean and " +
		"the share of the samples alone, which need no model. Use the map for where the limit is exceeded, and for " +
		"the size of that area."
	return paper.MarkedText(paper.Paragraph, text, ui.Hint(text))
}

// givesTotal reports whether the findings have a total, which they have only for an amount that adds up.
func givesTotal(v *workbench.View) bool {
	return slices.ContainsFunc(v.Result().Findings, func(f say.Finding) bool { return f.Kind == say.Total })
}

// withoutFalseTotals hides the sums of a concentration: a variable with a unit or a limit, and no total.
func withoutFalseTotals(v *workbench.View, table *frame.Frame) *frame.Frame {
	statistic := table.Find("Statistic")
	isKnown := table.Find("Unit") != nil || schema.KrigedThreshold.Of(v.Result()) != nil
	if statistic == nil || table.Name == schema.Predictions.Name || !isKnown || givesTotal(v) {
		return table
	}
	isTotal := func(i int) bool { return statistic.Text(i) == "Total" }
	return table.Take(slices.DeleteFunc(slice.Sequence(table.Len()), isTotal))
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
	return g.Group{
		ui.Hint("One new sample at a place is expected to lie between that place’s lower and upper bound, with " +
			v.RanOption("conf") + "% confidence."),
		ui.Columns(paper.Leading(0, bound("lower", v.Say("Lower bound of %s at each place", name), lower)),
			bound("upper", v.Say("Upper bound of %s at each place", name), upper))}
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
