package frames

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/schema"
)

// stepLayers lays what a step left over what it began with, so that what it removed shows through.
func stepLayers(v *workbench.View) []maps.Layer {
	before, after := v.RanWith(job.MainInput), (*frame.Frame)(nil)
	if run, ran := v.LastRun(); ran && v.File(run.Output) != nil {
		after = v.File(run.Output).Data
	}
	if before == nil {
		return nil
	}
	if after == nil {
		return append([]maps.Layer{mapLayer(before, "The frame so far", "")}, otherLayers(v, before)...)
	}
	left := mapLayer(after, "Left in the frame", v.Picked("colour", strataOptions(v, after)))
	if schema.Step.Read(v.Result()).Removed.IsMissing(0) {
		return []maps.Layer{left}
	}
	removed := workbench.Backdrop(before)
	removed.Name = "Removed by this step"
	return []maps.Layer{removed, left}
}

func mapLayer(data *frame.Frame, name, colour string) maps.Layer {
	layer := maps.Layer{Name: name, Geometry: data.Geometry, Details: data}
	if column := data.Find(colour); column != nil {
		layer.Name, layer.Colour = colour, column
	}
	return layer
}

// otherLayers outlines the layer that a step is about to use or, before there are steps, all of them
// but those so large that the frame would be lost on the map.
func otherLayers(v *workbench.View, base *frame.Frame) (layers []maps.Layer) {
	k := kindOf(v)
	for _, file := range v.Project().Layers() {
		if k.id != "" && !slices.ContainsFunc(k.flags, func(flag string) bool { return v.Option(flag) == file.Name }) {
			continue
		}
		if data := v.File(file.Name).Data; data != nil && data != base && data.Geometry != nil && base.Geometry != nil &&
			(data.Geometry.CRS == "") == (base.Geometry.CRS == "") {
			if k.id == "" && data.Geometry.Bounds().Width() > 5*base.Geometry.Bounds().Width() {
				continue
			}
			layer := maps.Layer{Name: nameparts.Stem(file.Name), Geometry: data.Geometry, Style: maps.Surroundings}
			if data.Raster == nil { // A raster's cells would hide the frame.
				layer.Details = data
			}
			layers = append(layers, layer)
		}
	}
	return layers
}

// madeStrata is the column of strata that the step made, or "".
func madeStrata(v *workbench.View) string {
	columns := schema.StepSizes.Read(v.Result()).Column
	if len(columns.Levels) == 0 {
		return ""
	}
	return columns.Levels[0]
}

// strataOptions puts the strata that the step made first, so that they colour the map unasked.
func strataOptions(v *workbench.View, data *frame.Frame) []ui.Option {
	options := colourOptions(data)
	if at := slices.IndexFunc(options, func(o ui.Option) bool { return o.Value == madeStrata(v) }); at > 0 {
		options[0], options[at] = options[at], ui.Option{Value: " ", Label: options[0].Label}
	}
	return options
}

func stepResults(v *workbench.View) ui.Node {
	var colours, stratified ui.Node
	if run, _ := v.LastRun(); v.File(run.Output) != nil {
		colours = v.Picker("colour", "Colour by", strataOptions(v, v.File(run.Output).Data))
	}
	draw := v.Next("draw", "Choose sites")
	if strata := madeStrata(v); strata != "" && draw != nil {
		stratified = ui.Button("Choose sites by "+strata+" →", func() {
			v.Of("draw").SetOptions(job.Options{"stratum": strata})
			v.Of("draw").Show()
		})
	}
	var plan ui.Node
	if strata := madeStrata(v); strata != "" && v.Next("size", "") != nil {
		plan = ui.Button("Plan the sites in each stratum →", func() {
			step := v.Of("size")
			step.SetOptions(job.Options{"stratum": strata})
			step.Show()
			step.Run()
		})
	}
	rates := g.If(kindOf(v).id == "join", v.Next("smallarea", "Map small-area rates"))
	return g.Group{gainsChart(v), ui.Row(colours, stratified, plan, draw, rates)}
}
