// Package regression has the regression screens.
package regression

import (
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{
		ID: "regress", Step: workbench.ModelsStep, Title: "Regression", Command: "regress", Action: "Fit the model",
		Purpose:  "Find how a measurement depends on others, with intervals that allow for nearby sites being alike.",
		Sources:  map[string][]string{job.MainInput: workbench.SurveySources(), "frame": {workbench.TheFrame}},
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"log": scaleControls},
		Layers:   layers, Results: results,
	}, {
		ID: "wang-zhu", Step: workbench.CompareStep, Title: "Regression study", Command: "compare", Study: "wang-zhu", Action: "Run the study",
		Purpose: "Repeat Wang and Zhu's simulation: what one site per stratum gains, and how often block-bootstrap intervals hold the truth.",
		Results: studyResults,
	}}
}

func layers(v *workbench.View) []maps.Layer {
	residuals := schema.Residuals.Read(v.Result())
	if residuals.Frame == nil {
		return []maps.Layer{workbench.Backdrop(v.Input(job.MainInput))}
	}
	return []maps.Layer{
		{Name: "Region", Geometry: schema.Region.Of(v.Result()).Geometry, Style: maps.Backdrop},
		{Name: "Blocks", Geometry: schema.BlockGrid.Of(v.Result()).Geometry, Style: maps.Outline},
		{Name: "Residual", Geometry: residuals.Geometry, Colour: residuals.Residual, Diverging: true,
			Details: residuals.Frame},
	}
}
