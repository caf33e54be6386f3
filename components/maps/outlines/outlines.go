// Package outlines has the borders of the world's countries (Natural Earth, 1:50 million) and of
// the states of the USA (US Census Bureau), both in the public domain. They are simplified to a few
// kilometres: they show where a study area is, and nothing is computed from them.
package outlines

import (
	_ "embed" // The borders are compiled in, so that maps have context offline.
	"encoding/binary"
	"iter"
)

// Credit names the sources.
const Credit = "Outlines: Natural Earth, US Census Bureau"

// StepsPerDegree is the grid on which vertices are stored.
const StepsPerDegree = 64

// borders is, for each line, its number of vertices and then each vertex's step east and north from
// the one before, all as signed varints. tools/outlines writes it.
//
//go:embed borders.bin
var borders []byte

// Vertex is a place in degrees.
type Vertex struct{ Lon, Lat float64 }

// Lines yields each border. The slice is reused.
func Lines() iter.Seq[[]Vertex] {
	return func(yield func([]Vertex) bool) {
		data := borders
		next := func() int64 {
			v, size := binary.Varint(data)
			data = data[size:]
			return v
		}
		var line []Vertex
		var east, north int64
		for len(data) > 0 {
			line = line[:0]
			for range next() {
				east += next()
				north += next()
				line = append(line, Vertex{float64(east) / StepsPerDegree, float64(north) / StepsPerDegree})
			}
			if !yield(line) {
				return
			}
		}
	}
}
