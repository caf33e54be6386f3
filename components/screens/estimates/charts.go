package estimates

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// selection is what the charts show of a result: one variable, overall and split by one column or none.
type selection struct {
	v            *workbench.View
	result       *job.Result
	variable, by string
}

const (
	// mostBars is how many bars a chart holds before it keeps to all sites together.
	mostBars = 24
	// mostCurves is how many CDFs can be told apart, and mostBands how many with their bands.
	mostCurves, mostBands = 8, 3
)

// rows lists a table's rows of the variable, for all sites and for the subpopulations.
func (s selection) rows(name string) (table schema.Estimates, overall, parts []int) {
	if table = schema.Totals.View(s.result.Table(name)); table.Frame == nil {
		return table, nil, nil
	}
	code := int32(slices.Index(table.Indicator.Levels, s.variable))
	for i, c := range table.Indicator.Codes {
		switch {
		case c != code:
		case table.Type.Text(i) == estimates.AllSites:
			overall = append(overall, i)
		case table.Type.Text(i) == s.by:
			parts = append(parts, i)
		}
	}
	return table, overall, parts
}

// available keeps the options that name a table of the result.
func (s selection) available(options ...ui.Option) []ui.Option {
	return slices.DeleteFunc(options, func(o ui.Option) bool { return s.result.Table(o.Value) == nil })
}

func (s selection) column() say.Phrase { return say.Column(s.variable) }

func (s selection) titled(title say.Phrase) string {
	if s.by == "" {
		return s.v.Say("%s", title)
	}
	return s.v.Say("%s by %s", title, say.Column(s.by))
}

func subpopulation(table schema.Estimates, row int) charts.Class {
	return charts.Class{Column: table.Type.Text(row), Name: table.Subpopulation.Text(row)}
}

// forestOf plots rows by subpopulation, with all sites last. A rule marks the overall estimate where
// the subpopulations can be compared with it.
func forestOf(table schema.Estimates, overall, parts []int, suffix string, ruled bool) charts.Intervals {
	var chart charts.Intervals
	read, names := workbench.IntervalsOf(table.Frame, "Estimate"+suffix, suffix), table.Subpopulation
	for _, i := range slices.Concat(parts, overall) {
		row := read(i)
		row.Label = names.Text(i)
		row.Class = subpopulation(table, i)
		chart.Rows = append(chart.Rows, row)
	}
	if ruled && len(parts) > 0 && len(overall) > 0 {
		chart.Rules = []charts.Rule{{At: read(overall[0]).Estimate}}
	}
	return chart
}

// meanOverSize is the statistic of the Horvitz–Thompson mean, which has columns in the table of means.
const meanOverSize = "mean.HT"

// placeOfMeanOverSize is first where the summary leads with that mean, and else after the usual one.
func (s selection) placeOfMeanOverSize(sites *frame.Frame) (at int, offered bool) {
	table := schema.Means.Read(s.result)
	_, overall, _ := s.rows(schema.Means.Name)
	if len(overall) == 0 || table.EstimateHT == nil || table.EstimateHT.IsMissing(overall[0]) {
		return 0, false
	}
	errorOf := func(column *frame.Column) estimate.Interval {
		return estimate.Interval{StdError: column.Values[overall[0]]}
	}
	if sites == nil {
		return 1, true
	}
	if file, err := sitefile.Read(sites); err == nil && file.BySize() &&
		estimate.FollowsSize(errorOf(table.StdError), errorOf(table.StdErrorHT)) {
		return 0, true
	}
	return 1, true
}

func (s selection) forest(statistic string) charts.Intervals {
	name, _, _ := strings.Cut(statistic, ".")
	table, overall, parts := s.rows(name)
	chart := forestOf(table, overall, parts, statistic[len(name):], name != "total")
	subject := say.F("%s of %s", say.Words(name).Capital(), s.column())
	chart.Axis.Label = s.v.Say("%s", subject)
	chart.Title = s.titled(subject)
	return chart
}

// classRows is rows for the table of classes, without the line that totals each subpopulation.
func (s selection) classRows() (table schema.Estimates, overall, parts []int) {
	table, overall, parts = s.rows(schema.Classes.Name)
	if table.Frame == nil {
		return table, nil, nil
	}
	// A class may itself be called Total, so the line is known by its place.
	each := len(schema.Sample.Of(s.result).Find(s.variable).Levels) + 1
	keep := func(rows []int) (kept []int) {
		for k, i := range rows {
			if k%each < each-1 {
				kept = append(kept, i)
			}
		}
		return kept
	}
	return table, keep(overall), keep(parts)
}

// classes lists the variable's classes, with the usual condition classes from best to worst.
func (s selection) classes() []string {
	if schema.Classes.Of(s.result) == nil {
		return nil
	}
	classes := slices.Clone(schema.Sample.Of(s.result).Find(s.variable).Levels)
	rank := func(class string) int { return slices.Index([]string{"poor", "fair", "good"}, strings.ToLower(class)) }
	slices.SortStableFunc(classes, func(a, b string) int { return cmp.Compare(rank(b), rank(a)) })
	return classes
}

func scaled(chart charts.Intervals, suffix string) charts.Intervals {
	chart.Axis = charts.Axis{Label: "Extent, in the units of the weights", Include: []float64{0}}
	if suffix == ".P" {
		chart.Axis, chart.Unit = charts.Axis{Label: "Percent of the population", Include: []float64{0, 100}}, "%"
	}
	return chart
}

