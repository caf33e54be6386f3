package designs

import (
	"math"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/report"
	"quadrat/components/screens/accuracy"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

func drawLayers(v *workbench.View) []maps.Layer {
	data, sites := v.RanWith(job.MainInput), schema.Sites.Of(v.Result())
	option := v.Option
	if sites != nil {
		option = v.RanOption
	}
	layers := []maps.Layer{backdrop(data, option("stratum"), option("caty"), option("aux"))}
	if sites == nil {
		return layers
	}
	if areas := schema.DrawnAreas.Of(v.Result()); areas != nil {
		layers = append(layers, maps.Layer{Name: "Units drawn", Geometry: areas.Geometry})
	}
	if mesh := schema.Mesh.Of(v.Result()); mesh != nil {
		layers = append(layers, maps.Layer{Geometry: mesh.Geometry, Style: maps.Outline})
	}
	if cells := schema.Cells.Of(v.Result()); cells != nil {
		layers = append(layers, maps.Layer{Name: "Strata of one site", Geometry: cells.Geometry, Style: maps.Boundary})
	}
	layers = slices.Concat(layers, clusterLayers(v), subplotLayers(v))
	return append(layers, maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites, Details: sites,
		Colour: sites.Find(v.Picked("mark", markings(sites)))})
}

// backdrop is the frame, coloured by the first of the columns that it has.
func backdrop(data *frame.Frame, columns ...string) maps.Layer {
	layer := workbench.Backdrop(data)
	if data == nil {
		return layer
	}
	if c := data.Find(slices.DeleteFunc(columns, func(name string) bool { return name == "" })...); c != nil {
		layer.Name, layer.Colour = c.Name, c
	}
	return layer
}

// markings are the design's columns that tell some sites from others.
func markings(sites *frame.Frame) (options []ui.Option) {
	if sitefile.CompositeOf(sites) != nil {
		options = append(options, ui.Option{Value: sitefile.Composite, Label: "Composite"})
	}
	for _, option := range []ui.Option{{Value: "panel", Label: "Panel"}, {Value: sitefile.Use, Label: "Use"}, {Value: "stratum", Label: "Stratum"}, {Value: "caty", Label: "Category"}} {
		if c := sites.Find(option.Value); c != nil && len(c.Levels) > 1 {
			options = append(options, option)
		}
	}
	if w := sites.Find(sitefile.Weight); w != nil && slices.Max(w.Values) > 1.001*slices.Min(w.Values) {
		options = append(options, ui.Option{Value: sitefile.Weight, Label: "Weight"})
	}
	if options == nil || options[0].Value == sitefile.Weight {
		options = slices.Insert(options, 0, ui.Option{Value: sitefile.Use, Label: "Use"})
	}
	return options
}

func drawResults(v *workbench.View) ui.Node {
	var figures []ui.Node
	if strata := schema.Strata.Of(v.Result()); strata != nil && strata.Len() > 1 && strata.Len() <= mostBoxes {
		figures = append(figures, v.Chart(allocationChart(strata)))
	}
	if chances := schema.Chances.Read(v.Result()); chances.Frame != nil {
		figures = append(figures, v.Map("chances", "Each unit's chance of being drawn", func() []maps.Layer {
			return []maps.Layer{{Name: "Probability", Geometry: chances.Geometry, Colour: chances.IP,
				Details: chances.Frame}}
		}))
	}
	if schema.Subplots.Of(v.Result()) != nil {
		figures = append(figures, patternMap(v))
	}
	var marks, schedule ui.Node
	if options := markings(schema.Sites.Of(v.Result())); len(options) > 1 {
		marks = v.Picker("mark", "Mark sites by", options)
	}
	if table := schema.Schedule.Of(v.Result()); table != nil {
		schedule = g.Group{ui.Heading("Sites to visit each year"), v.TableWith(table, blankZeros)}
	}
	return g.Group{ui.Row(marks, accuracy.Onward(v), report.PlanButton(v), report.FieldSheetButton(v),
		v.Next("crews", "Prepare crews"), v.Next(balanceTool, "Check balance"), v.Next("join", "Add field results")),
		g.If(figures != nil, ui.Columns(figures...)), schedule}
}

// blankZeros lets the pattern of visits stand out.
func blankZeros(row int, c *frame.Column) ui.Node {
	if c.IsNumeric() && c.Values[row] == 0 {
		return g.Text("")
	}
	return nil
}

// allocationChart sets each stratum's share of the sites beside its share of the frame.
func allocationChart(table *frame.Frame) charts.Chart {
	strata := schema.Strata.View(table)
	sizes, sites := strata.Size.Values, slices.Clone(strata.Base.Values)
	var allSizes, allSites float64
	for k, legacy := range strata.Legacy.Values {
		sites[k] += legacy
		allSizes, allSites = allSizes+sizes[k], allSites+sites[k]
	}
	chart := charts.Intervals{Title: "Each stratum's share", Axis: charts.Axis{Label: "Share (%)", Include: []float64{0}}, Bars: true, Unit: "%"}
	for k := range sizes {
		name := strata.Stratum.Text(k)
		chart.Rows = append(chart.Rows, bar(name, "Frame", 100*sizes[k]/allSizes), bar(name, "Sites", 100*sites[k]/allSites))
	}
	return chart
}

// bar is in the group of a stratum, or of a number of sites.
func bar(group, label string, value float64) charts.Interval {
	return charts.Interval{Group: group, GroupClass: charts.Class{Column: sitefile.Stratum, Name: group},
		Label: label, Series: label, Estimate: value, Low: math.NaN(), High: math.NaN()}
}
