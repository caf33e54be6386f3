package main

import (
	"fmt"
	"math"

	"quadrat/compute/rng"
	"quadrat/engine"
	"quadrat/engine/job"
)

func init() {
	add("size: allocating to 500 strata for 20 goals", func() {
		files := map[string]job.File{"frame": {Name: "frame.csv", Data: allocationFrame()}}
		settings := job.Options{"stratum": "stratum", "var": "a,b,c,d", "cost": "cost", "by": "region"}
		timed := func(more job.Options) float64 {
			return fastest(func() {
				result, err := engine.Run(job.Call{Command: "size", Options: settings.With(more), Files: files})
				check(err)
				if result.Table("strata").Len() != 500 || result.Table("goals").Len() != 20 {
					panic("the problem is not the one named: " + result.Summary[0])
				}
			})
		}
		cheapest := timed(job.Options{"margin": "3%", "by-margin": "6%"})
		atMost("the cheapest, from a frame of 25,000 rows", cheapest, "s", 1)
		report("the best for a budget", timed(job.Options{"budget": "8000"}), "s")
	})
}

// allocationFrame has four regions, and four skewed variables whose means and spreads differ among the strata.
func allocationFrame() []byte {
	text := []byte("stratum,region,cost,a,b,c,d\n")
	for h := range 500 {
		random := rng.New(1, "bench allocation", h)
		cost := 1 + random.IntN(3)
		var means, spreads [4]float64
		for k := range means {
			means[k] = 0.4 * random.NormFloat64()
			spreads[k] = 0.3 + 0.6*random.Float64()
		}
		for range 50 {
			text = fmt.Appendf(text, "s%d,r%d,%d", h, h%4, cost)
			for k := range means {
				text = fmt.Appendf(text, ",%.3f", math.Exp(means[k]+spreads[k]*random.NormFloat64()))
			}
			text = append(text, '\n')
		}
	}
	return text
}
