package estimate

import (
	"math"
	"slices"
)

// Percentile is a value that a given share of a domain lies at or below.
type Percentile struct {
	// Sites counts the sites at or below the estimate.
	Sites int
	Interval
	// Short says that too few sites lie beyond it to bound it on one side, where the bound is
	// NaN and the standard error may be too small. It is never set by the estimators that follow spsurvey.
	Short bool
}

// steps is a line through points of a weighted CDF, in order of value.
type steps struct{ value, share []float64 }

// steps gives the CDF's corners, and the middle of each site's own step. A line through the corners
// is spsurvey's estimate. One through the middles lies half a site higher and stays flat along ties,
// which suits bounds.
func (d *Domain) steps(y []float64) (s, middles steps) {
	order, below := d.ordered(y), 0.0
	for _, list := range []*[]float64{&s.value, &s.share, &middles.value, &middles.share} {
		*list = make([]float64, 0, len(order))
	}
	for k, i := range order {
		middles.value, middles.share = append(middles.value, y[i]), append(middles.share, (below+d.weight[i]/2)/d.size)
		below += d.weight[i]
		if k+1 == len(order) || y[order[k+1]] != y[i] {
			s.value, s.share = append(s.value, y[i]), append(s.share, below/d.size)
		}
	}
	return s, middles
}

// first is the first step that reaches the share p, allowing for rounding, or else the last.
func (s steps) first(p float64) int {
	at, _ := slices.BinarySearch(s.share, p-1e-14)
	return min(at, len(s.share)-1)
}

// invert interpolates linearly between the steps' corners.
func (s steps) invert(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	k := s.first(p)
	if k == 0 || p >= s.share[k]-1e-14 {
		return s.value[k]
	}
	return s.value[k-1] + (s.value[k]-s.value[k-1])*(p-s.share[k-1])/(s.share[k]-s.share[k-1])
}

// Percentiles estimates the values below which the given fractions of the domain lie, interpolating
// the CDF linearly. Bounds are Woodruff's (1952): the CDF inverted at the bounds of the fraction.
//
// The srs and local estimators follow spsurvey. Both take the fraction's variance from simple random
// sampling, and in a subpopulation they turn the width of those bounds into a symmetric interval.
func (d *Domain) Percentiles(y, fractions []float64) []Percentile {
	symmetric := len(d.sites) < len(d.weight)
	d = d.Observed(y)
	percentiles := make([]Percentile, len(fractions))
	if len(d.sites) == 0 {
		for k := range percentiles {
			percentiles[k].Interval = d.Mean(y)
		}
		return percentiles
	}
	s, middles := d.steps(y)
	values := make([]float64, len(fractions))
	for k, p := range fractions {
		values[k] = s.invert(p)
	}
	sorted := slices.Sorted(slices.Values(values))
	if order := d.order; d.FollowsSpsurvey() {
		d = d.plain()
		d.order = order
	}
	shares, df := d.CDF(y, sorted), d.designDF()
	for k, p := range fractions {
		at, _ := slices.BinarySearch(sorted, values[k])
		percentiles[k].Sites = shares[at].Sites
		if below := shares[at].Proportion; d.FollowsSpsurvey() {
			percentiles[k].Interval = d.woodruff(s, p, below.StdError, df, symmetric)
		} else {
			percentiles[k].Interval, percentiles[k].Short = d.scoreWoodruff(middles, values[k], p, below)
		}
	}
	return percentiles
}

func (d *Domain) woodruff(s steps, p, se, df float64, symmetric bool) Interval {
	t := d.estimator.Critical(df)
	v := Interval{Estimate: s.invert(p), Lower: s.invert(p - t*se), Upper: s.invert(p + t*se), DF: df}
	v.StdError = (v.Upper - v.Lower) / (2 * t)
	v.Margin = d.estimator.normal * v.StdError
	if symmetric {
		v.Lower, v.Upper, v.DF = v.Estimate-v.Margin, v.Estimate+v.Margin, math.Inf(1)
	}
	return v
}

// plain is the same domain under the simple random sampling variance.
func (d *Domain) plain() *Domain {
	e := d.estimator
	if e.method.Name == SRS {
		return d
	}
	if d.simple == nil {
		if e.simple == nil {
			e.simple = e.projection.around(e.expansion.around(e.evaluated.simpleTerms()))
		}
		plain := *d
		plain.parts = []*part{{sites: d.sites, form: e.simple}}
		d.simple = &plain
	}
	return d.simple
}

// designDF is the domain's first-stage units less the strata that they lie in, and at least 1.
func (d *Domain) designDF() float64 {
	df := d.units
	for _, h := range d.estimator.survey.strata {
		if slices.ContainsFunc(h.sites, func(i int) bool { return d.weight[i] > 0 }) {
			df--
		}
	}
	return float64(max(1, df))
}

// scoreWoodruff gives the values at which a score test would not reject the fraction p.
func (d *Domain) scoreWoodruff(middles steps, value, p float64, below Interval) (v Interval, short bool) {
	c, variance := d.calibration(true), below.StdError*below.StdError
	v = Interval{Estimate: value, DF: c.df}
	if math.IsNaN(variance) {
		v.StdError = variance
		return v.between(variance, variance), false
	}
	reach := c.critical * math.Sqrt(p*(1-p)/c.effectiveSize(below.Estimate, variance))
	v = v.between(min(value, middles.invert(p-reach)), max(value, middles.invert(p+reach)))
	v.StdError = v.Margin / c.critical
	if v.Margin == 0 && !d.isCensus() {
		v = d.pastTies(v, middles.value)
	}
	if p-reach <= 0 {
		v.Lower = math.NaN()
	}
	if p+reach >= 1 {
		v.Upper = math.NaN()
	}
	return v, math.IsNaN(v.Lower + v.Upper)
}
