package main

import (
	"math"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/words"
)

func init() {
	add("designs: GRTS", benchGRTS)
	add("designs: LPM2", benchLPM2)
	add("designs: one per stratum", benchOnePerStratum)
	add("designs: polygon", benchPolygon)
}

func scatteredPoints(count int) *frame.Geometry {
	r, g := rng.New(1, "points", 0), frame.NewPoints(make([]float64, count), make([]float64, count))
	for i := range count {
		g.X[i], g.Y[i] = 1e5*r.Float64(), 1e5*r.Float64()
	}
	return g
}

// coastline is a polygon with bays and headlands at every scale.
func coastline(vertices int) *frame.Geometry {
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

// drawTime covers preparing the design as well as drawing.
func drawTime(method design.Method, g *frame.Geometry, n int) float64 {
	return fastest(func() {
		plan, err := design.NewPlan(design.Population{Geometry: g}, []design.Stratum{{Method: method, N: n}})
		check(err)
		_, err = plan.Draw(rng.New(1, "bench", 0))
		check(err)
	})
}

func benchGRTS() {
	small, large := scatteredPoints(100_000), scatteredPoints(1_000_000)
	base := drawTime(design.GRTS, small, 1000)
	atMost("time for 10 times the points", drawTime(design.GRTS, large, 1000)/base, "×", 15)
	atMost("time for 100,000 from 1,000,000 against 10,000 from 100,000", drawTime(design.GRTS, large, 100_000)/drawTime(design.GRTS, small, 10_000), "×", 15)
}

func benchLPM2() {
	seconds := drawTime(design.LPM2, scatteredPoints(1_000_000), 1000)
	report("1,000 from 1,000,000 points", seconds, "s")
	atMost("  memory, over repeated draws", peakMegabytes(), "MB", 300)
}

func benchOnePerStratum() {
	g, r := coastline(2000), rng.New(1, "bench", 0)
	perSite := func(n int) float64 {
		sampler, err := design.OnePerStratum{}.Prepare(design.Population{Geometry: g}, n)
		check(err)
		seconds := fastest(func() { sampler.Draw(r) }) / float64(n)
		report("a site, once "+words.Int(n)+" strata exist", 1e6*seconds, "µs")
		return seconds
	}
	few := perSite(1000)
	atMost("  time per site for 100 times the strata", perSite(100_000)/few, "×", 2)
}

func benchPolygon() {
	small, large := coastline(100_000), coastline(1_000_000)
	for _, d := range []struct {
		name   string
		method design.Method
	}{{"GRTS", design.GRTS}, {"one per stratum", design.OnePerStratum{}.Prepare}} {
		seconds := drawTime(d.method, large, 1000)
		report(d.name+" of 1,000 from a polygon of 1,000,000 vertices", seconds, "s")
		atMost("  time against 100,000 vertices", seconds/drawTime(d.method, small, 1000), "×", 15)
	}
}
