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

// outsideLayers marks the subplots that are not to be measured, if there are any.
func outsideLayers(v *workbench.View) []maps.Layer {
	outside := schema.Outside.Of(v.Result())
	if outside == nil {
		return nil
	}
	return []maps.Layer{{Name: "Subplots outside", Geometry: outside.Geometry, Style: maps.Surroundings, Details: outside}}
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
