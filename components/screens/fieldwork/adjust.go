package fieldwork

import (
	"math"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/declare"
	"quadrat/components/maps"
	"quadrat/components/screens/programme"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

func adjustTool() workbench.Tool {
	return declare.Tool(workbench.Tool{
		ID: "adjust", Step: workbench.FieldworkStep, Command: "adjust",
		Title: "Statuses and weights", Action: "Adjust weights",
		Purpose: "Say which sites were sampled, and why the others were not. Quadrat adjusts the weights, and tells you which replacement to visit next.",
		Sources: map[string][]string{job.MainInput: {workbench.SurveyFile, workbench.SitesFile, workbench.TheFrame}},
		Output:  workbench.AdjustedFile, Quick: true,
		Guess: func(v *workbench.View) job.Options {
			if c := fieldwork.StatusColumn(v.Input(job.MainInput)); c != nil {
				return job.Options{"status": c.Name}
			}
			return nil
		},
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"status": statusControl},
		Extras:   handSetNotice,
		Layers: func(v *workbench.View) []maps.Layer {
			sites := schema.Weights.View(withNextSites(v))
			return siteLayers(v, sites.Frame, sites.Status, "Status")
		},
		Results: adjustResults,
	}, declare.Hooks{FallbackTable: "weights"})
}

// withNextSites is the table of weights, with the replacements that are due marked in its statuses.
func withNextSites(v *workbench.View) *frame.Frame {
	weights := schema.Weights.Read(v.Result())
	progress := schema.Progress.Read(v.Result())
	if weights.Frame == nil {
		return nil
	}
	due, next := map[string]bool{}, progress.NextReplacement
	for h, needed := range progress.ReplacementsNeeded.Values {
		due[next.Text(h)] = needed > 0
	}
	// Fixed levels keep each status's colour and marker as the statuses are edited.
	status, codes := &frame.Column{Name: weights.Status.Name}, map[string]int32{}
	for k, s := range fieldwork.Statuses() {
		status.Levels, codes[s.String()] = append(status.Levels, s.String()), int32(k)
	}
	ids, statuses := weights.ID, weights.Status
	for i := range weights.Len() {
		code := codes[statuses.Text(i)]
		if due[ids.Text(i)] {
			code, status.Levels = int32(len(codes)), append(status.Levels[:len(codes)], "Visit next")
		}
		status.Codes = append(status.Codes, code)
	}
	return weights.With(status)
}

func adjustResults(v *workbench.View) ui.Node {
	figures := ui.Notice("No site has been sampled yet, so there are no weights to estimate from. Set the statuses below, or choose their column.",
		g.If(v.RanOption("otherwise") != "sampled", ui.Button("Take the base sites as sampled", func() {
			v.SetOptions(job.Options{"otherwise": "sampled"})
			v.Run()
		})))
	if schema.AdjustedSites.Of(v.Result()).Len() > 0 {
		figures = g.Group{
			ui.Row(v.Next("estimate", "Estimate from these weights"),
				g.If(v.Survey().ID != project.FirstSurvey, v.Next("change", "Estimate the change")),
				programme.PlanButton(v)),
			ui.Columns(v.Chart(weightsChart(v)), v.Chart(extentChart(v))),
		}
	}
	return g.Group{crewProgress(v), figures, ui.Heading("Progress and next replacement"), v.Table(nextFirst(v)),
		statusEditor(v)}
}

// nextFirst moves what the crew needs to the left, where a narrow screen shows it.
func nextFirst(v *workbench.View) *frame.Frame {
	progress := schema.Progress.Read(v.Result())
	first := []*frame.Column{progress.Stratum, progress.NextReplacement, progress.ReplacementsNeeded}
	return frame.New(progress.Name, first...).With(progress.Columns...)
}

// weightsChart has each stratum's mean weight of a sampled site, before and after.
func weightsChart(v *workbench.View) charts.Intervals {
	weights := schema.Weights.Read(v.Result())
	chart := charts.Intervals{Title: "Weights before and after", Axis: charts.Axis{Label: "Mean weight of a sampled site", Include: []float64{0}}, Bars: true}
	strata, status := weights.Stratum.Categories(), weights.Status
	before, after := weights.WgtDesign.Values, weights.Wgt.Values
	for h, rows := range strata.Groups() {
		var sites, drawn, adjusted float64
		for _, i := range rows {
			if status.Text(i) == adjust.Sampled.String() {
				sites, drawn, adjusted = sites+1, drawn+before[i], adjusted+after[i]
			}
		}
		if sites == 0 {
			continue
		}
		for k, label := range []string{"As drawn", "Adjusted"} {
			chart.Rows = append(chart.Rows, charts.Interval{
				Group: strata.Levels[h], GroupClass: charts.Class{Column: sitefile.Stratum, Name: strata.Levels[h]},
				Label: label, Series: label, Estimate: []float64{drawn, adjusted}[k] / sites,
				Low: math.NaN(), High: math.NaN(),
			})
		}
	}
	return chart
}

// extentChart has the share of the whole frame with each status.
func extentChart(v *workbench.View) charts.Intervals {
	extent := schema.Extent.Read(v.Result())
	chart := charts.Intervals{Title: "What the frame turned out to be", Axis: charts.Axis{Label: "Per cent of the frame", Include: []float64{0, 100}}, Bars: true, Unit: "%"}
	read := workbench.IntervalsOf(extent.Frame, "Estimate.P", ".P")
	for i := range extent.Len() {
		if extent.Type.Text(i) != "All_Sites" {
			break
		}
		if row := read(i); i > 0 { // The first row is the target population: the sum of the next two.
			row.Label = extent.Category.Text(i)
			row.Series = row.Label
			chart.Rows = append(chart.Rows, row)
		}
	}
	return chart
}
