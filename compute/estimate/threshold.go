package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/dist"
	"quadrat/compute/search"
)

// Verdict says on which side of a threshold a mean lies.
type Verdict string

// The verdicts.
const (
	Above     Verdict = "above"
	Below     Verdict = "below"
	Undecided Verdict = "undecided"
)

// Exceedance compares a domain with a threshold. Each bound is one-sided, and has the estimator's level by itself.
type Exceedance struct {
	// Mean is NaN where too few values were detected.
	Mean    Interval
	Verdict Verdict
	// MoreSites is how many further sites would decide, if they had the same mean and spread. It is 0 if there is a
	// verdict, infinite if a hundred times the sample would give none, and NaN if the spread is not known.
	MoreSites float64
	// Skewed says that the values have so long a tail that the upper bound may hold less often than it should.
	Skewed bool
	// Above is the part of the domain whose value exceeds the threshold. It has only bounds where the threshold is
	// below the lowest detection limit.
	Above Share
	// Unclear counts the non-detects whose detection limit exceeds the threshold.
	Unclear int
}

// Against compares the distribution with a threshold.
func (c *Censored) Against(threshold float64) Exceedance {
	d := c.domain.oneSided()
	x := Exceedance{Mean: Interval{}.Scaled(math.NaN()), Verdict: Undecided, MoreSites: math.NaN()}
	for _, i := range d.sites {
		if c.below[i] && c.y[i] > threshold {
			x.Unclear++
		}
	}
	in, sites := c.within(func(v float64) bool { return v > threshold }, false)
	x.Above = d.exactShare(in, sites)
	if c.hides(threshold) || x.Unclear > 0 && c.TooFew() {
		// The upper bound takes every non-detect that could exceed the threshold to do so.
		in, _ = c.domain.Censored(c.y, nil).within(func(v float64) bool { return v > threshold }, false)
		most := d.exactShare(in, sites)
		x.Above.Proportion = x.Mean.between(x.Above.Proportion.Lower, most.Proportion.Upper)
		x.Above.Units = x.Mean.between(x.Above.Units.Lower, most.Units.Upper)
	}
	if c.TooFew() || len(d.sites) == 0 {
		return x
	}
	values := c.Values()
	x.Mean = d.Mean(values)
	least := d.Mean(c.leastValues())
	tail := c.tail(d, values)
	lower := min(x.Mean.Lower, least.Lower)
	student, reach := tail.reach(1)
	x.Mean = x.Mean.between(lower, x.Mean.Estimate+x.Mean.StdError*reach).cut(d.limits(c.y))
	x.Skewed = tail.isLong && reach > 1.25*student
	switch {
	case x.Mean.Upper < threshold:
		x.Verdict = Below
		x.MoreSites = 0
	case x.Mean.Lower > threshold:
		x.Verdict = Above
		x.MoreSites = 0
	case x.Mean.StdError > 0:
		forSkew := least.Estimate - least.Lower - least.StdError*student
		x.MoreSites = d.sitesToDecide(func(growth, shrink float64) bool {
			student, reach := tail.reach(growth)
			return x.Mean.Estimate+shrink*x.Mean.StdError*reach < threshold ||
				least.Estimate-shrink*(least.StdError*student+forSkew/math.Sqrt(growth)) > threshold
		})
	}
	return x
}

// oneSided is the domain with intervals of which each bound has the estimator's level.
func (d *Domain) oneSided() *Domain {
	e := *d.estimator
	e.origin = d.estimator
	e.level = max(2*e.level-1, rounding)
	e.normal = dist.Critical(e.level, math.Inf(1))
	e.lastDF = math.NaN()
	sided := *d
	sided.estimator = &e
	sided.calibrations = [2]*calibration{}
	sided.observed = nil
	sided.simple = nil
	return &sided
}

// tail is what the upper bound of a mean allows for.
type tail struct {
	level, df float64
	// skew is the skewness that the estimate is taken to have.
	skew   float64
	isLong bool
}

// A sample that has missed the highest values shows too low a mean, spread and skewness all at once, so its own
// skewness cannot protect it. But values that cannot be negative vary much only by being skewed. The skewness allowed
// for is therefore a multiple of that seen, plus one of the squared coefficient of variation beyond what a normal
// variable can have. The bound reaches at most mostReach times as far as Student's. All four were tuned
// on lognormal and normal samples.
const (
	perSkewness     = 2.5
	perVariation    = 8
	normalVariation = 0.1
	mostReach       = 3
)

// A tail is long from this coefficient of variation, or from this standard deviation of the logarithms.
const (
	longVariation = 1.75
	longLogSpread = 1.1
)

