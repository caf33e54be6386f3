// Package rate estimates an overall proportion or rate from counts in a sample of areas or units,
// drawn at random, by DUST or in ranked sets.
package rate

import (
	"math"

	"quadrat/compute/dist"
)

// Unit is one sampled area, or one individual.
type Unit struct {
	// Cases were found among Size people, or in that much exposure.
	Cases, Size float64
	// Population is how many people the Size were drawn from. At 0, Size is the population and the
	// target is its underlying rate, about which the count varies by chance.
	Population float64
	// Weight is the reciprocal of the unit's inclusion probability.
	Weight float64
}

// Sample is units in groups that were drawn independently: strata, ranks, or ranks within strata.
type Sample struct {
	Groups [][]Unit
	// Finite says that a group's weights sum to the number of units it stands for, so that the
	// variance shrinks as the sample nears a census.
	Finite bool
	// Poisson says that cases are events, which may outnumber Size, and not people.
	Poisson bool
}

// Interval is an estimate with its uncertainty.
type Interval struct {
	Estimate, StdError, Lower, Upper float64
	// DF is the degrees of freedom of the variance, infinite when none of it is between units.
	DF float64
	// EffectiveSize is the Size of a simple random sample that would be as precise.
	EffectiveSize float64
}

func (u Unit) people() float64 {
	if u.Population > 0 {
		return u.Weight * u.Population
	}
	return u.Weight * u.Size
}

// totals are sums over the whole sample.
type totals struct{ units, size, people, rate float64 }

// Estimate gives the ratio Σ wᵢNᵢ(casesᵢ/sizeᵢ) / Σ wᵢNᵢ, with an interval at a level such as 0.95.
// The uncertainty is NaN if a group has a single unit that stands for others too.
//
// The variance adds, for each group, (1 − f) times the jackknife variance between units and f times
// the variance within them, where f is the share of units sampled (Cochran 1977, chapter 11).
func (s Sample) Estimate(level float64) Interval {
	var all totals
	for _, group := range s.Groups {
		for _, u := range group {
			all = totals{all.units + 1, all.size + u.Size, all.people + u.people(), all.rate + u.people()*(u.Cases/u.Size)}
		}
	}
	all.rate /= all.people
	variance, perDegree := 0.0, 0.0
	for _, group := range s.Groups {
		f := s.fraction(group)
		if f < 1 {
			v := (1 - f) * between(group, all)
			variance, perDegree = variance+v, perDegree+v*v/float64(len(group)-1)
		}
		variance += f * s.within(group, all)
	}
	v := Interval{Estimate: all.rate, StdError: math.Sqrt(variance), DF: math.Inf(1)}
	if perDegree != 0 {
		v.DF = variance * variance / perDegree // Satterthwaite's
	}
	return s.bound(v, all.size, level)
}

func (s Sample) fraction(group []Unit) float64 {
	if !s.Finite {
		return 0
	}
	units := 0.0
	for _, u := range group {
		units += u.Weight
	}
	return min(float64(len(group))/units, 1)
}

// between uses the change in the ratio when each unit is left out, which unlike the linearised
// residual does not understate the pull of one very large area.
func between(group []Unit, all totals) float64 {
	n, sum, squares := float64(len(group)), 0.0, 0.0
	if n < 2 {
		return math.NaN()
	}
	for _, u := range group {
		pull := u.people() * (u.Cases/u.Size - all.rate) / (all.people - u.people()) * (1 - 1/all.units)
		sum, squares = sum+pull, squares+pull*pull
	}
	if spread := squares - sum*sum/n; spread > 1e-12*squares && squares > 1e-24*all.rate*all.rate {
		return spread * n / (n - 1)
	}
	return 0
}

func (s Sample) within(group []Unit, all totals) float64 {
	total := 0.0
	for _, u := range group {
		p, share := u.Cases/u.Size, u.people()/all.people
		variance := p / u.Size
		switch {
		case s.Poisson:
		case u.Size > 1:
			variance = p * (1 - p) / (u.Size - 1)
		default:
			variance = all.rate * (1 - all.rate)
		}
		if u.Population > 0 {
			variance *= max(1-u.Size/u.Population, 0)
		}
		total += share * share * variance
	}
	return total
}

func (s Sample) isCensus() bool {
	for _, group := range s.Groups {
		for _, u := range group {
			if u.Weight > 1 || u.Population != u.Size {
				return false
			}
		}
	}
	return s.Finite
}

// bound gives Korn and Graubard's (1998) interval: the exact binomial or Poisson one at the effective
// size, cut by (z/t)² for the degrees of freedom. A sample that shows no variance, such as one
// without a case, is taken at its actual size.
func (s Sample) bound(v Interval, size, level float64) Interval {
	p := v.Estimate
	switch unit := p * (1 - p); {
	case math.IsNaN(v.StdError):
		v.Lower, v.Upper, v.EffectiveSize = math.NaN(), math.NaN(), math.NaN()
		return v
	case s.isCensus():
		v.Lower, v.Upper, v.EffectiveSize = p, p, math.Inf(1)
		return v
	case v.StdError == 0:
		v.EffectiveSize = size
	case s.Poisson:
		v.EffectiveSize = p / (v.StdError * v.StdError)
	default:
		v.EffectiveSize = unit / (v.StdError * v.StdError)
	}
	cut := dist.Critical(level, math.Inf(1)) / dist.Critical(level, v.DF)
	n := v.EffectiveSize * cut * cut
	v.Lower, v.Upper = Exact(p*n, n, level, s.Poisson)
	return v
}

// manyCases is the count beyond which the normal interval is the exact one, to the digits that matter.
const manyCases = 1e6

// Exact is the Clopper–Pearson interval for cases among size, or Garwood's for a Poisson count.
func Exact(cases, size, level float64, poisson bool) (lower, upper float64) {
	tail, others := (1-level)/2, size-cases
	if cases > manyCases && (poisson || others > manyCases) {
		margin := dist.Critical(level, math.Inf(1)) * math.Sqrt(cases) / size
		if !poisson {
			margin *= math.Sqrt(others / size)
		}
		return cases/size - margin, cases/size + margin
	}
	if poisson {
		if cases > 0 {
			lower = dist.ChiSquareQuantile(tail, 2*cases) / (2 * size)
		}
		return lower, dist.ChiSquareQuantile(1-tail, 2*cases+2) / (2 * size)
	}
	if upper = 1; others > 0 {
		upper = betaQuantile(1-tail, cases+1, others)
	}
	if cases > 0 {
		lower = betaQuantile(tail, cases, others+1)
	}
	return lower, upper
}

func betaQuantile(p, a, b float64) float64 { return 1 / (1 + b/(a*dist.FQuantile(p, 2*a, 2*b))) }
