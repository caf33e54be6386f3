package allocation

import (
	"math"
	"slices"

	"quadrat/compute/search"
	"quadrat/internal/base/slice"
)

// Plan is an allocation, and what it gives.
type Plan struct {
	// Counts has each stratum's sites, and Exact the same before rounding.
	Counts []int
	Exact  []float64
	// Margins has each goal's expected margin of error, and Worst is the largest of them over its target.
	Margins []float64
	Worst   float64
	// Widening is each margin over the textbook's z standard errors.
	Widening []float64
	// CostShares say how much of the cost each goal answers for. They are all 0 if the fewest sites will do.
	CostShares []float64

	// strata have the bounds, and standardErrors the goals, that it was solved for.
	strata         []Stratum
	standardErrors []float64
}

// Met reports whether every goal is.
func (p *Plan) Met() bool { return p.Worst <= 1+1e-9 }

// Cheapest meets every goal at the least cost. Where that cannot be done, its plan is not Met.
func (p *Problem) Cheapest() *Plan {
	better := func(a, b *Plan) bool { return a.Met() && (!b.Met() || p.Cost(a.Counts) < p.Cost(b.Counts)) }
	return p.overFloors(better, func(strata []Stratum) *Plan {
		solve := func(standardErrors []float64) *Plan { return p.solve(strata, standardErrors, 1) }
		best, last := p.refine(solve, better, func(plan *Plan) bool { return plan.Met() && plan.Worst > 0.99 })
		// If no round met every goal, only those that were missed are tightened, and a little more each time.
		for round := 1; !best.Met() && round < 40; round++ {
			standardErrors := slices.Clone(last.standardErrors)
			for j, g := range p.Goals {
				if last.Margins[j] > g.Target {
					tighter := math.Pow(0.998, float64(round*round))
					standardErrors[j] = tighter * min(standardErrors[j], p.suited(j, last))
				}
			}
			last = p.assess(solve(standardErrors))
			best = last
		}
		return best
	})
}

// Within makes the Worst margin as small as the budget allows. It is nil if even the fewest sites cost more.
func (p *Problem) Within(budget float64) *Plan {
	affordable := func(plan *Plan) bool { return p.Cost(plan.Counts) <= budget*(1+1e-12) }
	better := func(a, b *Plan) bool { return a.Worst < b.Worst }
	return p.overFloors(better, func(strata []Stratum) *Plan {
		solve := func(standardErrors []float64) *Plan {
			const far = 30
			at := func(logFactor float64) *Plan { return p.solve(strata, standardErrors, math.Exp(logFactor)) }
			tooDear := func(logFactor float64) bool { return !affordable(at(logFactor)) }
			_, enough := search.Bisect(-far, far, 20, tooDear)
			plan := at(enough)
			plan.standardErrors = standardErrors
			return plan
		}
		if !affordable(p.solve(strata, p.textbook(), math.Inf(1))) {
			return nil
		}
		best, _ := p.refine(solve, better, func(*Plan) bool { return len(p.Goals) == 1 })
		for j := range p.Goals {
			best.standardErrors[j] = p.suited(j, best) * best.Worst
		}
		return best
	})
}

// overFloors tries larger floors too, where the intervals are much wider than the textbook's. A few sites that
// stand for a large stratum cost degrees of freedom, however little they vary, which no variance shows. A floor is a
// share of what a stratum would get in proportion to its size.
func (p *Problem) overFloors(better func(a, b *Plan) bool, plan func([]Stratum) *Plan) *Plan {
	best := plan(p.Strata)
	whole := 0.0
	for _, s := range p.Strata {
		whole += s.Size
	}
	for _, share := range []float64{0.25, 0.5, 0.75} {
		if best == nil || best.Widening[best.Driver()] < 1.05 {
			break
		}
		raised := slices.Clone(p.Strata)
		binds := false
		for h, s := range raised {
			floor := int(share * float64(slice.Sum(best.Counts)) * s.Size / whole)
			raised[h].Least = min(s.Most, max(s.Least, floor))
			binds = binds || raised[h].Least > best.Counts[h]
		}
		if !binds {
			continue
		}
		other := plan(raised)
		if other == nil || !better(other, best) {
			break
		}
		best = other
	}
	return best
}

// refine solves for the textbook's standard errors, and then for those that the last plan shows to be needed.
// A goal's step is halved whenever it overshoots.
func (p *Problem) refine(
	solve func(standardErrors []float64) *Plan, better func(a, b *Plan) bool, settled func(*Plan) bool,
) (best, last *Plan) {
	const rounds = 7
	last = p.assess(solve(p.textbook()))
	best = last
	damping := slices.Repeat([]float64{1}, len(p.Goals))
	steps := make([]float64, len(p.Goals))
	for round := 0; round < rounds && !p.Textbook && (round == 0 || !settled(last)); round++ {
		standardErrors := slices.Clone(last.standardErrors)
		for j := range p.Goals {
			step := math.Log(p.suited(j, last) / standardErrors[j])
			if step*steps[j] < 0 && last.CostShares[j] > 0 && math.Abs(step) > 0.03 {
				damping[j] /= 2
			}
			steps[j] = step
			standardErrors[j] *= math.Exp(damping[j] * step)
		}
		last = p.assess(solve(standardErrors))
		if better(last, best) {
			best = last
		}
	}
	return best, last
}

func (p *Problem) textbook() (standardErrors []float64) {
	for _, g := range p.Goals {
		standardErrors = append(standardErrors, g.Target/p.normal())
	}
	return standardErrors
}

// suited is the standard error at which a goal is just met, if its interval widens as in this plan.
func (p *Problem) suited(j int, plan *Plan) float64 {
	if math.IsInf(plan.Margins[j], 1) {
		return p.standardError(p.Goals[j], plan.Counts) / math.Sqrt2
	}
	return p.Goals[j].Target / (p.normal() * plan.Widening[j])
}

// solve allocates for standard errors that are factor times those given.
func (p *Problem) solve(strata []Stratum, standardErrors []float64, factor float64) *Plan {
	plan := &Plan{strata: strata}
	for _, standardError := range standardErrors {
		plan.standardErrors = append(plan.standardErrors, factor*standardError)
	}
	b := p.programme(strata, plan.standardErrors)
	plan.Exact, plan.CostShares = b.solve()
	plan.Counts = b.round(plan.Exact)
	if total := slice.Sum(plan.CostShares); total > 0 {
		for j := range plan.CostShares {
			plan.CostShares[j] /= total
		}
	}
	return plan
}

// assess fills in the plan's margins.
func (p *Problem) assess(plan *Plan) *Plan {
	for j, g := range p.Goals {
		margin := p.margin(j, plan.Counts)
		widening := 1.0
		if margin > 0 {
			widening = margin / (p.normal() * p.standardError(g, plan.Counts))
		}
		plan.Margins = append(plan.Margins, margin)
		plan.Widening = append(plan.Widening, widening)
		plan.Worst = max(plan.Worst, margin/g.Target)
	}
	return plan
}

// Driver is the goal that answers for most of the cost.
func (p *Plan) Driver() int { return slices.Index(p.CostShares, slices.Max(p.CostShares)) }

// Relaxed gives the sites when each goal's margin is a factor times the plan's, and its interval widens as it does
// in the plan.
func (p *Problem) Relaxed(plan *Plan, factor func(goal int) float64) []int {
	standardErrors := slices.Clone(plan.standardErrors)
	for j := range standardErrors {
		standardErrors[j] *= factor(j)
	}
	return p.solve(plan.strata, standardErrors, 1).Counts
}
