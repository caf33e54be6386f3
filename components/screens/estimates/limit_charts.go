package estimates

import (
	"cmp"
	"math"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/tally"
	"quadrat/components/maps"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// sides are what a site's value can be, in the colours that the chart and the map share.
var sides = []maps.Category{{Name: "Above the limit", Colour: svg.Colour(5)},
	{Name: "Not above", Colour: svg.Colour(0)}, {Name: "Not detected", Colour: svg.Grey}}

func limitResults(v *workbench.View) ui.Node {
	s := limitSelection(v)
	if s.variable == "" {
		return nil
	}
	figures := s.limitCharts()
	list := v.Table(s.sitesAbove())
	if v.OnPaper() {
		return g.Group{ui.Columns(figures...), list}
	}
	slices.Reverse(figures) // The chart of the mean is low enough to be seen whole under the verdict.
	return g.Group{ui.Row(toMap(v, s.variable), v.Picker("survey", "Survey", surveyOptions(v))), ui.Columns(figures...),
		g.If(list != nil, ui.Fold("Sites above the limit", list))}
}

// sitesAbove lists them from the highest value down, or is nil if there are none.
func (s selection) sitesAbove() *frame.Frame {
	means := s.means()
	if means == nil {
		return nil
	}
	sample, side := s.sites(schema.AgainstLimit.Read(s.result).Threshold.Values[means[0]])
	rows := slices.DeleteFunc(slice.Sequence(sample.Len()), func(i int) bool { return side.Text(i) != sides[0].Name })
	if len(rows) == 0 {
		return nil
	}
	values := sample.Find(s.variable)
	slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(values.Values[j], values.Values[i]) })
	list := frame.New("sites_above_the_limit", sample.Find(sitefile.ID), values)
	if at := sample.Geometry; at != nil && at.Kind == frame.Points {
		list = list.With(frame.NumberColumn(sitefile.X, at.X), frame.NumberColumn(sitefile.Y, at.Y))
	}
	return list.Take(rows)
}

// limitSelection has no variable unless the result compares one with a limit.
func limitSelection(v *workbench.View) selection {
	s := selection{v: v, result: v.Result()}
	if table := schema.AgainstLimit.Read(s.result); table.Frame != nil {
		s.variable = table.Indicator.Text(0)
		s.survey = v.Picked("survey", surveyOptions(v))
	}
	return s
}

// means are the rows of the variable's means in the survey, with all sites last.
func (s selection) means() (rows []int) {
	table := schema.AgainstLimit.Read(s.result)
	for i := 0; table.Frame != nil && i < table.Len(); i++ {
		if table.Indicator.Text(i) == s.variable && table.Statistic.Text(i) == schema.OfMean &&
			tally.Text(table.Find(surveyColumn), i) == s.survey {
			rows = append(rows, i)
		}
	}
	return rows
}

// limitCharts is nil for a variable without a limit.
func (s selection) limitCharts() []ui.Node {
	rows := s.means()
	if rows == nil {
		return nil
	}
	table := schema.AgainstLimit.Read(s.result)
	limit := table.Threshold.Values[rows[0]]
	rule := []charts.Rule{{At: limit, Label: "Limit " + words.Digits(limit, 6)}}
	name := s.v.Say("%s", s.column())
	means := charts.Intervals{Title: s.inSurvey(s.v.Say("Mean of %s against the limit", s.column())), Key: "limit means",
		Axis: charts.Axis{Label: name, Include: []float64{0, limit}}, Rules: rule,
		Note: "Each end of a line is a one-sided " + tally.Level(s.v) + " bound. The mean is above or below the limit " +
			"only if its whole line is."}
	colours := map[estimate.Verdict]string{estimate.Above: sides[0].Colour, estimate.Below: sides[1].Colour}
	for _, i := range rows {
		verdict := table.Verdict.Text(i)
		row := charts.Interval{Label: table.Subpopulation.Text(i), Series: words.Capital(verdict),
			Colour: cmp.Or(colours[estimate.Verdict(verdict)], svg.Grey), Estimate: table.Estimate.Values[i],
			Low: table.Lower.Values[i], High: table.Upper.Values[i]}
		if column := table.Type.Text(i); column == estimates.AllSites {
			row.Label = "All sites"
		} else {
			row.Group = s.v.Say("%s", say.Column(column))
		}
		if !math.IsNaN(row.Estimate) {
			means.Rows = append(means.Rows, row)
		}
	}
	values := s.valuesChart(limit)
	values.Y.Label = name
	values.Rules = rule
	figures := []ui.Node{s.v.Chart(values)}
	if means.Rows != nil {
		figures = append(figures, s.v.Chart(means))
	}
	return figures
}

// sites gives each site of the survey its side of the limit, or frame.Missing.
func (s selection) sites(limit float64) (sample *frame.Frame, side *frame.Column) {
	sample = schema.Sample.Of(s.result)
	if s.survey != "" {
		sample = schema.Totals.Where(sample, sample.Find(surveyColumn), s.survey).Frame
	}
	hidden := sample.Find(schema.NondetectsOf(s.variable))
	names := make([]string, sample.Len())
	for i, value := range sample.Find(s.variable).Values {
		switch {
		case hidden != nil && hidden.Values[i] == 1:
			names[i] = sides[2].Name
		case value > limit:
			names[i] = sides[0].Name
		case value <= limit:
			names[i] = sides[1].Name
		}
	}
	return sample, frame.TextColumn("Against the limit", names)
}

// valuesChart ranks the sites. Its scale is logarithmic where a few high values would flatten the rest.
func (s selection) valuesChart(limit float64) charts.Plot {
	sample, side := s.sites(limit)
	values := sample.Find(s.variable).Values
	order := slices.Concat(side.Groups()...)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	plot := charts.Plot{Title: s.inSurvey(s.v.Say("Each site’s %s against the limit", s.column())),
		Key: "limit values", X: charts.Axis{Label: "Sites, from lowest to highest"}}
	for _, category := range sides {
		series := charts.Series{Name: category.Name, Colour: category.Colour}
		for rank, i := range order {
			if side.Text(i) == category.Name {
				series.X = append(series.X, float64(rank+1))
				series.Y = append(series.Y, values[i])
			}
		}
		if series.X != nil {
			plot.Series = append(plot.Series, series)
		}
	}
	if at := slices.Index(side.Levels, sides[2].Name); at >= 0 {
		plot.Note = "Nothing was detected at " + words.Count(len(side.Groups()[at]), "site") +
			". Such a site is drawn at its detection limit."
	}
	const widestRatio = 50
	if len(order) > 0 {
		least := min(limit, values[order[0]])
		plot.Y.Log = least > 0 && max(limit, values[order[len(order)-1]]) > widestRatio*least
	}
	return plot
}

func limitLayers(v *workbench.View) []maps.Layer {
	all := layers(v)
	s := limitSelection(v)
	if rows := s.means(); rows != nil {
		sites := &all[len(all)-1]
		_, sites.Colour = s.sites(schema.AgainstLimit.Read(s.result).Threshold.Values[rows[0]])
		sites.Categories = sides
	}
	return all
}
