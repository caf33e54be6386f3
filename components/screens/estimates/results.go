package estimates

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/internal/card"
	"quadrat/components/internal/tally"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// mostPrinted is how many variables get charts in a report.
const mostPrinted = 12

// results leads with the classes of all the variables, and then shows one variable, or on paper each. The classes
// come last where the first variable is an amount of members, such as basal area per hectare.
func results(v *workbench.View) ui.Node {
	missing := schema.Missing.Read(v.Result())
	splits := ui.Options(slices.DeleteFunc(slices.Clone(missing.Type.Levels),
		func(t string) bool { return t == estimates.AllSites })...)
	entries := tally.Of(v)
	surveys := surveyOptions(v)
	s := selection{v: v, result: v.Result(), by: v.Picked("by", splits), survey: v.Picked("survey", surveys)}
	lead := tally.Figure(v, entries, s.by, func(by string) say.Phrase {
		if by == "" {
			return nil
		}
		return say.F(" by %s", say.Column(by))
	})
	options := variables(v)
	var last ui.Node
	if len(options) > 0 && tally.AmountOf(v, options[0].Value) != "" {
		lead, last = nil, lead
	}
	if v.OnPaper() {
		return g.Group{lead, g.Map(options[:min(len(options), mostPrinted)], func(o ui.Option) ui.Node {
			s.variable = o.Value
			return s.figures()
		}), last}
	}
	s.variable = v.Picked("variable", options)
	input := v.RanWith(job.MainInput)
	// Where rows are not sites, a chart's n would be misread without its note.
	isNested := input != nil && (input.Find(sitefile.MemberName) != nil || sitefile.HasSubplots(input))
	return g.Group{lead, g.If(isNested, ui.Hint(tally.Note(v))),
		s.figures(v.Picker("variable", "Show", options), v.Picker("by", "Split by", splits),
			v.Picker("survey", "Survey", surveys)), last,
		g.If(v.Survey().ID != project.FirstSurvey || surveys != nil, ui.Row(v.Next("change", "Estimate the change")))}
}

// surveyOptions lists the surveys of a file that holds several, the latest first.
func surveyOptions(v *workbench.View) []ui.Option {
	column := schema.Missing.Of(v.Result()).Find(surveyColumn)
	if column == nil {
		return nil
	}
	var names []string
	for i := range column.Len() {
		names = append(names, column.Text(i))
	}
	slices.Reverse(names)
	return ui.Options(slices.Compact(names)...)
}

// figures shows one variable's charts under the lists that choose among them.
func (s selection) figures(pickers ...ui.Node) ui.Node {
	v := s.v
	if meaning.SplitsItself(s.variable, s.by) {
		s.by = ""
	}
	figures := s.limitCharts()
	if c := schema.Sample.Of(s.result).Find(s.variable); c.IsNumeric() {
		statistics := s.available(ui.Option{Value: schema.Means.Name, Label: "Mean"})
		if _, overall, parts := s.rows(schema.Totals.Name); len(overall)+len(parts) > 0 && !s.isLevel() {
			statistics = append(statistics, ui.Option{Value: schema.Totals.Name, Label: "Total"})
		}
		if at, offered := s.placeOfMeanOverSize(v.RanWith(job.MainInput)); offered {
			statistics = slices.Insert(statistics, at, ui.Option{Value: meanOverSize, Label: "Mean over the known size"})
		}
		statistics = append(s.available(ui.Option{Value: schema.Ratios.Name, Label: "Ratio"}), statistics...)
		pickers = append(pickers, v.Picker("statistic", "Statistic", statistics))
		if len(statistics) > 0 {
			figures = append(figures, v.Chart(s.forest(v.Picked("statistic", statistics))))
		}
		// Mixing hides how the values vary from place to place.
		if curves := s.curveOptions(); len(curves) > 0 && tally.Mixing(v) == "" {
			pickers = append(pickers, v.Picker("curves", "Curves", curves))
			figures = append(figures, v.Chart(s.curves(v.Picked("curves", curves))))
		}
	} else if classes := s.classes(); len(classes) > 0 {
		scales := []ui.Option{{Value: ".P", Label: "Percent"}, {Value: ".U", Label: "Count, length or area"}}
		pickers = append(pickers, v.Picker("scale", "Scale", scales))
		if v.Picked("scale", scales) == ".U" {
			figures = append(figures, v.Chart(s.extents()))
		}
		if s.by != "" {
			pickers = append(pickers, v.Picker("class", "Compare on", classes))
			figures = append(figures, v.Chart(s.classForest(v.Picked("class", classes), v.Picked("scale", scales))))
		}
	}
	return g.Group{ui.Row(pickers...), ui.Columns(figures...), sideBySide(v, s)}
}

// isLevel reports whether the variable's unit is one such as mg/kg, which does not add up.
func (s selection) isLevel() bool {
	data := s.v.RanWith(job.MainInput)
	return data != nil && unit.Parse(card.Unit(s.v.Project().Variable(s.variable), data)).Kind == unit.Level
}

func sideBySide(v *workbench.View, s selection) ui.Node {
	const title = "Variance estimators side by side"
	classes := ui.Options(schema.Sample.Of(s.result).Find(s.variable).Levels...)
	chart := s.variances(v.Picked("compared", classes))
	switch {
	case v.OnPaper():
		return nil
	case len(chart.Rows) == 0:
		statistics := job.SplitList(v.Option("statistics"))
		if len(statistics) == 0 {
			statistics = []string{"mean", "total", "cat", "cdf", "pct"}
		}
		if slices.Contains(statistics, "variances") {
			return ui.Fold(title, ui.Hint("Press “Estimate” to make the comparison."))
		}
		return ui.Fold(title, ui.Hint("The comparison is not part of this result."), ui.Button("Add it to the statistics", func() {
			v.SetOptions(job.Options{"statistics": job.JoinList(append(statistics, "variances"))})
		}))
	}
	return ui.Fold(title,
		ui.Hint("The same estimate for all sites together, under each estimator that applies. Choose by how the sites were drawn, never by which interval is shortest."),
		ui.Row(v.Picker("compared", "For the class", classes)), ui.Columns(v.Chart(chart)))
}
