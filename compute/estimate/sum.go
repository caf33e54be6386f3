package estimate

import (
	"math"

	"quadrat/compute/dist"
	"quadrat/compute/search"
)

// Sum is a weighted sum of several surveys' estimates, such as a change or a slope.
type Sum struct {
	// Variance is NaN where a survey shows none. DF is Satterthwaite's degrees of freedom, and may be infinite.
	Estimate, Variance, DF float64
	// a and b are the constants of the correction for skew.
	a, b float64
	// A sum of shares lies within ±span, and rests on an effective number of places. Both are 0 for other sums.
	span, effective float64
}

// errorSum adds up independent errors.
type errorSum struct {
	variance float64
	// unsteadiness is Σv²/df, and a and b are the errors' constants of skew, each times v^(3/2).
	unsteadiness, a, b float64
}

func (e *errorSum) add(variance, df float64) {
	e.variance += variance
	e.unsteadiness += variance * variance / df
}

// addDomain adds the error of a multiple of a domain's statistic, on at most mostDF degrees of freedom.
func (e *errorSum) addDomain(d *Domain, statistic Linear, factor, mostDF float64) {
	variance := factor * factor * d.flooredVariance(statistic)
	c := d.withResidualDF(d.calibration(statistic.Centred), statistic.Residuals)
	e.add(variance, min(mostDF, c.df))
	if d.estimator.method.interval == calibratedInterval && variance > 0 {
		a, b := d.skew(statistic.Residuals)
		cubed := math.Copysign(variance*math.Sqrt(variance), factor)
		e.a += a * cubed
		e.b += b * cubed
	}
}

// addIndependent adds residuals of mean 0, each squared as it is. Their variances differ in no known way, so the
// degrees of freedom come from their fourth powers, whose mean is 3σ⁴ for normal ones.
func (e *errorSum) addIndependent(residuals []float64, kind intervalKind) {
	var second, third, fourth float64
	for _, r := range residuals {
		second += r * r
		third += r * r * r
		fourth += r * r * r * r
	}
	df := math.Inf(1)
	if kind != normalInterval && fourth > 0 {
		df = max(1, 3*second*second/fourth-2)
	}
	e.add(second, df)
	if kind == calibratedInterval {
		e.a += third / 3
		e.b += third / 6
	}
}

func (e *errorSum) finish(sum *Sum) {
	sum.Variance = e.variance
	sum.DF = math.Inf(1)
	if e.unsteadiness > 0 {
		sum.DF = max(1, e.variance*e.variance/e.unsteadiness)
	}
	if e.variance > 0 {
		cubed := e.variance * math.Sqrt(e.variance)
		sum.a = e.a / cubed
		sum.b = e.b / cubed
	}
}

// Revised is the sum with another variance, as when an error that is not the sample's is added. That error has no
// skew, and a sum of shares loses its score interval.
func (s Sum) Revised(variance, df float64) Sum {
	revised := Sum{Estimate: s.Estimate, Variance: variance, DF: df}
	if variance > 0 && s.span == 0 {
		kept := math.Pow(min(1, s.Variance/variance), 1.5)
		revised.a = kept * s.a
		revised.b = kept * s.b
	}
	return revised
}

// Interval is the sum's confidence interval, at a level such as 0.95. Its bounds are corrected for skew as a mean's
// are, or for shares are those of a score interval.
func (s Sum) Interval(level float64) Interval {
	v := Interval{Estimate: s.Estimate, StdError: math.Sqrt(s.Variance), DF: s.DF}
	critical := dist.Critical(level, s.DF)
	return v.between(s.Estimate-s.reach(critical, -1), s.Estimate+s.reach(critical, 1))
}

// P is the two-sided p-value against 0: one less the confidence level at which a bound reaches 0.
func (s Sum) P() float64 {
	const mostCritical = 1e4
	if math.IsNaN(s.Variance) {
		return math.NaN()
	}
	if s.Estimate == 0 {
		return 1
	}
	inwards := -math.Copysign(1, s.Estimate)
	if s.span > 0 {
		return dist.TwoSided(s.discordance().score(0), s.DF)
	}
	fallsShort := func(critical float64) bool { return s.reach(critical, inwards) < math.Abs(s.Estimate) }
	if fallsShort(mostCritical) {
		return 0
	}
	_, critical := search.Bisect(0, mostCritical, 60, fallsShort)
	return dist.TwoSided(critical, s.DF)
}

// reach is the distance from the estimate to its lower bound for a direction of −1, and its upper for 1.
func (s Sum) reach(critical, direction float64) float64 {
	if s.span > 0 && !math.IsNaN(s.Variance) {
		pairs := s.discordance()
		change := pairs.gained - pairs.lost
		isInside := func(step float64) bool { return math.Abs(pairs.score(change+direction*step)) < critical }
		step, _ := search.Bisect(0, 1-direction*change, 50, isInside)
		return s.span * step
	}
	reach := -direction * unskewed(-direction*critical, s.a, s.b)
	// As for a mean, the short side takes only half its correction.
	return math.Sqrt(s.Variance) * max(reach, (reach+critical)/2)
}

// discordance is a simple random sample of n pairs of visits, of which some shares gained and lost a class.
type discordance struct{ n, gained, lost float64 }

// discordance finds the pairs that give the sum's estimate d and variance: (gained + lost − d²)/n. Where no shares
// do, n gives way, as it does in the effective size of one proportion.
func (s Sum) discordance() discordance {
	d := max(-1, min(1, s.Estimate/s.span))
	variance := s.Variance / (s.span * s.span)
	n := s.effective
	changed := n*variance + d*d
	if possible := max(math.Abs(d), min(1, changed)); possible != changed {
		changed = possible
		if variance > 0 && changed > d*d {
			n = (changed - d*d) / variance
		}
	}
	return discordance{n: n, gained: (changed + d) / 2, lost: (changed - d) / 2}
}

// score is Tango's statistic against a true change δ. Its variance is taken at the likeliest shares that differ by
// δ, so it is not 0 when no place was seen to change.
func (p discordance) score(delta float64) float64 {
	linear := -p.gained - p.lost + (2-p.gained+p.lost)*delta
	lost := (math.Sqrt(max(0, linear*linear+8*p.lost*delta*(1-delta))) - linear) / 4
	miss := p.gained - p.lost - delta
	if miss == 0 {
		return 0
	}
	return miss / math.Sqrt(max(0, 2*lost+delta*(1-delta))/p.n)
}

// Level is the estimator's confidence level, as a fraction.
func (e *Estimator) Level() float64 { return e.level }
