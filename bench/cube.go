package main

import (
	"fmt"

	"quadrat/compute/rng"
	"quadrat/engine/job"
)

func init() {
	add("cube: 1,000 of 100,000 on five covariates", func() {
		g, r, text := scatteredPoints(100_000), rng.New(1, "covariates", 0), []byte("x,y,a,b,c,d,e\n")
		for i, x := range g.X {
			text = fmt.Appendf(text, "%.2f,%.2f", x, g.Y[i])
			for range 5 {
				text = fmt.Appendf(text, ",%.3f", 10+r.NormFloat64())
			}
			text = append(text, '\n')
		}
		seconds := drawTimer(text)
		cube, pivotal := seconds(job.Options{"design": "cube", "balance-on": "a,b,c,d,e"}), seconds(job.Options{"design": "lpm2"})
		report("the cube method", cube, "s")
		atMost("time against LPM2", cube/pivotal, "×", 5)
	})
}
