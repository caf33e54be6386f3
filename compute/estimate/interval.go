package estimate

import (
	"math"
	"slices"

	"quadrat/internal/base/slice"
)

// Interval is an estimate with its uncertainty. What the sites cannot show is NaN, and the
// estimator's warnings say why.
type Interval struct {
	Estimate, StdError float64
	// Margin is half the width of the interval before any cut at the variable's limits.
	Margin       float64
	Lower, Upper float64
	// DF is the degrees of freedom behind the bounds, infinite for a normal interval.
	DF float64
}

// Scaled is the interval in other units. The factor must be positive.
func (v Interval) Scaled(factor float64) Interval {
	return Interval{v.Estimate * factor, v.StdError * factor, v.Margin * factor, v.Lower * factor, v.Upper * factor, v.DF}
}

func (v Interval) between(lower, upper float64) Interval {
	v.Lower, v.Upper, v.Margin = lower, upper, (upper-lower)/2
	return v
}

func (v Interval) cut(least, most float64) Interval {
	// With negative weights, an estimate can itself pass the limits.
	v.Lower, v.Upper = max(v.Lower, min(least, v.Estimate)), min(v.Upper, max(most, v.Estimate))
	return v
}

func (c *calibration) symmetric(estimate, variance float64) Interval {
	se := math.Sqrt(variance)
	margin := c.critical * se
	return Interval{estimate, se, margin, estimate - margin, estimate + margin, c.df}
}

// Interval is the confidence interval of a statistic of this domain.
func (d *Domain) Interval(statistic Linear) Interval {
	c := d.withResidualDF(d.calibration(statistic.Centred), statistic.Residuals)
	v := c.symmetric(statistic.Estimate, d.flooredVariance(statistic))
	if len(d.sites) == 0 {
		v.Estimate = math.NaN()
	}
	if d.estimator.method.interval != calibratedInterval || !(v.StdError > 0) {
		return v
	}
	a, b := d.skew(statistic.Residuals)
	// One outlier can feign a skew, so the short side takes only half its correction.
	side := func(reach float64) float64 { return v.StdError * max(reach, (reach+c.critical)/2) }
	return v.between(v.Estimate-side(unskewed(c.critical, a, b)), v.Estimate+side(-unskewed(-c.critical, a, b)))
}

// Mean estimates the mean of y by the ratio Σwy/Σw over the sites where it is not missing.
func (d *Domain) Mean(y []float64) Interval {
	d = d.Observed(y)
	if d.units > 1 && !slices.ContainsFunc(d.sites, func(i int) bool { return y[i] != y[d.sites[0]] }) {
		d.estimator.warn(noVariation, d.label)
	}
	return d.honestInterval(d.LinearMean(y), y).cut(d.limits(y))
}

// Total is the Horvitz–Thompson total Σwy. Sites where y is missing add nothing to it, so it covers
// only the part of the domain that the others stand for.
func (d *Domain) Total(y []float64) Interval {
	d = d.Observed(y)
	least, most := d.limits(y)
	if most > 0 {
		most = d.largestTotal(y, most)
	}
	return d.honestInterval(d.LinearTotal(y), y).cut(least, most)
}

// largestTotal is the most that the domain can measure times the most that its mean can be. Where y has no limit of
// its own, that is the largest value seen or the mean's upper bound, which a few sites can put far above it.
func (d *Domain) largestTotal(y []float64, limit float64) float64 {
	size := d.largestSize()
	if math.IsInf(size, 1) || !slices.ContainsFunc(d.sites, func(i int) bool { return y[i] > 0 }) {
		return math.Inf(1)
	}
	if math.IsInf(limit, 1) && d.units > 1 {
		limit = max(slices.Max(slice.Take(y, d.sites)), d.Interval(d.LinearMean(y)).Upper)
	}
	return size * limit
}

// Share is how much of a domain is in a class.
type Share struct {
	// Sites counts the sites in the class.
	Sites int
	// Proportion runs from 0 to 1. Units is in the units of the weights.
	Proportion, Units Interval
}

// Proportion estimates the share of the domain where in is 1, not 0. NaN is missing.
func (d *Domain) Proportion(in []float64) Interval {
	d = d.Observed(in)
	mean := d.LinearMean(in)
	return d.proportion(mean.Estimate, max(d.Variance(mean), d.edgeVariance(mean)))
}

// Share estimates both the proportion and the extent of the domain where in is 1.
func (d *Domain) Share(in []float64) Share {
	d = d.Observed(in)
	total := d.LinearTotal(in)
	share := Share{Proportion: d.Proportion(in)}
	for _, i := range d.sites {
		if in[i] > 0 {
			share.Sites++
		}
	}
	share.Units = d.extent(total.Estimate, max(d.Variance(total), d.edgeVariance(total)), share.Proportion)
	return share
}

// Extent estimates the domain's count, length or area.
func (d *Domain) Extent() Interval {
	if d.sizeIsKnown {
		return d.calibration(false).symmetric(d.size, 0)
	}
	return d.Total(ones(len(d.weight))).cut(0, math.Inf(1))
}

// proportion is Wilson's score interval on the effective sample size.
func (d *Domain) proportion(p, variance float64) Interval {
	c := d.calibration(true)
	v := c.symmetric(p, variance)
	if d.FollowsSpsurvey() || math.IsNaN(p) {
		return v.cut(0, 1)
	}
	return v.between(wilson(p, c.effectiveSize(p, variance), c.critical))
}

// effectiveSize is p(1 − p)/variance. Where that is undefined, as when no site or every site is in
// the class, it is Kish's size.
func (c *calibration) effectiveSize(p, variance float64) float64 {
	if variance > rounding*rounding && p > 0 && p < 1 {
		return p * (1 - p) / variance
	}
	return c.effective
}

func wilson(p, n, critical float64) (lower, upper float64) {
	k := critical * critical / n
	centre, half := (p+k/2)/(1+k), math.Sqrt(k*(p*(1-p)+k/4))/(1+k)
	return max(0, min(p, difference(centre, half))), min(1, max(p, centre+half))
}

// extent gives a class's extent the lopsidedness of its proportion's interval. Any further variance,
// which comes from not knowing the domain's size, is added to both sides in quadrature.
func (d *Domain) extent(total, variance float64, proportion Interval) Interval {
	c := d.calibration(false)
	most := d.largestSize()
	if d.estimator.method.Name != SRS && d.sizeIsKnown {
		if most = d.size; proportion.Estimate == 1 {
			variance = 0
		}
	}
	v := c.symmetric(total, variance)
	if len(d.sites) == 0 {
		v.Estimate = math.NaN()
	}
	if d.FollowsSpsurvey() || len(d.sites) == 0 {
		return v.cut(0, most)
	}
	p := proportion.Scaled(d.size)
	below, above := p.Estimate-p.Lower, p.Upper-p.Estimate
	explained := p.StdError * p.StdError
	if math.IsNaN(explained) {
		explained = 0
	}
	side := func(reach float64) float64 {
		if variance < explained {
			return reach * math.Sqrt(variance/explained)
		}
		return math.Sqrt(reach*reach + c.critical*c.critical*(variance-explained))
	}
	return v.between(total-side(below), total+side(above)).cut(0, most)
}
