package designs

import (
	"slices"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// subplotLayers join each site to its subplots, and mark those that are not to be measured.
func subplotLayers(v *workbench.View) (layers []maps.Layer) {
	if spokes := schema.Spokes.Of(v.Result()); spokes != nil {
		layers = append(layers, maps.Layer{Geometry: spokes.Geometry, Style: maps.Boundary})
	}
	if outside := schema.Outside.Of(v.Result()); outside != nil {
		const name = "Not measured"
		layers = append(layers, maps.Layer{Name: "Subplots outside", Geometry: outside.Geometry, Details: outside,
			Colour:     frame.TextColumn("Subplot", slices.Repeat([]string{name}, outside.Len())),
			Categories: []maps.Category{{Name: name, Colour: "#8a8f98"}}, Style: maps.Sites})
	}
	return layers
}

// patternMap shows the first cluster plot by itself, since at the frame's scale its subplots may run together.
func patternMap(v *workbench.View) ui.Node {
	all := schema.Subplots.Of(v.Result())
	sites := all.Find(sitefile.Cluster)
	m := maps.Map{Title: "The subplots of " + sites.Text(0)}
	return v.MapWith("pattern", m, func() []maps.Layer {
		plot := all.Take(slices.DeleteFunc(slice.Sequence(all.Len()), func(i int) bool {
			return sites.Codes[i] != sites.Codes[0]
		}))
		names := make([]string, plot.Len())
		for i := range names {
			names[i] = plot.Find(sitefile.Subplot).Text(i) + ": " + plot.Find(sitefile.SubplotPlace).Text(i)
		}
		return []maps.Layer{{Name: "Subplots", Geometry: plot.Geometry, Style: maps.Sites, Details: plot,
			Colour: frame.TextColumn("Subplot", names)}}
	})
}
