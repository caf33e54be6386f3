package overlay

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

var trials = flag.Int("overlay-trials", 100, "random cases for each property")

func quiet(float64) {}

func shapes(kind frame.Kind, features ...[][]float64) *frame.Geometry {
	g := frame.NewShapes(kind)
	for _, parts := range features {
		for _, xy := range parts {
			for k := 0; k < len(xy); k += 2 {
				g.Add(xy[k], xy[k+1])
			}
			if kind == frame.Polygons {
				g.Add(xy[0], xy[1])
			}
			g.EndPart()
		}
		g.EndFeature()
	}
	return g
}

func must[T *Pieces | *frame.Geometry | []int | []bool](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

const east, north, span = 500_000, 4_700_000, 1000

// tangle has random paths through a few shared places, each missed by a hair or not at all. They
// cross themselves and each other, share edges and nearly share them.
func tangle(random *rand.Rand, kind frame.Kind, features int) *frame.Geometry {
	miss := []float64{0, 1e-9, 1e-7, 3e-7, 1e-6, 1e-3, 80}[random.IntN(7)]
	places := 2 + random.IntN(6)
	all := make([][][]float64, features)
	for i := range all {
		for range 1 + random.IntN(2) {
			var xy []float64
			for range 3 + random.IntN(7) {
				for _, origin := range []float64{east, north} {
					xy = append(xy, origin+span*float64(random.IntN(places))/float64(places-1)+miss*random.NormFloat64())
				}
			}
			all[i] = append(all[i], xy)
		}
	}
	return shapes(kind, all...)
}

// covers is the rule for a polygon's inside, by brute force.
func covers(g *frame.Geometry, i int, px, py float64) bool {
	count := 0
	for p, end := g.PartsOf(i); p < end; p++ {
		x, y := g.Part(p)
		angle := 0.0
		for k := 1; k < len(x); k++ {
			angle += math.Remainder(math.Atan2(y[k]-py, x[k]-px)-math.Atan2(y[k-1]-py, x[k-1]-px), 2*math.Pi)
		}
		switch {
		case math.Abs(angle) < 1:
		case p > int(g.Features[i]) && frame.RingArea(x, y) < 0:
			count--
		default:
			count++
		}
	}
	return count > 0
}

func firstCover(g *frame.Geometry, x, y float64) int {
	for i := range g.Len() {
		if covers(g, i, x, y) {
			return i
		}
	}
	return -1
}

// gap is the distance to the nearest edge, by brute force.
func gap(g *frame.Geometry, px, py float64) float64 {
	least := math.Inf(1)
	for p := range len(g.Parts) - 1 {
		x, y := g.Part(p)
		for k := 1; k < len(x); k++ {
			dx, dy := x[k]-x[k-1], y[k]-y[k-1]
			t := max(0, min(1, ((px-x[k-1])*dx+(py-y[k-1])*dy)/max(dx*dx+dy*dy, 1e-300)))
			least = min(least, math.Hypot(x[k-1]+t*dx-px, y[k-1]+t*dy-py))
		}
	}
	return least
}

func somewhere(random *rand.Rand) (x, y float64) {
	return east + span*(1.4*random.Float64()-0.2), north + span*(1.4*random.Float64()-0.2)
}

func eachTrial(t *testing.T, check func(t *testing.T, random *rand.Rand)) {
	for trial := range *trials {
		if !t.Run(fmt.Sprint(trial), func(sub *testing.T) { check(sub, rng.New(1, t.Name(), trial)) }) {
			return
		}
	}
}

func TestEachPlaceIsInTheRightPiece(t *testing.T) {
	eachTrial(t, func(t *testing.T, random *rand.Rand) {
		polygons, layer := tangle(random, frame.Polygons, 3), tangle(random, frame.Polygons, 3)
		pieces := must(Cut(polygons, layer, quiet))
		g := pieces.Geometry(pieces.List)
		for k, piece := range pieces.List {
			near(t, "area of the rings", g.Measure(k), piece.Size, 1e-4)
		}
		for range 60 {
			x, y := somewhere(random)
			if min(gap(polygons, x, y), gap(layer, x, y)) < 1e-3 {
				continue
			}
			var got, want [][2]int
			for i := range polygons.Len() {
				if covers(polygons, i, x, y) {
					want = append(want, [2]int{i, firstCover(layer, x, y)})
				}
			}
			for k, piece := range pieces.List {
				if spatial.ShapeOf(g, k).Contains(spatial.Point{X: x, Y: y}) {
					got = append(got, [2]int{piece.Feature, piece.Cover})
				}
			}
			if !slices.Equal(got, want) {
				t.Fatalf("(%v, %v) is in %v, want %v", x, y, got, want)
			}
		}
	})
}

func TestWideningTakesInJustWhatIsNear(t *testing.T) {
	eachTrial(t, func(t *testing.T, random *rand.Rand) {
		layer, distance := tangle(random, frame.Lines+frame.Kind(random.IntN(2)), 2), math.Pow(10, 2.5*random.Float64())
		if random.IntN(3) == 0 {
			// A long, dense and jagged track.
			walk := []float64{east + span/2, north + span/2}
			for k := range 200 {
				walk = append(walk, walk[k]+15*random.NormFloat64())
			}
			layer = shapes(layer.Kind, [][]float64{walk})
		}
		outline := layer
		if layer.Kind == frame.Polygons && random.IntN(2) == 0 {
			distance, outline = -distance/3, must(Widen(layer, hair*distance/3, quiet))
		}
		wide, points := spatial.NewLocator(must(Widen(layer, distance, quiet))), frame.NewPoints(nil, nil)
		for range 100 {
			points.Add(somewhere(random))
		}
		for i, got := range must(Near(points, layer, distance, quiet)) {
			x, y := points.X[i], points.Y[i]
			signed := gap(outline, x, y)
			if layer.Kind == frame.Polygons && firstCover(layer, x, y) >= 0 {
				signed = -signed
			} else if layer.Kind == frame.Polygons && distance > 0 {
				// Edges that enclose nothing are no part of a polygon.
				signed = gap(must(Widen(layer, 0, quiet)), x, y)
			}
			want := signed <= distance
			chord, slack := math.Abs(signed/distance-1), 0.0
			if distance < 0 {
				slack = 2 * hair
			}
			if got != want && chord >= slack || wide.Contains(x, y) != want && chord > 3.5e-4+slack {
				t.Fatalf("(%v, %v) is %v from the layer, and the distance is %v", x, y, signed, distance)
			}
		}
	})
}

func TestLinesAreCutWhereTheirCoverChanges(t *testing.T) {
	eachTrial(t, func(t *testing.T, random *rand.Rand) {
		lines, layer := tangle(random, frame.Lines, 4), tangle(random, frame.Polygons, 3)
		pieces := must(Cut(lines, layer, quiet))
		g := pieces.Geometry(pieces.List)
		near(t, "length", g.TotalMeasure(), lines.TotalMeasure(), 1e-6)
		for k, piece := range pieces.List {
			near(t, "length of the piece", g.Measure(k), piece.Size, 1e-6)
			for p, end := g.PartsOf(k); p < end; p++ {
				xs, ys := g.Part(p)
				for v := 1; v < len(xs); v++ {
					share := random.Float64()
					x, y := xs[v-1]+share*(xs[v]-xs[v-1]), ys[v-1]+share*(ys[v]-ys[v-1])
					if want := firstCover(layer, x, y); want != piece.Cover && gap(layer, x, y) > 1e-4 {
						t.Fatalf("(%v, %v) is under %d, want %d", x, y, piece.Cover, want)
					}
				}
			}
		}
	})
}

func TestWhatIsOnABoundaryIsInside(t *testing.T) {
	triangle := shapes(frame.Polygons, [][]float64{{0, 0, 30, 0, 0, 40}})
	lines := shapes(frame.Lines, [][]float64{{33, -4, -3, 44}}, [][]float64{{-5, 0, 0, 0, 30, 0, 30, 7}}, [][]float64{{-1, 40, 1, 40}})
	inside := make([]float64, 3)
	for _, piece := range must(Clip(lines, triangle, 0, quiet)).List {
		if piece.Cover == 0 {
			inside[piece.Feature] = math.Round(piece.Size*1e6) / 1e6
		}
	}
	points := frame.NewPoints([]float64{30, 15, 0, 15.001, math.NaN()}, []float64{0, 20, 40, 20, 1})
	if found := must(Locate(points, triangle, quiet)); !slices.Equal(inside, []float64{50, 30, 0}) || !slices.Equal(found, []int{0, 0, 0, -1, -1}) {
		t.Errorf("lengths inside %v, points in %v", inside, found)
	}
}

func TestRepairReadsFaultyRings(t *testing.T) {
	square := []float64{0, 0, 10, 0, 10, 10, 0, 10}
	for name, c := range map[string]struct {
		rings [][]float64
		area  float64
		parts int
	}{
		"bow-tie":             {[][]float64{{0, 0, 10, 10, 10, 0, 0, 10}}, 50, 2},
		"spike":               {[][]float64{{0, 0, 10, 0, 20, 0, 10, 0, 10, 10, 0, 10}}, 100, 1},
		"twice round":         {[][]float64{slices.Concat(square, square)}, 100, 1},
		"overlapping parts":   {[][]float64{square, {5, 5, 15, 5, 15, 15, 5, 15}}, 175, 1},
		"hole sticking out":   {[][]float64{square, {5, 5, 5, 15, 15, 15, 15, 5}}, 75, 1},
		"overlapping holes":   {[][]float64{square, {1, 1, 1, 5, 5, 5, 5, 1}, {3, 3, 3, 7, 7, 7, 7, 3}}, 72, 2},
		"shell that loops in": {[][]float64{{0, 0, 5, 0, 3, 4, 7, 4, 5, 0, 10, 0, 10, 10, 0, 10}}, 92, 2},
		"hole that parts it":  {[][]float64{square, {5, 0, 3, 5, 5, 10, 7, 5}}, 80, 2},
	} {
		pieces := must(Repair(shapes(frame.Polygons, c.rings), quiet))
		if g := pieces.Geometry(pieces.List); g.TotalMeasure() != c.area || len(g.Parts)-1 != c.parts {
			t.Errorf("%s: area %v in %d rings", name, g.TotalMeasure(), len(g.Parts)-1)
		}
	}
}

func TestACrackBetweenNeighboursGetsNoMargin(t *testing.T) {
	fields := shapes(frame.Polygons, [][]float64{{0, 0, 500, 0, 500, 1000, 0, 1000}}, [][]float64{{500.004, 0, 1000, 0, 1000, 1000, 500.001, 1000}})
	near(t, "area", must(Widen(fields, -50, quiet)).TotalMeasure(), 900*900, 1e-2)
}

func TestOnlyCurvesOutsideTheShapesAreDropped(t *testing.T) {
	dropped := 0
	eachTrial(t, func(t *testing.T, random *rand.Rand) {
		polygons := tangle(random, frame.Polygons, 1)
		d := drawing{grid: gridFor(0, polygons)}
		d.addPolygons(polygons, 0)
		within := reachOf(d.edges)
		for range 200 {
			x, y := somewhere(random)
			at := d.grid.snap(x, y)
			if within.misses(curve{count: 1, bounds: box{at, at}}) {
				if dropped++; covers(polygons, 0, x, y) {
					t.Fatalf("%v, %v is inside", x, y)
				}
			}
		}
	})
	if dropped == 0 {
		t.Error("nothing is ever dropped")
	}
}

func TestTooManyOutlinesAreRefusedBeforeTheyAreBuilt(t *testing.T) {
	points := frame.NewPoints(nil, nil)
	for k := range 200_000 {
		points.Add(float64(k%500)*1000, float64(k/500)*1000)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Widen(points, 100, quiet)
	runtime.ReadMemStats(&after)
	// Their 24 million edges would take 960 MB.
	if taken := (after.TotalAlloc - before.TotalAlloc) >> 20; err == nil || taken > 250 {
		t.Errorf("%v, after taking %d MB", err, taken)
	}
}

func TestProgressRisesToTheEnd(t *testing.T) {
	random, points := rng.New(1, "progress", 0), frame.NewPoints(nil, nil)
	for range 400 {
		points.Add(somewhere(random))
	}
	var seen []float64
	must(Clip(tangle(random, frame.Polygons, 1), points, 10, func(fraction float64) { seen = append(seen, fraction) }))
	if len(seen) < 5 || !slices.IsSorted(seen) || seen[len(seen)-1] < 0.9 || seen[len(seen)-1] > 1 {
		t.Errorf("progress was %v", seen)
	}
}
