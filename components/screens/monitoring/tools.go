// Package monitoring has the screens for change, trend and risk.
package monitoring

import (
	"slices"
	"strings"

	"quadrat/components/internal/declare"
	"quadrat/components/maps"
	"quadrat/components/screens/estimates"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/monitoring"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	tools := []workbench.Tool{{
		ID: "change", Title: "Change", Action: "Estimate change", Results: changeResults, Guess: guessOccasion("survey"),
		Purpose: "The difference between two surveys, each with its own weights. " +
			"Sites that were visited twice usually make it more precise.",
	}, {
		ID: "trend", Title: "Trend", Action: "Estimate trend", Results: trendResults, Guess: guessOccasion("year"),
		Purpose: "The average yearly change over three or more years.",
	}, {
		ID: "risk", Title: "Risk", Action: "Estimate risk", Results: riskResults, Guess: guessClasses,
		Purpose: "Find out whether poor condition is more common where a stressor, such as phosphorus, is also poor.",
	}}
	for i := range tools {
		t := &tools[i]
		t.Step, t.Command, t.Layers = workbench.EstimatesStep, t.ID, siteLayers
		t.Quick = true
		t.Sources = map[string][]string{job.MainInput: workbench.SurveySources()}
		if t.Fields = estimates.AskDesign; t.ID != "risk" {
			*t = declare.Tool(*t, declare.Hooks{OnEnter: enter, BeforeRun: before})
			t.Across = true
			t.Fields = unlessListed
			t.Controls = map[string]func(*workbench.View, job.Field) ui.Node{job.MainInput: surveysControl}
		}
	}
	return tools
}

// siteLayers colours the sites by the one column of the result's figure.
func siteLayers(v *workbench.View) []maps.Layer {
	if sites := schema.MonitoredSites.Of(v.Result()); sites != nil {
		layer := maps.Layer{Name: sites.Columns[0].Name, Geometry: sites.Geometry, Style: maps.Sites,
			Colour: sites.Columns[0], Details: sites}
		// When a site was visited is told in shades of slate, as the charts tell surveys apart.
		if shades := []string{"#b4bfcf", "#77869c", "#465469"}; v.Tool().ID == "change" {
			for k, level := range layer.Colour.Levels {
				layer.Categories = append(layer.Categories, maps.Category{Name: level, Colour: shades[k%len(shades)]})
			}
		}
		return []maps.Layer{layer}
	}
	if input := v.Input(job.MainInput); input != nil {
		return []maps.Layer{{Geometry: input.Geometry, Details: input}}
	}
	return nil
}

func guessOccasion(flag string) func(*workbench.View) job.Options {
	return func(v *workbench.View) job.Options {
		input := v.Input(job.MainInput)
		options := estimates.Carried(v)
		if c := monitoring.OccasionColumn(input); c != nil {
			options[flag] = c.Name
		}
		// Estimates may have been split by the column that here tells the surveys apart.
		isOccasion := func(name string) bool { return name == options[flag] || name == v.Option(flag) }
		options["by"] = job.JoinList(slices.DeleteFunc(job.SplitList(options["by"]), isOccasion))
		if c, err := fieldwork.IDColumn(input, "", "id"); err == nil {
			options["id"] = c.Name
		}
		return options
	}
}

// guessClasses takes the first column of Poor and Good as the response, and the rest as stressors. Where two or more
// of them were chosen for another analysis, it keeps to those.
func guessClasses(v *workbench.View) job.Options {
	has := func(c *frame.Column, class string) bool {
		return slices.ContainsFunc(c.Levels, func(level string) bool { return strings.EqualFold(level, class) })
	}
	options := estimates.Carried(v)
	var names, carried []string
	for _, c := range v.Input(job.MainInput).Columns {
		if !has(c, "Poor") || !has(c, "Good") {
			continue
		}
		names = append(names, c.Name)
		if slices.Contains(job.SplitList(options["var"]), c.Name) {
			carried = append(carried, c.Name)
		}
	}
	if len(carried) > 1 {
		names = carried
	}
	delete(options, "var")
	if own, ran := v.LastRun(); ran {
		return options.With(job.Options{"var": own.Options["var"], "stressor": own.Options["stressor"]})
	} else if len(names) > 1 {
		options["var"] = job.JoinList(names[:1])
		options["stressor"] = job.JoinList(names[1:])
	}
	return options
}
