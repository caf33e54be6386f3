package spatial

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

var world = Rectangle(frame.Box{MinX: -10, MinY: -10, MaxX: 50, MaxY: 50})

func TestClippedHalvesAreTheShape(t *testing.T) {
	g, _ := stars()
	r := rng.New(3, "clip", 0)
	for _, s := range Shapes(g) {
		at := MomentsOf(s).Centre
		h := HalfPlane{at, Point{r.NormFloat64(), r.NormFloat64()}}
		half := s.Clip(h)
		for range 200 {
			p := Point{at.X + 3*r.NormFloat64(), at.Y + 3*r.NormFloat64()}
			if half.Contains(p) != (s.Contains(p) && h.Beyond(p) < 0) {
				t.Fatalf("polygon %d is wrongly clipped at %v", s.Feature, p)
			}
		}
		for _, s.Area = range []bool{true, false} {
			reference.Close(t, "two halves", s.Clip(h).Measure()+s.Clip(h.Opposite()).Measure(), s.Measure(), 1e-12)
		}
	}
}

func TestALineAlongACutIsKeptOnce(t *testing.T) {
	line := Shape{Paths: [][]Point{{{0, 0}, {1, 0}, {1, 5}, {3, 5}}}}
	left := HalfPlane{Point{1, 0}, Point{1, 0}}
	if a, b := line.Clip(left).Measure(), line.Clip(left.Opposite()).Measure(); a != 1 || b != 7 {
		t.Errorf("lengths %v and %v, want 1 and 7", a, b)
	}
}

func TestVoronoiCellsHoldTheirNearestPlacesAndTileThePlane(t *testing.T) {
	g, _ := stars()
	r := rng.New(4, "voronoi", 0)
	for name, c := range clouds() {
		cells, owner := Voronoi(c.X, c.Y, world)
		tree := NewTree(c.X, c.Y)
		for range 500 {
			p := Point{14*r.Float64() - 2, 14*r.Float64() - 2}
			if row := tree.Closest(p.X, p.Y).Row; owner[row] != row || !Polygon(cells[row]).Contains(p) {
				t.Fatalf("%s: %v is not in the cell of its nearest point", name, p)
			}
		}
		total := 0.0
		Overlay(Shapes(g), cells, func(_ int, piece Shape) { total += piece.Measure() })
		reference.Close(t, name+": area of the pieces", total, g.TotalMeasure(), 1e-9)
	}
}

func TestConvexPartsCutOutThePolygon(t *testing.T) {
	g, _ := stars()
	for _, s := range Shapes(g) {
		total := 0.0
		Overlay([]Shape{Polygon(world)}, ConvexParts(s), func(_ int, piece Shape) { total += piece.Measure() })
		reference.Close(t, "area of the convex parts", total, s.Measure(), 1e-9)
	}
}

func TestMiddleAndMoments(t *testing.T) {
	g, _ := stars()
	for _, s := range Shapes(g) {
		if !s.Contains(Middle(s)) {
			t.Errorf("the middle of polygon %d is outside it", s.Feature)
		}
	}
	m := MomentsOf(Polygon(Rectangle(frame.Box{MinX: 1, MinY: 2, MaxX: 7, MaxY: 5})))
	if m.Measure != 18 || m.Centre != (Point{4, 3.5}) || math.Abs(m.Variance.X-3)+math.Abs(m.Variance.Y-0.75) > 1e-12 {
		t.Errorf("moments of a rectangle = %+v", m)
	}
}

func TestConvexPartsOfAPolygonWithLevelEdges(t *testing.T) {
	s := Shape{Area: true, Paths: [][]Point{{{-1, -1}, {11, -1}, {11, 3}, {5, 5}, {7, 11}, {-1, 11}}, {{2, 2}, {2, 5}, {4, 5}, {4, 2}}}}
	total := 0.0
	Overlay([]Shape{Polygon(world)}, ConvexParts(s), func(_ int, piece Shape) { total += piece.Measure() })
	reference.Close(t, "area of the convex parts", total, s.Measure(), 1e-12)
}

func TestCellsDissolveIntoWhatTheyWereCutFrom(t *testing.T) {
	field := Shape{Area: true, Paths: [][]Point{world, {{11, 12}, {11, 27}, {23, 27}, {23, 12}}}}
	for name, cut := range map[string]func([]Shape, float64) [][]Shape{"squares": Squares, "hexagons": Hexagons} {
		g := frame.NewShapes(frame.Polygons)
		AddFeature(g, slices.Concat(cut([]Shape{field}, 7)...)...)
		if len(g.Parts) != 3 {
			t.Errorf("%s: %d rings, want a shell and a hole", name, len(g.Parts)-1)
		}
		reference.Close(t, name, g.TotalMeasure(), field.Measure(), 1e-12)
	}
}

func TestFinderAgreesWithOrb(t *testing.T) {
	g, twins := stars()
	finder, r := NewFinder(g), rng.New(5, "finder", 0)
	for range 300 {
		p, want := orb.Point{70*r.Float64() - 15, 70*r.Float64() - 15}, math.Inf(1)
		for _, twin := range twins {
			if want = min(want, planar.DistanceFrom(twin, p)); planar.PolygonContains(twin, p) {
				want = 0
			}
		}
		_, got := finder.Nearest(p[0], p[1])
		reference.Close(t, "distance", got, want, 1e-9)
	}
}
