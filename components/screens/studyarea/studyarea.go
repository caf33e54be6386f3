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
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

const toolID = "study-area"

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: toolID, Step: workbench.FrameStep, Title: "Draw an area", Page: page}}
}

// The Local choices: the corners as typed, "longitude latitude" on each line, the shape's name, and
// the layer that was last made.
const cornersKey, nameKey, addedKey = "corners", "name", "added"

// forKey is the Local choice that names the step whose boundary is being drawn.
const forKey = "for"

// DrawFor is a button that lets the user draw over a step's sites, and then runs the step with that as its frame.
func DrawFor(step *workbench.View, label string) ui.Node {
	return g.If(step.Next(toolID, label) != nil, ui.Button(label, func() {
		drawing := step.Of(toolID)
		drawing.SetLocal(forKey, step.Step())
		drawing.Show()
	}))
}

// subject is what the user draws over, and the step that waits for the shape. Either may be nil.
func subject(v *workbench.View) (data *frame.Frame, step *workbench.View) {
	if name := v.Local(forKey); name != "" {
		step = v.At(name)
	}
	if step != nil {
		data = step.Input(job.MainInput)
	} else if file := v.File(workbench.TheFrame); file != nil {
		data = file.Data
	}
	if data == nil || data.Geometry == nil {
		return nil, nil
	}
	return data, step
}

func page(v *workbench.View) ui.Node {
	data, step := subject(v)
	flat := plane(data != nil && data.Geometry.CRS == "")
	axes := "longitude, then latitude"
	wanted := "a longitude and a latitude. Type two numbers in degrees, such as -93.6 42."
	if flat {
		axes = "x, then y"
		wanted = "an x and a y. Type two numbers, in the units of your file."
	}
	start := "Find your area with the map’s search box, then click its corners in order. "
	if step != nil || flat {
		start = "Click the corners of your area on the map, in order. "
	}
	text := v.Local(cornersKey)
	set := func(text string) {
		v.SetLocal(cornersKey, strings.TrimSpace(text))
		v.SetLocal(addedKey, "")
	}
	corners, bad := flat.parse(text)
	drawn := flat.measure(corners)
	if bad != "" {
		drawn.fault = strconv.Quote(bad) + " is not " + wanted
	}
	controls := g.Group{
		h.P(h.Class("purpose"), g.Text(start+"Drag a corner to move it, and click a side to add one there.")),
		status(len(corners), drawn), added(v),
		ui.Row(ui.Button("Remove last", func() { set(text[:max(0, strings.LastIndex(text, "\n"))]) }),
			ui.Button("Clear", func() { set("") })),
		uses(v, step, func(name string) []ui.File { return flat.file(name, corners) },
			drawn.fault == "" && len(corners) >= 3),
		ui.Fold("Type or correct the corners", ui.Labelled("Corners ("+axes+")",
			h.Textarea(h.Rows("7"), h.Data("key", text), ui.OnChange(set), g.Text(text)))),
	}
	sketch := &maps.Sketch{Corners: corners, Label: drawn.area, Faulty: drawn.fault != "",
		Change: func(corners []orb.Point) { set(format(corners)) }}
	return workbench.Screen(controls, v.MapWith("main", maps.Map{Title: "Study area", Sketch: sketch}, func() []maps.Layer {
		under := workbench.Backdrop(data)
		var room maps.Layer
		if step != nil {
			under.Style = maps.Sites
			room = roomRound(data.Geometry)
		}
		if flat {
			return []maps.Layer{under, room}
		}
		return []maps.Layer{maps.World(), under, room}
	}), nil)
}

// roomRound draws nothing, but widens the map so that corners can be set outside the sites. A box of degrees may pass
// a pole, so a large one is left as it is.
func roomRound(sites *frame.Geometry) maps.Layer {
	box := sites.Bounds()
	margin := max(box.Width(), box.Height()) / 8
	if latitude := max(box.MaxY, -box.MinY); sites.CRS != "" && latitude <= 90 && latitude+margin > 85 {
		return maps.Layer{}
	}
	ends := frame.NewShapes(frame.Lines)
	ends.CRS = sites.CRS
	for _, end := range []orb.Point{{box.MinX - margin, box.MinY - margin}, {box.MaxX + margin, box.MaxY + margin}} {
		ends.Add(end[0], end[1])
		ends.Add(end[0], end[1])
		ends.EndPart()
	}
	ends.EndFeature()
	return maps.Layer{Geometry: ends, Style: maps.Outline}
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

func uses(v, step *workbench.View, file func(name string) []ui.File, ready bool) ui.Node {
	disabled := g.If(!ready, h.Disabled())
	if step != nil {
		back := func() {
			v.SetLocal(forKey, "")
			step.Show()
		}
		return ui.Row(ui.Button("Use this boundary", func() {
			v.AddLayers(file("Boundary"), workbench.KeepBoth, func(layer string) {
				v.SetLocal(cornersKey, "")
				back()
				step.Answer(job.Options{"frame": layer, "around-sites": ""})
			})
		}, ui.Primary(), disabled), ui.Button("Cancel", back))
	}
	hasFrame := v.File(workbench.TheFrame) != nil
	name := cmp.Or(v.Local(nameKey), map[bool]string{false: "Study area", true: "Drawn area"}[hasFrame])
	return g.Group{
		ui.Labelled("Name", ui.TextBox(name, func(name string) { v.SetLocal(nameKey, strings.TrimSpace(name)) })),
		ui.Row(
			g.If(hasFrame, ui.Button("Add as a layer", func() {
				v.AddLayers(file(name), workbench.KeepBoth, func(layer string) {
					v.ShowOnMaps(layer)
					v.SetLocal(cornersKey, "")
					v.SetLocal(addedKey, layer)
				})
			}, ui.Primary(), disabled)),
			ui.Button("Use as the frame", func() { v.LoadFrame(file(name)) }, g.If(!hasFrame, ui.Primary()), disabled)),
	}
}
