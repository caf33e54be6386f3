package main

import (
	"fmt"
	"math"

	"quadrat/engine"
	"quadrat/engine/job"
)

func init() {
	add("clusters: 1,000 from 1,000,000 units", func() {
		g := scatteredPoints(1_000_000)
		text := []byte("x,y,village\n")
		for i, x := range g.X {
			text = fmt.Appendf(text, "%.2f,%.2f,V%d-%d\n", x, g.Y[i], int(x/1000), int(g.Y[i]/1000))
		}
		seconds := drawTimer(text)
		// The first round also reads the file, and waits for the browser to optimise each path.
		best := []float64{math.Inf(1), math.Inf(1), math.Inf(1)}
		for range 3 {
			for k, options := range []job.Options{
				nil, {"cluster": "village", "per-cluster": "10"}, {"cluster-grid": "1000", "per-cluster": "10"},
			} {
				best[k] = min(best[k], seconds(options))
			}
		}
		report("1,000 sites by GRTS", best[0], "s")
		atMost("time for 1,000 of 10,000 villages, then 10 sites in each", best[1]/best[0], "×", 3)
		atMost("  with squares for the villages", best[2]/best[0], "×", 3)
	})
}

// drawTimer times whole draws of 1,000 from a frame, whose file is kept once it is read, as a worker keeps it.
func drawTimer(frame []byte) func(options job.Options) float64 {
	command, err := engine.Lookup("draw", "")
	check(err)
	cache := &job.Cache{}
	return func(options job.Options) float64 {
		call := job.Call{Options: options.With(job.Options{"n": "1000", "seed": "1"}),
			Files: map[string]job.File{job.MainInput: {Name: "frame.csv", Data: frame}}}
		return fastest(func() {
			work, err := command.Prepare(call, cache, nil)
			check(err)
			_, err = work.Merge(nil)
			check(err)
		})
	}
}