func (c *Censored) tail(d *Domain, values []float64) tail {
	mean := d.LinearMean(values)
	sites, df := d.effectiveSites()
	if !d.FollowsSpsurvey() {
		df = d.withResidualDF(d.calibration(true), mean.Residuals).df
	}
	a, _ := d.skew(mean.Residuals)
	t := tail{level: d.estimator.level, df: df, skew: perSkewness * max(0, 3*a)}
	// Where some values are negative, the variation is measured from well below them, and so counts for little.
	height := mean.Estimate - 3*min(0, c.jumps[0].value)
	if !(height > 0) {
		return t
	}
	variation := 0.0
	for _, i := range d.sites {
		variation += d.weight[i] / d.size * math.Pow((values[i]-mean.Estimate)/height, 2)
	}
	t.skew += perVariation * max(0, variation-normalVariation) / math.Sqrt(sites)
	t.isLong = variation > longVariation*longVariation || variation > 1.0/3 && c.logSpread() > longLogSpread
	return t
}

// logSpread is the slope of the detected values' logarithms on their normal scores, which for lognormal values is
// the standard deviation of the logarithms, whatever was not detected.
func (c *Censored) logSpread() float64 {
	var n, z, y, zz, zy float64
	for k, j := range c.jumps[1:] {
		if j.value > 0 {
			score := dist.NormalQuantile((c.jumps[k].share + j.share) / 2)
			n++
			z += score
			y += math.Log(j.value)
			zz += score * score
			zy += score * math.Log(j.value)
		}
	}
	return (zy - z*y/n) / (zz - z*z/n)
}

// reach is the upper bound's distance in standard errors, for a sample that is growth times as large: Student's t
// plus the Cornish–Fisher term for skewness (2z² + 1)γ/6.
func (t tail) reach(growth float64) (student, reach float64) {
	z := dist.Critical(t.level, math.Inf(1))
	student = dist.Critical(t.level, growth*t.df)
	return student, min(student+(2*z*z+1)*t.skew/math.Sqrt(growth)/6, mostReach*student)
}

// effectiveSites is how many independent and equally weighted sites the domain is worth, and its degrees of freedom.
func (d *Domain) effectiveSites() (sites, df float64) {
	if d.FollowsSpsurvey() {
		return min(float64(d.units), d.size*d.size/floats.Dot(d.weight, d.weight)), d.designDF()
	}
	return d.calibration(true).effective, d.calibration(true).df
}

// exactShare has Clopper and Pearson's bounds on the effective sample size, which is lowered where the variance has
// fewer degrees of freedom than a simple random sample's. The score interval's one bound is too short near 0.
func (d *Domain) exactShare(in []float64, sites int) Share {
	share := Share{Sites: sites, Proportion: d.Proportion(in)}
	p := max(0, min(1, share.Proportion.Estimate))
	n, df := d.effectiveSites()
	if se := share.Proportion.StdError; se > rounding && p > 0 && p < 1 {
		n = p * (1 - p) / (se * se)
	}
	level := d.estimator.level
	n *= min(1, math.Pow(dist.Critical(level, float64(max(1, d.units-1)))/dist.Critical(level, df), 2))
	// upper is the bound for a share of p, from the beta distribution by way of Fisher's F.
	upper := func(p float64) float64 {
		if p > 1-rounding {
			return 1
		}
		odds := (n*p + 1) / (n - n*p) * dist.FQuantile((1+level)/2, 2*(n*p+1), 2*(n-n*p))
		return max(p, 1-1/(1+odds))
	}
	if !math.IsNaN(p) && !math.IsInf(n, 1) && !d.isCensus() {
		share.Proportion = share.Proportion.between(1-upper(1-p), upper(p))
	}
	total := d.LinearTotal(in)
	share.Units = d.extent(total.Estimate, max(d.Variance(total), d.edgeVariance(total)), share.Proportion)
	return share
}

// sitesToDecide finds how many more sites, or clusters, would decide. Shrink is what becomes of a standard error
// when the sample is growth times as large.
func (d *Domain) sitesToDecide(decides func(growth, shrink float64) bool) float64 {
	const mostGrowth = 100
	e := d.estimator
	fraction := 0.0
	if sizes := e.survey.sample.Population; sizes != nil {
		fraction = float64(e.all.units) / floats.Sum(sizes)
	}
	tooFew := func(growth float64) bool {
		return !decides(growth, math.Sqrt(max(0, 1/growth-fraction)/(1-fraction)))
	}
	if tooFew(mostGrowth) {
		return math.Inf(1)
	}
	_, growth := search.Bisect(1, mostGrowth, 18, tooFew)
	return math.Ceil(float64(d.units) * (growth - 1))
}
