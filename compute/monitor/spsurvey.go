package monitor

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// panel is the revisited sites of one stratum, which spsurvey takes as a sample of their own.
type panel struct {
	// sites has their places in each survey.
	sites [2][]int
	// weighted has the first and the second survey's weights, and equal has none.
	weighted [2]*estimate.Domain
	equal    *estimate.Domain
}

// spsurveyCovariance is the covariance of two surveys' statistics, summed over the strata. It is 0, and unused is
// set, where the revisits are too few or would make the variance of the change negative.
func (c *Comparison) spsurveyCovariance(
	waves [2]estimate.Interval, paired []Revisit, domains [2]*estimate.Domain, y [2][]float64, linear statistic,
) (covariance float64, unused bool) {
	if !slices.Equal(paired, c.paired) {
		c.paired = paired
		c.panels = c.panelsOf(paired)
	}
	for _, p := range c.panels {
		covariance += p.covariance(domains, y, linear, c.SameWeights)
	}
	if 2*covariance >= waves[0].StdError*waves[0].StdError+waves[1].StdError*waves[1].StdError {
		return 0, true
	}
	return covariance, len(paired) > 0 && len(c.panels) == 0
}

func (c *Comparison) panelsOf(paired []Revisit) []*panel {
	var panels []*panel
	byStrata := map[[2]int32]*panel{}
	for _, r := range paired {
		strata := [2]int32{c.Waves[0].stratum(r[0]), c.Waves[1].stratum(r[1])}
		if byStrata[strata] == nil {
			byStrata[strata] = &panel{}
			panels = append(panels, byStrata[strata])
		}
		for k, site := range r {
			byStrata[strata].sites[k] = append(byStrata[strata].sites[k], site)
		}
	}
	return slices.DeleteFunc(panels, func(p *panel) bool { return !p.prepare(c.Waves) })
}

func (w Wave) stratum(site int) int32 {
	if w.Sample.Stratum == nil {
		return 0
	}
	return w.Sample.Stratum[site]
}

// prepare reports whether the panel is large enough to show a correlation.
func (p *panel) prepare(waves [2]Wave) bool {
	if len(p.sites[0]) < 2 {
		return false
	}
	var sample estimate.Sample
	if first := waves[0].Sample; first.X != nil {
		sample.X = slice.Take(first.X, p.sites[0])
		sample.Y = slice.Take(first.Y, p.sites[0])
	}
	method := waves[0].Estimator.Method().Name
	for k, wave := range waves {
		sample.Weight = slice.Take(wave.Sample.Weight, p.sites[k])
		p.weighted[k] = wholeOf(sample, method)
	}
	sample.Weight = slices.Repeat([]float64{1}, len(p.sites[0]))
	p.equal = wholeOf(sample, method)
	return p.weighted[0] != nil && p.weighted[1] != nil && p.equal != nil
}

// wholeOf is nil for a sample that cannot be used, as when calibration left a weight negative.
func wholeOf(sample estimate.Sample, method string) *estimate.Domain {
	survey, err := estimate.New(sample)
	if err != nil {
		return nil
	}
	estimator, err := survey.Estimator(method, 0.95)
	if err != nil {
		return nil
	}
	return estimator.All()
}

// covariance multiplies the unweighted correlation by the panel's own standard errors. A mean's are scaled by the
// panel's share of each survey's weight.
func (p *panel) covariance(domains [2]*estimate.Domain, y [2][]float64, linear statistic, sameWeights bool) float64 {
	first := slice.Take(y[0], p.sites[0])
	second := slice.Take(y[1], p.sites[1])
	a := linear(p.weighted[0], first)
	b := linear(p.weighted[1], second)
	share := 1.0
	if a.Centred {
		share = p.weighted[0].Size() / domains[0].Size() * p.weighted[1].Size() / domains[1].Size()
	}
	if sameWeights {
		return share * p.weighted[0].Covariances(a, b).At(0, 1)
	}
	rho := correlation(p.equal, p.equal.LinearMean(first), p.equal.LinearMean(second))
	return share * rho * math.Sqrt(p.weighted[0].Variance(a)*p.weighted[1].Variance(b))
}

// correlation is that of two statistics of a domain, or 0 where either does not vary.
func correlation(d *estimate.Domain, a, b estimate.Linear) float64 {
	m := d.Covariances(a, b)
	size := 0.0
	for i, r := range a.Residuals {
		size += math.Abs(r * b.Residuals[i])
	}
	// A constant's variance is rounding error, whose correlation with anything is arbitrary.
	if scale := math.Sqrt(m.At(0, 0) * m.At(1, 1)); scale > 1e-9*size {
		return max(-1, min(1, m.At(0, 1)/scale))
	}
	return 0
}
