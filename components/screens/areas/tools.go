// Package areas has the screens for proportions and rates by area.
package areas

import (
	"quadrat/components/charts"
	"quadrat/components/internal/declare"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/areas"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

const smallAreaTool = "smallarea"

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: "autocorrelation", Step: workbench.FrameStep, Command: "autocorrelation", Title: "Spatial structure", Action: "Measure",
		Purpose: "See how alike neighbouring areas are, how far that reaches, and whether it holds everywhere.",
		Guess:   guessVariable, Layers: structureLayers, Results: structureResults,
	}, {
		ID: "rate", Step: workbench.EstimatesStep, Command: "rate", Title: "Overall rate", Action: "Estimate",
		Purpose: "Estimate one proportion or rate from counts of cases in sampled areas, or from ranked sets.",
		Sources: map[string][]string{job.MainInput: workbench.SurveySources()},
		Guess:   guessCounts, Results: rateResults, Quick: true,
	}, declare.Tool(workbench.Tool{
		ID: smallAreaTool, Step: workbench.ModelsStep, Command: smallAreaTool, Title: "Small areas", Action: "Fit the model",
		Purpose: "Estimate the proportion or rate in every area, sampled or not, and find those most at risk.",
		Guess:   guessCounts, Extras: offerFieldResults, Layers: smallAreaBackdrop, Results: smallAreaResults,
	}, declare.Hooks{BeforeRun: joinToMap}), {
		ID: "tadayon-torabi", Step: workbench.CompareStep, Command: "compare", Study: "tadayon-torabi", Title: "DUST study", Action: "Run the study",
		Purpose: "Repeat Tadayon and Torabi's comparison of DUST, ranked sets and small-area estimation.",
		Sources: map[string][]string{job.MainInput: nil},
		Results: studyResults,
	}}
}

// joinToMap takes the frame for the map of a table of counts that has none.
func joinToMap(v *workbench.View) {
	counts, all := v.Input(job.MainInput), v.File(workbench.TheFrame)
	_, chosen := v.Project().Settings[v.Step()]["frame"]
	if !chosen && counts != nil && counts.Geometry == nil && all != nil && all.Data != nil && all.Data.Geometry != nil {
		v.SetOptions(job.Options{"frame": all.Name})
	}
}

// setting is a count's column as the user or the example gave it, in this tool or for small areas.
func setting(v *workbench.View, flag string) string {
	if value := v.Project().Settings[v.Step()][flag]; value != "" {
		return value
	}
	example, _ := v.Example()
	return example.Settings[smallAreaTool][flag]
}

func guessCounts(v *workbench.View) job.Options {
	return areas.Suggest(v.Input(job.MainInput), setting(v, "cases"), setting(v, "size"))
}

func guessVariable(v *workbench.View) job.Options {
	counts := guessCounts(v)
	if counts["cases"] == "" || setting(v, "var") != "" {
		return nil
	}
	return job.Options{"var": counts["cases"], "size": counts["size"]}
}

// shown turns a result's rates into those that its sentences use.
type shown struct {
	factor float64
	// label reads "Rate per 1,000 births" or "Proportion (%)".
	label string
}

func shownIn(v *workbench.View) shown {
	scale := schema.RateScale.Read(v.Result())
	return shown{scale.Factor.Values[0], scale.Label.Text(0)}
}

// interval reads a row's estimate and bounds.
func (s shown) interval(table *frame.Frame) func(row int) charts.Interval {
	read := workbench.IntervalsOf(table, "Estimate", "")
	return func(row int) charts.Interval {
		v := read(row)
		return charts.Interval{Estimate: v.Estimate * s.factor, Low: v.Low * s.factor, High: v.High * s.factor}
	}
}

func (s shown) values(column *frame.Column) []float64 {
	scaled := make([]float64, column.Len())
	for i, v := range column.Values {
		scaled[i] = v * s.factor
	}
	return scaled
}
