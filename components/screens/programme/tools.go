// Package programme has the overview of a project, and the ways from one survey to the next.
package programme

import (
	"quadrat/components/internal/declare"
	"quadrat/components/ui"
	"quadrat/components/workbench"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: "overview", Step: workbench.OverviewStep, Title: "Overview", Page: overview,
	}, declare.Hooks{
		OnDrop: func(v *workbench.View, files []ui.File) { v.AddLayers(files, workbench.AskUser, nil) },
	}), revisit()}
}
