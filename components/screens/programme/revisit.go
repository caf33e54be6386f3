package programme

import (
	g "maragu.dev/gomponents"

	"quadrat/components/internal/declare"
	"quadrat/components/internal/workspace"
	"quadrat/components/maps"
	"quadrat/components/report"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// revisit takes the place of drawing in a survey that goes back to earlier sites.
func revisit() workbench.Tool {
	return declare.Tool(workbench.Tool{
		ID: revisitTool, Step: workbench.DesignStep, Command: "revisit", Title: "Sites to revisit", Action: "List the sites",
		Purpose: "The sites of an earlier survey, under the same IDs. A site that could not be sampled then keeps its status, unless you record a new one.",
		Sources: map[string][]string{job.MainInput: nil}, Output: workbench.SitesFile, Quick: true,
		Offered: func(v *workbench.View) bool { return !v.Survey().Draws() },
		Layers: func(v *workbench.View) (layers []maps.Layer) {
			if whole := v.File(workbench.TheFrame); whole != nil {
				layers = append(layers, workbench.Backdrop(whole.Data))
			}
			if sites := schema.Sites.Of(v.Result()); sites != nil {
				layers = append(layers, maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites, Colour: sites.Find(sitefile.LastStatus, sitefile.Use), Details: sites})
			}
			return layers
		},
		Results: func(v *workbench.View) ui.Node {
			var late ui.Node
			if last := v.In(v.Survey().After, adjustTool); v.Option("statuses") == "" && last.Result() != nil {
				late = ui.Warning(last.Survey().Name+" has statuses that this list lacks.", ui.Button("Carry them over", func() {
					workspace.Of(v).Change(v.Project().WithoutSettings(v.Step(), "statuses"))
					v.Run()
				}))
			}
			return g.Group{late, ui.Row(report.FieldSheetButton(v), v.Next("crews", "Prepare crews"), v.Next(joinTool, "Add field results"))}
		},
	}, declare.Hooks{BeforeRun: linkStatuses})
}

func linkStatuses(v *workbench.View) {
	if _, set := v.Project().Settings[v.Step()]["statuses"]; set {
		return
	}
	if statuses, known := lastStatuses(v); known {
		v.SetOptions(job.Options{"statuses": statuses.Name})
	}
}
