package design

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

// lakes is 60 points: a cluster, a scatter, a diagonal line and six at one place.
func lakes() *frame.Geometry {
	r := rng.New(1, "lakes", 0)
	g := frame.NewPoints(nil, nil)
	for k := range 60 {
		switch {
		case k < 20:
			g.Add(2+r.Float64(), 7+r.Float64())
		case k < 44:
			g.Add(10*r.Float64(), 10*r.Float64())
		case k < 54:
			g.Add(float64(k-44), float64(k-44)/2)
		default:
			g.Add(8, 8)
		}
	}
	return g
}

func transect() *frame.Geometry {
	g := frame.NewPoints(nil, nil)
	for k := range 40 {
		g.Add(3, float64(k*k)/160)
	}
	return g
}

func lattice(columns, rows int) *frame.Geometry {
	g := frame.NewPoints(nil, nil)
	for k := range columns * rows {
		g.Add(float64(k%columns), float64(k/columns))
	}
	return g
}

// shapes builds features from parts given as x, y, x, y, ….
func shapes(kind frame.Kind, features ...[][]float64) *frame.Geometry {
	g := frame.NewShapes(kind)
	for _, parts := range features {
		for _, part := range parts {
			for k := 0; k < len(part); k += 2 {
				g.Add(part[k], part[k+1])
			}
			if kind == frame.Polygons {
				g.Add(part[0], part[1])
			}
			g.EndPart()
		}
		g.EndFeature()
	}
	return g
}

// islands is a concave polygon with a hole, a feature in two parts, and a thin diagonal strip.
func islands() *frame.Geometry {
	return shapes(frame.Polygons,
		[][]float64{{0, 0, 6, 0, 6, 2, 4, 3, 6, 6, 0, 5}, {1, 1, 1, 4, 3, 3, 3, 1}},
		[][]float64{{7, 0, 10, 0, 10, 3}, {0, 8, 2, 8, 2, 10, 0, 10}},
		[][]float64{{6.5, 5, 6.8, 5, 10, 10, 9.7, 10}})
}

// rivers has bends, two parts, and stretches along the lines that a quadtree cuts on.
func rivers() *frame.Geometry {
	return shapes(frame.Lines,
		[][]float64{{0, 0, 5, 1, 5, 6, 7, 7, 10, 10}},
		[][]float64{{0, 5, 4, 5}, {1, 9, 2, 7, 3, 9.5}},
		[][]float64{{7, 1, 9, 2, 9, 2, 8, 4}})
}

func frames() map[string]*frame.Geometry {
	return map[string]*frame.Geometry{"lakes": lakes(), "transect": transect(), "islands": islands(), "rivers": rivers()}
}

// sizes are unequal, and large enough on points for the first to be a certainty unit.
func sizes(g *frame.Geometry) []float64 {
	s := make([]float64, g.Len())
	for i := range s {
		s[i] = float64(1 + i%3)
	}
	if g.Kind == frame.Points {
		s[0] = 500
	}
	return s
}

// zones divides a frame for counting: a zone is a unit, or a feature's part of a 2 × 2 square.
// Their measures come from a fine grid, which shares no code with the tiles.
type zones struct {
	g       *frame.Geometry
	measure map[int]float64
}

func newZones(g *frame.Geometry) zones {
	z := zones{g, map[int]float64{}}
	places := spatial.Grid(g, 200_000)
	for k, feature := range places.Feature {
		z.measure[z.of(Site{Unit: feature, X: places.X[k], Y: places.Y[k]})] += g.TotalMeasure() / float64(places.Len())
	}
	return z
}

func (z zones) of(s Site) int {
	if z.g.Kind == frame.Points {
		return s.Unit
	}
	return 100*s.Unit + 10*int((s.X+0.37)/2) + int((s.Y+0.37)/2)
}

// tally holds the mean and standard error of a quantity over draws.
type tally struct{ sum, squares float64 }

func (a *tally) add(v float64) { a.sum, a.squares = a.sum+v, a.squares+v*v }

// limit is the z-score that the tests' few thousand comparisons pass together 99 times in 100.
const limit = 4.8

// check takes the least step by which the quantity can exceed 0. That bounds its variance from
// below, which matters for a zone so small that it is seldom hit.
func (a tally) check(t *testing.T, what string, id, draws int, want, step, slack float64) {
	t.Helper()
	n := float64(draws)
	mean := a.sum / n
	se := math.Sqrt(max(0, a.squares/n-mean*mean, want*(step-want)) / n)
	if math.Abs(mean-want) > limit*se+slack+1e-9*want {
		t.Errorf("%s %d averages %.5g ± %.2g, want %.5g", what, id, mean, se, want)
	}
}

// checkUnbiased holds that the Horvitz–Thompson estimate of every zone's measure is unbiased, which
// is to say that it is drawn as often as its sites' probabilities state. It also holds the total of a
// trend unbiased, and the mean sample size to n unless that is 0.
func checkUnbiased(t *testing.T, z zones, n, draws int, draw func(trial int) []Site) {
	t.Helper()
	tallies := map[int]*tally{}
	truth := 0.0
	for id, measure := range z.measure {
		tallies[id], truth = &tally{}, truth+measure*float64(id)
	}
	var total, size tally
	lightest := math.Inf(1)
	for trial := range draws {
		weights, estimate, sites := map[int]float64{}, 0.0, draw(trial)
		for _, s := range sites {
			weights[z.of(s)], lightest = weights[z.of(s)]+1/s.IP, min(lightest, 1/s.IP)
			estimate += float64(z.of(s)) / s.IP
		}
		for id, w := range weights {
			if tallies[id] != nil {
				tallies[id].add(w)
			}
		}
		total.add(estimate)
		size.add(float64(len(sites)))
	}
	// The grid measures a zone to about this.
	slack := 0.0
	if z.g.Kind != frame.Points {
		slack = 2e-4 * z.g.TotalMeasure()
	}
	for id, a := range tallies {
		a.check(t, "the weight in zone", id, draws, z.measure[id], lightest, slack)
	}
	total.check(t, "total", 0, draws, truth, 0, 100*slack)
	if n > 0 {
		size.check(t, "sample size", 0, draws, float64(n), 0, 0)
	}
}

// checkPlaces holds that sites are distinct and lie on the features they name.
func checkPlaces(t *testing.T, g *frame.Geometry, sites []Site) {
	t.Helper()
	seen := map[int]bool{}
	for _, s := range sites {
		on := false
		switch g.Kind {
		case frame.Points:
			on, seen[s.Unit] = !seen[s.Unit] && g.X[s.Unit] == s.X && g.Y[s.Unit] == s.Y, true
		case frame.Polygons:
			on = spatial.NewLocator(g).Locate(s.X, s.Y) == s.Unit
		default:
			for a, b := range spatial.ShapeOf(g, s.Unit).Edges {
				on = on || math.Hypot(a.X-s.X, a.Y-s.Y)+math.Hypot(b.X-s.X, b.Y-s.Y) < math.Hypot(a.X-b.X, a.Y-b.Y)+1e-12
			}
		}
		if !on {
			t.Fatalf("%+v is repeated or off its feature", s)
		}
	}
}

func scatter(count int) *frame.Geometry {
	r, g := rng.New(1, "scatter", 0), frame.NewPoints(nil, nil)
	for range count {
		g.Add(1e5*r.Float64(), 1e5*r.Float64())
	}
	return g
}
