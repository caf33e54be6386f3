// Package components gathers the screens of the app.
package components

import (
	"slices"

	"quadrat/components/report"
	"quadrat/components/screens/accuracy"
	"quadrat/components/screens/areas"
	"quadrat/components/screens/compare"
	"quadrat/components/screens/crews"
	"quadrat/components/screens/designs"
	"quadrat/components/screens/estimates"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/screens/frames"
	"quadrat/components/screens/kriging"
	"quadrat/components/screens/monitoring"
	"quadrat/components/screens/programme"
	"quadrat/components/screens/regression"
	"quadrat/components/screens/size"
	"quadrat/components/screens/studyarea"
	"quadrat/components/screens/varstudy"
	"quadrat/components/workbench"
)

// Tools lists every screen. Within a step they stand in this order, and the first opens.
func Tools() []workbench.Tool {
	tools := slices.Concat(frames.Tools(), studyarea.Tools(), size.Tools(), compare.Tools(), varstudy.Tools(), programme.Tools(), designs.Tools(), fieldwork.Tools(),
		crews.Tools(), estimates.Tools(), monitoring.Tools(), accuracy.Tools(), kriging.Tools(), regression.Tools(), areas.Tools(), report.Tools())
	// The papers' experiments follow the tools for the user's own data.
	own := slices.DeleteFunc(slices.Clone(tools), func(t workbench.Tool) bool { return t.Study != "" })
	return append(own, slices.DeleteFunc(tools, func(t workbench.Tool) bool { return t.Study == "" })...)
}
