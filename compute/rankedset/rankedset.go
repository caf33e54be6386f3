// Package rankedset draws balanced ranked set samples (McIntyre 1952) from a finite population.
//
// A cycle draws m² of the units not yet measured, deals them at random into m sets, ranks each set by
// a score that is known beforehand, and measures the r-th lowest of the r-th set. Whatever the
// scores, each of the m² then has one chance in m of being measured. So sets drawn at random give
// every unit the same inclusion probability, and sets drawn by DUST give DUST's kind.
package rankedset

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/words"
)

// Set is a group of units of which one is measured.
type Set struct {
	// Cycle counts from 1. Rank, from 1, is the place in Units of the one to measure.
	Cycle, Rank int
	// Units run from the lowest score to the highest, with ties in random order.
	Units []int
}

// Measured is the unit to measure.
func (s Set) Measured() int { return s.Units[s.Rank-1] }

// Design says how sets are made.
type Design struct {
	// Scores rank the units.
	Scores  []float64
	SetSize int
	// Repulsion spreads a cycle's units away from each other and from those measured in earlier
	// cycles. With dust.None they are a simple random sample.
	Repulsion  *dust.Repulsion
	Simulation dust.Simulation
}

// Sampler draws ranked set samples of one size. Goroutines may share it.
type Sampler struct {
	dust.Inclusion

	design  Design
	centres *frame.Geometry
	n       int
}

// New prepares to measure n of the units at the centres. When n is not a multiple of the set size,
// the last cycle has only some of the ranks, chosen at random.
func New(centres *frame.Geometry, d Design, n int) (*Sampler, error) {
	if err := (design.Population{Geometry: centres}).Check(n); err != nil {
		return nil, err
	}
	m := d.SetSize
	if needed := max(n+n%m*(m-1), n/m*m+min(n/m, 1)*m*(m-1)); needed > centres.Len() {
		return nil, problem.New("measuring %s from sets of %d takes %s, and there are %s", words.Count(n, "unit"), m,
			words.Count(needed, "unit"), words.Int(centres.Len())).For("set-size").Fix("Use smaller sets or measure fewer units.")
	}
	s := &Sampler{design: d, centres: centres, n: n}
	measured, cycle := d.Repulsion.NewUrn(), d.Repulsion.NewUrn()
	run := func(r *rand.Rand) (units []int, chances []float64) {
		measured.Refill()
		cycle.Refill()
		for _, set := range s.sets(measured, cycle, r) {
			units = append(units, set.Measured())
		}
		chances = cycle.Chances()
		for i := range chances {
			chances[i] /= float64(m)
		}
		return units, chances
	}
	s.Inclusion = d.Repulsion.Simulate(dust.Scheme{N: n, Draws: n * (m + 1), Copies: n/m + 2, Run: run}, d.Simulation)
	return s, nil
}

// Rescored ranks by other scores and keeps the inclusion probabilities. That is exact for sets drawn
// at random. Under DUST it is very near, since scores only sway which units later cycles avoid.
func (s *Sampler) Rescored(scores []float64) *Sampler {
	rescored := *s
	rescored.design.Scores = scores
	return &rescored
}

// SetsOf returns all the sets of the sample that a site came from, with the units that serve only for
// ranking. The site's Origin is the key from which they are drawn again.
func (s *Sampler) SetsOf(site design.Site) []Set {
	return s.sets(s.design.Repulsion.NewUrn(), s.design.Repulsion.NewUrn(), rng.New(0, "ranked sets", site.Origin))
}

func (s *Sampler) sets(measured, cycle *dust.Urn, r *rand.Rand) []Set {
	m, scores := s.design.SetSize, s.design.Scores
	sets := make([]Set, 0, s.n)
	for number := 1; len(sets) < s.n; number++ {
		ranks := r.Perm(m)[:min(m, s.n-len(sets))]
		slices.Sort(ranks)
		cycle.Resume(measured)
		units := make([]int, len(ranks)*m)
		for k := range units {
			units[k] = cycle.Draw(r)
		}
		r.Shuffle(len(units), func(a, b int) { units[a], units[b] = units[b], units[a] })
		for k, rank := range ranks {
			set := Set{Cycle: number, Rank: rank + 1, Units: units[k*m : (k+1)*m]}
			slices.SortStableFunc(set.Units, func(i, j int) int { return cmp.Compare(scores[i], scores[j]) })
			measured.Take(set.Measured())
			sets = append(sets, set)
		}
	}
	return sets
}

// Draw returns the measured units, with their rank as Group.
func (s *Sampler) Draw(r *rand.Rand) []design.Site {
	key := design.Site{Origin: r.Int()}
	sites := make([]design.Site, s.n)
	for k, set := range s.SetsOf(key) {
		unit := set.Measured()
		sites[k] = design.Site{Unit: unit, X: s.centres.X[unit], Y: s.centres.Y[unit], IP: s.Probability[unit], Group: set.Rank, Origin: key.Origin}
	}
	return sites
}
