// Package estimates has the screen of the estimates: a sentence, condition bars, a forest plot by
// subpopulation, CDF curves, and the variance estimators side by side.
package estimates

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: "estimate", Step: workbench.EstimatesStep, Command: "estimate", Action: "Estimate", Quick: true,
		Title:    "Population estimates",
		Purpose:  "Means, totals, proportions and distributions for the population, from one survey.",
		Sources:  map[string][]string{job.MainInput: workbench.SurveySources()},
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"covariates": covariatesControl},
		Fields:   AskDesign, Guess: Carried, Layers: layers, Results: results,
	}}
}

// AskDesign brings the question of the design to the top of a form, for a file that does not answer it. It also
// offers the columns that formulas add.
func AskDesign(v *workbench.View, fields []job.Field) []job.Field {
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "var" }); at >= 0 {
		for _, name := range formulaNames(v) {
			fields[at].Choices = append(slices.Clip(fields[at].Choices), job.Choice{Value: name})
		}
	}
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "cluster" }); at >= 0 &&
		v.Option("cluster") == "none" { // That is the card's answer when there are no composites.
		fields[at].Choices = []job.Choice{{Value: "none", Label: "None, as answered"}}
	}
	data, at := v.Input(job.MainInput), slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "design" })
	if data == nil || at < 0 {
		return fields
	}
	if _, stated := sitefile.DesignOf(data); stated {
		return fields
	}
	question := fields[at]
	question.Label, question.Blank, question.Group = "How were the sites drawn?", "I do not know", ""
	return slices.Insert(slices.Delete(fields, at, at+1), min(1, at), question)
}

// covariatesControl also offers the bands of a raster that the sites have no columns for. Choosing a
// covariate brings the frame that the sites were drawn from, for its totals.
func covariatesControl(v *workbench.View, field job.Field) ui.Node {
	if whole, data := v.Input("frame"), v.Input(job.MainInput); whole != nil && whole.Raster != nil && data != nil {
		for _, band := range whole.Raster.Bands {
			if data.Find(band.Name) == nil {
				field.Choices = append(slices.Clip(field.Choices), job.Choice{Value: band.Name, Label: band.Name + " (from the raster)"})
			}
		}
	}
	return v.ColumnControl(field, "", func(names string) {
		changes, drawnFrom := job.Options{field.Flag: names}, v.File(workbench.TheFrame)
		if isDrawn := drawnFrom != nil && v.File(v.Own(workbench.SitesFile)) != nil; isDrawn && names != "" && v.Option("frame") == "" {
			changes["frame"] = drawnFrom.Name
		} else if isDrawn && names == "" && v.Option("frame") == drawnFrom.Name {
			changes["frame"] = ""
		}
		v.SetOptions(changes)
	})
}

func layers(v *workbench.View) []maps.Layer {
	backdrop := maps.Layer{}
	if file := v.File(workbench.TheFrame); file != nil && file.Name != v.RanOption(job.MainInput) && v.File(v.Own(workbench.SitesFile)) != nil {
		backdrop = workbench.Backdrop(file.Data)
	}
	sample := schema.Sample.Of(v.Result())
	if sample == nil {
		data := v.Input(job.MainInput)
		if data == nil {
			return nil
		}
		return []maps.Layer{backdrop, {Name: data.Name, Geometry: data.Geometry, Style: maps.Sites, Details: data}}
	}
	sites := maps.Layer{Name: "Sites", Geometry: sample.Geometry, Style: maps.Sites, Details: sample}
	if c := sample.Find(v.Picked("variable", variables(v))); c != nil {
		sites.Name, sites.Colour = c.Name, c
	}
	return []maps.Layer{backdrop, sites}
}

func variables(v *workbench.View) []ui.Option {
	return ui.Options(schema.Missing.Read(v.Result()).Indicator.Levels...)
}

// mostPrinted is how many variables get charts in a report.
const mostPrinted = 12

func results(v *workbench.View) ui.Node {
	options := variables(v)
	if !v.OnPaper() {
		return variable(v, v.Picked("variable", options), v.Picker("variable", "Show", options))
	}
	shown := options[:min(len(options), mostPrinted)]
	return g.Group{
		g.Map(shown, func(o ui.Option) ui.Node { return variable(v, o.Value, nil) }),
		g.If(len(options) > len(shown), ui.Hint("The tables have "+words.Count(len(options)-len(shown), "more variable")+".")),
	}
}

// variable shows one variable's charts under the lists that choose among them.
func variable(v *workbench.View, name string, picker ui.Node) ui.Node {
	types := slices.DeleteFunc(slices.Clone(schema.Missing.Read(v.Result()).Type.Levels),
		func(t string) bool { return t == estimates.AllSites })
	s := selection{v: v, result: v.Result(), variable: name, by: v.Picked("by", ui.Options(types...))}
	pickers := []ui.Node{picker, v.Picker("by", "Split by", ui.Options(types...))}
	var figures []ui.Node
	if c := schema.Sample.Of(v.Result()).Find(name); c.IsNumeric() {
		statistics := s.available(ui.Option{Value: schema.Means.Name, Label: "Mean"},
			ui.Option{Value: schema.Totals.Name, Label: "Total"})
		if at, offered := s.placeOfMeanOverSize(v.RanWith(job.MainInput)); offered {
			statistics = slices.Insert(statistics, at, ui.Option{Value: meanOverSize, Label: "Mean over the known size"})
		}
		statistics = append(s.available(ui.Option{Value: schema.Ratios.Name, Label: "Ratio"}), statistics...)
		pickers = append(pickers, v.Picker("statistic", "Statistic", statistics))
		if len(statistics) > 0 {
			figures = append(figures, v.Chart(s.forest(v.Picked("statistic", statistics))))
		}
		if curves := s.curveOptions(); len(curves) > 0 {
			pickers = append(pickers, v.Picker("curves", "Curves", curves))
			figures = append(figures, v.Chart(s.curves(v.Picked("curves", curves))))
		}
	} else if classes := ui.Options(s.classes()...); len(classes) > 0 {
		scales := []ui.Option{{Value: ".P", Label: "Percent"}, {Value: ".U", Label: "Count, length or area"}}
		pickers = append(pickers, v.Picker("scale", "Scale", scales))
		figures = append(figures, v.Chart(s.bars(v.Picked("scale", scales))))
		if s.by != "" {
			pickers = append(pickers, v.Picker("class", "Compare on", classes))
			figures = append(figures, v.Chart(s.classForest(v.Picked("class", classes), v.Picked("scale", scales))))
		}
	}
	return g.Group{ui.Row(pickers...), ui.Columns(figures...), sideBySide(v, s)}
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
