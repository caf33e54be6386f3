// Package studyarea lets the user draw a polygon on the map, as the frame or as a layer to prepare it with.
package studyarea

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/words"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: "study-area", Step: workbench.FrameStep, Title: "Draw an area", Page: page}}
}

// The Local choices: the corners as typed, "longitude latitude" on each line, the shape's name, and
// the layer that was last made.
const cornersKey, nameKey, addedKey = "corners", "name", "added"

func page(v *workbench.View) ui.Node {
	text := v.Local(cornersKey)
	set := func(text string) {
		v.SetLocal(cornersKey, strings.TrimSpace(text))
		v.SetLocal(addedKey, "")
	}
	corners, bad := parse(text)
	drawn := measure(corners)
	if bad != "" {
		drawn.fault = strconv.Quote(bad) + " is not a longitude and a latitude. Type two numbers in degrees, such as -93.6 42."
	}
	controls := g.Group{
		h.P(h.Class("purpose"), g.Text("Find your area with the map’s search box, then click its corners in order. "+
			"Drag a corner to move it, and click a side to add one there.")),
		status(len(corners), drawn), added(v),
		ui.Row(ui.Button("Remove last", func() { set(text[:max(0, strings.LastIndex(text, "\n"))]) }),
			ui.Button("Clear", func() { set("") })),
		uses(v, corners, drawn.fault == "" && len(corners) >= 3),
		ui.Fold("Type or correct the corners", ui.Labelled("Corners (longitude, then latitude)",
			h.Textarea(h.Rows("7"), h.Data("key", text), ui.OnChange(set), g.Text(text)))),
	}
	sketch := &maps.Sketch{Corners: corners, Label: drawn.area, Faulty: drawn.fault != "",
		Change: func(corners []orb.Point) { set(format(corners)) }}
	return workbench.Screen(controls, v.MapWith("main", maps.Map{Title: "Study area", Sketch: sketch}, func() []maps.Layer {
		layers := []maps.Layer{maps.World()}
		if file := v.File(workbench.TheFrame); file != nil && file.Data != nil && file.Data.Geometry != nil && file.Data.Geometry.CRS != "" {
			layers = append(layers, workbench.Backdrop(file.Data))
		}
		return layers
	}), nil)
}

func status(corners int, drawn shape) ui.Node {
	switch {
	case drawn.fault != "":
		return ui.Alert(drawn.fault)
	case corners < 3:
		return ui.Hint(words.Count(corners, "corner") + " so far; an area needs at least 3.")
	}
	return h.P(h.Role("status"), h.Strong(g.Text(drawn.area)), g.Text(" within "+words.Count(corners, "corner")))
}

func added(v *workbench.View) ui.Node {
	name := v.Local(addedKey)
	return g.If(name != "", ui.Notice(name+" is now a layer. Any step that prepares the frame can use it.", v.Next("prepare", "Build the frame")))
}

func uses(v *workbench.View, corners []orb.Point, ready bool) ui.Node {
	hasFrame := v.File(workbench.TheFrame) != nil
	name := cmp.Or(v.Local(nameKey), map[bool]string{false: "Study area", true: "Drawn area"}[hasFrame])
	file := func() []ui.File {
		return []ui.File{ui.FileOf(workbench.FileName(name, ".geojson"), geoJSON(name, corners))}
	}
	disabled := g.If(!ready, h.Disabled())
	return g.Group{
		ui.Labelled("Name", ui.TextBox(name, func(name string) { v.SetLocal(nameKey, strings.TrimSpace(name)) })),
		ui.Row(
			g.If(hasFrame, ui.Button("Add as a layer", func() {
				v.AddLayers(file(), workbench.KeepBoth, func(layer string) {
					v.ShowOnMaps(layer)
					v.SetLocal(cornersKey, "")
					v.SetLocal(addedKey, layer)
				})
			}, ui.Primary(), disabled)),
			ui.Button("Use as the frame", func() { v.LoadFrame(file()) }, g.If(!hasFrame, ui.Primary()), disabled)),
	}
}
