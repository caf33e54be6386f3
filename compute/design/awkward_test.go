package design

import (
	"math/rand/v2"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/internal/testkit/reference"
)

// mosaic is a random set of small squares and triangles, joined into one polygon. Its rings touch,
// and its vertices and edges lie exactly on the lines that designs cut along.
func mosaic(r *rand.Rand, x0, y0 float64) *frame.Geometry {
	var tiles []spatial.Shape
	for k := range 64 {
		x, y := x0+float64(k%8), y0+float64(k/8)
		square := spatial.Rectangle(frame.Box{MinX: x, MinY: y, MaxX: x + 1, MaxY: y + 1})
		if kind := r.IntN(5); kind > 0 {
			tiles = append(tiles, spatial.Polygon(square[:min(4, 2+kind)]))
		}
	}
	g := frame.NewShapes(frame.Polygons)
	spatial.AddFeature(g, tiles...)
	return g
}

func TestNoLengthOrAreaIsLostOnAwkwardShapes(t *testing.T) {
	for trial := range 60 {
		r, x0, y0 := rng.New(1, "mosaic", trial), float64(trial%2)*512_345, float64(trial%2)*5_432_100
		polygon, strata := mosaic(r, x0, y0), mosaic(r, x0, y0)
		outline := *polygon
		outline.Kind = frame.Lines
		for _, g := range []*frame.Geometry{polygon, &outline} {
			n := 1 + r.IntN(64)
			for name, method := range map[string]Method{"grts": GRTS, "compact": OnePerStratum{}.Prepare, "grid": OnePerStratum{Layout: Grid, Side: 2}.Prepare} {
				sites, total := mustPlan(t, Population{Geometry: g}, Stratum{Method: method, N: n})(trial), 0.0
				for _, s := range sites {
					if _, off := spatial.NewFinder(g).Nearest(s.X, s.Y); off > 1e-8 || name != "grid" && len(sites) != n {
						t.Fatalf("trial %d, %s on %s: %d of %d sites, one %v off the frame", trial, name, g.Kind, len(sites), n, off)
					}
					total += 1 / s.IP
				}
				reference.Close(t, name+" on "+g.Kind.String(), total, g.TotalMeasure(), 1e-8)
			}
		}
		shared, inside := 0.0, spatial.NewLocator(strata)
		places := spatial.Lattice{X: x0 + 0.25, Y: y0 + 0.5, StepX: 0.5, StepY: 1}.Inside(polygon)
		for k, x := range places.X {
			if inside.Contains(x, places.Y[k]) {
				shared += 0.5
			}
		}
		site := mustPlan(t, Population{Geometry: polygon}, Stratum{Method: OnePerStratum{Layout: Given, Polygons: strata}.Prepare, N: 1})(trial)[0]
		reference.Close(t, "the area in a given stratum", 1/site.IP, shared, 1e-8)
	}
}
