// Package basemap has the maps' offline background: the world's land, lakes, rivers and borders from
// Natural Earth's 1:10 million set (public domain), and towns from GeoNames (CC BY 4.0). All is
// simplified to a kilometre or more: it shows where a study area is, and nothing is computed from it.
//
// tools/basemap writes the two files. Nothing is decoded until a map needs it.
package basemap

import (
	_ "embed" // The data is compiled in, so that maps have a background offline.
	"encoding/binary"
	"strings"
	"sync"

	"github.com/paulmach/orb"
)

// Credit names the sources.
const Credit = "Natural Earth, GeoNames"

// The grids on which vertices and places are stored, in steps to a degree.
const (
	ShapeSteps = 128
	PlaceSteps = 100
)

// Kind is what a shape is. The kinds are drawn in this order.
type Kind uint8

// The kinds. Land and lakes are rings, of which the clockwise ones are holes.
const (
	Land Kind = iota
	Lake
	River
	Province
	Country
	Kinds
)

// shapeData is signed varints. For each kind it has the number of shapes, and for each shape its
// rank, its number of vertices, and each vertex's step east and north from the one before.
//
//go:embed shapes.bin
var shapeData string

// placeData is lines of text, a zero byte, and signed varints. Each region has its name as a line
// and its number of places as a varint, and each of those places its name, its size, and its step east
// and north from the one before.
//
//go:embed places.bin
var placeData string

// Shape is a ring or a line in degrees.
type Shape struct {
	Points orb.LineString
	Bound  orb.Bound
	// Rank is 0 for what matters on a map of the world, and about 10 for the least.
	Rank int
}

// Place is a town or a lake.
type Place struct {
	Name string
	// Region is the province and country, or the country alone.
	Region string
	At     orb.Point
	// Size is log₂ of a town's population, or 0 for a lake.
	Size int
}

type varints []byte

func (v *varints) next() int {
	value, size := binary.Varint(*v)
	*v = (*v)[size:]
	return int(value)
}

// Shapes lists the shapes of each kind.
var Shapes = sync.OnceValue(func() (all [Kinds][]Shape) {
	data, east, north := varints(shapeData), 0, 0
	for kind := range all {
		all[kind] = make([]Shape, data.next())
		for k := range all[kind] {
			shape := &all[kind][k]
			shape.Rank = data.next()
			shape.Points = make(orb.LineString, data.next())
			for v := range shape.Points {
				east += data.next()
				north += data.next()
				shape.Points[v] = orb.Point{float64(east) / ShapeSteps, float64(north) / ShapeSteps}
			}
			shape.Bound = shape.Points.Bound()
		}
	}
	return all
})

// Places lists the towns and named lakes, region by region.
var Places = sync.OnceValue(func() []Place {
	text, numbers, _ := strings.Cut(placeData, "\x00")
	line := func() (first string) {
		first, text, _ = strings.Cut(text, "\n")
		return first
	}
	places := make([]Place, 0, strings.Count(text, "\n"))
	for data, east, north := varints(numbers), 0, 0; len(data) > 0; {
		region := line()
		for range data.next() {
			size := data.next()
			east += data.next()
			north += data.next()
			places = append(places, Place{line(), region, orb.Point{float64(east) / PlaceSteps, float64(north) / PlaceSteps}, size})
		}
	}
	return places
})
