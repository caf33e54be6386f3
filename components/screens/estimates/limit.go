package estimates

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/card"
	"quadrat/components/internal/declare"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

const limitFlag = "threshold"

// limitTool is the first of three questions about a laboratory's results. Kriging answers where, and where next.
func limitTool() workbench.Tool {
	return declare.Tool(workbench.Tool{
		ID: "limit", Step: workbench.EstimatesStep, Command: "estimate", Action: "Compare with the limit", Quick: true,
		Title: "Above a limit?",
		Purpose: "Is the mean above a clean-up level or standard? Then map where it is above, and place more " +
			"samples there.",
		Sources: map[string][]string{job.MainInput: workbench.SurveySources()},
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{
			"var": measurementControl, limitFlag: limitControl},
		Fields: limitFields, Guess: guessForLimit, Layers: limitLayers, Results: limitResults, Extras: offerMetres,
	}, declare.Hooks{BeforeRun: func(v *workbench.View) {
		if v.Option(limitFlag) == "" && v.Option("var") != "" {
			v.Fail(problem.New("no limit is given").For(limitFlag).Fix("Type the number to compare the values with."))
		}
	}})
}

// limitFields asks four questions, and folds away what only a designed survey needs.
func limitFields(v *workbench.View, fields []job.Field) (kept []job.Field) {
	data := v.Input(job.MainInput)
	for _, field := range AskDesign(v, fields) {
		switch field.Flag {
		case job.MainInput:
			field.Label = "Results"
			field.Help = "A table with a row for each place that was sampled. A map also needs its coordinates."
		case "var":
			field.Label = "What was measured"
			field.Help = "The column of results. A value below the detection limit may be written as <0.5."
		case limitFlag:
			field.Help = "The clean-up level or standard, in the same unit as the results."
		case "design":
			field.Label = "How were the places chosen?"
			if data != nil && sitefile.WeightColumn(data) == nil && slices.Contains(plainDesigns, v.Option("design")) {
				field.Blank = "By judgement, or I do not know"
				field.Choices = []job.Choice{{Value: "srs", Label: "At random"},
					{Value: "systematic", Label: "On a regular grid"}, {Value: "grts", Label: "GRTS"}}
			}
		case "by":
			field.Label = "Also for each zone or group"
			if data != nil && !slices.ContainsFunc(meaning.Measurements(data), func(name string) bool {
				return !meaning.IsNumbers(data.Find(name))
			}) {
				field.Group = "More settings"
			}
		case "weight", "stratum", "variance", "conf", "cluster", "fpc", "known-totals":
			field.Group = "More settings"
		default:
			if v.Option(field.Flag) == field.Default {
				continue
			}
		}
		kept = append(kept, field)
	}
	fromLast := []string{"by", "design", limitFlag, "var", job.MainInput}
	slices.SortStableFunc(kept, func(a, b job.Field) int {
		return slices.Index(fromLast, b.Flag) - slices.Index(fromLast, a.Flag)
	})
	return kept
}

var plainDesigns = []string{"", "srs", "systematic", "grts"}

func guessForLimit(v *workbench.View) job.Options {
	guesses := Carried(v)
	if _, ran := v.LastRun(); ran {
		return guesses
	}
	names := meaning.Results(v.Input(job.MainInput))
	at := slices.IndexFunc(names, func(name string) bool { return v.Project().Variable(name).Threshold != "" })
	if guesses["var"] = ""; len(names) > 0 {
		guesses["var"] = job.JoinList([]string{names[max(0, at)]})
	}
	return guesses
}

// measurementControl takes one column, since each has a limit and a map of its own.
func measurementControl(v *workbench.View, field job.Field) ui.Node {
	data := v.Input(job.MainInput)
	if data == nil {
		return nil
	}
	options := []ui.Option{{Label: "Choose a column"}}
	names := slices.Concat(meaning.Results(data), formulaNames(v))
	for _, name := range slices.Concat(names, data.Names()) {
		option := ui.Option{Value: job.JoinList([]string{name}), Label: name}
		isResult := slices.Contains(names, name) || !sitefile.Describes(name) && data.Find(name).MostlyNumbers()
		if isResult && !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	return ui.Select(v.Option("var"), options, func(name string) { v.SetOptions(job.Options{"var": name}) },
		h.Name("var"), h.Aria("label", field.Label))
}

// limitControl has the unit beside the number. Both are part of the survey's description.
func limitControl(v *workbench.View, _ job.Field) ui.Node {
	data := v.Input(job.MainInput)
	names := job.SplitList(v.Option("var"))
	if data == nil || len(names) != 1 {
		return nil
	}
	setLimit := func(text string) { v.SetOptions(job.Options{limitFlag: strings.TrimSpace(text)}) }
	setUnit := func(text string) { v.SetOptions(job.Options{"units": job.JoinList([]string{names[0] + "=" + text})}) }
	return h.Div(h.Class("halves"),
		ui.TextBox(v.Option(limitFlag), setLimit, h.Name(limitFlag), h.Aria("label", "Limit"),
			g.Attr("inputmode", "decimal"), h.Placeholder("Number")),
		ui.TextBox(card.Unit(v.Project().Variable(names[0]), data), setUnit, h.Name("unit"),
			h.Aria("label", "Unit of the results and the limit"), h.Placeholder("Unit, as mg/kg")))
}

// offerMetres is for a table whose coordinates have no known unit.
func offerMetres(v *workbench.View) ui.Node {
	file := v.File(v.Option(job.MainInput))
	if file == nil || file.Data == nil || file.Data.Geometry == nil || file.Reading["crs"] != "" ||
		file.Data.Geometry.CRS+file.Data.Geometry.ForeignCRS != "" {
		return nil
	}
	return ui.Row(ui.Hint("The coordinates have no unit yet, so sizes are in “map units”."),
		ui.Button("They are in metres", func() {
			if v.SetReading(file, "crs", unit.Metres); v.Result() != nil {
				v.Run()
			}
		}))
}

// toMap leads on to kriging with the same file and variable. The limit and the unit go with the variable.
func toMap(v *workbench.View, variable string) ui.Node {
	next := v.Of("krige")
	data := v.RanWith(job.MainInput)
	switch {
	case v.Next("krige", "") == nil || data == nil:
		return nil
	case data.Geometry == nil:
		return ui.Hint("To map where it is above the limit, add columns with each place’s coordinates to the table.")
	}
	return ui.Button("Where is it above? →", func() {
		changes := job.Options{}
		for flag, value := range map[string]string{job.MainInput: v.RanOption(job.MainInput), "var": variable} {
			if next.Option(flag) != value || flag == "var" {
				changes[flag] = value
			}
		}
		next.SetOptions(changes)
		next.Show()
	}, ui.Primary())
}
