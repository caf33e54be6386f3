package main

import (
	"fmt"

	"quadrat/compute/rng"
	"quadrat/engine"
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
		command, err := engine.Lookup("draw", "")
		check(err)
		// The cache keeps the file once it is read, as a worker does.
		cache := &job.Cache{}
		seconds := func(options job.Options) float64 {
			call := job.Call{Options: options.With(job.Options{"n": "1000", "seed": "1"}), Files: map[string]job.File{job.MainInput: {Name: "frame.csv", Data: text}}}
			return fastest(func() {
				work, err := command.Prepare(call, cache, nil)
				check(err)
				_, err = work.Merge(nil)
				check(err)
			})
		}
		cube, pivotal := seconds(job.Options{"design": "cube", "balance-on": "a,b,c,d,e"}), seconds(job.Options{"design": "lpm2"})
		report("the cube method", cube, "s")
		atMost("time against LPM2", cube/pivotal, "×", 5)
	})
}
