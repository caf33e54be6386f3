package areas

import (
	"cmp"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// intervals has a row for each of the table's, from the highest estimate down.
func (s shown) intervals(table *frame.Frame, labels *frame.Column, series string) []charts.Interval {
	rows := make([]charts.Interval, table.Len())
	read := s.interval(table)
	for i := range rows {
		rows[i] = read(i)
		rows[i].Label, rows[i].Series = labels.Text(i), series
	}
	slices.SortStableFunc(rows, func(a, b charts.Interval) int { return cmp.Compare(b.Estimate, a.Estimate) })
	return rows
}

func rateResults(v *workbench.View) ui.Node {
	overall := schema.OverallRate.Read(v.Result())
	direct := schema.DirectRates.Read(v.Result())
	s := shownIn(v)
	chart := charts.Intervals{Title: "The overall figure", Axis: charts.Axis{Label: s.label, Include: []float64{0}},
		Rows: s.intervals(overall.Frame, overall.Method, "Overall")}
	if slices.Max(direct.Size.Values) == 1 {
		return ui.Columns(v.Chart(chart))
	}
	chart.Title = "The overall figure, and that observed in each area"
	chart.Rules = []charts.Rule{{At: chart.Rows[0].Estimate}}
	chart.Rows = append(chart.Rows, s.intervals(direct.Frame, direct.Area, "One area")...)
	return g.Group{offerModel(v), ui.Columns(v.Chart(chart))}
}

// offerModel leads on to DUST-SAE: the same counts, spread over the whole frame.
func offerModel(v *workbench.View) ui.Node {
	model := v.Of(smallAreaTool)
	if model == nil || v.OnPaper() {
		return nil
	}
	return ui.Row(ui.Button("Estimate every area →", func() {
		settings := countsOverFrame(v, v.RanOption(job.MainInput))
		for _, flag := range []string{"cases", "size", "family", "population", "per"} {
			settings[flag] = v.RanOption(flag)
		}
		model.SetOptions(settings)
		model.Show()
	}))
}

func countsOverFrame(v *workbench.View, counts string) job.Options {
	settings := job.Options{job.MainInput: counts, "frame": ""}
	if all := v.File(workbench.TheFrame); all != nil && all.Name != counts {
		settings["frame"] = all.Name
	}
	return settings
}

func offerFieldResults(v *workbench.View) ui.Node {
	if v.File(v.Own(workbench.SurveyFile)) == nil || v.Option(job.MainInput) == v.Own(workbench.SurveyFile) {
		return nil
	}
	return ui.Button("Use the counts from fieldwork", func() { v.SetOptions(countsOverFrame(v, v.Own(workbench.SurveyFile))) })
}
