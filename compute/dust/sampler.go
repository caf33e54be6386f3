package dust

import (
	"math/rand/v2"

	"quadrat/compute/design"
	"quadrat/compute/frame"
)

// Sampler draws DUST samples of one size. Goroutines may share it.
type Sampler struct {
	Inclusion

	centres   *frame.Geometry
	repulsion *Repulsion
	n         int
}

// New prepares to draw n of the units at the centres, and simulates their inclusion probabilities.
func New(centres *frame.Geometry, p *Repulsion, n int, sim Simulation) (*Sampler, error) {
	if err := (design.Population{Geometry: centres}).Check(n); err != nil {
		return nil, err
	}
	s, urn := &Sampler{centres: centres, repulsion: p, n: n}, p.NewUrn()
	s.Inclusion = p.Simulate(Scheme{N: n, Draws: n, Copies: 1, Run: func(r *rand.Rand) ([]int, []float64) {
		urn.Refill()
		units := s.units(urn, r)
		return units, urn.Chances()
	}}, sim)
	return s, nil
}

func (s *Sampler) units(urn *Urn, r *rand.Rand) []int {
	units := make([]int, s.n)
	for k := range units {
		units[k] = urn.Draw(r)
	}
	return units
}

// Draw returns the sites in the order in which they were drawn.
func (s *Sampler) Draw(r *rand.Rand) []design.Site {
	sites := make([]design.Site, s.n)
	for k, unit := range s.units(s.repulsion.NewUrn(), r) {
		sites[k] = design.Site{Unit: unit, X: s.centres.X[unit], Y: s.centres.Y[unit], IP: s.Probability[unit]}
	}
	return sites
}
