package regression

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
)

// scales are the ways to take a covariate. Each but the first is the flag that lists such columns.
var scales = []ui.Option{
	{Label: "As measured"}, {Value: "log", Label: "Logarithm"}, {Value: "log1p", Label: "Logarithm of 1 + value"},
	{Value: "sqrt", Label: "Square root"}, {Value: "categorical", Label: "Codes of categories"},
}

// scaleControls give each numeric covariate one list, in place of four lists of every column.
func scaleControls(v *workbench.View, _ job.Field) ui.Node {
	var controls g.Group
	data := v.Input(job.MainInput)
	for _, name := range job.SplitList(v.Option("covariates")) {
		if data == nil || data.Find(name) == nil || !data.Find(name).IsNumeric() {
			continue
		}
		current := ""
		for _, scale := range scales[1:] {
			if slices.Contains(job.SplitList(v.Option(scale.Value)), name) {
				current = scale.Value
			}
		}
		controls = append(controls, ui.Labelled(name, ui.Select(current, scales, func(chosen string) { setScale(v, name, chosen) })))
	}
	if controls == nil {
		return ui.Hint("Choose a numeric covariate first.")
	}
	return controls
}

func setScale(v *workbench.View, column, chosen string) {
	changes := job.Options{}
	for _, scale := range scales[1:] {
		listed := slices.DeleteFunc(job.SplitList(v.Option(scale.Value)), func(name string) bool { return name == column })
		if scale.Value == chosen {
			listed = append(listed, column)
		}
		changes[scale.Value] = job.JoinList(listed)
	}
	v.SetOptions(changes)
}
