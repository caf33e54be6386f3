package main

import (
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/compare"
	"quadrat/engine/job"
)

func init() {
	add("compare", compareLargeFrame)
}

// compareLargeFrame rehearses the default designs and sizes on simulated values of 100,000 units.
func compareLargeFrame() {
	var file strings.Builder
	file.WriteString("x,y\n")
	r := rng.New(1, "bench", 0)
	for range 100_000 {
		file.WriteString(frame.FormatNumber(1e3+1e5*r.Float64()) + "," + frame.FormatNumber(1e3+1e5*r.Float64()) + "\n")
	}
	call := job.Call{
		Command: "compare", Options: job.Options{"seed": "1", "trials": "2"},
		Files: map[string]job.File{job.MainInput: {Name: "units.csv", Data: []byte(file.String())}},
	}
	var work *job.Work
	report("preparing to simulate 100,000 units", fastest(func() {
		var err error
		work, err = compare.Commands()[0].Prepare(call, nil, nil)
		check(err)
	}), "s")
	report("one trial there: a population, and SRS, GRTS and LPM2 at 3 sizes", fastest(func() {
		_, err := work.RunPart(0)
		check(err)
	}), "s")
	report("memory", peakMegabytes(), "MB")
}
