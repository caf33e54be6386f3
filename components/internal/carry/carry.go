// Package carry takes a plan to the Design step.
package carry

import (
	"strings"

	"quadrat/components/workbench"
	"quadrat/engine/job"
)

// ToDesign gives the Design step these settings, and shows it.
func ToDesign(v *workbench.View, settings job.Options) {
	design := v.Of("draw")
	// Replacements that were typed for each stratum make no sense with other strata.
	for _, flag := range []string{"over", "near"} {
		_, planned := settings[flag]
		if !planned && design.Option("stratum") != settings["stratum"] && strings.Contains(design.Option(flag), "=") {
			settings[flag] = ""
		}
	}
	// Left unset, the file follows the project's frame.
	if file := settings[job.MainInput]; file == "" || file == design.Option(job.MainInput) {
		delete(settings, job.MainInput)
	}
	design.SetOptions(settings)
	design.Show()
}
