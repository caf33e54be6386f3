package compare

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/components/charts"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/draw"
	"quadrat/internal/schema"
)

const (
	errorBars = "Bars are 95% Monte Carlo intervals: they show the luck of the trials, and shrink as more are run."
	// barErrors is the length of a bar on each side, in standard errors.
	barErrors = 1.96
)

// figure is one column of the summary, and how to chart it.
type figure struct {
	// columns picks it, and its standard error.
	columns func(schema.Trials) (value, stdError *frame.Column)
	title   string
	axis    charts.Axis
	// scale turns a share into a percentage, and least and most cut the bars to what is possible.
	scale, least, most float64
	rules              []charts.Rule
}

// figures lists the four charts. Advice, which may be nil, has the target margin of error.
func figures(v *workbench.View, advice schema.Advice) []figure {
	level, _ := strconv.ParseFloat(v.RanOption("conf"), 64) // The run has checked it.
	var target []charts.Rule
	if advice.Frame != nil && !advice.Target.IsMissing(0) {
		target = []charts.Rule{{At: 2 * advice.Target.Values[0], Label: "Twice the target margin"}}
	}
	open := math.Inf(1)
	return []figure{
		{func(t schema.Trials) (_, _ *frame.Column) { return t.RelativeRMSE, t.RelativeRMSESE },
			"Error against a simple random sample", charts.Axis{Label: "Relative RMSE (lower is better)"}, 1, 0,
			open, []charts.Rule{{At: 1}}},
		{func(t schema.Trials) (_, _ *frame.Column) { return t.Coverage, t.CoverageSE },
			"How often intervals hold the truth", charts.Axis{Label: "Coverage (%)"}, 100, 0, 100,
			[]charts.Rule{{At: level}}},
		{func(t schema.Trials) (_, _ *frame.Column) { return t.Width, t.WidthSE },
			"Width of the intervals", charts.Axis{Label: "Median width", Include: []float64{0}}, 1, 0, open, target},
		{func(t schema.Trials) (_, _ *frame.Column) { return t.Bias, t.BiasSE },
			"Bias", charts.Axis{Label: "Mean of estimate less truth"}, 1, -open, open, []charts.Rule{{At: 0}}},
	}
}

// at is the figure in row i, with its bar.
func (f figure) at(summary schema.Trials, i int) (value, low, high float64) {
	values, stdErrors := f.columns(summary)
	value = f.scale * values.Values[i]
	bar := barErrors * f.scale * stdErrors.Values[i]
	return value, max(f.least, value-bar), min(f.most, value+bar)
}

// reach stretches the axis over all rows, so that charts of some of them share a scale.
func (f *figure) reach(summary schema.Trials) {
	for i := range summary.Len() {
		if _, low, high := f.at(summary, i); low <= high {
			f.axis.Include = append(f.axis.Include, low, high)
		}
	}
}

// chart draws a line over the sample sizes for each design and estimator, or with one size a row.
func (f figure) chart(v *workbench.View, title string, summary schema.Trials) charts.Chart {
	n := summary.N.Values
	sizes := slices.Compact(slices.Sorted(slices.Values(n)))
	if len(sizes) == 1 {
		rows := charts.Intervals{Title: title, Axis: f.axis, Rules: f.rules}
		for i := range n {
			value, low, high := f.at(summary, i)
			row := charts.Interval{Label: draw.Label(summary.Design.Text(i)), Estimate: value, Low: low, High: high}
			if name := estimatorName(v, summary, i); name != "" {
				row.Group, row.Label = row.Label, ui.Capitalised(name)
			}
			row.Series = row.Label
			rows.Rows = append(rows.Rows, row)
		}
		return rows
	}
	plot := charts.Plot{Title: title, X: charts.Axis{Label: "Sites", Ticks: sizes, Log: true}, Y: f.axis, Rules: f.rules}
	for i := range n {
		name := seriesName(v, summary, i)
		k := slices.IndexFunc(plot.Series, func(s charts.Series) bool { return s.Name == name })
		if k < 0 {
			k, plot.Series = len(plot.Series), append(plot.Series, charts.Series{Name: name, Mark: charts.LineAndDots})
		}
		s := &plot.Series[k]
		value, low, high := f.at(summary, i)
		s.X, s.Y, s.Low, s.High = append(s.X, n[i]), append(s.Y, value), append(s.Low, low), append(s.High, high)
	}
	return dodged{plot}
}

// seriesName is a row's design, and its estimator where there are several.
func seriesName(v *workbench.View, summary schema.Trials, i int) string {
	return strings.TrimSuffix(draw.Label(summary.Design.Text(i))+", "+estimatorName(v, summary, i), ", ")
}

// estimatorName is short enough for a legend. It is "" where all rows have the same.
func estimatorName(v *workbench.View, summary schema.Trials, i int) string {
	estimators := summary.Estimator
	if len(estimators.Levels) < 2 {
		return ""
	}
	name, _, _ := strings.Cut(v.InWords("estimator", estimators.Text(i)), ",")
	return ui.InSentence(strings.TrimSuffix(name, " variance"))
}

// dodged is a plot whose series are drawn side by side, so that their bars do not hide each other.
// Its table keeps the true sample sizes.
type dodged struct{ charts.Plot }

// Picture draws the plot.
func (d dodged) Picture(width float64) svg.Picture {
	step := math.Log(slices.Max(d.X.Ticks)/slices.Min(d.X.Ticks)) / 70
	d.Series = slices.Clone(d.Series)
	for k := range d.Series {
		s := &d.Series[k]
		s.X = slices.Clone(s.X)
		for i := range s.X {
			s.X[i] *= math.Exp(step * (float64(k) - float64(len(d.Series)-1)/2))
		}
	}
	return d.Plot.Picture(width)
}
