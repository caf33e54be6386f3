package monitor

import (
	"math"

	"quadrat/compute/estimate"
)

// Wave is one of two surveys, within the subpopulation that is compared.
type Wave struct {
	Sample    estimate.Sample
	Estimator *estimate.Estimator
	Domain    *estimate.Domain
}

// Revisit is a site of both surveys, given by its place in each.
type Revisit [2]int

// Comparison estimates change between two surveys. The variance of a change is the sum of the two
// surveys' variances less twice their covariance, which comes from the revisited sites.
type Comparison struct {
	Waves    [2]Wave
	Revisits []Revisit
	// SameWeights is spsurvey's revisitwgt: revisited sites have one weight in both surveys, so the
	// local and SRS variances estimate their covariance directly and not through a correlation.
	SameWeights bool

	// panels are kept from one variable to the next while the same revisits have values.
	panels []*panel
	paired []Revisit
}

// Change is a statistic in two surveys, and the second less the first.
type Change struct {
	Waves      [2]estimate.Interval
	Difference estimate.Interval
	// Revisits counts the sites with a value in both surveys.
	Revisits int
	// Unpaired is set when their covariance could not be used, which leaves the interval wide.
	Unpaired bool
}

// statistic linearises a mean or a total.
type statistic func(*estimate.Domain, []float64) estimate.Linear

// Mean is the change in the mean. Each y has a value or NaN for every site of its survey.
func (c *Comparison) Mean(y [2][]float64) Change {
	waves := [2]estimate.Interval{c.Waves[0].Domain.Mean(y[0]), c.Waves[1].Domain.Mean(y[1])}
	change, _ := c.change(waves, y, (*estimate.Domain).LinearMean)
	return change
}

// Total is the change in the total.
func (c *Comparison) Total(y [2][]float64) Change {
	waves := [2]estimate.Interval{c.Waves[0].Domain.Total(y[0]), c.Waves[1].Domain.Total(y[1])}
	change, _ := c.change(waves, y, (*estimate.Domain).LinearTotal)
	return change
}

// Share is the change in the proportion, and in the extent, of the population where in is 1.
func (c *Comparison) Share(in [2][]float64) (proportion, units Change, sites [2]int) {
	first, second := c.Waves[0].Domain.Share(in[0]), c.Waves[1].Domain.Share(in[1])
	proportion, rho := c.change([2]estimate.Interval{first.Proportion, second.Proportion}, in, (*estimate.Domain).LinearMean)
	units, rhoUnits := c.change([2]estimate.Interval{first.Units, second.Units}, in, (*estimate.Domain).LinearTotal)
	if !c.Waves[0].Domain.FollowsSpsurvey() {
		// Newcombe's continuity correction leaves an interval when no revisited site changed class.
		p, q := first.Proportion.Estimate, second.Proportion.Estimate
		slack := 0.5 / float64(min(len(c.Waves[0].Domain.Sites()), len(c.Waves[1].Domain.Sites()))) / math.Sqrt(p*(1-p)*q*(1-q))
		shrink := func(rho float64) float64 { return min(rho, max(0, rho-slack)) }
		proportion.Difference = fromBounds(proportion.Difference, proportion.Waves, shrink(rho))
		units.Difference = fromBounds(units.Difference, units.Waves, shrink(rhoUnits))
	}
	proportion.Difference = withinOne(proportion.Difference)
	return proportion, units, [2]int{first.Sites, second.Sites}
}

// change also returns the correlation between the two estimates.
func (c *Comparison) change(waves [2]estimate.Interval, y [2][]float64, linear statistic) (Change, float64) {
	domains := [2]*estimate.Domain{c.Waves[0].Domain.Observed(y[0]), c.Waves[1].Domain.Observed(y[1])}
	change := Change{Waves: waves, Revisits: c.pair(domains)}
	covariance, scale := 0.0, waves[0].StdError*waves[1].StdError
	if !(scale > 0) {
		change.Difference = difference(c.Waves[0].Estimator, waves, 0)
		return change, 0
	}
	for _, p := range c.panels {
		covariance += p.covariance(domains, y, linear)
	}
	change.Unpaired = change.Revisits > 0 && len(c.panels) == 0
	if !c.Waves[0].Domain.FollowsSpsurvey() {
		covariance = max(-scale, min(scale, covariance))
	} else if 2*covariance >= waves[0].StdError*waves[0].StdError+waves[1].StdError*waves[1].StdError {
		covariance, change.Unpaired = 0, true
	}
	change.Difference = difference(c.Waves[0].Estimator, waves, covariance)
	return change, covariance / scale
}

// difference is the second estimate less the first, with a symmetric interval. Its degrees of freedom
// are the lesser of theirs, which is right when all sites are revisited and otherwise cautious.
func difference(e *estimate.Estimator, of [2]estimate.Interval, covariance float64) estimate.Interval {
	variance := of[0].StdError*of[0].StdError + of[1].StdError*of[1].StdError - 2*covariance
	v := estimate.Interval{Estimate: of[1].Estimate - of[0].Estimate, StdError: math.Sqrt(max(0, variance)), DF: min(of[0].DF, of[1].DF)}
	v.Margin = e.Critical(v.DF) * v.StdError
	v.Lower, v.Upper = v.Estimate-v.Margin, v.Estimate+v.Margin
	return v
}

// fromBounds gives a difference the bounds that follow from its two terms' lopsided ones and their
// correlation (Newcombe 1998, method 10).
func fromBounds(v estimate.Interval, of [2]estimate.Interval, rho float64) estimate.Interval {
	reach := func(a, b float64) float64 { return math.Sqrt(max(0, a*a+b*b-2*rho*a*b)) }
	v.Lower = v.Estimate - reach(of[1].Estimate-of[1].Lower, of[0].Upper-of[0].Estimate)
	v.Upper = v.Estimate + reach(of[1].Upper-of[1].Estimate, of[0].Estimate-of[0].Lower)
	v.Margin = (v.Upper - v.Lower) / 2
	return v
}

func withinOne(v estimate.Interval) estimate.Interval {
	v.Lower, v.Upper = max(v.Lower, -1), min(v.Upper, 1)
	return v
}
