package areastudy

import (
	"math/rand/v2"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/compare"
	"quadrat/compute/design"
	"quadrat/compute/dust"
	"quadrat/compute/linalg"
	"quadrat/compute/logistic"
	"quadrat/compute/rankedset"
	"quadrat/compute/rate"
)

const (
	measured, pilotSize = 360, 100
	// An individual's neighbours, for Moran's I, are its nearest few.
	nearestFew = 4
	// rankedRuns puts the error of an inclusion probability near 4%.
	rankedRuns = 200
)

// rankedSurvey samples individuals in sets of one size.
type rankedSurvey struct {
	region     *region
	setSize    int
	neighbours autocorrelation.Neighbours
	samplers   byGamma[*rankedset.Sampler]
}

func newRankedSurvey(g *region, setSize int) *rankedSurvey {
	s := &rankedSurvey{region: g, setSize: setSize, neighbours: autocorrelation.Nearest(g.places.X, g.places.Y, nearestFew)}
	s.samplers.prepare = func(gamma float64) *rankedset.Sampler {
		repulsion := dust.ByDistance(g.places, dust.Zones{Gamma: []float64{gamma}})
		d := rankedset.Design{Scores: g.trend(), SetSize: setSize, Repulsion: repulsion, Simulation: dust.Simulation{Runs: rankedRuns}}
		return must(rankedset.New(g.places, d, measured))
	}
	return s
}

func (s *rankedSurvey) scenario(name string, responses func(r *rand.Rand) []float64) Scenario {
	arms := []Arm{
		{Method: "SRS-SRS", Design: "srs", Estimator: "weighted"},
		{Method: "SRS-RSS", Design: "rss", Estimator: "weighted"},
		{Method: "DUST-RSS", Design: "dust-rss", Estimator: "weighted"},
	}
	return Scenario{RankedSets, name, measured, arms, func(r *rand.Rand, level float64) (float64, []compare.Outcome) {
		y, truth := responses(r), 0.0
		for _, v := range y {
			truth += v / float64(len(y))
		}
		_, random := s.samplers.at(0)
		gamma, spread := s.samplers.at(autocorrelation.MoranI(y, s.neighbours))
		simple := must(design.SRS(design.Population{Geometry: s.region.places}, measured))
		outcomes := []compare.Outcome{outcome(estimateByRank(y, simple.Draw(r), level), truth, measured), failure(), failure()}
		if scores := s.pilotScores(y, r); scores != nil {
			for k, sampler := range []*rankedset.Sampler{random, spread} {
				outcomes[k+1] = outcome(estimateByRank(y, sampler.Rescored(scores).Draw(r), level), truth, measured)
			}
		}
		return gamma, outcomes
	}}
}

// pilotScores fits the logistic regression to a small random sample. It is nil under separation.
func (s *rankedSurvey) pilotScores(y []float64, r *rand.Rand) []float64 {
	x, cases, ones := linalg.NewMatrix(pilotSize, 3), make([]float64, pilotSize), make([]float64, pilotSize)
	for k := range pilotSize {
		i := r.IntN(len(y))
		x.Set(k, 0, 1)
		copy(x.Row(k)[1:], s.region.covariates.Row(i))
		cases[k], ones[k] = y[i], 1
	}
	beta, err := logistic.Fit(x, cases, ones)
	if err != nil {
		return nil
	}
	return s.region.covariates.MulVec(beta[1:])
}

func estimateByRank(y []float64, sites []design.Site, level float64) rate.Interval {
	sample := rate.Sample{Finite: true}
	for _, site := range sites {
		rank := max(site.Group-1, 0)
		for len(sample.Groups) <= rank {
			sample.Groups = append(sample.Groups, nil)
		}
		sample.Groups[rank] = append(sample.Groups[rank], rate.Unit{Cases: y[site.Unit], Size: 1, Population: 1, Weight: 1 / site.IP})
	}
	return sample.Estimate(level)
}
