package smallarea

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
)

// Chains is how many independent chains a fit runs.
const Chains = 4

const (
	// A chain keeps every draw of every area while they fit in storedCells numbers, and otherwise
	// evenly spaced ones, but never under leastStored. Means and probabilities use all draws.
	storedCells, leastStored = 2 << 20, 250
	// A draw follows this many sweeps. The spatial model's variances move more slowly.
	plainSweeps, spatialSweeps = 1, 8
)

// Settings say how long to sample and what to count.
type Settings struct {
	// Draws are kept by each chain, after Warmup more that tune it. An odd count is rounded up.
	Draws, Warmup int
	Seed          uint64
	// Threshold is the rate whose exceedance is counted. NaN stands for each draw's overall rate.
	Threshold float64
}

// Sampler is a model ready to run. Goroutines may share it.
type Sampler struct {
	model    Model
	settings Settings
	// sampled lists the areas that have a count, and x holds their covariates.
	sampled []int
	x       linalg.Matrix
	// shares are the areas' shares of the population.
	shares []float64
	graph  *graph
	// Every stride-th draw of an area is stored, stored in all.
	stride, stored int
}

// Prepare checks that the posterior exists. Its errors are *logistic.SeparatedError, whose rows are
// areas, *linalg.CollinearError and *TooFewError.
func Prepare(model Model, settings Settings) (*Sampler, error) {
	settings.Draws += settings.Draws % 2
	s := &Sampler{model: model, settings: settings}
	for i, cases := range model.Cases {
		if !math.IsNaN(cases) {
			s.sampled = append(s.sampled, i)
		}
	}
	s.x = model.X.Take(s.sampled)
	if err := s.identify(); err != nil {
		return nil, err
	}
	total := 0.0
	for _, people := range model.Population {
		total += people
	}
	for _, people := range model.Population {
		s.shares = append(s.shares, people/total)
	}
	if model.Neighbours != nil {
		s.graph = newGraph(model.Neighbours, model.X, s.sampled)
	}
	s.stride = max(1, settings.Draws/max(leastStored, storedCells/len(model.Cases)))
	s.stored = settings.Draws / s.stride &^ 1
	return s, nil
}

// RunChain runs one of the Chains and returns its record, for Summarise. It tells progress, which
// may be nil, the fraction done.
func (s *Sampler) RunChain(index int, progress func(fraction float64)) []float64 {
	c := newChain(s, rng.New(s.settings.Seed, "smallarea", index))
	rec := s.newRecorder()
	sweeps, all := plainSweeps, s.settings.Warmup+s.settings.Draws
	if s.graph != nil {
		sweeps = spatialSweeps
	}
	for t := range all {
		c.tuning = t < s.settings.Warmup
		for range sweeps {
			c.sweep()
		}
		if c.tuning {
			c.learn(s.settings.Warmup - 1 - t)
		} else {
			rec.add(c, t-s.settings.Warmup)
		}
		if progress != nil && t%32 == 0 {
			progress(float64(t) / float64(all))
		}
	}
	return rec.cells
}

// Fit runs the chains one after another and summarises them, with intervals at a level such as 0.95.
func (s *Sampler) Fit(level float64) *Posterior {
	chains := make([][]float64, Chains)
	for i := range chains {
		chains[i] = s.RunChain(i, nil)
	}
	return s.Summarise(chains, level)
}
