// Package areastudy runs the experiments of Tadayon and Torabi: overall proportions and rates from
// simple random, DUST and ranked set samples, estimated directly or by a small-area model.
//
// As in the paper, DUST's γ is Moran's I of the true values, which a real survey could only guess at.
package areastudy

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/compare"
	"quadrat/compute/rate"
	"quadrat/compute/rng"
)

// Arm is one design and estimator.
type Arm struct {
	// Method is the paper's name, such as "DUST-SAE".
	Method, Design, Estimator string
	// OneArea says that it estimates the first area drawn, and not the whole population.
	OneArea bool
	// against is the arm whose error it is compared with.
	against int
}

// Scenario is a kind of population and the arms tried on it. It keeps what it has prepared, so it
// serves one goroutine.
type Scenario struct {
	Experiment, Name string
	// N is the number of areas or individuals sampled.
	N    int
	Arms []Arm
	// run gives the γ that DUST used and each arm's outcome.
	run func(r *rand.Rand, level float64) (gamma float64, outcomes []compare.Outcome)
}

// Trial runs every scenario once. What it returns depends only on the seed and the trial's number.
func Trial(scenarios []Scenario, level float64, seed uint64, trial int) []float64 {
	var record compare.Record
	for _, s := range scenarios {
		gamma, outcomes := s.run(rng.New(seed, s.Experiment+" "+s.Name, trial), level)
		for k, arm := range s.Arms {
			record = record.Add(outcomes[k:k+1], outcomes[arm.against].Error*outcomes[arm.against].Error)
		}
		record = record.Add([]compare.Outcome{{}}, gamma)
	}
	return record
}

// Row is how one arm did. Its Relative error is over that of SRS-SRS, or for one area over that of
// the area's own count.
type Row struct {
	Scenario *Scenario
	Arm
	compare.Summary
	// Gamma is the mean γ of the scenario.
	Gamma float64
}

// Summarise takes parts that each hold any number of trials, end to end.
func Summarise(scenarios []Scenario, parts [][]float64) []Row {
	cells, first := 0, 0
	for _, s := range scenarios {
		cells += len(s.Arms) + 1
	}
	var rows []Row
	for i, s := range scenarios {
		_, gammas := compare.Cell(parts, cells, first+len(s.Arms))
		mean := 0.0
		for _, gamma := range gammas {
			mean += gamma / float64(len(gammas))
		}
		for k, arm := range s.Arms {
			rows = append(rows, Row{&scenarios[i], arm, compare.Summarise(compare.Cell(parts, cells, first+k)), mean})
		}
		first += len(s.Arms) + 1
	}
	return rows
}

func failure() compare.Outcome {
	return compare.Outcome{Error: math.NaN(), Covered: math.NaN(), Width: math.NaN(), Sites: math.NaN()}
}

func outcome(v rate.Interval, truth float64, n int) compare.Outcome {
	o := compare.Outcome{Error: v.Estimate - truth, Width: v.Upper - v.Lower, Sites: float64(n)}
	if v.Lower <= truth && truth <= v.Upper {
		o.Covered = 1
	}
	return o
}

// gammaSteps rounds γ to twentieths, so that inclusion probabilities need simulating only a few times.
const gammaSteps = 20

// byGamma keeps a sampler for each γ that has come up.
type byGamma[T any] struct {
	prepare  func(gamma float64) T
	prepared map[float64]T
}

func (c *byGamma[T]) at(moran float64) (gamma float64, sampler T) {
	if moran > 0 {
		gamma = math.Min(math.Round(moran*gammaSteps), gammaSteps-1) / gammaSteps
	}
	sampler, known := c.prepared[gamma]
	if !known {
		if sampler = c.prepare(gamma); c.prepared == nil {
			c.prepared = map[float64]T{}
		}
		c.prepared[gamma] = sampler
	}
	return gamma, sampler
}
