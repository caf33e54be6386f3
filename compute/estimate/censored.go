package estimate

import (
	"math"
	"slices"
	"sort"
)

// Censored is the distribution of a measurement in a domain, of which some values may be known only to lie below a
// detection limit. It is the weighted Kaplan–Meier estimate F(t) = Π(1 − d/r) over the detected values above t,
// where d is the weight at such a value, and r that of all values and limits at or below it. What is left below
// the lowest detected value stands at the lowest limit. Without non-detects, it is the ordinary weighted CDF.
type Censored struct {
	// Detected counts the sites whose value was measured, and Nondetects the others.
	Detected, Nondetects int

	domain *Domain
	y      []float64
	below  []bool
	// jumps has the lowest value or limit, with what is left over, and then each detected value in order.
	jumps []jump
}

type jump struct {
	value float64
	// weight and atRisk are d and r, and share is F at the value.
	weight, atRisk, share float64
}

// FewestDetected is how many detected values a mean needs when others were not detected.
const FewestDetected = 4

// Censored estimates the distribution of y, which holds the detection limit at the sites that below marks. Below
// may be nil. Sites where y is missing are left out.
func (d *Domain) Censored(y []float64, below []bool) *Censored {
	d = d.Observed(y)
	if below == nil {
		below = make([]bool, len(y))
	}
	c := &Censored{domain: d, y: y, below: below, jumps: []jump{{value: math.NaN()}}}
	atRisk := 0.0
	for k, i := range d.ordered(y) {
		if k == 0 {
			c.jumps[0].value = y[i]
		}
		isNew := len(c.jumps) == 1 || c.jumps[len(c.jumps)-1].value != y[i]
		if isNew && !below[i] {
			c.jumps = append(c.jumps, jump{value: y[i]})
		}
		last := &c.jumps[len(c.jumps)-1]
		if atRisk += d.weight[i]; last.value == y[i] {
			last.atRisk = atRisk
		}
		if below[i] {
			c.Nondetects++
		} else {
			c.Detected++
			last.weight += d.weight[i]
		}
	}
	share := 1.0
	for k := len(c.jumps) - 1; k > 0; k-- {
		c.jumps[k].share = share
		share *= difference(c.jumps[k].atRisk, c.jumps[k].weight) / c.jumps[k].atRisk
	}
	c.jumps[0].share = share
	return c
}

// TooFew reports whether too few values were detected for a mean.
func (c *Censored) TooFew() bool { return c.Nondetects > 0 && c.Detected < FewestDetected }

// hides reports whether the value is below the lowest detection limit, where nothing shows how the rest is spread.
func (c *Censored) hides(value float64) bool { return c.jumps[0].share > 0 && value < c.jumps[0].value }

// pseudoValues linearises θ = ∫g dF, with the leftover counted as first. Site i gets θ + Σw·∂θ/∂wᵢ, so the weighted
// mean of these is θ, and its residuals are θ's. With Aₖ = Σ Fⱼ(gⱼ₊₁ − gⱼ) over j < k, a site takes
// Aₖdₖ/(rₖ(rₖ − dₖ)) from ∂θ/∂w at each jump that it lies below, and adds Aₖ/rₖ at its own.
func (c *Censored) pseudoValues(g func(float64) float64, first float64) []float64 {
	d := c.domain
	pseudo := slices.Repeat([]float64{math.NaN()}, len(c.y))
	if c.Nondetects == 0 {
		for _, i := range d.sites {
			pseudo[i] = g(c.y[i])
		}
		return pseudo
	}
	areas := make([]float64, len(c.jumps))
	top := first
	for k := 1; k < len(c.jumps); k++ {
		next := g(c.jumps[k].value)
		areas[k] = areas[k-1] + c.jumps[k-1].share*(next-top)
		top = next
	}
	taken := make([]float64, len(c.jumps)+1)
	for k := len(c.jumps) - 1; k > 0; k-- {
		if taken[k] = taken[k+1]; areas[k] != 0 {
			j := c.jumps[k]
			taken[k] += areas[k] * j.weight / (j.atRisk * (j.atRisk - j.weight))
		}
	}
	theta := top - areas[len(areas)-1]
	for _, i := range d.sites {
		k := 1 + c.firstFrom(c.y[i])
		slope := -taken[k]
		if !c.below[i] {
			slope = areas[k]/c.jumps[k].atRisk - taken[k+1]
		}
		pseudo[i] = theta + d.size*slope
	}
	return pseudo
}

