package main

import (
	"fmt"
	"strconv"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
)

func init() {
	add("local variance", benchLocalVariance)
	add("50 variables by 20 subpopulations", benchManyEstimates)
}

// estimatesSample is a GRTS sample of a square, with unequal weights and one variable.
func estimatesSample(n int) (sample estimate.Sample, values []float64) {
	square := frame.NewShapes(frame.Polygons)
	for _, corner := range [][2]float64{{0, 0}, {1e5, 0}, {1e5, 1e5}, {0, 1e5}, {0, 0}} {
		square.Add(corner[0], corner[1])
	}
	square.EndPart()
	square.EndFeature()
	sampler, err := design.GRTS(design.Population{Geometry: square}, n)
	check(err)
	r := rng.New(1, "estimates", n)
	for _, site := range sampler.Draw(r) {
		sample.X, sample.Y, sample.Weight = append(sample.X, site.X), append(sample.Y, site.Y), append(sample.Weight, 5+10*r.Float64())
		values = append(values, r.ExpFloat64())
	}
	return sample, values
}

func estimatesMeanSeconds(n int, variance string) float64 {
	sample, values := estimatesSample(n)
	return fastest(func() {
		survey, err := estimate.New(sample)
		check(err)
		estimator, err := survey.Estimator(variance, 0.95)
		check(err)
		estimator.All().Mean(values)
	})
}

func benchLocalVariance() {
	small := estimatesMeanSeconds(2000, estimate.Local)
	report("mean of 2,000 sites with its local variance", 1e3*small, "ms")
	report("the same with the calibrated interval", 1e3*estimatesMeanSeconds(2000, estimate.Calibrated), "ms")
	large := estimatesMeanSeconds(100_000, estimate.Local)
	report("mean of 100,000 sites with its local variance", 1e3*large, "ms")
	// Time that grew as n^1.28 would reach this.
	atMost("time per site at 100,000 sites over that at 2,000", large/small/50, "×", 3)
}

func estimatesNames(variables int) string {
	names := make([]string, variables)
	for j := range names {
		names[j] = "v" + strconv.Itoa(j)
	}
	return strings.Join(names, ",")
}

// estimatesFile has 2,000 sites that fall in 20 subpopulations.
func estimatesFile(variables int) []byte {
	sample, _ := estimatesSample(2000)
	r, text := rng.New(1, "variables", 0), []byte("wgt,x,y,group,"+estimatesNames(variables))
	for i, w := range sample.Weight {
		text = fmt.Appendf(text, "\n%.3f,%.1f,%.1f,g%d", w, sample.X[i], sample.Y[i], r.IntN(20))
		for range variables {
			text = fmt.Appendf(text, ",%.6f", r.ExpFloat64())
		}
	}
	return text
}

func estimatesCommandSeconds(variables int, options job.Options) float64 {
	options["var"] = estimatesNames(variables)
	file := job.File{Name: "survey.csv", Data: estimatesFile(variables)}
	call := job.Call{Command: "estimate", Options: options, Files: map[string]job.File{job.MainInput: file}}
	return fastest(func() {
		_, err := estimates.Commands()[0].Run(call, 1, nil)
		check(err)
	})
}

func benchManyEstimates() {
	for _, variance := range []string{estimate.Local, estimate.Calibrated} {
		seconds := func(variables int, statistics string) float64 {
			return estimatesCommandSeconds(variables, job.Options{"variance": variance, "by": "group", "statistics": statistics})
		}
		report(variance+": means, totals, percentiles and CDFs on 2,000 sites", seconds(50, "mean,total,pct,cdf"), "s")
		// Without reuse of the neighbourhood weights this would be about 1.
		atLeast(variance+": 50 means and totals at once, times faster than one at a time", 50*seconds(1, "mean,total")/seconds(50, "mean,total"), "×", 2)
	}
	report("memory", peakMegabytes(), "MB")
}
