package spatial_test

import (
	"fmt"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"quadrat/compute/spatial"
)

// A field with a pond in it, cut into squares.
func ExampleFromOrb() {
	field := orb.Polygon{
		{{0, 0}, {0, 100}, {200, 100}, {200, 0}},
		{{20, 20}, {60, 20}, {60, 60}, {20, 60}},
	}
	g, err := spatial.FromOrb(field)
	if err != nil {
		panic(err)
	}
	for _, pieces := range spatial.Squares(spatial.Shapes(g), 100) {
		fmt.Println(pieces[0].Measure())
	}
	fmt.Println(planar.Area(spatial.ToOrb(g, 0)), spatial.NewLocator(g).Contains(30, 30))
	// Output:
	// 8400
	// 10000
	// 18400 false
}

func TestOrbsGeometriesComeBackAsTheyWere(t *testing.T) {
	square := func(low, high float64) orb.Ring {
		return orb.Bound{Min: orb.Point{low, low}, Max: orb.Point{high, high}}.ToRing()
	}
	hole := square(1, 2)
	hole.Reverse()
	for _, want := range []orb.Geometry{
		orb.Point{3, 4},
		orb.MultiLineString{{{0, 0}, {1, 1}}, {{5, 5}, {6, 5}, {6, 7}}},
		orb.MultiPolygon{{square(0, 3), hole}, {square(5, 6)}},
	} {
		g, err := spatial.FromOrb(nil, want)
		if err != nil || spatial.ToOrb(g, 0) != nil || !orb.Equal(spatial.ToOrb(g, 1), want) {
			t.Errorf("%v came back as %v (%v)", want, g, err)
		}
	}
	for _, refused := range [][]orb.Geometry{{orb.Point{}, square(0, 1)}, {orb.MultiPoint{{0, 0}}}, {orb.Collection{}}} {
		if _, err := spatial.FromOrb(refused...); err == nil {
			t.Errorf("%v was accepted", refused)
		}
	}
}