// firstFrom counts the distinct detected values below a value.
func (c *Censored) firstFrom(value float64) int {
	return sort.Search(len(c.jumps)-1, func(k int) bool { return c.jumps[k+1].value >= value })
}

func identity(v float64) float64 { return v }

// Values has a number for each site of the domain, and NaN elsewhere, whose mean, total and ratios in that domain
// are the Kaplan–Meier estimates, with their variances. They are no guesses at the sites' own values.
func (c *Censored) Values() []float64 { return c.pseudoValues(identity, c.jumps[0].value) }

// Mean is the Kaplan–Meier mean, or NaN if too few values were detected. The leftover stands at its detection limit,
// which is too high, so the lower bound puts it at zero. The estimators that follow spsurvey keep their symmetry.
func (c *Censored) Mean() Interval {
	if c.TooFew() {
		return Interval{}.Scaled(math.NaN())
	}
	mean := c.domain.Mean(c.Values())
	if c.domain.FollowsSpsurvey() {
		return mean
	}
	return mean.between(min(mean.Lower, c.domain.Mean(c.leastValues()).Lower), mean.Upper)
}

// leastValues is Values with the leftover at zero.
func (c *Censored) leastValues() []float64 { return c.pseudoValues(identity, min(0, c.jumps[0].value)) }

// within is as Values for the share of the domain whose value is in a set. It counts the detected sites in it too.
func (c *Censored) within(isIn func(float64) bool, holdsLeftover bool) (pseudo []float64, sites int) {
	indicator := func(in bool) float64 {
		if in {
			return 1
		}
		return 0
	}
	for _, i := range c.domain.sites {
		if !c.below[i] && isIn(c.y[i]) {
			sites++
		}
	}
	return c.pseudoValues(func(v float64) float64 { return indicator(isIn(v)) }, indicator(holdsLeftover)), sites
}

// CDF estimates the share of the domain at or below each value. It is NaN below the lowest detection limit.
func (c *Censored) CDF(values []float64) []Share {
	shares := make([]Share, len(values))
	for k, value := range values {
		in, _ := c.within(func(v float64) bool { return v <= value }, true)
		share := c.domain.Share(in)
		share.Sites = len(slices.DeleteFunc(slices.Clone(c.domain.sites), func(i int) bool { return c.y[i] > value }))
		if c.hides(value) || c.Detected == 0 && share.Sites < c.Nondetects {
			share.Proportion = share.Proportion.Scaled(math.NaN())
			share.Units = share.Proportion
		}
		shares[k] = share
	}
	return shares
}

// Percentiles is Domain.Percentiles for this distribution. One that lies below the lowest detection limit is NaN,
// and so is a bound that does.
func (c *Censored) Percentiles(fractions []float64) []Percentile {
	var corners, middles steps
	before := c.jumps[0].share
	for _, j := range c.jumps {
		corners.value = append(corners.value, j.value)
		corners.share = append(corners.share, j.share)
		middles.share = append(middles.share, (before+j.share)/2)
		before = j.share
	}
	middles.value = corners.value
	percentiles := make([]Percentile, len(fractions))
	for k, p := range fractions {
		if leftover := c.jumps[0].share; leftover > 0 && p <= leftover+rounding {
			percentiles[k].Interval = Interval{}.Scaled(math.NaN())
			continue
		}
		value := corners.invert(p)
		share := c.CDF([]float64{value})[0]
		v, short := c.domain.scoreWoodruff(middles, value, p, share.Proportion)
		if c.jumps[0].share > 0 && v.Lower <= c.jumps[0].value {
			v.Lower = math.NaN()
		}
		percentiles[k] = Percentile{Sites: share.Sites, Interval: v, Short: short}
	}
	return percentiles
}
