package estimates

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/charts"
	"quadrat/components/internal/tally"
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
// A chart that has no room for several surveys shows the one that is named.
type selection struct {
	v            *workbench.View
	result       *job.Result
	variable, by string
	survey       string
}

// surveyColumn leads the tables of a file that holds several surveys.
const surveyColumn = "Survey"

const (
	// mostBars is how many bars a chart holds before it keeps to all sites together.
	mostBars = 24
	// mostCurves is how many CDFs can be told apart, and mostBands how many with their bands.
	mostCurves, mostBands = 8, 3
)

// rows lists a table's rows of the variable, for all sites and for the subpopulations, in every survey.
func (s selection) rows(name string) (table schema.Estimates, overall, parts []int) {
	whole := s.result.Table(name)
	if name == schema.Classes.Name {
		whole = tally.WithoutTotals(whole)
	}
	if table = schema.Totals.View(whole); table.Frame == nil {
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

// surveyRows is rows in the one survey.
func (s selection) surveyRows(name string) (table schema.Estimates, overall, parts []int) {
	table, overall, parts = s.rows(name)
	other := func(i int) bool { return tally.Text(table.Find(surveyColumn), i) != s.survey }
	return table, slices.DeleteFunc(overall, other), slices.DeleteFunc(parts, other)
}

func (s selection) inSurvey(title string) string {
	return strings.TrimSuffix(title+", "+s.survey, ", ")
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

// forestOf plots rows by subpopulation, with all sites last and surveys side by side. A rule marks the overall
// estimate where the subpopulations can be compared with it.
func (s selection) forestOf(table schema.Estimates, overall, parts []int, suffix string, ruled bool) charts.Intervals {
	mixing := tally.Mixing(s.v)
	chart := charts.Intervals{Note: strings.TrimSpace(tally.Note(s.v) + " " + mixing)}
	read := workbench.IntervalsOf(table.Frame, "Estimate"+suffix, suffix)
	counts := schema.ChangePoints.View(table.Frame)
	slices.SortStableFunc(parts, func(a, b int) int { return int(table.Subpopulation.Codes[a] - table.Subpopulation.Codes[b]) })
	for _, i := range slices.Concat(parts, overall) {
		row := read(i)
		row.Label = table.Subpopulation.Text(i)
		row.Class = subpopulation(table, i)
		if len(overall) > 1 {
			row.Group = row.Label
			row.GroupClass = row.Class
			row.Label = tally.Text(counts.Survey, i)
			row.Class = charts.Class{}
		}
		if counts.NResp != nil && mixing == "" {
			row.Sites = int(counts.NResp.Values[i])
			row.Among = s.among(counts.NMeasured, i)
		}
		chart.Rows = append(chart.Rows, row)
	}
	if ruled && len(parts) > 0 && len(overall) == 1 {
		chart.Rules = []charts.Rule{{At: read(overall[0]).Estimate}}
	}
	return chart
}

// among is what a class's sites are counted out of. It is "" in a table of anything else.
func (s selection) among(measured *frame.Column, row int) string {
	if measured == nil {
		return ""
	}
	return words.Count(int(measured.Values[row]), tally.RowNoun(s.v))
}

// meanOverSize is the statistic of the Horvitz–Thompson mean, which has columns in the table of means.
const meanOverSize = "mean.HT"

// placeOfMeanOverSize is first where the summary leads with that mean, and else after the usual one.
func (s selection) placeOfMeanOverSize(sites *frame.Frame) (at int, offered bool) {
	table := schema.Means.Read(s.result)
	_, overall, _ := s.surveyRows(schema.Means.Name)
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
	chart := s.forestOf(table, overall, parts, statistic[len(name):], name != "total")
	subject := say.F("%s of %s", say.Words(name).Capital(), s.column())
	if name == schema.Means.Name {
		subject = say.F("Mean of %s", say.Column(tally.Averaged(s.v, s.variable)))
	}
	chart.Axis.Label = s.v.Say("%s", subject)
	if name == schema.Totals.Name && len(overall) > 0 {
		// A total is not in the unit of the values, which a label would bring.
		variable := s.v.Project().Variable(s.variable)
		subject = say.F("Total of %s", say.Text(cmp.Or(variable.Label, variable.Name)))
		if unit := tally.Text(table.Find("Unit"), overall[0]); unit != "" {
			subject = say.F("%s (%s)", subject, say.Text(unit))
		}
		chart.Axis.Label = subject.String()
	}
	chart.Title = s.titled(subject)
	chart.Key = "estimate/" + s.variable
	return chart
}

// classes lists the variable's classes, that of concern first.
func (s selection) classes() []ui.Option {
	entries := slices.DeleteFunc(tally.Of(s.v), func(e tally.Entry) bool { return e.Variable != s.variable })
	classes := tally.Distinct(entries, func(e tally.Entry) string { return e.Class })
	if at := slices.Index(classes, tally.Concerns(s.result, entries)[s.variable]); at > 0 {
		classes = slices.Concat(classes[at:at+1], classes[:at], classes[at+1:])
	}
	return ui.Options(classes...)
}

// scaled labels a chart of classes, whose counts are of the sites in a class.
func (s selection) scaled(chart charts.Intervals, suffix string) charts.Intervals {
	chart.Note = "Lines show " + tally.Level(s.v) + " confidence intervals."
	if slices.ContainsFunc(chart.Rows, func(row charts.Interval) bool { return row.Among != "" }) {
		chart.Note += " Brackets say how many of the " + tally.RowNoun(s.v) + "s measured are in the class. " +
			"The estimates use their weights, so they need not match that fraction."
	}
	chart.Axis = charts.Axis{Label: "Extent, in the units of the weights", Include: []float64{0}}
	if suffix == ".P" {
		chart.Axis = charts.Axis{Label: "Percent of " + tally.Population(s.v, s.variable), Include: []float64{0, 100}}
		chart.Unit = "%"
	}
	return chart
}

// extents has a bar for each class, in each subpopulation if those are few.
func (s selection) extents() charts.Intervals {
	table, overall, parts := s.surveyRows(schema.Classes.Name)
	title := say.F("Extent of each class of %s", s.column())
	chart := charts.Intervals{Title: s.inSurvey(s.titled(title)), Key: "extents/" + s.variable, Bars: true}
	if len(overall) > 0 && len(overall)+len(parts) > mostBars {
		chart.Title = s.inSurvey(s.v.Say("%s", title))
		parts = nil
	}
	read := workbench.IntervalsOf(table.Frame, "Estimate.U", ".U")
	classes := schema.ChangePoints.View(table.Frame)
	for _, i := range slices.Concat(overall, parts) {
		row := read(i)
		row.Label = classes.Category.Text(i)
		row.Series = row.Label
		row.Class = charts.Class{Column: s.variable, Name: row.Label}
		row.Sites = int(classes.NResp.Values[i])
		row.Among = s.among(classes.NMeasured, i)
		if len(parts) > 0 {
			row.Group = table.Subpopulation.Text(i)
			row.GroupClass = subpopulation(table, i)
		}
		chart.Rows = append(chart.Rows, row)
	}
	return s.scaled(chart, ".U")
}

func (s selection) classForest(class, suffix string) charts.Intervals {
	table, overall, parts := s.rows(schema.Classes.Name)
	categories := schema.Classes.View(table.Frame).Category
	other := func(i int) bool { return categories.Text(i) != class }
	chart := s.forestOf(table, slices.DeleteFunc(overall, other), slices.DeleteFunc(parts, other), suffix, suffix == ".P")
	chart.Title = s.titled(say.F("%s “%s”", s.column(), say.Class(class)))
	chart.Key = "class/" + s.variable
	return s.scaled(chart, suffix)
}

// Values of the list of curves, beside "=" and a subpopulation's name.
const (
	everyCurve   = "every"
	overallCurve = "overall"
)

func (s selection) curveOptions() (options []ui.Option) {
	table, overall, parts := s.surveyRows(schema.CDF.Name)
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
	table, overall, parts := s.surveyRows(schema.CDF.Name)
	title := say.F("Distribution of %s", s.column())
	plot := charts.Plot{Title: s.v.Say("%s", title), X: charts.Axis{Label: s.v.Say("%s", s.column())},
		Y:   charts.Axis{Label: "Percent of " + tally.Population(s.v, s.variable) + " at or below", Include: []float64{0, 100}},
		Key: "distribution/" + s.variable}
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
	sites := 0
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
		sites += int(schema.ChangePoints.View(table.Frame).NResp.Values[rows[len(rows)-1]])
	}
	plot.Title = s.inSurvey(plot.Title)
	if plot.Note = "From " + words.Count(sites, tally.RowNoun(s.v)) + "."; len(shown) <= mostBands {
		plot.Note += " A band shows the " + tally.Level(s.v) + " confidence interval at each value."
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
		if indicator.Text(i) != s.variable || table.Statistic.Text(i) != statistic ||
			tally.Text(table.Find(surveyColumn), i) != s.survey {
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
