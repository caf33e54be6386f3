// Package frames has the first screen, and the one that shows a file as it was understood.
package frames

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: "frame", Step: workbench.FrameStep, Title: "Frame and files", Page: page}}
}

func page(v *workbench.View) ui.Node {
	if v.File(workbench.TheFrame) == nil {
		return welcome(v)
	}
	file := v.File(v.Picked(workbench.ShownFile, fileOptions(v)))
	switch {
	case file.Fault != nil:
		return workbench.Screen(controls(v, file), nil, ui.Alert(file.Fault.Error()))
	case file.Data == nil:
		return workbench.Screen(controls(v, file), nil, ui.Notice("Reading "+file.Name+"…"))
	}
	return workbench.Screen(controls(v, file),
		v.Map("main", "Map of "+file.Name, func() []maps.Layer { return layers(v, file.Data) }),
		g.Group{workbench.Remarks(file.About, false), ui.Row(v.Next("draw", "Choose sites"), v.Next("estimate", "Estimate from this survey")),
			ui.Heading("Rows"), v.Table(file.Data), ui.Heading("Columns"), v.Table(file.About.Table("columns"))})
}

// fileOptions puts the frame first.
func fileOptions(v *workbench.View) []ui.Option {
	names := []string{v.Project().Frame}
	for _, file := range v.Project().Files {
		if !slices.Contains(names, file.Name) {
			names = append(names, file.Name)
		}
	}
	return ui.Options(names...)
}

func colourOptions(data *frame.Frame) []ui.Option {
	if data == nil || data.Geometry == nil {
		return nil
	}
	return append([]ui.Option{{Label: "Nothing"}}, ui.Options(data.Names()...)...)
}

func layers(v *workbench.View, data *frame.Frame) []maps.Layer {
	layer := maps.Layer{Name: data.Name, Geometry: data.Geometry, Details: data}
	if name := v.Picked("colour", colourOptions(data)); name != "" {
		layer.Name, layer.Colour = name, data.Find(name)
	}
	if base := v.File(workbench.TheFrame).Data; base != nil && base != data && data.Geometry != nil && (base.Geometry == nil || (base.Geometry.CRS == "") == (data.Geometry.CRS == "")) {
		return []maps.Layer{workbench.Backdrop(base), layer}
	}
	return []maps.Layer{layer}
}

func controls(v *workbench.View, file *workbench.Opened) ui.Node {
	credit := ""
	if example, found := v.Example(); found {
		credit = example.Description + " " + example.Credit + "."
	}
	return g.Group{
		ui.Hint(credit),
		v.Picker(workbench.ShownFile, "File to show", fileOptions(v)),
		v.Picker("colour", "Colour by", colourOptions(file.Data)),
		ui.Fold("Correct how it is read", v.ReadingControls(file)),
		v.BackgroundControls(),
		ui.Row(ui.FileButton("Load another frame…", v.LoadFrame)),
	}
}
