package dust

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/rng"
)

// Simulation says how to estimate inclusion probabilities.
type Simulation struct {
	// Runs is how many samples to draw. At 0 it is as many as take about a second, but from 100 to 20,000.
	Runs int
	Seed uint64
	// Progress, unless nil, is told the fraction done.
	Progress func(fraction float64)
}

const leastRuns, mostRuns, affordable = 100, 20_000, 100e6

// Inclusion is each unit's probability of being in the sample.
type Inclusion struct {
	// Probability has the Monte Carlo standard error StdError.
	Probability, StdError []float64
	// Runs is 0 when the probabilities are equal and exact.
	Runs int
}

// Scheme is a way to draw n units from urns.
type Scheme struct {
	// N is the size of a sample. Draws counts the draws from urns that it takes, and Copies the
	// times an urn is filled or resumed.
	N, Draws, Copies int
	// Run draws one sample. It returns the units, and for every unit a number whose expectation is
	// that unit's inclusion probability.
	Run func(r *rand.Rand) (units []int, chances []float64)
}

// Simulate estimates a scheme's inclusion probabilities. Averaging chances is far more exact than
// counting how often each unit is drawn, except when most units are drawn, and then it counts.
func (p *Repulsion) Simulate(scheme Scheme, sim Simulation) Inclusion {
	in := Inclusion{Probability: make([]float64, p.units), StdError: make([]float64, p.units)}
	if p.IsNone() || scheme.N == p.units {
		for i := range in.Probability {
			in.Probability[i] = float64(scheme.N) / float64(p.units)
		}
		return in
	}
	if in.Runs = sim.Runs; in.Runs == 0 {
		cost := float64(scheme.Draws)*float64(p.typical+20) + 2*float64(scheme.Copies+1)*float64(p.units)
		in.Runs = int(min(max(affordable/cost/100, leastRuns/100), mostRuns/100)) * 100
	}
	for run := range in.Runs {
		units, chances := scheme.Run(rng.New(sim.Seed, "inclusion", run))
		if 2*scheme.N > p.units {
			clear(chances)
			for _, unit := range units {
				chances[unit] = 1
			}
		}
		for i, chance := range chances {
			in.Probability[i] += chance
			in.StdError[i] += float64(chance * chance)
		}
		if sim.Progress != nil && run%20 == 0 {
			sim.Progress(float64(run) / float64(in.Runs))
		}
	}
	in.average()
	return in
}

// average turns sums and sums of squares into means and their errors. A unit that was never counted
// is given half a count, since it can be drawn.
func (in Inclusion) average() {
	runs := float64(in.Runs)
	for i, sum := range in.Probability {
		squares := in.StdError[i]
		if sum == 0 {
			sum, squares = 0.5, 0.5
		}
		in.Probability[i] = min(sum/runs, 1)
		in.StdError[i] = math.Sqrt(max(squares-sum*sum/runs, 0) / (runs * (runs - 1)))
	}
}
