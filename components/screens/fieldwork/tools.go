// Package fieldwork has the Fieldwork step: joining results to sites, and adjusting their weights.
package fieldwork

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/internal/declare"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/examples"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool { return []workbench.Tool{joinTool(), adjustTool()} }

func joinTool() workbench.Tool {
	return declare.Tool(workbench.Tool{
		ID: "join", Step: workbench.FieldworkStep, Command: "join",
		Title: "Field results", Action: "Join results",
		Purpose: "Attach what the crew measured to the sites, by site ID.",
		Sources: map[string][]string{job.MainInput: {workbench.SitesFile, workbench.TheFrame}},
		Output:  workbench.SurveyFile, Quick: true,
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{resultsFlag: resultsControl},
		Layers: func(v *workbench.View) []maps.Layer {
			matches := schema.Matches.Read(v.Result())
			return siteLayers(v, matches.Frame, matches.Results, "Field results")
		},
		Results: joinResults,
	}, declare.Hooks{OnDrop: TakeResults})
}

// exampleResults offers to play the field crew, in a project that began with an example.
func exampleResults(v *workbench.View) ui.Node {
	example, found := v.Example()
	sites := v.Input(job.MainInput)
	if !found || example.Kind != examples.Frame || sites == nil {
		return nil
	}
	return ui.Row(ui.Button("Fill in the example’s results", func() {
		results, err := example.After(slices.Index(v.Project().AllSurveys(), v.Survey())).Results(sites)
		if err != nil {
			v.Fail(err)
			return
		}
		results.Name = project.OwnName(results.Name, v.Survey().ID)
		v.UseTable(resultsFlag, results)
		v.Run()
	}))
}

// JoinedCleanly reports whether a survey's join has a result, with no ID to check.
func JoinedCleanly(v *workbench.View) bool {
	problems := schema.Problems.Of(v.Result())
	return problems != nil && problems.Len() == 0
}

func joinResults(v *workbench.View) ui.Node {
	var problems, assess ui.Node
	if whole := v.File(workbench.TheFrame); whole != nil && whole.Data != nil && whole.Data.Raster != nil {
		assess = v.Next("accuracy", "Assess the map")
	}
	if table := schema.Problems.Of(v.Result()); table.Len() > 0 {
		problems = g.Group{ui.Heading("IDs to check"), v.Table(table)}
	}
	if sitefile.RefuseChosen(v.Result().Tables[0]) != nil {
		return g.Group{ui.Row(v.Next("krige", "Map the results")), gathered(v), problems}
	}
	return g.Group{ui.Row(v.Next("adjust", "Give statuses and adjust weights"), v.Next("estimate", "Skip to estimates"), assess), gathered(v), problems}
}

// siteLayers draws the sites over the frame: coloured by a result's column, or plain before a run.
func siteLayers(v *workbench.View, table *frame.Frame, colour *frame.Column, legend string) []maps.Layer {
	var layers []maps.Layer
	if whole := v.File(workbench.TheFrame); whole != nil && whole.Name != v.RanOption(job.MainInput) {
		layers = append(layers, workbench.Backdrop(whole.Data))
	}
	if table != nil {
		return append(layers, maps.Layer{Name: legend, Geometry: table.Geometry, Style: maps.Sites, Colour: colour,
			Details: table})
	}
	if sites := v.Input(job.MainInput); sites != nil {
		layers = append(layers, maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites, Colour: sites.Find(sitefile.Use), Details: sites})
	}
	return layers
}
