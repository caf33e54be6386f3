package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/krige"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/engine/job"
	"quadrat/engine/kriging"
)

func init() {
	add("kriging: Cholesky", krigingCholesky)
	add("kriging: REML", krigingREML)
	add("kriging: 200 sites over 100,000 units", func() { krigingCommand(200, 100000, 300) })
	add("kriging: Vecchia", krigingVecchia)
	add("kriging: 100,000 sites over 200,000 units", func() { krigingCommand(100_000, 200_000, 1000) })
}

// krigingSites scatters sites over the unit square. Its function gives a row of the covariance that
// Dumelle et al. simulate, with a share of the variance spatial.
func krigingSites(n, index int, share float64) (krige.Units, func(i int, row []float64)) {
	random, sites := rng.New(1, "bench sites", index), krige.Units{X: make([]float64, n), Y: make([]float64, n)}
	for i := range n {
		sites.X[i], sites.Y[i] = random.Float64(), random.Float64()
	}
	model := variogram.Model{Nugget: 2 - 2*share, PartialSill: 2 * share, Range: math.Sqrt2 / 3}
	return sites, func(i int, row []float64) {
		linalg.Distances(row, sites.X[i], sites.Y[i], sites.X, sites.Y)
		model.Covariances(row, row)
		row[i] = model.Sill()
	}
}

func krigingFactored(ok bool) {
	if !ok {
		check(errors.New("the covariance matrix was not factored"))
	}
}

func krigingCholesky() {
	for _, n := range []int{200, 1000} {
		_, fill := krigingSites(n, 0, 0.5)
		a := linalg.NewMatrix(n, n)
		for i := range n {
			fill(i, a.Row(i))
		}
		var ours linalg.Cholesky
		var gonum mat.Cholesky
		symmetric := mat.NewSymDense(n, a.Data)
		own := fastest(func() { krigingFactored(ours.Factor(a)) })
		peer := fastest(func() { krigingFactored(gonum.Factorize(symmetric)) })
		report(fmt.Sprint("Cholesky, n = ", n), 1000*own, "ms")
		atLeast("times the speed of gonum's", peer/own, "×", target(7, 0))
	}
}

// krigingREML averages over data sets, because the number of steps varies from one to the next.
// Pure noise takes the most, because its likelihood is flat.
func krigingREML() {
	for _, c := range []struct {
		n, sets int
		share   float64
	}{{200, 8, 0.5}, {200, 4, 0}, {1000, 3, 0.5}} {
		seconds := 0.0
		for index := range c.sets {
			sites, fill := krigingSites(c.n, index, c.share)
			var factor linalg.Cholesky
			krigingFactored(factor.FactorRows(c.n, fill))
			random, z := rng.New(1, "bench values", index), make([]float64, c.n)
			for i := range z {
				z[i] = random.NormFloat64()
			}
			factor.MulLower(z)
			seconds += fastest(func() { check(new(krige.Fit).Estimate(sites, z, krige.Options{})) }) / float64(c.sets)
		}
		report(fmt.Sprintf("REML fit, n = %d, %v%% of the variance spatial", c.n, 100*c.share), 1000*seconds, "ms")
	}
}

// krigingVecchia times the approximate fit alone.
func krigingVecchia() {
	fit := func(n int) float64 {
		random, sites, z := rng.New(1, "bench sites", n), krige.Units{X: make([]float64, n), Y: make([]float64, n)}, make([]float64, n)
		for i := range n {
			sites.X[i], sites.Y[i] = random.Float64(), random.Float64()
		}
		field, err := simulate.NewField(sites.X, sites.Y, variogram.Exponential, 0.1)
		check(err)
		for i, v := range field.Draw(random) {
			z[i] = v + random.NormFloat64()/2
		}
		start := time.Now()
		check(new(krige.Fit).Estimate(sites, z, krige.Options{Approximate: true}))
		seconds := time.Since(start).Seconds()
		report(fmt.Sprint("approximate REML fit, n = ", n), seconds, "s")
		return seconds
	}
	small := fit(20_000)
	atMost("time for five times the sites", fit(100_000)/small, "×", 8)
}

// krigingFile has a value for the first few units.
func krigingFile(sampled, units int) []byte {
	random, file := rng.New(1, "bench frame", 0), []byte("x,y,z\n")
	for i := range units {
		x, y := random.Float64(), random.Float64()
		file = fmt.Appendf(file, "%.2f,%.2f,", 1e5*x, 1e5*y)
		if i < sampled {
			file = strconv.AppendFloat(file, math.Sin(7*x)*math.Cos(5*y)+random.NormFloat64()/2, 'f', 4, 64)
		}
		file = append(file, '\n')
	}
	return file
}

// krigingCommand runs the whole command, from the file's bytes to the map and its standard errors.
func krigingCommand(sampled, units int, megabytes float64) {
	file := krigingFile(sampled, units)
	call := job.Call{Command: "krige", Options: job.Options{"var": "z"}, Files: map[string]job.File{job.MainInput: {Name: "units.csv", Data: file}}}
	for _, command := range kriging.Commands() {
		if command.Name == call.Command {
			start := time.Now()
			_, err := command.Run(call, 1, nil)
			check(err)
			report("file to totals, cross-validation and map", time.Since(start).Seconds(), "s")
			atMost("peak memory", peakMegabytes(), "MB", megabytes)
		}
	}
}
