// Package frames has the first screen, and the one that shows a file as it was understood.
package frames

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: "frame", Step: workbench.FrameStep, Title: "Frame and files", Page: new(screen).page}, recipeTool()}
}

// screen remembers the last file shown, since going through its rows is too slow for every rendering.
type screen struct {
	source, numbered *frame.Frame
	reading          reading
	pairs            fieldwork.Pairs
}

func (s *screen) page(v *workbench.View) ui.Node {
	if v.File(workbench.TheFrame) == nil {
		return welcome(v)
	}
	file := v.File(v.Picked(workbench.ShownFile, fileOptions(v)))
	switch {
	case file.Fault != nil:
		return workbench.Screen(controls(v, file), nil, ui.Alert(file.Fault.Error()))
	case file.Data == nil:
		return workbench.Screen(controls(v, file), nil, ui.Notice("Reading "+v.FileLabel(file.Name)+"…"))
	}
	var mainMap ui.Node
	if file.Data.Geometry != nil {
		mainMap = v.Map("main", "Map of "+v.FileLabel(file.Name), func() []maps.Layer { return layers(v, file.Data) })
	}
	if s.source != file.Data {
		*s = screen{source: file.Data, numbered: numbered(file.Data), reading: readingOf(file.Data), pairs: fieldwork.Pairs{}}
	}
	var contents ui.Node
	if file.Data.Raster == nil {
		contents = g.Group{ui.Heading("Rows"), v.Table(s.numbered)}
	} else if classes := schema.FileClasses.Of(file.About); classes != nil {
		contents = g.Group{ui.Heading("Classes"), v.Table(classes)}
	}
	return workbench.Screen(controls(v, file), mainMap, g.Group{
		h.Div(h.Class("summary"), h.Role("status"), g.Map(say.Spoken(file.About.Findings), func(f say.Finding) ui.Node {
			return h.P(g.Text(v.Say("%s", f.Text)))
		})),
		v.FileWarnings(file),
		onward(v, file, s.reading, s.pairs),
		contents, ui.Heading("Columns"), v.Table(schema.FileColumns.Of(file.About)),
	})
}

// numbered puts first the numbers by which warnings, and the user's own program, name the rows.
func numbered(data *frame.Frame) *frame.Frame {
	if data.Raster != nil {
		return nil
	}
	numbers := make([]float64, data.Len())
	for i := range numbers {
		numbers[i] = float64(data.SourceRow(i))
	}
	return frame.New(data.Name, append([]*frame.Column{frame.NumberColumn("Row in file", numbers)}, data.Columns...)...)
}

// fileOptions puts the frame first.
func fileOptions(v *workbench.View) []ui.Option {
	names := []string{v.Project().Frame}
	for _, file := range v.Project().Files {
		if !slices.Contains(names, file.Name) {
			names = append(names, file.Name)
		}
	}
	options := ui.Options(names...)
	for k, name := range names {
		options[k].Label = v.FileLabel(name)
	}
	return options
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
	if len(v.Project().Runs) == 0 {
		return append([]maps.Layer{layer}, otherLayers(v, data)...)
	}
	return []maps.Layer{layer}
}

func controls(v *workbench.View, file *workbench.Opened) ui.Node {
	credit := ""
	if example, found := v.Example(); found {
		credit = example.Description + " " + example.Credit + "."
	}
	return g.Group{
		h.P(h.Class("purpose"), g.Text("The frame is your list or map of all places that could be sampled. "+
			"Each place in it is a unit.")),
		ui.Hint(credit),
		v.Picker(workbench.ShownFile, "File to show", fileOptions(v)),
		v.Picker("colour", "Colour by", colourOptions(file.Data)),
		readingPanel(v, file),
		ui.Row(ui.FileButton("Load another frame…", v.LoadFrame, h.Data("upload", "another"))),
	}
}
