package autocorrelation

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func addBox(g *frame.Geometry, x0, y0, x1, y1 float64) {
	for _, p := range [][2]float64{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}} {
		g.Add(p[0], p[1])
	}
	g.EndPart()
	g.EndFeature()
}

func TestSmallGapsAndOverlapsLeaveTheLattice(t *testing.T) {
	r, cells := rng.New(1, "gaps", 0), frame.NewShapes(frame.Polygons)
	slip := func(v int) float64 { return float64(v) + 6e-4*(r.Float64()-0.5) }
	for i := range 30 * 40 {
		addBox(cells, slip(i%40), slip(i/40), slip(i%40+1), slip(i/40+1))
	}
	for _, rule := range []Contiguity{Queen, Rook} {
		if diff := cmp.Diff(Lattice(30, 40, rule), Touching(cells, rule, DefaultGap(cells))); diff != "" {
			t.Errorf("rule %d: %s", rule, diff)
		}
	}
}

func TestNeighboursNeedNoSharedVertex(t *testing.T) {
	g := frame.NewShapes(frame.Polygons)
	addBox(g, 0, 0, 10, 10)
	addBox(g, 10, 2, 12, 4)   // along the middle of a side
	addBox(g, 4, 9, 6, 14)    // overlapping
	addBox(g, 10, 10, 12, 12) // at a corner
	addBox(g, 50, 50, 51, 51) // an island
	g.EndFeature()            // no shape at all
	rook := Touching(g, Rook, 0)
	if diff := cmp.Diff(Neighbours{{1, 2}, {0}, {0}, nil, nil, nil}, rook); diff != "" {
		t.Error(diff)
	}
	queen := Touching(g, Queen, 0)
	if diff := cmp.Diff([][]int{{4, 5}, {0, 1, 2, 3}}, [][]int{queen.Islands(), queen.Components()[0]}); diff != "" {
		t.Error(diff)
	}
}
