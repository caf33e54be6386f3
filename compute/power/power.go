// Package power says what a simple random sample of a given size can show, before any is drawn: the
// margin of error of one survey, and the chance of detecting a change or a trend.
package power

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/dist"
)

// Guess is what is assumed of a population, and how it will be judged.
type Guess struct {
	// SD is the standard deviation among sites in one survey. Where Proportion is set, it follows from that.
	SD, Proportion float64
	// Units is the size of the population, which may be infinite.
	Units float64
	// Correlation is that between two visits to one site, and below 1.
	Correlation float64
	// YearSD is how far the whole population's mean strays from its trend, independently each year.
	YearSD float64
	// Level is the confidence level, as a fraction.
	Level float64
}

// variance is S² among the units, after a proportion has moved by shift.
func (g Guess) variance(shift float64) float64 {
	if g.Proportion == 0 {
		return g.SD * g.SD
	}
	p := g.Proportion + shift
	return max(0, p*(1-p)) / (1 - 1/g.Units)
}

// perVariance is the variance of a mean of n over S².
func (g Guess) perVariance(n int) float64 { return max(0, 1/float64(n)-1/g.Units) }

// df is infinite for a proportion, whose variance needs no estimate of its own.
func (g Guess) df(df int) float64 {
	if g.Proportion > 0 {
		return math.Inf(1)
	}
	return float64(df)
}

// Margin is half the width of the interval from n sites: t·S·√(1/n − 1/N) (Cochran 1977, chapter 4).
func (g Guess) Margin(n int) float64 {
	return dist.Critical(g.Level, g.df(n-1)) * math.Sqrt(g.variance(0)*g.perVariance(n))
}

// MostCorrelation is the greatest that two visits can have when a proportion changes, and otherwise 1.
func (g Guess) MostCorrelation(change float64) float64 {
	if g.Proportion == 0 {
		return 1
	}
	low, high := min(g.Proportion, g.Proportion+change), max(g.Proportion, g.Proportion+change)
	return math.Sqrt(max(0, low*(1-high)) / (high * (1 - low)))
}

// Change is the power of the two-sided t test between two surveys of n sites each: paired if they
// are the same sites, and else of two samples. A proportion's test is normal, with the pooled variance.
func (g Guess) Change(n int, change float64, revisited bool) float64 {
	if revisited {
		return g.change(n, change, min(g.Correlation, g.MostCorrelation(change)), g.df(n-1), g.df(n-1))
	}
	return g.change(n, change, 0, g.df(2*n-2), g.df(2*n-2))
}

// CautiousChange is Change for new sites under an interval with only one survey's degrees of freedom.
//
// Deprecated: the interval for a change has both surveys' degrees of freedom. Use Change.
func (g Guess) CautiousChange(n int, change float64) float64 {
	return g.change(n, change, 0, g.df(2*n-2), float64(n-1))
}

func (g Guess) change(n int, change, correlation, df, criticalDF float64) float64 {
	before, after := g.variance(0), g.variance(change)
	shared := 2 * correlation * math.Sqrt(before*after)
	variance, pooled := before+after-shared, 2*g.variance(change/2)-shared
	critical := dist.Critical(g.Level, criticalDF) * math.Sqrt(pooled/variance)
	return beyond(critical, change/math.Sqrt(variance*g.perVariance(n)), df)
}

// manyDF is where Student's t is the normal, to five places of power.
const manyDF = 1e5

// beyond is P(|T| > critical) for a noncentral t.
func beyond(critical, shift, df float64) float64 {
	if shift = math.Abs(shift); df > manyDF || math.IsInf(shift, 1) {
		return dist.NormalCDF(shift-critical) + dist.NormalCDF(-shift-critical)
	}
	if shift > 30 {
		// gonum's series underflows near here. The numerator is all but constant, so |T| > c when χ² < df·(shift/c)².
		return dist.ChiSquareCDF(df*shift*shift/(critical*critical), df)
	}
	t := distuv.NoncentralT{Nu: df, Mu: shift}
	return min(1, max(0, 1-t.CDF(critical)+t.CDF(-critical)))
}

// Fewest is the least n from least to most that is enough, given that more stay so. It reports false
// if there is none. It doubles before it bisects, so small answers are quick.
func Fewest(least, most int, enough func(n int) bool) (int, bool) {
	if least > most {
		return 0, false
	}
	high := least
	for !enough(high) {
		if high == most {
			return 0, false
		}
		least, high = high+1, min(2*high, most)
	}
	return least + sort.Search(high-least, func(k int) bool { return enough(least + k) }), true
}

// Draws is how many sites must be drawn for n to be measured with the given chance, when each is with
// probability kept.
func Draws(n int, kept, chance float64) int {
	if kept == 1 {
		return n
	}
	draws, _ := Fewest(n, math.MaxInt32, func(draws int) bool {
		return distuv.Binomial{N: float64(draws), P: kept}.CDF(float64(n-1)) <= 1-chance
	})
	return draws
}
