package main

import (
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/compare"
	"quadrat/engine/job"
)

func init() {
	add("dumelle", compareStudy)
	add("compare", compareLargeFrame)
}

// compareStudy times the 36 scenarios against the authors' R code, which takes 0.48, 0.50 and 0.79 s
// for one trial of one scenario at n = 50, 100 and 200. It does their work and no more.
func compareStudy() {
	const authors, trials = 12 * (0.48 + 0.50 + 0.79), 4
	call := job.Call{Command: "compare", Options: job.Options{"seed": "1", "estimators": "srs,local,kriging"}}
	work, err := compare.Commands()[1].Prepare(call, nil, nil)
	check(err)
	seconds := fastest(func() {
		for i := range trials {
			_, err := work.RunPart(i)
			check(err)
		}
	}) / trials
	report("one trial of all 36 scenarios", seconds, "s")
	atLeast("speed against the authors' R code (21.2 s)", authors/seconds, "×", 20)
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
