package smallarea

import "quadrat/compute/linalg"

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
	low, high := -30.0, 30.0
	for high-low > 1e-12 {
		shift, excess := (low+high)/2, 0.0
		for _, i := range s.sampled {
			excess += s.model.Family.rate(theta[i]+shift) - p.Areas[i].Estimate
		}
		if excess > 0 {
			high = shift
		} else {
			low = shift
		}
	}
	rates := make([]float64, len(theta))
	for i := range rates {
		rates[i] = s.model.Family.rate(theta[i] + low)
	}
	for _, i := range s.sampled {
		rates[i] = p.Areas[i].Estimate
	}
	return linalg.Dot(s.shares, rates)
}
