package main

import (
	"fmt"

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
		seconds(nil) // On a slow machine the only run would be the one that reads the file.
		oneStage := seconds(nil)
		report("1,000 sites by GRTS", oneStage, "s")
		byColumn := seconds(job.Options{"cluster": "village", "per-cluster": "10"})
		atMost("time for 1,000 of 10,000 villages, then 10 sites in each", byColumn/oneStage, "×", 3)
		byGrid := seconds(job.Options{"cluster-grid": "1000", "per-cluster": "10"})
		atMost("  with squares for the villages", byGrid/oneStage, "×", 3)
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
