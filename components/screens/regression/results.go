package regression

import (
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// findings are the tables of a regression, as its charts read them.
type findings struct {
	*job.Result
	v *workbench.View
}

func results(v *workbench.View) ui.Node {
	f := findings{v.Result(), v}
	// The intercept is seldom the question, so it comes last.
	names := schema.Coefficients.Read(f.Result).Term.Levels
	terms := ui.Options(append(slices.Clone(names[1:]), names[0])...)
	var covariates []ui.Option
	if column := schema.Curves.Read(f.Result).Covariate; column != nil {
		covariates = ui.Options(column.Levels...)
	}
	term := v.Picked("term", terms)
	var figures []ui.Node
	for _, covariate := range covariates {
		if v.OnPaper() || covariate.Value == v.Picked("covariate", covariates) {
			figures = append(figures, v.Chart(f.fitChart(covariate.Value, len(covariates) > 1)))
		}
	}
	figures = append(figures, v.Chart(f.intervalChart(term)), v.Chart(f.distributionChart(term)), v.Chart(f.variogramChart()))
	if schema.BlockSizes.Of(f.Result) != nil {
		figures = append(figures, v.Chart(f.criterionChart()), v.Chart(f.sensitivityChart(term)))
	}
	return g.Group{ui.Row(v.Picker("covariate", "Fit along", covariates), v.Picker("term", "Coefficient", terms)), ui.Columns(figures...)}
}

func (f findings) fitChart(covariate string, adjusted bool) charts.Chart {
	curve := schema.Curves.Read(f.Result)
	curve = schema.Curves.Where(curve.Frame, curve.Covariate, covariate)
	points := schema.CurvePoints.Read(f.Result)
	points = schema.CurvePoints.Where(points.Frame, points.Covariate, covariate)
	response := say.Column(schema.Fit.Read(f.Result).Response.Text(0))
	title := f.v.Say("%s against %s", response, say.Column(covariate))
	axis := charts.Axis{Label: f.v.Say("%s", response)}
	if adjusted {
		title += ", other covariates at their means"
	}
	x, fit, lower, upper := curve.Value.Values, curve.Fit.Values, curve.Lower.Values, curve.Upper.Values
	naiveLower, naiveUpper := curve.NaiveLower.Values, curve.NaiveUpper.Values
	if categories := curve.Category; !categories.IsMissing(0) {
		chart := charts.Intervals{Title: title, Axis: axis}
		for i := range curve.Len() {
			class := charts.Class{Column: covariate, Name: categories.Text(i)}
			chart.Rows = append(chart.Rows,
				charts.Interval{Label: class.Name, Class: class, Series: "Bootstrap",
					Estimate: fit[i], Low: lower[i], High: upper[i]},
				charts.Interval{Label: class.Name, Class: class, Series: "Naive",
					Estimate: fit[i], Low: naiveLower[i], High: naiveUpper[i]})
		}
		return chart
	}
	sites := "Sites"
	if points.Len() < schema.Residuals.Of(f.Result).Len() {
		sites = words.Int(points.Len()) + " of the sites"
	}
	along := charts.Axis{Label: f.v.Say("%s", say.Column(covariate))}
	return charts.Plot{Title: title, X: along, Y: axis, Series: []charts.Series{
		{Name: sites, X: points.Value.Values, Y: points.Response.Values, Colour: svg.Grey},
		{Name: "Fit and bootstrap band", Mark: charts.Line, X: x, Y: fit, Low: lower, High: upper, Colour: svg.Colour(0)},
		{Name: "Naive band", Mark: charts.Line, X: x, Y: naiveLower, Colour: svg.Colour(1), Dashed: true},
		{Name: "Naive band", Mark: charts.Line, X: x, Y: naiveUpper, Colour: svg.Colour(1), Dashed: true},
	}}
}

// bootstrap starts the names of the bootstrap's columns. In a result stored by release 1.0.0 it has the only ones.
func (f findings) bootstrap() string {
	if schema.Coefficients.Read(f.Result).BootstrapStdError == nil {
		return ""
	}
	return "Bootstrap"
}

// interval reads a term's bounds from the columns with a prefix, and the level from their names.
func (f findings) interval(term, prefix string) (row charts.Interval, level string) {
	table := schema.Coefficients.Read(f.Result)
	table = schema.Coefficients.Where(table.Frame, table.Term, term)
	for _, name := range table.Names() {
		if rest, ok := strings.CutPrefix(name, "LCB"); ok {
			level = strings.TrimSuffix(rest, "Pct")
		}
	}
	return charts.Interval{Estimate: table.Estimate.Values[0],
		Low:  table.Find(prefix + "LCB" + level + "Pct").Values[0],
		High: table.Find(prefix + "UCB" + level + "Pct").Values[0]}, level
}

func (f findings) intervalChart(term string) charts.Chart {
	chart := charts.Intervals{Axis: charts.Axis{Label: f.v.Say("Coefficient of %s", say.Column(term))}}
	kinds := [][3]string{{"SCPC", "Principal components", "Principal components"}, {f.bootstrap(), "Percentile", "Bootstrap"},
		{"Normal", "Normal", "Bootstrap"}, {"Naive", "Naive", "Naive"}}
	if f.bootstrap() == "" {
		kinds = kinds[1:]
	}
	for _, kind := range kinds {
		row, level := f.interval(term, kind[0])
		row.Label, row.Series = kind[1], kind[2]
		chart.Title = f.v.Say("%s%% intervals for %s", say.Text(level), say.Column(term))
		chart.Rows = append(chart.Rows, row)
		// Zero is marked unless it is so far off that the intervals would shrink to dots.
		if math.Abs(row.Estimate) < 2*(row.High-row.Low) {
			chart.Rules = []charts.Rule{{At: 0}}
		}
	}
	return chart
}

func (f findings) distributionChart(term string) charts.Chart {
	row, _ := f.interval(term, f.bootstrap())
	return charts.Plot{Title: f.v.Say("Bootstrap distribution for %s", say.Column(term)),
		X: charts.Axis{Label: f.v.Say("Coefficient of %s", say.Column(term))}, Y: charts.Axis{Label: "Replicates"},
		Series: []charts.Series{charts.Histogram("", schema.Replicates.Of(f.Result).Find(term).Values)},
		Rules:  []charts.Rule{{At: row.Low, Label: "lower", Vertical: true}, {At: row.High, Label: "upper", Vertical: true}}}
}

func (f findings) blockRule(label string) charts.Rule {
	return charts.Rule{At: schema.Fit.Read(f.Result).Block.Values[0], Label: label, Vertical: true}
}

func (f findings) variogramChart() charts.Chart {
	bins := schema.ResidualVariogram.Read(f.Result)
	return charts.Plot{Title: "Residual variogram",
		X:      charts.Axis{Label: "Distance (" + schema.Fit.Read(f.Result).Unit.Text(0) + ")", Include: []float64{0}},
		Y:      charts.Axis{Label: "Semivariance", Include: []float64{0}},
		Series: []charts.Series{{X: bins.Distance.Values, Y: bins.Semivariance.Values}},
		Rules: []charts.Rule{{At: schema.Fit.Read(f.Result).ResidualVariance.Values[0], Label: "no correlation"},
			f.blockRule("block size")}}
}

func (f findings) blockAxis() charts.Axis {
	return charts.Axis{Label: "Block size (" + schema.Fit.Read(f.Result).Unit.Text(0) + ")"}
}

func (f findings) criterionChart() charts.Chart {
	blocks := schema.BlockSizes.Read(f.Result)
	return charts.Plot{Title: "Choosing the block size", X: f.blockAxis(), Y: charts.Axis{Label: "Error of the variance (lower is better)", Log: true},
		Series: []charts.Series{{Mark: charts.LineAndDots, X: blocks.Block.Values, Y: blocks.Xi.Values}},
		Rules:  []charts.Rule{f.blockRule("chosen")}}
}

func (f findings) sensitivityChart(term string) charts.Chart {
	blocks := schema.BlockSizes.Read(f.Result)
	all := schema.Coefficients.Read(f.Result)
	naive := schema.Coefficients.Where(all.Frame, all.Term, term).NaiveStdError.Values[0]
	return charts.Plot{Title: f.v.Say("Standard error for %s by block size", say.Column(term)),
		X: f.blockAxis(), Y: charts.Axis{Label: "Standard error", Include: []float64{0}},
		Series: []charts.Series{{Mark: charts.LineAndDots, X: blocks.Block.Values, Y: blocks.Find("StdError " + term).Values}},
		Rules:  []charts.Rule{{At: naive, Label: "naive"}, f.blockRule("chosen")}}
}
