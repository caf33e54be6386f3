package monitor

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// Wave is one of two surveys, within the subpopulation that is compared.
type Wave struct {
	Sample    estimate.Sample
	Estimator *estimate.Estimator
	Domain    *estimate.Domain
}

// Revisit is a site of both surveys, given by its place in each.
type Revisit [2]int

// Comparison estimates change between two surveys, from one residual for each place: see estimate.Places. The local
// and SRS variances keep to spsurvey's covariance where that holds: see FollowsSpsurvey.
type Comparison struct {
	Waves    [2]Wave
	Revisits []Revisit
	// SameWeights is spsurvey's revisitwgt: revisited sites have one weight in both surveys, so the
	// local and SRS variances estimate their covariance directly and not through a correlation.
	SameWeights bool
	// Places links the two surveys as Revisits does, and may be shared by the comparisons of all subpopulations.
	// If it is nil, it is made from Revisits.
	Places *estimate.Places

	// panels are spsurvey's, kept from one variable to the next while the same revisits have values.
	panels []*panel
	paired []Revisit
}

// Change is a statistic in two surveys, and the second less the first.
type Change struct {
	Waves      [2]estimate.Interval
	Difference estimate.Interval
	// Revisits counts the sites with a value in both surveys.
	Revisits int
	// Unpaired is set when spsurvey's covariance could not be used, which leaves the interval wide.
	Unpaired bool
}

// statistic linearises a mean or a total.
type statistic = func(*estimate.Domain, []float64) estimate.Linear

// Mean is the change in the mean. Each y has a value or NaN for every site of its survey.
func (c *Comparison) Mean(y [2][]float64) Change {
	waves := [2]estimate.Interval{c.Waves[0].Domain.Mean(y[0]), c.Waves[1].Domain.Mean(y[1])}
	return c.change(waves, y, (*estimate.Domain).LinearMean, 0)
}

// Total is the change in the total.
func (c *Comparison) Total(y [2][]float64) Change {
	waves := [2]estimate.Interval{c.Waves[0].Domain.Total(y[0]), c.Waves[1].Domain.Total(y[1])}
	return c.change(waves, y, (*estimate.Domain).LinearTotal, 0)
}

// Share is the change in the proportion, and in the extent, of the population where in is 1.
func (c *Comparison) Share(in [2][]float64) (proportion, units Change, sites [2]int) {
	var proportions, extents [2]estimate.Interval
	var size float64
	for k, wave := range c.Waves {
		share := wave.Domain.Share(in[k])
		proportions[k] = share.Proportion
		extents[k] = share.Units
		sites[k] = share.Sites
		size = max(size, wave.Domain.Size(), share.Units.Upper)
	}
	proportion = c.change(proportions, in, (*estimate.Domain).LinearMean, 1)
	proportion.Difference = withinOne(proportion.Difference)
	return proportion, c.change(extents, in, (*estimate.Domain).LinearTotal, size), sites
}

// change takes for whole the most that the share or the extent of a class can be, and 0 for a measurement.
func (c *Comparison) change(waves [2]estimate.Interval, y [2][]float64, linear statistic, whole float64) Change {
	first := c.Waves[0]
	domains := [2]*estimate.Domain{first.Domain.Observed(y[0]), c.Waves[1].Domain.Observed(y[1])}
	paired := c.revisitsIn(domains)
	change := Change{Waves: waves, Revisits: len(paired)}
	if c.FollowsSpsurvey() {
		var covariance float64
		if waves[0].StdError*waves[1].StdError > 0 {
			covariance, change.Unpaired = c.spsurveyCovariance(waves, paired, domains, y, linear)
		}
		change.Difference = difference(first.Estimator, waves, covariance)
		return change
	}
	series := c.places().Series([]*estimate.Domain{first.Domain, c.Waves[1].Domain}, y[:], linear)
	laterLessEarlier := []float64{-1, 1}
	if whole > 0 && !first.Domain.FollowsSpsurvey() {
		change.Difference = series.ShareSum(laterLessEarlier, whole).Interval(first.Estimator.Level())
	} else {
		change.Difference = series.Sum(laterLessEarlier).Interval(first.Estimator.Level())
	}
	return change
}

// FollowsSpsurvey reports whether the covariance is spsurvey's, which knows nothing of clusters, members or a
// finite population. Nor does it lose what post-strata explain, as the SRS variances do that it is subtracted from.
func (c *Comparison) FollowsSpsurvey() bool {
	first := c.Waves[0]
	projected := first.Sample.PostStratum != nil && first.Estimator.Method().Name == estimate.SRS
	return first.Domain.FollowsSpsurvey() && first.Sample.Clusters == nil && first.Sample.Population == nil &&
		!first.Domain.OfMembers() && !projected
}

func (c *Comparison) revisitsIn(domains [2]*estimate.Domain) []Revisit {
	return slices.DeleteFunc(slices.Clone(c.Revisits), func(r Revisit) bool {
		_, inFirst := slices.BinarySearch(domains[0].Sites(), r[0])
		_, inSecond := slices.BinarySearch(domains[1].Sites(), r[1])
		return !inFirst || !inSecond
	})
}

func (c *Comparison) places() *estimate.Places {
	if c.Places == nil {
		earlier := len(c.Waves[0].Sample.Weight)
		keys := slice.Sequence(earlier + len(c.Waves[1].Sample.Weight))
		for _, r := range c.Revisits {
			keys[earlier+r[1]] = r[0]
		}
		surveys := []*estimate.Estimator{c.Waves[0].Estimator, c.Waves[1].Estimator}
		c.Places = estimate.NewPlaces(surveys, [][]int{keys[:earlier], keys[earlier:]})
	}
	return c.Places
}

// difference is the second estimate less the first, with a symmetric interval. Its degrees of freedom
// are the lesser of theirs, which is cautious.
func difference(e *estimate.Estimator, of [2]estimate.Interval, covariance float64) estimate.Interval {
	variance := of[0].StdError*of[0].StdError + of[1].StdError*of[1].StdError - 2*covariance
	v := estimate.Interval{Estimate: of[1].Estimate - of[0].Estimate, StdError: math.Sqrt(max(0, variance)), DF: min(of[0].DF, of[1].DF)}
	v.Margin = e.Critical(v.DF) * v.StdError
	v.Lower, v.Upper = v.Estimate-v.Margin, v.Estimate+v.Margin
	return v
}

// fromBounds gives a difference the bounds that follow from the lopsided ones of its two independent terms
// (Newcombe 1998, method 10).
func fromBounds(v estimate.Interval, of [2]estimate.Interval) estimate.Interval {
	v.Lower = v.Estimate - math.Hypot(of[1].Estimate-of[1].Lower, of[0].Upper-of[0].Estimate)
	v.Upper = v.Estimate + math.Hypot(of[1].Upper-of[1].Estimate, of[0].Estimate-of[0].Lower)
	v.Margin = (v.Upper - v.Lower) / 2
	return v
}

func withinOne(v estimate.Interval) estimate.Interval {
	v.Lower, v.Upper = max(v.Lower, -1), min(v.Upper, 1)
	return v
}
