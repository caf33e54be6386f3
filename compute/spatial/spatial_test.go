package spatial

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func clouds() map[string]*frame.Geometry {
	r := rng.New(1, "clouds", 0)
	all := map[string]*frame.Geometry{}
	for _, name := range []string{"uniform", "lattice", "collinear", "one place"} {
		all[name] = frame.NewPoints(nil, nil)
	}
	for range 500 {
		all["uniform"].Add(10*r.Float64(), 10*r.Float64())
		all["lattice"].Add(float64(r.IntN(10)), float64(r.IntN(10)))
		all["collinear"].Add(3, float64(r.IntN(100))/10)
		all["one place"].Add(2, 2)
	}
	return all
}

func TestSearchesAgreeWithSortingAllPoints(t *testing.T) {
	for name, g := range clouds() {
		tree := NewTree(g.X, g.Y)
		for q := range 60 {
			x, y := g.X[q]+float64(q%3)/2, g.Y[q]
			var all, near []Neighbour
			for i := range g.X {
				all = append(all, Neighbour{i, squared(g.X[i]-x, g.Y[i]-y)})
				if all[i].Squared <= 4 {
					near = append(near, all[i])
				}
			}
			slices.SortStableFunc(all, func(a, b Neighbour) int { return cmp.Compare(a.Squared, b.Squared) })
			for _, k := range []int{1, 4, 30, 600} {
				if got := tree.Nearest(x, y, k, nil); !slices.Equal(got, all[:min(k, len(all))]) {
					t.Fatalf("%s: the %d nearest to query %d are %v", name, k, q, got)
				}
			}
			if tree.Closest(x, y) != all[0] || !slices.Equal(tree.Within(x, y, 2, nil), near) {
				t.Fatalf("%s: Closest or Within is wrong for query %d", name, q)
			}
		}
	}
}

func TestTreeLeavesOutMissingPoints(t *testing.T) {
	tree := NewTree([]float64{math.NaN(), 1}, []float64{0, 1})
	if got := tree.Nearest(0, 0, 2, nil); len(got) != 1 || got[0].Row != 1 {
		t.Errorf("found %v", got)
	}
	if row := NewTree(nil, nil).Closest(0, 0).Row; row != -1 {
		t.Errorf("an empty tree found row %d", row)
	}
}

// stars are 30 jagged polygons with holes, some overlapping, also in orb's form.
func stars() (*frame.Geometry, []orb.Polygon) {
	r := rng.New(2, "stars", 0)
	g := frame.NewShapes(frame.Polygons)
	var twins []orb.Polygon
	for range 30 {
		cx, cy := 40*r.Float64(), 40*r.Float64()
		var twin orb.Polygon
		for _, radius := range []float64{3, -1} {
			var ring orb.Ring
			for k := range 90 {
				sin, cos := math.Sincos(math.Copysign(2*math.Pi*float64(k)/90, radius))
				size := radius * (1 + r.Float64())
				ring = append(ring, orb.Point{cx + size*cos, cy + size*sin})
			}
			ring = append(ring, ring[0])
			for _, p := range ring {
				g.Add(p[0], p[1])
			}
			g.EndPart()
			twin = append(twin, ring)
		}
		g.EndFeature()
		twins = append(twins, twin)
	}
	return g, twins
}

func TestLocatorAndLatticeAgreeWithOrb(t *testing.T) {
	g, twins := stars()
	locator := NewLocator(g)
	lattice := Lattice{X: -60, Y: -10, StepX: 0.75, StepY: 0.5, Skew: 0.375}
	counts := make([]int, g.Len())
	for j := range 120 {
		for i := range 160 {
			x, y := -60+0.75*float64(i)+0.375*float64(j), -10+0.5*float64(j)
			var want []int
			for f, twin := range twins {
				if planar.PolygonContains(twin, orb.Point{x, y}) {
					want = append(want, f)
					counts[f]++
				}
			}
			if got := locator.LocateAll(x, y, nil); !slices.Equal(got, want) {
				t.Fatalf("(%v, %v) is in %v, want %v", x, y, got, want)
			}
		}
	}
	got := make([]int, g.Len())
	for _, f := range lattice.Inside(g).Feature {
		got[f]++
	}
	if !slices.Equal(got, counts) {
		t.Errorf("lattice points per polygon = %v, want %v", got, counts)
	}
}

func TestHull(t *testing.T) {
	all := clouds()
	for name, want := range map[string]float64{"collinear": 0, "one place": 0} {
		if got := Hull(all[name].X, all[name].Y).TotalMeasure(); got != want {
			t.Errorf("%s: area %v", name, got)
		}
	}
	hull := Hull([]float64{0, 2, 1, 4, 4, 0, 4}, []float64{0, 0, 1, 0, 3, 3, 3})
	if hull.TotalMeasure() != 12 || len(hull.X) != 5 {
		t.Errorf("hull of a rectangle = %v, %v", hull.X, hull.Y)
	}
}

func TestGridIsEven(t *testing.T) {
	g, _ := stars()
	if n := Grid(g, 5000).Len(); math.Abs(float64(n)-5000) > 100 {
		t.Errorf("%d places on polygons, want about 5,000", n)
	}
	line := frame.NewShapes(frame.Lines)
	for _, p := range [][2]float64{{0, 0}, {4, 0}, {4, 0}, {4, 2}} {
		line.Add(p[0], p[1])
	}
	line.EndPart()
	line.EndFeature()
	if got := Grid(line, 3); !slices.Equal(got.X, []float64{1, 3, 4}) || !slices.Equal(got.Y, []float64{0, 0, 1}) {
		t.Errorf("places on a line = %v, %v", got.X, got.Y)
	}
}
