package estimate

import (
	"math"
	"slices"
)

// rounding is the share of a statistic's residuals below which a standard error is only rounding error.
const rounding = 1e-10

// isCensus reports whether every unit of the domain's strata was measured.
func (d *Domain) isCensus() bool {
	return !d.hasBlanks && !slices.ContainsFunc(d.estimator.survey.strata, func(h *stratum) bool {
		return h.fraction() < 1 && len(d.among(h.sites)) > 0
	})
}

// honestInterval is Interval, but has a width wherever y varies. A variance sees none when the values happen to be
// alike within every stratum or neighbourhood, or the clusters' totals are equal. The sites' own spread then stands
// in. An estimate that the design or a known total fixes stays exact, such as the total of the size that sites were
// drawn by.
func (d *Domain) honestInterval(statistic Linear, y []float64) Interval {
	v := d.Interval(statistic)
	e := d.estimator
	scale := 0.0
	for _, i := range d.sites {
		scale += math.Abs(statistic.Residuals[i])
	}
	if !(v.StdError <= rounding*scale) || e.survey.sample.Covariates != nil || d.isCensus() ||
		!slices.ContainsFunc(d.sites, func(i int) bool { return y[i] != y[d.sites[0]] }) {
		return v
	}
	r := statistic.Residuals
	variance := simple(len(r)).Covariance(r, r)
	switch {
	case math.Sqrt(variance) <= rounding*scale:
		return v
	case d.FollowsSpsurvey():
		// The standard error stays spsurvey's.
		e.warn(noWidth, d.label)
		return v.between(math.NaN(), math.NaN())
	}
	e.warn(hiddenVariation, d.label)
	return d.calibration(statistic.Centred).symmetric(statistic.Estimate, variance)
}

// pastTies widens the bounds of a percentile to the nearest other values. Between those and its own, the sample
// says nothing of the population.
func (d *Domain) pastTies(v Interval, ascending []float64) Interval {
	first, _ := slices.BinarySearch(ascending, v.Estimate)
	next, _ := slices.BinarySearch(ascending, math.Nextafter(v.Estimate, math.Inf(1)))
	v = v.between(ascending[max(0, first-1)], ascending[min(next, len(ascending)-1)])
	v.StdError = v.Margin / d.calibration(true).critical
	return v
}

// addHidden does for a change or a trend what honestInterval does for one survey. Where the variance shows nothing,
// as when the change is alike within every stratum, the spread of the places' changes stands in.
func (s *Series) addHidden(errors *errorSum, factors []float64) {
	residuals := make([]float64, s.places.count)
	scale := 0.0
	var last *Domain
	for t, r := range s.readings {
		if r == nil {
			continue
		}
		d := r.domain
		if d.FollowsSpsurvey() || d.estimator.survey.sample.Covariates != nil || d.isCensus() {
			return
		}
		last = d
		mean := sumOver(d.sites, r.Residuals) / d.size
		for _, i := range d.sites {
			residuals[s.places.of[t][i]] += factors[t] * (r.Residuals[i] - d.weight[i]*mean)
			scale += math.Abs(factors[t] * r.Residuals[i])
		}
	}
	variance := simple(len(residuals)).Covariance(residuals, residuals)
	if math.Sqrt(errors.variance) <= rounding*scale && math.Sqrt(variance) > rounding*scale {
		last.estimator.warn(hiddenVariation, last.label)
		errors.add(variance, float64(max(1, last.units-1)))
	}
}
