package size

import (
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/charts"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

func results(v *workbench.View) ui.Node {
	return g.Group{rehearsalButton(v), ui.Columns(v.Chart(curve(v)))}
}

// curve draws the margin of error, or each revisit plan's power, against the number of sites.
func curve(v *workbench.View) charts.Plot {
	table := schema.SizeCurve.Read(v.Result())
	plot := charts.Plot{X: charts.Axis{Label: "Sites in one survey", Include: []float64{0}}}
	values, plans, scale := table.Power, table.Revisit, 100.0
	if values != nil {
		wanted, _ := strconv.ParseFloat(v.RanOption("power"), 64) // The run has checked it.
		plot.Title, plot.Y = "Chance of detecting it", charts.Axis{Label: "Power (%)", Include: []float64{0, 100}}
		plot.Rules = []charts.Rule{{At: wanted}}
	} else {
		values, plot.Title = table.Margin, "Precision against the number of sites"
		if plot.Y = (charts.Axis{Label: "Margin of error (percentage points)", Include: []float64{0}}); v.RanOption("proportion") == "" {
			plot.Y.Label, scale = "Margin of error", 1
		}
		plot.Rules = []charts.Rule{{At: scale * schema.SizeAssumed.Read(v.Result()).Margin.Values[0]}}
	}
	plot.Rules = append(plot.Rules, charts.Rule{At: schema.Size.Read(v.Result()).N.Values[0], Vertical: true})
	if budget := schema.Budget.Read(v.Result()).N; budget != nil {
		plot.Rules = append(plot.Rules, charts.Rule{At: budget.Values[0], Label: "Budget", Vertical: true})
	}
	for i, n := range table.N.Values {
		name := ""
		if plans != nil {
			name = v.InWords(plans.Name, plans.Text(i))
		}
		if !slices.ContainsFunc(plot.Series, func(s charts.Series) bool { return s.Name == name }) {
			plot.Series = append(plot.Series, charts.Series{Name: name, Mark: charts.Line})
		}
		s := &plot.Series[len(plot.Series)-1]
		s.X, s.Y = append(s.X, n), append(s.Y, scale*values.Values[i])
	}
	return plot
}

// rehearsalButton takes the guesses to Compare, and asks for a frame on the way if there is none.
func rehearsalButton(v *workbench.View) ui.Node {
	if v.OnPaper() {
		return nil
	}
	button, hint := ui.Button("Rehearse it on my frame →", func() { rehearse(v) }, ui.Primary()), ""
	if v.File(workbench.TheFrame) == nil {
		button = ui.FileButton("Rehearse it on my frame…", func(files []ui.File) {
			if v.LoadFrame(files); v.File(workbench.TheFrame) != nil && v.Result() != nil {
				rehearse(v)
			}
		}, h.Data("upload", "rehearsal"))
	}
	if v.RanOption("change")+v.RanOption("trend")+v.RanOption("strata") != "" {
		hint = "A rehearsal is of one survey of the whole frame. It finds how few sites are as precise as this random sample, or as its largest stratum."
	}
	return g.Group{ui.Row(button), ui.Hint(hint)}
}

func rehearse(v *workbench.View) {
	assumed, compare := schema.SizeAssumed.Read(v.Result()), v.Of("compare")
	n := int(assumed.N.Values[0])
	if units := compare.Input(job.MainInput); units != nil && units.Geometry != nil && units.Geometry.Kind == frame.Points {
		// The frame may be shorter than was assumed. This is as precise on it, and leaves room for replacements.
		if loss, _ := strconv.ParseFloat(v.RanOption("loss"), 64); v.RanOption("population") == "" {
			n = int(float64(n) / (1 + float64(n)/float64(units.Len())/(1-loss/100)))
		}
		n = min(n, units.Len())
	}
	margin, _ := strconv.ParseFloat(strconv.FormatFloat(assumed.Margin.Values[0], 'g', 4, 64), 64)
	settings := job.Options{
		"family": "normal", "mean": assumed.Mean.Text(0), "sd": assumed.SD.Text(0),
		"margin": frame.FormatNumber(margin),
		"n":      strconv.Itoa(max(2, n/2)) + "," + strconv.Itoa(max(2, n)), "loss": v.RanOption("loss"), "conf": v.RanOption("conf"),
		"var": "", "nugget": "", "psill": "", "pilot-var": "", "pilot-sites": "", "trend": "",
	}
	if v.RanOption("proportion") != "" {
		settings["family"] = "binary"
	}
	compare.Show()
	compare.Answer(settings)
}