func (s selection) bars(suffix string) charts.Intervals {
	table, overall, parts := s.classRows()
	chart := charts.Intervals{Title: s.titled(s.column()), Bars: true}
	if len(overall) > 0 && len(overall)+len(parts) > mostBars {
		chart.Title = s.v.Say("%s", s.column())
		parts = nil
	}
	read, classes := workbench.IntervalsOf(table.Frame, "Estimate"+suffix, suffix), s.classes()
	names, categories := table.Subpopulation, schema.Classes.Read(s.result).Category
	for rows := range slices.Chunk(slices.Concat(overall, parts), len(classes)) {
		for _, class := range classes {
			i := rows[slices.IndexFunc(rows, func(i int) bool { return categories.Text(i) == class })]
			row := read(i)
			row.Class = charts.Class{Column: s.variable, Name: class}
			if row.Label, row.Series = class, class; len(parts) > 0 {
				row.Group = names.Text(i)
				row.GroupClass = subpopulation(table, i)
			}
			chart.Rows = append(chart.Rows, row)
		}
	}
	return scaled(chart, suffix)
}

func (s selection) classForest(class, suffix string) charts.Intervals {
	table, overall, parts := s.classRows()
	categories := schema.Classes.Read(s.result).Category
	other := func(i int) bool { return categories.Text(i) != class }
	chart := forestOf(table, slices.DeleteFunc(overall, other), slices.DeleteFunc(parts, other), suffix, suffix == ".P")
	chart.Title = s.titled(say.F("%s “%s”", s.column(), say.Class(class)))
	return scaled(chart, suffix)
}

// Values of the list of curves, beside "=" and a subpopulation's name.
const (
	everyCurve   = "every"
	overallCurve = "overall"
)

func (s selection) curveOptions() (options []ui.Option) {
	table, overall, parts := s.rows(schema.CDF.Name)
	var single []ui.Option
	for _, rows := range runs(table, parts) {
		name := table.Subpopulation.Text(rows[0])
		single = append(single, ui.Option{Value: "=" + name, Label: name})
	}
	if n := len(single); n > 1 && n <= mostCurves {
		options = append(options, ui.Option{Value: everyCurve, Label: "Each subpopulation"})
	}
	if len(overall) > 0 {
		options = append(options, ui.Option{Value: overallCurve, Label: "All sites"})
	}
	return append(options, single...)
}

// runs splits rows where the subpopulation changes.
func runs(table schema.Estimates, rows []int) (split [][]int) {
	if len(rows) == 0 {
		return nil
	}
	codes, from := table.Subpopulation.Codes, 0
	for k := 1; k <= len(rows); k++ {
		if k == len(rows) || codes[rows[k]] != codes[rows[from]] {
			split, from = append(split, rows[from:k]), k
		}
	}
	return split
}

func (s selection) curves(which string) charts.Plot {
	table, overall, parts := s.rows(schema.CDF.Name)
	title := say.F("Distribution of %s", s.column())
	plot := charts.Plot{Title: s.v.Say("%s", title), X: charts.Axis{Label: s.v.Say("%s", s.column())},
		Y: charts.Axis{Label: "Percent of the population at or below", Include: []float64{0, 100}}}
	names, shown := table.Subpopulation, runs(table, parts)
	switch which {
	case everyCurve:
		plot.Title = s.titled(title)
	case overallCurve:
		shown = [][]int{overall}
	default:
		shown = slices.DeleteFunc(shown, func(rows []int) bool { return "="+names.Text(rows[0]) != which })
	}
	read, values := workbench.IntervalsOf(table.Frame, "Estimate.P", ".P"), schema.CDF.Read(s.result).Value.Values
	for _, rows := range shown {
		series := charts.Series{Name: names.Text(rows[0]), Mark: charts.Steps, Class: subpopulation(table, rows[0])}
		for _, i := range rows {
			point := read(i)
			series.X, series.Y = append(series.X, values[i]), append(series.Y, point.Estimate)
			if len(shown) <= mostBands {
				series.Low, series.High = append(series.Low, point.Low), append(series.High, point.High)
			}
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}

// variances sets the estimators side by side for the mean, or for the share in one class.
func (s selection) variances(class string) charts.Intervals {
	chart := charts.Intervals{Title: s.v.Say("%s under each variance estimator", s.column()),
		Axis: charts.Axis{Label: s.v.Say("Mean of %s", s.column())}}
	table, statistic := schema.Variances.Read(s.result), "Mean"
	if class != "" {
		statistic, chart.Axis.Label, chart.Unit = "Percent "+class, "Percent of the population that is “"+class+"”", "%"
	}
	if table.Frame == nil {
		return chart
	}
	read, indicator := workbench.IntervalsOf(table.Frame, "Estimate", ""), table.Indicator
	for i := range table.Len() {
		if indicator.Text(i) != s.variable || table.Statistic.Text(i) != statistic {
			continue
		}
		row := read(i)
		name := strings.TrimSuffix(s.v.InWords("variance", table.Variance.Text(i)), " variance")
		row.Label, row.Series = "SE "+words.Digits(table.StdError.Values[i], 2)+": "+name, "Others"
		if !table.Chosen.IsMissing(i) {
			row.Series = "In use"
		}
		chart.Rows = append(chart.Rows, row)
	}
	return chart
}
