package areastudy

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/compare"
	"quadrat/compute/design"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rate"
	"quadrat/compute/smallarea"
)

// Census is the truth about every area.
type Census struct {
	Cases, People []float64
	// X has the small-area model's terms.
	X linalg.Matrix
}

func (c Census) rates() (byArea []float64, overall float64) {
	cases, people := 0.0, 0.0
	for i, count := range c.Cases {
		byArea, cases, people = append(byArea, count/c.People[i]), cases+count, people+c.People[i]
	}
	return byArea, cases / people
}

// Survey says how areas are sampled.
type Survey struct {
	Centres    *frame.Geometry
	Neighbours autocorrelation.Neighbours
	// N areas are drawn, at least 2 and at most all, and a Share of the people in each is examined.
	N     int
	Share float64
	// Poisson picks the family, and Model adds the small-area arms.
	Poisson, Model bool
}

// The short chains of a trial leave a Monte Carlo error of about a twentieth of a posterior
// standard deviation.
const trialDraws, trialWarmup = 200, 50

// Scenario surveys the populations that census gives.
func (s Survey) Scenario(experiment, name string, census func(r *rand.Rand) Census) Scenario {
	arms := []Arm{
		{Method: "SRS-SRS", Design: "srs", Estimator: "weighted"},
		{Method: "DUST-SRS", Design: "dust", Estimator: "weighted"},
		{Method: "DUST-SRS unweighted", Design: "dust", Estimator: "unweighted"},
	}
	if s.Model {
		arms = append(arms, Arm{Method: "DUST-SAE", Design: "dust", Estimator: "smallarea"},
			Arm{Method: "DUST-SAE sampled areas", Design: "dust", Estimator: "smallarea"})
	}
	if s.Model && s.Share < 1 {
		arms = append(arms, Arm{Method: "DUST-SRS", Design: "dust", Estimator: "direct", OneArea: true, against: len(arms)},
			Arm{Method: "DUST-SAE", Design: "dust", Estimator: "smallarea", OneArea: true, against: len(arms)})
	}
	samplers := &byGamma[*dust.Sampler]{prepare: func(gamma float64) *dust.Sampler {
		sampler, _ := dust.New(s.Centres, dust.ByOrder(s.Neighbours, dust.Zones{Gamma: []float64{gamma}}), s.N, dust.Simulation{Runs: inclusionRuns})
		return sampler
	}}
	return Scenario{experiment, name, s.N, arms, func(r *rand.Rand, level float64) (float64, []compare.Outcome) {
		return s.trial(census(r), samplers, r, level)
	}}
}

// inclusionRuns puts the error of an inclusion probability near 1%.
const inclusionRuns = 4000

func (s Survey) trial(c Census, samplers *byGamma[*dust.Sampler], r *rand.Rand, level float64) (float64, []compare.Outcome) {
	rates, truth := c.rates()
	_, random := samplers.at(0)
	gamma, spread := samplers.at(autocorrelation.MoranI(rates, s.Neighbours))
	sites := spread.Draw(r)
	units := s.examine(c, sites, r)
	equal := slices.Clone(units)
	for k := range equal {
		equal[k].Weight = float64(len(rates)) / float64(s.N)
	}
	var outcomes []compare.Outcome
	for _, sample := range [][]rate.Unit{s.examine(c, random.Draw(r), r), units, equal} {
		outcomes = append(outcomes, outcome(rate.Sample{Groups: [][]rate.Unit{sample}, Finite: true, Poisson: s.Poisson}.Estimate(level), truth, s.N))
	}
	if !s.Model {
		return gamma, outcomes
	}
	first, direct := sites[0].Unit, rate.Interval{Estimate: units[0].Cases / units[0].Size}
	direct.Lower, direct.Upper = rate.Exact(units[0].Cases, units[0].Size, level, s.Poisson)
	overall, area := failure(), failure()
	if posterior := s.fit(c, sites, units, r.Uint64(), level); posterior != nil {
		overall, area = outcome(intervalOf(posterior.Overall.Summary), truth, s.N), outcome(intervalOf(posterior.Areas[first].Summary), rates[first], s.N)
	}
	// The paper's own figure averages the model's estimates over the sampled areas alone.
	sampled, ownFigure := c, failure()
	sampled.People = make([]float64, len(c.People))
	for _, site := range sites {
		sampled.People[site.Unit] = c.People[site.Unit]
	}
	if posterior := s.fit(sampled, sites, units, r.Uint64(), level); posterior != nil {
		ownFigure = outcome(intervalOf(posterior.Overall.Summary), truth, s.N)
	}
	return gamma, append(outcomes, overall, ownFigure, outcome(direct, rates[first], s.N), area)
}

func intervalOf(s smallarea.Summary) rate.Interval {
	return rate.Interval{Estimate: s.Estimate, Lower: s.Lower, Upper: s.Upper}
}

// examine counts the cases in a simple random sample of each site's people.
func (s Survey) examine(c Census, sites []design.Site, r *rand.Rand) []rate.Unit {
	units := make([]rate.Unit, len(sites))
	for k, site := range sites {
		cases, people := c.Cases[site.Unit], c.People[site.Unit]
		units[k] = rate.Unit{Cases: cases, Size: people, Population: people, Weight: 1 / site.IP}
		if s.Share < 1 {
			units[k].Size = math.Ceil(s.Share * people)
			units[k].Cases = hypergeometric(r, cases, people, units[k].Size)
		}
	}
	return units
}

func hypergeometric(r *rand.Rand, cases, people, examined float64) (found float64) {
	for seen := 0.0; seen < examined; seen++ {
		if r.Float64()*(people-seen) < cases-found {
			found++
		}
	}
	return found
}

// fit returns nil when the sample has no posterior.
func (s Survey) fit(c Census, sites []design.Site, units []rate.Unit, seed uint64, level float64) *smallarea.Posterior {
	model := smallarea.Model{
		Cases: slices.Repeat([]float64{math.NaN()}, len(c.Cases)), Size: make([]float64, len(c.Cases)),
		Population: c.People, X: c.X, Priors: smallarea.HalfNormalPriors(),
	}
	if s.Poisson {
		model.Family = smallarea.Poisson
	}
	for k, site := range sites {
		model.Cases[site.Unit], model.Size[site.Unit] = units[k].Cases, units[k].Size
	}
	sampler, err := smallarea.Prepare(model, smallarea.Settings{Draws: trialDraws, Warmup: trialWarmup, Seed: seed})
	if err != nil {
		return nil
	}
	return sampler.Fit(level)
}
