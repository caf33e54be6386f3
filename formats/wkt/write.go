package wkt

import (
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/internal/shape"
)

// Column is each feature as well-known text at full precision, or missing where it is empty.
func Column(name string, g *frame.Geometry) *frame.Column {
	path := func(x, y []float64) string {
		pairs := make([]string, len(x))
		for k := range x {
			pairs[k] = frame.FormatNumber(x[k]) + " " + frame.FormatNumber(y[k])
		}
		return list(pairs)
	}
	paths := func(first, end int) string {
		var all []string
		for p := first; p < end; p++ {
			all = append(all, path(g.Part(p)))
		}
		return list(all)
	}
	texts := make([]string, g.Len())
	for i := range texts {
		switch {
		case g.IsEmpty(i):
		case g.Kind == frame.Points:
			texts[i] = "POINT " + path(g.X[i:i+1], g.Y[i:i+1])
		case g.Kind == frame.Lines:
			texts[i] = "MULTILINESTRING " + paths(g.PartsOf(i))
		default:
			var polygons []string
			for _, rings := range shape.Polygons(g, i) {
				polygons = append(polygons, paths(rings[0], rings[1]))
			}
			texts[i] = "MULTIPOLYGON " + list(polygons)
		}
	}
	return frame.TextColumn(name, texts)
}

func list(items []string) string { return "(" + strings.Join(items, ", ") + ")" }
