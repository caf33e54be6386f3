// Package frames has the first screen, and the one that shows a file as it was understood.
package frames

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/screens/accuracy"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: "frame", Step: workbench.FrameStep, Title: "Frame and files", Page: new(screen).page}, recipeTool()}
}

// screen remembers the last table shown, since numbering its rows is too slow for every rendering.
type screen struct{ source, numbered *frame.Frame }

func (s *screen) page(v *workbench.View) ui.Node {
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
	var mainMap ui.Node
	if file.Data.Geometry != nil {
		mainMap = v.Map("main", "Map of "+file.Name, func() []maps.Layer { return layers(v, file.Data) })
	}
	var analyse, contents ui.Node
	if file.Data.Raster == nil {
		analyse, contents = v.Next("estimate", "Estimate from this survey"), g.Group{ui.Heading("Rows"), v.Table(s.rows(file.Data))}
	} else if classes := schema.FileClasses.Of(file.About); classes != nil {
		analyse, contents = accuracy.Start(v), g.Group{ui.Heading("Classes"), v.Table(classes)}
	}
	return workbench.Screen(controls(v, file), mainMap, g.Group{
		workbench.Remarks(&job.Result{Findings: file.About.Findings}, true),
		v.FileWarnings(file),
		ui.Row(v.Next("draw", "Choose sites"), v.Next(prepareTool, "Build the frame from layers"), analyse),
		contents, ui.Heading("Columns"), v.Table(schema.FileColumns.Of(file.About)),
	})
}

// rows puts first the numbers by which warnings, and the user's own program, name the rows.
func (s *screen) rows(data *frame.Frame) *frame.Frame {
	if s.source != data {
		numbers := make([]float64, data.Len())
		for i := range numbers {
			numbers[i] = float64(data.SourceRow(i))
		}
		s.source, s.numbered = data, frame.New(data.Name, append([]*frame.Column{frame.NumberColumn("Row in file", numbers)}, data.Columns...)...)
	}
	return s.numbered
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
		readingPanel(v, file),
		ui.Row(ui.FileButton("Load another frame…", v.LoadFrame, h.Data("upload", "another"))),
	}
}
