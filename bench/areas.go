package main

import (
	"math"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/smallarea"
	"quadrat/compute/words"
	"quadrat/engine/areas"
	"quadrat/engine/job"
	"quadrat/examples"
)

func init() {
	add("small areas: North Carolina", areasNorthCarolina)
	add("small areas: growth", areasGrowth)
}

// areasNorthCarolina times the whole command at its default settings, from the file's bytes to the tables.
func areasNorthCarolina() {
	example, _ := examples.Find("north-carolina")
	call := job.Call{
		Options: job.Options(example.Settings["smallarea"]).With(job.Options{"seed": "1"}),
		Files:   map[string]job.File{job.MainInput: {Name: example.File, Data: example.Data()}},
	}
	var result *job.Result
	seconds := fastest(func() {
		for _, command := range areas.Commands() {
			if command.Name == "smallarea" {
				var err error
				result, err = command.Run(call, 1, nil)
				check(err)
			}
		}
	})
	least := math.Inf(1)
	for _, table := range result.Tables {
		for i, bulk := range table.Find("ESS").Values {
			least = min(least, bulk, table.Find("TailESS").Values[i])
		}
	}
	report("smallest effective sample size each second", least/seconds, "/s")
}

// areasGrid has about three cases in each area, and a smooth pattern.
func areasGrid(side int, spatial bool) smallarea.Model {
	r := rng.New(1, "bench", side)
	model := smallarea.Model{Family: smallarea.Poisson, X: linalg.NewMatrix(side*side, 2), Priors: smallarea.DefaultPriors()}
	for i := range side * side {
		x, wave := r.Float64(), math.Sin(float64(i%side)/3)*math.Cos(float64(i/side)/4)
		copy(model.X.Row(i), []float64{1, x})
		model.Size = append(model.Size, 2000)
		model.Cases = append(model.Cases, simulate.Poisson(r, 2000*math.Exp(-7+x+0.3*r.NormFloat64()+0.4*wave)))
	}
	if model.Population = model.Size; spatial {
		model.Neighbours = autocorrelation.Lattice(side, side, autocorrelation.Queen)
	}
	return model
}

// areasGrowth compares the cost for each area of a short fit, preparation and summary included.
func areasGrowth() {
	for _, c := range []struct {
		name    string
		spatial bool
		draws   int
	}{{"independent effects", false, 150}, {"BYM2", true, 30}} {
		perArea := func(side int) float64 {
			model := areasGrid(side, c.spatial)
			return fastest(func() {
				sampler, err := smallarea.Prepare(model, smallarea.Settings{Draws: c.draws, Warmup: c.draws / 3, Seed: 1})
				check(err)
				sampler.Fit(0.95)
			}) / float64(side*side)
		}
		small := perArea(17)
		for _, side := range []int{55, 174} {
			atMost(c.name+": cost for each of "+words.Int(side*side)+" areas, over that for 289", perArea(side)/small, "×", 1.5)
		}
	}
	report("peak memory", peakMegabytes(), "MB")
}
