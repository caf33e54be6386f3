package main

import (
	"path/filepath"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/wkt"
)

// withShapes gives a prepared frame that goes to a text file a column of its shapes, unless two
// columns already hold its points. Without them the file would be no frame.
func withShapes(table *frame.Frame, path string) *frame.Frame {
	g, extension := table.Geometry, strings.ToLower(filepath.Ext(path))
	if table.Name != "frame" || g == nil || table.Raster != nil || !slices.Contains([]string{".csv", ".tsv", ".txt"}, extension) {
		return table
	}
	holds := func(coordinates []float64) bool {
		return slices.ContainsFunc(table.Columns, func(c *frame.Column) bool { return slices.Compare(c.Values, coordinates) == 0 })
	}
	if g.Kind == frame.Points && holds(g.X) && holds(g.Y) {
		return table
	}
	return table.With(wkt.Column(frame.UnusedName("wkt", table), g))
}
