package design

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// territory lets a design for surfaces draw from points (Wang and Zhu, Remark 2): each point stands
// for its Voronoi polygon, within a boundary a little beyond the outermost points.
type territory struct {
	g        *frame.Geometry
	margin   spatial.Point
	boundary []spatial.Point
	// polygons are held by the first of the points at a place, whose row is their owner.
	polygons [][]spatial.Point
	owner    []int
	// sharers lists, by owner, the points at a place that has several.
	sharers map[int][]int
}

// newTerritory finds the boundary: the convex hull, widened by half the points' spacing, so that the
// points of a full regular grid stand for equal areas.
func newTerritory(g *frame.Geometry) *territory {
	t := &territory{g: g, margin: halfSpacing(g)}
	corners := spatial.Hull(g.X, g.Y)
	if len(corners.X) == 0 {
		corners = g
	}
	var x, y []float64
	for k := range corners.X {
		for _, side := range [...][2]float64{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
			x, y = append(x, corners.X[k]+side[0]*t.margin.X), append(y, corners.Y[k]+side[1]*t.margin.Y)
		}
	}
	t.boundary = spatial.ShapeOf(spatial.Hull(x, y), 0).Paths[0]
	return t
}

func halfSpacing(g *frame.Geometry) spatial.Point {
	box, count := g.Bounds(), float64(g.Len())
	columns, rows := countDistinct(g.X), countDistinct(g.Y)
	x, y := box.Width()/max(1, columns-1), box.Height()/max(1, rows-1)
	if columns*rows > 4*count {
		x = math.Sqrt(box.Width() * box.Height() / count)
		y = x
	}
	// Points in a line, or at one place, still need an area to stand for.
	widest := max(x, y, 1e-6*max(math.Abs(box.MinX), math.Abs(box.MinY), 1e-3))
	if x < 1e-3*widest {
		x = widest
	}
	if y < 1e-3*widest {
		y = widest
	}
	return spatial.Point{X: x / 2, Y: y / 2}
}

func countDistinct(values []float64) float64 {
	return float64(len(slices.Compact(slices.Sorted(slices.Values(values)))))
}

// divide finds the polygons.
func (t *territory) divide() *territory {
	t.polygons, t.owner = spatial.Voronoi(t.g.X, t.g.Y, t.boundary)
	t.sharers = map[int][]int{}
	for i, owner := range t.owner {
		if owner == i {
			continue
		}
		if t.sharers[owner] == nil {
			t.sharers[owner] = []int{owner}
		}
		t.sharers[owner] = append(t.sharers[owner], i)
	}
	return t
}

// polygon returns point i's polygon and its share of it.
func (t *territory) polygon(i int) (spatial.Shape, float64) {
	return spatial.Polygon(t.polygons[t.owner[i]]), 1 / float64(max(1, len(t.sharers[t.owner[i]])))
}

// oneOf draws one of the points that share an owner's polygon.
func (t *territory) oneOf(owner int, r *rand.Rand) int {
	if sharers := t.sharers[owner]; sharers != nil {
		return sharers[r.IntN(len(sharers))]
	}
	return owner
}

func (t *territory) site(i int, ip float64) Site {
	return Site{Unit: i, X: t.g.X[i], Y: t.g.Y[i], IP: ip}
}
