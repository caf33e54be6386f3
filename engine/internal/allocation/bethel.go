package allocation

import (
	"cmp"
	"math"
	"slices"

	"quadrat/internal/base/slice"
)

// programme is Bethel's convex problem: minimise Σ cₕnₕ, subject to Σ aₕⱼ/nₕ ≤ 1 for each constraint j.
type programme struct {
	strata      []Stratum
	constraints [][]term
}

// programme asks each goal for a standard error. One that is out of reach gets the most that its strata can give.
func (p *Problem) programme(strata []Stratum, standardErrors []float64) programme {
	constraints := make([][]term, len(p.Goals))
	for j, g := range p.Goals {
		bound := standardErrors[j] * standardErrors[j]
		least := 0.0
		for _, t := range g.terms {
			bound += t.a / strata[t.stratum].Units
			least += t.a / float64(strata[t.stratum].Most)
		}
		for _, t := range g.terms {
			if t.a > 0 {
				constraints[j] = append(constraints[j], term{t.stratum, t.a / max(bound, least*(1+1e-11))})
			}
		}
	}
	return programme{strata, constraints}
}

// solve gives the sizes before rounding, and each constraint's Lagrange multiplier λ. At given multipliers the best
// size is nₕ = √(Σ λⱼaₕⱼ/cₕ), cut to its bounds. Each multiplier in turn is set so that its own constraint is just
// met, which climbs the concave dual. Unlike Bethel's own iteration, that allows for bounds as it goes.
func (b programme) solve() (sizes, multipliers []float64) {
	const mostSweeps, settled = 300, 1e-7
	multipliers = make([]float64, len(b.constraints))
	pull := make([]float64, len(b.strata))
	for range mostSweeps {
		worst := 0.0
		for j, terms := range b.constraints {
			load, _ := b.load(terms, pull, 0)
			if load <= 1 && multipliers[j] == 0 {
				continue
			}
			worst = max(worst, math.Abs(load-1))
			step := b.balance(terms, pull, multipliers[j]) - multipliers[j]
			multipliers[j] += step
			for _, t := range terms {
				pull[t.stratum] += step * t.a
			}
		}
		if worst < settled {
			break
		}
	}
	for h, s := range b.strata {
		sizes = append(sizes, s.sizeAt(pull[h]))
	}
	return sizes, multipliers
}

// sizeAt is the best size when Σ λⱼaₕⱼ is pull.
func (s Stratum) sizeAt(pull float64) float64 {
	n := math.Sqrt(pull / s.Cost)
	switch {
	case n > float64(s.Most):
		return float64(s.Most)
	case n > float64(s.Least):
		return n
	}
	return float64(s.Least)
}

// load is Σ a/n once the constraint's multiplier has moved by step, and how fast it falls with a further step.
func (b programme) load(terms []term, pull []float64, step float64) (load, fall float64) {
	for _, t := range terms {
		s := &b.strata[t.stratum]
		pulled := pull[t.stratum] + step*t.a
		n := s.sizeAt(pulled)
		load += t.a / n
		if n > float64(s.Least) && n < float64(s.Most) {
			fall += t.a * t.a / (2 * n * pulled)
		}
	}
	return load, fall
}

// balance is the multiplier at which a constraint's load is 1, or 0 if it needs none, by Newton's method in a bracket.
func (b programme) balance(terms []term, pull []float64, now float64) float64 {
	if load, _ := b.load(terms, pull, -now); load <= 1 {
		return 0
	}
	low := 0.0
	high := math.Inf(1)
	at := now
	for range 200 {
		load, fall := b.load(terms, pull, at-now)
		if math.Abs(load-1) < 1e-9 {
			break
		}
		if load > 1 {
			low = at
		} else {
			high = at
		}
		// The step is exact where the load goes as 1/√λ, as it does for a single goal.
		at += load * (load*load - 1) / (2 * fall)
		if !(at > low && at < high) {
			at = min((low+high)/2, 8*low+b.strata[terms[0].stratum].Cost)
		}
	}
	return at
}

// round gives whole sizes that meet every constraint. It rounds down, adds the sites that mend most for their cost,
// and then takes away any that are not needed, the dearest first.
func (b programme) round(sizes []float64) []int {
	const slack = 1e-12
	type part struct {
		constraint int
		a          float64
	}
	counts := make([]int, len(sizes))
	for h, size := range sizes {
		counts[h] = int(size)
	}
	parts := make([][]part, len(sizes))
	excess := slices.Repeat([]float64{-1}, len(b.constraints))
	for j, terms := range b.constraints {
		for _, t := range terms {
			parts[t.stratum] = append(parts[t.stratum], part{j, t.a})
			excess[j] += t.a / float64(counts[t.stratum])
		}
	}
	change := func(h, sites int) float64 { return 1/float64(counts[h]+sites) - 1/float64(counts[h]) }
	move := func(h, sites int) {
		for _, p := range parts[h] {
			excess[p.constraint] += p.a * change(h, sites)
		}
		counts[h] += sites
	}
	for {
		best := -1
		most := 0.0
		for h, s := range b.strata {
			fall := -change(h, 1)
			mended := 0.0
			for _, p := range parts[h] {
				if over := excess[p.constraint]; over > slack {
					mended += min(over, p.a*fall)
				}
			}
			if counts[h] < s.Most && mended/s.Cost > most {
				best = h
				most = mended / s.Cost
			}
		}
		if best < 0 {
			break
		}
		move(best, 1)
	}
	order := slice.Sequence(len(counts))
	slices.SortStableFunc(order, func(h, k int) int { return cmp.Compare(b.strata[k].Cost, b.strata[h].Cost) })
	for _, h := range order {
		breaks := func(p part) bool { return excess[p.constraint]+p.a*change(h, -1) > slack }
		for counts[h] > b.strata[h].Least && !slices.ContainsFunc(parts[h], breaks) {
			move(h, -1)
		}
	}
	return counts
}
