package design

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func scatter(count int) *frame.Geometry {
	r, g := rng.New(1, "scatter", 0), frame.NewPoints(nil, nil)
	for range count {
		g.Add(1e5*r.Float64(), 1e5*r.Float64())
	}
	return g
}

// coast is a polygon with bays and headlands at every scale.
func coast(vertices int) *frame.Geometry {
	g := frame.NewShapes(frame.Polygons)
	for k := range vertices + 1 {
		angle, radius := 2*math.Pi*float64(k%vertices)/float64(vertices), 1.0
		for waves := 5.0; waves < float64(vertices)/4; waves *= 3 {
			radius += math.Sin(waves*angle) / waves
		}
		g.Add(1e5*radius*math.Cos(angle), 1e5*radius*math.Sin(angle))
	}
	g.EndPart()
	g.EndFeature()
	return g
}

func BenchmarkPrepareAndDraw1000(b *testing.B) {
	for name, g := range map[string]*frame.Geometry{"1e5 points": scatter(1e5), "1e6 points": scatter(1e6), "1e6 vertices": coast(1e6)} {
		for _, c := range methodCases()[:17] {
			b.Run(name+"/"+c.name, func(b *testing.B) {
				for b.Loop() {
					sampler, err := c.method(Population{Geometry: g}, 1000)
					if err != nil {
						b.Fatal(err)
					}
					sampler.Draw(rng.New(1, "bench", 0))
				}
			})
		}
	}
}
