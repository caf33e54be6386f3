package allocation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

// randomProgramme has goals that overlap, costs that differ, and bounds that often bind. It can always be met.
func randomProgramme(random *rand.Rand, strata, goals, most int) programme {
	var b programme
	for range strata {
		least := 2 + random.IntN(3)
		cost := 1 + 4*random.Float64()
		b.strata = append(b.strata, Stratum{Cost: cost, Least: least, Most: least + random.IntN(most)})
	}
	for range goals {
		var terms []term
		load := 0.0
		for h, s := range b.strata {
			if h == 0 || random.IntN(3) > 0 {
				terms = append(terms, term{h, math.Exp(2 * random.NormFloat64())})
				load += terms[len(terms)-1].a / float64(s.Most)
			}
		}
		load *= 1.01 + random.Float64()
		for k := range terms {
			terms[k].a /= load
		}
		b.constraints = append(b.constraints, terms)
	}
	return b
}

func worstLoad[T int | float64](b programme, sizes []T) (worst float64) {
	for _, terms := range b.constraints {
		load := 0.0
		for _, t := range terms {
			load += t.a / float64(sizes[t.stratum])
		}
		worst = max(worst, load)
	}
	return worst
}

// At any multipliers, the least of the Lagrangian is no more than the least cost. So sizes that meet the goals and
// cost only that much are the best.
func TestSizesReachTheDualBound(t *testing.T) {
	for trial := range 300 {
		random := rng.New(1, "dual", trial)
		b := randomProgramme(random, 2+random.IntN(60), 1+random.IntN(20), 200)
		sizes, multipliers := b.solve()
		pull := make([]float64, len(sizes))
		for j, terms := range b.constraints {
			for _, t := range terms {
				pull[t.stratum] += multipliers[j] * t.a
			}
		}
		cost := 0.0
		bound := -slice.Sum(multipliers)
		for h, s := range b.strata {
			cost += s.Cost * sizes[h]
			n := min(max(math.Sqrt(pull[h]/s.Cost), float64(s.Least)), float64(s.Most))
			bound += s.Cost*n + pull[h]/n
		}
		if worstLoad(b, sizes) > 1.001 || math.Abs(cost/bound-1) > 0.001 {
			t.Errorf("trial %d: load %v, cost %v, bound %v", trial, worstLoad(b, sizes), cost, bound)
		}
		if load := worstLoad(b, b.round(sizes)); load > 1+1e-10 {
			t.Errorf("trial %d: rounding leaves a load of %v", trial, load)
		}
	}
}

func TestRoundingIsWithinASiteOfTheBestWholeSizes(t *testing.T) {
	const trials = 300
	excess := 0.0
	for trial := range trials {
		b := randomProgramme(rng.New(1, "whole", trial), 4, 3, 16)
		p := Problem{Strata: b.strata}
		least := math.Inf(1)
		var try func(counts []int)
		try = func(counts []int) {
			if len(counts) < len(b.strata) {
				for n := b.strata[len(counts)].Least; n <= b.strata[len(counts)].Most; n++ {
					try(append(counts, n))
				}
			} else if worstLoad(b, counts) <= 1 {
				least = min(least, p.Cost(counts))
			}
		}
		try(make([]int, 0, 4))
		sizes, _ := b.solve()
		cost := p.Cost(b.round(sizes))
		const dearestSite = 5
		if cost < least-1e-9 || cost > least+dearestSite {
			t.Errorf("trial %d: cost %v, and the least is %v", trial, cost, least)
		}
		excess += (cost/least - 1) / trials
	}
	t.Logf("rounding costs %.2f%% more than the best", 100*excess)
}

// The variance of a group's mean, where the group cuts across the strata, against that of simulated surveys.
func TestAGroupMayCutAcrossStrata(t *testing.T) {
	random := rng.New(1, "groups", 0)
	v := &Variable{Values: make([][]Value, 2), Listed: true}
	var p Problem
	for h, units := range []float64{300, 900} {
		for range int(units) {
			v.Values[h] = append(v.Values[h], Value{float64(3*h) + random.NormFloat64(), 1, 1 + random.IntN(2+h)})
		}
		v.Correction = append(v.Correction, units/(units-1))
		p.Strata = append(p.Strata, Stratum{Size: units, Units: units})
	}
	goal := Goal{Variable: v}.Goals(p.Strata, 3)[1]
	counts := []int{150, 120}
	const trials = 10_000
	squares := 0.0
	for trial := range trials {
		var sum, size float64
		for h, n := range counts {
			for _, value := range v.draw(nil, h, n, trial) {
				if value.Group == 1 {
					sum += value.Y * p.Strata[h].Size / float64(n)
					size += p.Strata[h].Size / float64(n)
				}
			}
		}
		squares += math.Pow(sum/size-goal.Expected, 2)
	}
	simulated := math.Sqrt(squares / trials)
	reference.Close(t, "standard error", p.standardError(goal, counts), simulated, 4/math.Sqrt(2*trials))
}

func TestCutsAreTheBestOfAll(t *testing.T) {
	for trial := range 50 {
		random := rng.New(1, "cuts", trial)
		var values, weights []float64
		for range 14 {
			values = append(values, 1e6+math.Exp(2*random.NormFloat64()))
			weights = append(weights, 1+random.Float64())
		}
		slices.Sort(values)
		spread := func(from, to int) float64 {
			var mean, squares float64
			size := slice.Sum(weights[from:to])
			for i := from; i < to; i++ {
				mean += weights[i] * values[i] / size
			}
			for i := from; i < to; i++ {
				squares += weights[i] * math.Pow(values[i]-mean, 2)
			}
			return math.Sqrt(size * squares)
		}
		least := math.Inf(1)
		for first := 1; first < 13; first++ {
			for second := first + 1; second < 14; second++ {
				least = min(least, spread(0, first)+spread(first, second)+spread(second, 14))
			}
		}
		cut := Cuts(values, weights, 3)[2]
		at := cut.Starts
		reference.Close(t, "Σ WS", spread(0, at[0])+spread(at[0], at[1])+spread(at[1], 14), least, 1e-6)
		reference.Close(t, "variance", cut.Variance(1), math.Pow(least/spread(0, 14), 2), 1e-4)
	}
}
