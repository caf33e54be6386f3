// Package basemap has the maps' offline background: the world's land, lakes, rivers and borders from
// Natural Earth's 1:10 million set (public domain), and towns from GeoNames (CC BY 4.0). All is
// simplified to a kilometre or more: it shows where a study area is, and nothing is computed from it.
//
// tools/basemap writes the two files. Nothing is decoded until a map needs it.
package basemap

import (
	"embed"
	"math"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"quadrat/internal/base/later"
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

// shapes.bin is signed varints. For each kind it has the number of shapes, and for each shape its
// rank, its number of vertices, and each vertex's step east and north from the one before.
//
// places.bin is lines of text, a zero byte, and signed varints. Each region has its name as a line
// and its number of places as a varint, and each of those places its name, its size, and its step east
// and north from the one before.
//
//go:embed shapes.bin places.bin
var files embed.FS

// decoded reads a file on first use. The result is empty while the page is still downloading it.
func decoded[T any](name string, decode func(data string) T) func() T {
	once := sync.OnceValue(func() T {
		if later.Apart {
			return decode(string(later.File(name)))
		}
		data, _ := files.ReadFile(name) // It is compiled in.
		return decode(string(data))
	})
	return func() (value T) {
		if later.Arrived() {
			value = once()
		}
		return value
	}
}

// Shape is a ring or a line in degrees.
type Shape struct {
	Bound orb.Bound
	// Rank is 0 for what matters on a map of the world, and about 10 for the least.
	Rank int

	vertices int
	start    walk
}

// Points decodes the vertices. A map needs those of few shapes.
func (s Shape) Points() orb.LineString {
	points := make(orb.LineString, s.vertices)
	for v := range points {
		s.start.step()
		points[v] = degrees(s.start.east, s.start.north, ShapeSteps)
	}
	return points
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

// walk reads signed varints, and adds up those that are steps.
type walk struct {
	data            string
	at, east, north int
}

func (w *walk) next() int {
	for zigzag, shift := 0, 0; ; shift += 7 {
		b := int(w.data[w.at])
		w.at++
		if zigzag |= b & 0x7f << shift; b < 0x80 {
			return zigzag>>1 ^ -(zigzag & 1)
		}
	}
}

func (w *walk) step() {
	w.east += w.next()
	w.north += w.next()
}

func degrees(east, north int, steps float64) orb.Point {
	return orb.Point{float64(east) / steps, float64(north) / steps}
}

// Shapes lists the shapes of each kind.
var Shapes = decoded("shapes.bin", func(data string) (all [Kinds][]Shape) {
	w := walk{data: data}
	for kind := range all {
		all[kind] = make([]Shape, w.next())
		for k := range all[kind] {
			all[kind][k] = w.shape()
		}
	}
	return all
})

func (w *walk) shape() Shape {
	s := Shape{Rank: w.next(), vertices: w.next()}
	s.start = *w
	left, bottom, right, top := math.MaxInt, math.MaxInt, math.MinInt, math.MinInt
	for range s.vertices {
		w.step()
		left, bottom, right, top = min(left, w.east), min(bottom, w.north), max(right, w.east), max(top, w.north)
	}
	s.Bound = orb.Bound{Min: degrees(left, bottom, ShapeSteps), Max: degrees(right, top, ShapeSteps)}
	return s
}

// Places lists the towns and named lakes, region by region.
var Places = decoded("places.bin", func(data string) []Place {
	text, numbers, _ := strings.Cut(data, "\x00")
	line := func() (first string) {
		first, text, _ = strings.Cut(text, "\n")
		return first
	}
	places := make([]Place, 0, strings.Count(text, "\n"))
	for w := (walk{data: numbers}); w.at < len(numbers); {
		region := line()
		for range w.next() {
			size := w.next()
			w.step()
			places = append(places, Place{line(), region, degrees(w.east, w.north, PlaceSteps), size})
		}
	}
	return places
})
