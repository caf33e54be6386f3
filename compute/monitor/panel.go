package monitor

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
)

// panel is the revisited sites of one stratum, taken as a sample of their own.
type panel struct {
	comparison *Comparison
	revisits   []Revisit
	// unit numbers each revisit's cluster from 0, or the revisit itself in a one-stage design.
	unit  []int
	units int
	// weighted has the first and the second survey's weights, and equal has none.
	weighted [2]*estimate.Domain
	equal    *estimate.Domain
}

// The fewest revisits from which a stratum's correlation is used. From two it is always ±1.
const (
	fewestRevisits         = 4
	fewestRevisitsSpsurvey = 2
)

// pair makes the panels of the revisits that lie in both domains, and counts those revisits.
func (c *Comparison) pair(domains [2]*estimate.Domain) int {
	paired := slices.DeleteFunc(slices.Clone(c.Revisits), func(r Revisit) bool {
		_, inFirst := slices.BinarySearch(domains[0].Sites(), r[0])
		_, inSecond := slices.BinarySearch(domains[1].Sites(), r[1])
		return !inFirst || !inSecond
	})
	if slices.Equal(paired, c.paired) {
		return len(paired)
	}
	c.paired, c.panels = paired, nil
	byStrata := map[[2]int32]*panel{}
	for _, r := range paired {
		strata := [2]int32{c.Waves[0].stratum(r[0]), c.Waves[1].stratum(r[1])}
		if byStrata[strata] == nil {
			byStrata[strata] = &panel{comparison: c}
			c.panels = append(c.panels, byStrata[strata])
		}
		byStrata[strata].revisits = append(byStrata[strata].revisits, r)
	}
	c.panels = slices.DeleteFunc(c.panels, func(p *panel) bool { return !p.prepare() })
	return len(paired)
}

func (w Wave) stratum(site int) int32 {
	if w.Sample.Stratum == nil {
		return 0
	}
	return w.Sample.Stratum[site]
}

func (p *panel) followsSpsurvey() bool {
	first := p.comparison.Waves[0]
	return first.Domain.FollowsSpsurvey() && first.Sample.Clusters == nil && first.Sample.Population == nil
}

// prepare reports whether the panel is large enough to show a correlation.
func (p *panel) prepare() bool {
	waves := p.comparison.Waves
	var x, y []float64
	var weights [2][]float64
	unitOf := map[int]int{}
	for _, r := range p.revisits {
		key := r[0]
		if clusters := waves[0].Sample.Clusters; clusters != nil {
			key = int(clusters.Of[r[0]])
		}
		if _, seen := unitOf[key]; !seen {
			unitOf[key] = len(unitOf)
			if waves[0].Sample.X != nil {
				x, y = append(x, waves[0].Sample.X[r[0]]), append(y, waves[0].Sample.Y[r[0]])
			}
			for k, wave := range waves {
				weights[k] = append(weights[k], wave.Sample.Weight[r[k]])
			}
		}
		p.unit = append(p.unit, unitOf[key])
	}
	if p.units = len(unitOf); p.units < fewestRevisitsSpsurvey || p.units < fewestRevisits && !p.followsSpsurvey() {
		return false
	}
	method := estimate.Local
	if name := waves[0].Estimator.Method().Name; name == estimate.SRS || name == estimate.SRSCalibrated {
		method = estimate.SRS
	}
	p.weighted[0] = wholeOf(estimate.Sample{Weight: weights[0], X: x, Y: y}, method)
	p.weighted[1] = wholeOf(estimate.Sample{Weight: weights[1], X: x, Y: y}, method)
	p.equal = wholeOf(estimate.Sample{Weight: slices.Repeat([]float64{1}, p.units), X: x, Y: y}, method)
	return p.weighted[0] != nil && p.weighted[1] != nil && p.equal != nil
}

// wholeOf is nil for a sample that cannot be used, which no part of a checked survey is.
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

// gather sums one survey's values by unit.
func (p *panel) gather(wave int, values []float64) []float64 {
	sums := make([]float64, p.units)
	for k, r := range p.revisits {
		sums[p.unit[k]] += values[r[wave]]
	}
	return sums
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

// covariance is the panel's share of the covariance between the two surveys' statistics.
//
// It is the panel's correlation times each survey's standard error in the stratum, scaled to the
// part that the panel's sites make up. The variance of a change then cannot be negative, and when
// every site is revisited it is the variance of the sites' differences.
func (p *panel) covariance(domains [2]*estimate.Domain, y [2][]float64, linear statistic) float64 {
	if p.followsSpsurvey() {
		return p.spsurveyCovariance(domains, y, linear)
	}
	var own [2]estimate.Linear
	errors, overlap, fraction := 1.0, 1.0, 1.0
	for k, wave := range p.comparison.Waves {
		whole := linear(domains[k], y[k])
		own[k] = estimate.Linear{Residuals: p.gather(k, whole.Residuals), Centred: whole.Centred}
		stratum, all, shared := wave.stratum(p.revisits[0][k]), 0.0, 0.0
		for _, i := range domains[k].Sites() {
			if wave.stratum(i) == stratum {
				all += wave.Sample.Weight[i] * wave.Sample.Weight[i]
			} else {
				whole.Residuals[i] = 0
			}
		}
		for _, r := range p.revisits {
			shared += wave.Sample.Weight[r[k]] * wave.Sample.Weight[r[k]]
		}
		f := wave.fraction(stratum)
		if f >= 1 {
			return 0
		}
		errors, overlap, fraction = errors*domains[k].Variance(whole)/(1-f), overlap*shared/all, fraction*f
	}
	// Under simple random sampling with m of n sites shared, this is ρ·σ₁σ₂·(m/n − n/N).
	return correlation(p.weighted[0], own[0], own[1]) * math.Sqrt(errors) * (math.Sqrt(overlap) - math.Sqrt(fraction))
}

// fraction is the sampling fraction that the survey's variance corrects for in a stratum.
func (w Wave) fraction(stratum int32) float64 {
	if w.Sample.Population == nil || w.Sample.Clusters != nil || w.Estimator.Method().Name == estimate.Local {
		return 0
	}
	sites := 0.0
	for i := range w.Sample.Weight {
		if w.stratum(i) == stratum {
			sites++
		}
	}
	return sites / w.Sample.Population[stratum]
}

// spsurveyCovariance multiplies the unweighted correlation by the panel's own standard errors. A
// mean's are scaled by the panel's share of each survey's weight.
func (p *panel) spsurveyCovariance(domains [2]*estimate.Domain, y [2][]float64, linear statistic) float64 {
	first, second := p.gather(0, y[0]), p.gather(1, y[1])
	a, b, share := linear(p.weighted[0], first), linear(p.weighted[1], second), 1.0
	if a.Centred {
		share = p.weighted[0].Size() / domains[0].Size() * p.weighted[1].Size() / domains[1].Size()
	}
	if p.comparison.SameWeights {
		return share * p.weighted[0].Covariances(a, b).At(0, 1)
	}
	rho := correlation(p.equal, p.equal.LinearMean(first), p.equal.LinearMean(second))
	return share * rho * math.Sqrt(p.weighted[0].Variance(a)*p.weighted[1].Variance(b))
}
