package frame

import (
	"math"
	"sort"
)

// Kind is the type of a geometry's features.
type Kind uint8

// The kinds of geometry.
const (
	Points Kind = iota + 1
	Lines
	Polygons
)

// String is "points", "lines" or "polygons".
func (k Kind) String() string { return [...]string{"none", "points", "lines", "polygons"}[k] }

// Geometry holds the vertices of all features in two flat arrays.
//
// Points have one vertex per feature, NaN where a row has no place, and no offsets. For lines and
// polygons, feature i is parts Features[i] to Features[i+1], and part p is vertices Parts[p] to
// Parts[p+1]; an empty feature has no parts. Rings repeat their first vertex at the end. Shells run
// anticlockwise and each is followed by its holes, which run clockwise.
type Geometry struct {
	Kind     Kind
	X, Y     []float64
	Parts    []int32
	Features []int32
	// CRS names the coordinate system in a form that crs.Parse reads, or is "" when it is unknown.
	CRS string
	// ForeignCRS is the file's own definition of a system that crs.Parse refuses. Nothing is computed
	// with it, but it is written out again.
	ForeignCRS string `json:"-"`
	// Ruler measures the edges of lines on a plane that misstates their lengths. It is nil elsewhere.
	Ruler Ruler `json:"-"`
}

// NewPoints wraps coordinates as point features.
func NewPoints(x, y []float64) *Geometry { return &Geometry{Kind: Points, X: x, Y: y} }

// NewShapes starts lines or polygons, to be filled by Add, EndPart and EndFeature.
func NewShapes(kind Kind) *Geometry {
	return &Geometry{Kind: kind, Parts: []int32{0}, Features: []int32{0}}
}

// Add appends a vertex.
func (g *Geometry) Add(x, y float64) { g.X, g.Y = append(g.X, x), append(g.Y, y) }

// EndPart makes a line or ring of the vertices added since the last part.
func (g *Geometry) EndPart() { g.Parts = append(g.Parts, int32(len(g.X))) }

// EndFeature makes a feature of the parts ended since the last feature.
func (g *Geometry) EndFeature() { g.Features = append(g.Features, int32(len(g.Parts)-1)) }

// Len is the number of features.
func (g *Geometry) Len() int {
	if g.Kind == Points {
		return len(g.X)
	}
	return len(g.Features) - 1
}

// PartsOf is the half-open range of the parts of line or polygon i.
func (g *Geometry) PartsOf(i int) (first, end int) { return int(g.Features[i]), int(g.Features[i+1]) }

// Part returns the vertices of part p.
func (g *Geometry) Part(p int) (x, y []float64) {
	return g.X[g.Parts[p]:g.Parts[p+1]], g.Y[g.Parts[p]:g.Parts[p+1]]
}

// FeatureAt is the feature that vertex v belongs to.
func (g *Geometry) FeatureAt(v int) int {
	if g.Kind == Points {
		return v
	}
	return sort.Search(g.Len(), func(i int) bool { return int(g.Parts[g.Features[i+1]]) > v })
}

// IsEmpty reports whether feature i has no place.
func (g *Geometry) IsEmpty(i int) bool {
	if g.Kind == Points {
		return math.IsNaN(g.X[i]) || math.IsNaN(g.Y[i])
	}
	return g.Features[i] == g.Features[i+1]
}

// Take returns the given features, in that order.
func (g *Geometry) Take(rows []int) *Geometry {
	if g.Kind == Points {
		taken := &Geometry{Kind: Points, CRS: g.CRS, X: make([]float64, len(rows)), Y: make([]float64, len(rows))}
		for k, i := range rows {
			taken.X[k], taken.Y[k] = g.X[i], g.Y[i]
		}
		return taken
	}
	taken := NewShapes(g.Kind)
	taken.CRS, taken.Ruler = g.CRS, g.Ruler
	for _, i := range rows {
		for p, end := g.PartsOf(i); p < end; p++ {
			x, y := g.Part(p)
			taken.X, taken.Y = append(taken.X, x...), append(taken.Y, y...)
			taken.EndPart()
		}
		taken.EndFeature()
	}
	return taken
}

// Mapped returns the geometry with every vertex moved into the coordinate system crs.
func (g *Geometry) Mapped(crs string, move func(x, y float64) (float64, float64)) *Geometry {
	mapped := *g
	mapped.Ruler = nil
	mapped.CRS, mapped.X, mapped.Y = crs, make([]float64, len(g.X)), make([]float64, len(g.Y))
	for i := range g.X {
		mapped.X[i], mapped.Y[i] = move(g.X[i], g.Y[i])
	}
	return &mapped
}
