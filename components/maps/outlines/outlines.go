// Package outlines gives the coasts and borders of the maps' background as plain lines. They are
// simplified: they show where a study area is, and nothing is computed from them.
package outlines

import (
	"iter"
	"slices"

	"quadrat/internal/page/basemap"
)

// Credit names the sources of release 1.0.0's lines. All now come from Natural Earth.
const Credit = "Outlines: Natural Earth, US Census Bureau"

// StepsPerDegree is a grid at least as coarse as the one on which vertices are stored.
const StepsPerDegree = 64

// Vertex is a place in degrees.
type Vertex struct{ Lon, Lat float64 }

// Lines yields each coast and border. The slice is reused.
func Lines() iter.Seq[[]Vertex] {
	return func(yield func([]Vertex) bool) {
		all := basemap.Shapes()
		var line []Vertex
		for _, shape := range slices.Concat(all[basemap.Land], all[basemap.Country], all[basemap.Province]) {
			line = line[:0]
			for _, p := range shape.Points() {
				line = append(line, Vertex{p.Lon(), p.Lat()})
			}
			if !yield(line) {
				return
			}
		}
	}
}
