package compare

import (
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
)

// mostClasses is the longest list of classes that is offered.
const mostClasses = 50

// valuesControl offers the frame's columns beside simulation. Choosing a column of text starts on
// its first class, and choosing any other forgets the class.
func valuesControl(v *workbench.View, field job.Field) ui.Node {
	data := v.Input(job.MainInput)
	return v.ColumnControl(field, "Simulate them", func(name string) {
		changes := job.Options{field.Flag: name, "class": ""}
		if data != nil && name != "" {
			if column := data.Find(name); column != nil && len(column.Levels) > 0 {
				changes["class"] = column.Levels[0]
			}
		}
		v.SetOptions(changes)
	})
}

// classControl offers the classes of the chosen column.
func classControl(v *workbench.View, field job.Field) ui.Node {
	set := func(class string) { v.SetOptions(job.Options{field.Flag: class}) }
	if data := v.Input(job.MainInput); data != nil {
		if column := data.Find(v.Option("var")); column != nil && !column.IsNumeric() && len(column.Levels) <= mostClasses {
			return ui.Select(v.Option(field.Flag), append([]ui.Option{{Label: "Choose one"}}, ui.Options(column.Levels...)...), set, h.Name(field.Flag), h.Aria("label", field.Label))
		}
	}
	return ui.TextBox(v.Option(field.Flag), set, h.Name(field.Flag), h.Aria("label", field.Label), h.Placeholder("None: estimate the mean"))
}
