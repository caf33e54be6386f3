// Package allocation shares a stratified random sample among its strata, so that several estimates each reach their
// margin of error at the least cost (Bethel 1989), or come as near to it as a budget allows.
package allocation

import (
	"math"
	"slices"
)

// Stratum is a part of the population that gets its own sample.
type Stratum struct {
	// Size is its count, length or area. Units is how many sites a census has, and may be infinite.
	Size, Units float64
	// Cost is that of one site, and positive.
	Cost float64
	// Least and Most bound its number of sites.
	Least, Most int
}

// Value is one that a site may have. The weights in a stratum add up to its size.
type Value struct {
	Y, Weight float64
	// Group numbers the groups that are reported on from 1. It is 0 for a site in none.
	Group int
}

// Variable is what is known of something that will be measured.
type Variable struct {
	// Values has those of each stratum.
	Values [][]Value
	// Correction is each stratum's S² over the variance of its Values, such as n/(n − 1) for a pilot.
	Correction []float64
	// Listed says that the Values are the population's own units, so that no sample has one twice.
	Listed bool

	cumulative [][]float64
	taken      []int
}

// Statistic is what is estimated, and so which kind of interval it gets.
type Statistic int

// The statistics. A MapShare is a share as the assessment of a map estimates it.
const (
	Mean Statistic = iota
	Share
	MapShare
)

// Goal is an estimate and the margin of error that it must reach.
type Goal struct {
	Variable  *Variable
	Statistic Statistic
	// Class is the value whose share is estimated.
	Class float64
	// Group is 0 for the whole population.
	Group int
	// Expected is the mean or share of the Values.
	Expected float64
	Target   float64

	terms []term
}

// term is a stratum's part in a goal, whose variance is Σ a(1/n − 1/N).
type term struct {
	stratum int
	a       float64
}

// Goals gives a goal like this one for the whole population and then for each group, without their targets.
func (g Goal) Goals(strata []Stratum, groups int) []Goal {
	goals := slices.Repeat([]Goal{g}, groups+1)
	sizes := make([]float64, groups+1)
	// each visits the values of a stratum, once for the whole and once for their group.
	each := func(h int, visit func(group int, y, weight float64)) {
		for _, v := range g.Variable.Values[h] {
			y := g.measured(v)
			visit(0, y, v.Weight)
			if v.Group > 0 {
				visit(v.Group, y, v.Weight)
			}
		}
	}
	for h := range strata {
		each(h, func(group int, y, weight float64) {
			sizes[group] += weight
			goals[group].Expected += weight / sizes[group] * (y - goals[group].Expected)
		})
	}
	type moments struct{ weight, sum, squares float64 }
	within := make([]moments, groups+1)
	for h, s := range strata {
		clear(within)
		// Outside its group a site's residual is 0, so chance in how many sites fall in the group counts as error.
		each(h, func(group int, y, weight float64) {
			residual := (y - goals[group].Expected) / sizes[group]
			within[group].weight += weight
			within[group].sum += weight * residual
			within[group].squares += weight * residual * residual
		})
		for group, m := range within {
			a := s.Size*m.squares - m.sum*m.sum
			if a < 1e-10*m.sum*m.sum {
				a = 0
			}
			if m.weight > 0 {
				goals[group].Group = group
				goals[group].terms = append(goals[group].terms, term{h, a * g.Variable.Correction[h]})
			}
		}
	}
	return goals
}

func (g Goal) measured(v Value) float64 {
	switch {
	case g.Statistic == Mean:
		return v.Y
	case v.Y == g.Class:
		return 1
	}
	return 0
}

// Varies reports whether the estimate has any sampling error.
func (g Goal) Varies() bool {
	return slices.ContainsFunc(g.terms, func(t term) bool { return t.a > 0 })
}

// Problem is what an allocation must achieve.
type Problem struct {
	Strata []Stratum
	Goals  []Goal
	// Level is the confidence level, as a fraction.
	Level float64
	// Textbook plans for a margin of z standard errors, in place of the interval that package estimate gives.
	Textbook bool

	// rehearsed remembers what was simulated for each goal.
	rehearsed [][]rehearsal
}

// Cost is that of the sites.
func (p *Problem) Cost(counts []int) (cost float64) {
	for h, n := range counts {
		cost += float64(n) * p.Strata[h].Cost
	}
	return cost
}

// standardError is that of the goal's estimate.
func (p *Problem) standardError(g Goal, counts []int) float64 {
	variance := 0.0
	for _, t := range g.terms {
		variance += t.a * (1/float64(counts[t.stratum]) - 1/p.Strata[t.stratum].Units)
	}
	return math.Sqrt(max(0, variance))
}
