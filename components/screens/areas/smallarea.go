package areas

import (
	"strconv"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/smallarea"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// smallAreaBackdrop gives way to the result's own maps.
func smallAreaBackdrop(v *workbench.View) []maps.Layer {
	if v.Result() != nil {
		return nil
	}
	if all := v.Input("frame"); all != nil {
		return []maps.Layer{workbench.Backdrop(all)}
	}
	return []maps.Layer{workbench.Backdrop(v.Input(job.MainInput))}
}

func smallAreaResults(v *workbench.View) ui.Node {
	areas := schema.SmallAreas.Read(v.Result())
	s, threshold := shownIn(v), schema.Threshold.Of(v.Result())
	rule := charts.Rule{At: s.values(threshold.Columns[0])[0], Label: threshold.Columns[0].Name}
	order := make([]int, areas.Len())
	for i, rank := range areas.Rank.Values {
		order[int(rank)-1] = i
	}
	return g.Group{
		s.atlas(v, areas, rule),
		ui.Columns(v.Chart(s.highest(areas, order, rule)), v.Chart(s.ranked(areas, order, rule))),
		ui.Heading("Have the chains converged?"),
		ui.Hint("The four chains should overlap in one flat band, with R-hat at most 1.01 and an effective sample size of at least 400."),
		paper.Leading(0, traces(v)),
	}
}

// atlas puts the direct and the modelled rates side by side on one scale, then their uncertainty.
func (s shown) atlas(v *workbench.View, areas schema.Areas, threshold charts.Rule) ui.Node {
	rates := func(column *frame.Column) func() []maps.Layer {
		return func() []maps.Layer {
			breaks := maps.Breaks(s.values(areas.Direct), s.values(areas.Estimate))
			return []maps.Layer{choropleth(areas.Frame, s.label, s.values(column), breaks)}
		}
	}
	above := s.label + ": the chance of being above " + words.Digits(threshold.At, 3) + " (" + threshold.Label + ")"
	return g.Group{
		ui.Columns(v.Map("direct", s.label+", as observed in each area", rates(areas.Direct)),
			v.Map("modelled", s.label+", modelled with help from the other areas", rates(areas.Estimate))),
		ui.Columns(
			v.Map("uncertainty", "Uncertainty: standard error of the "+ui.InSentence(s.label), func() []maps.Layer {
				return []maps.Layer{choropleth(areas.Frame, "Standard error", s.values(areas.StdError), nil)}
			}),
			v.Map("exceedance", above, func() []maps.Layer {
				return []maps.Layer{choropleth(areas.Frame, "Probability", areas.Exceedance.Values,
					[]float64{0.1, 0.3, 0.7, 0.9})}
			})),
	}
}

// named is how many areas are listed for their rank alone, and plotted how many the plot of all ranks draws.
const named, plotted = 12, 300

func kindOf(areas schema.Areas, i int) string {
	if areas.Direct.IsMissing(i) {
		return "Predicted"
	}
	return "Counted"
}

// highest keeps the areas that the summary calls high apart from those that only rank high.
func (s shown) highest(areas schema.Areas, order []int, threshold charts.Rule) charts.Intervals {
	chart := charts.Intervals{Title: "The highest areas, as modelled", Axis: charts.Axis{Label: s.label},
		Rules: []charts.Rule{threshold}}
	read := s.interval(areas.Frame)
	for _, group := range []struct{ verdict, heading string }{
		{schema.HighArea, "At least 90% likely to be above the line"},
		{schema.BorderlineArea, "About 90% likely"}, {schema.OtherArea, "Less than 90% likely to be above the line"},
	} {
		for place, i := range order {
			listed := place < named || group.verdict != schema.OtherArea && len(chart.Rows) < 2*named
			if listed && areas.Verdict.Text(i) == group.verdict {
				row := read(i)
				row.Group = group.heading
				row.Label = areas.Area.Text(i)
				if areas.Direct.IsMissing(i) {
					row.Label += " (predicted)"
				}
				chart.Rows = append(chart.Rows, row)
			}
		}
	}
	return chart
}

func (s shown) ranked(areas schema.Areas, order []int, threshold charts.Rule) charts.Plot {
	plot := charts.Plot{Title: "All areas, ranked", X: charts.Axis{Label: "Rank"}, Y: charts.Axis{Label: s.label}, Rules: []charts.Rule{threshold}}
	stride := (len(order) + plotted - 1) / plotted
	if stride > 1 {
		plot.Title = "One area in " + strconv.Itoa(stride) + ", ranked"
	}
	read := s.interval(areas.Frame)
	for _, kind := range []string{"Counted", "Predicted"} {
		series := charts.Series{Name: kind}
		for place := 0; place < len(order); place += stride {
			if i := order[place]; kindOf(areas, i) == kind {
				v := read(i)
				series.X, series.Y = append(series.X, float64(place+1)), append(series.Y, v.Estimate)
				series.Low, series.High = append(series.Low, v.Low), append(series.High, v.High)
			}
		}
		if series.X != nil {
			plot.Series = append(plot.Series, series)
		}
	}
	return plot
}

// traces shows σ², which settles slowest, beside a parameter that the user picks.
func traces(v *workbench.View) ui.Node {
	figure := schema.Traces.Read(v.Result())
	var others []ui.Option
	for _, name := range figure.Names()[2:] {
		if name != figure.Sigma2.Name {
			others = append(others, ui.Option{Value: name, Label: name})
		}
	}
	return g.Group{
		v.Picker("trace", "Also trace", others),
		ui.Columns(v.Chart(trace(v, figure.Frame, figure.Sigma2.Name)),
			v.Chart(trace(v, figure.Frame, v.Picked("trace", others)))),
	}
}

func trace(v *workbench.View, figure *frame.Frame, parameter string) charts.Plot {
	plot := charts.Plot{Title: v.Say("Trace of %s", say.Column(parameter)), X: charts.Axis{Label: "Draw"},
		Y: charts.Axis{Label: v.Say("%s", say.Column(parameter))}}
	length := figure.Len() / smallarea.Chains
	for chain := range smallarea.Chains {
		from, to := chain*length, (chain+1)*length
		plot.Series = append(plot.Series, charts.Series{
			Name: "Chain " + strconv.Itoa(chain+1), Mark: charts.Line, X: figure.Columns[0].Values[from:to], Y: figure.Find(parameter).Values[from:to],
		})
	}
	return plot
}
