package smallarea

import (
	"quadrat/compute/linalg"
	"quadrat/compute/search"
)

// centreOverall replaces the overall rate's posterior mean, which the predicted areas' long tails push up.
// Uncertain slopes push up the median too, by a fifth with 15 cases and two covariates.
func (s *Sampler) centreOverall(p *Posterior) {
	p.Overall.Estimate = p.Overall.Median
	if s.x.Cols == 1 || s.graph != nil {
		return
	}
	if rate := s.smeared(p); p.Overall.Lower < rate && rate < p.Overall.Upper {
		p.Overall.Estimate, p.Smeared = rate, true
	}
}

// smeared predicts the unsampled areas at the coefficients' medians, with the intercept moved until such
// predictions for the sampled areas add up to their posterior rates (after Duan 1983).
func (s *Sampler) smeared(p *Posterior) (overall float64) {
	var beta []float64
	for _, c := range p.Coefficients {
		beta = append(beta, c.Median)
	}
	theta := s.model.X.MulVec(beta)
	// 46 halvings leave under 1e-12.
	shift, _ := search.Bisect(-30, 30, 46, func(shift float64) bool {
		excess := 0.0
		for _, i := range s.sampled {
			excess += s.model.Family.rate(theta[i]+shift) - p.Areas[i].Estimate
		}
		return excess <= 0
	})
	rates := make([]float64, len(theta))
	for i := range rates {
		rates[i] = s.model.Family.rate(theta[i] + shift)
	}
	for _, i := range s.sampled {
		rates[i] = p.Areas[i].Estimate
	}
	return linalg.Dot(s.shares, rates)
}
