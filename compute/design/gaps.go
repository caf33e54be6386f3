package design

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

// To fill the gaps, each legacy site claims the disc around it that would hold claimedSites sites of
// the whole sample. A new site inside a disc is kept only with the chance keptInClaim, which leaves
// every place some probability and bounds the weights.
const (
	claimedSites = 1.5
	keptInClaim  = 0.2
	// placesPerSite is how many places of the yardstick measure one site's share of the frame.
	placesPerSite = 20
)

type claim struct{ x, y, squared float64 }

// drawYardstick indexes places that lie as densely as the design would put sites.
func (s *part) drawYardstick() *spatial.Tree {
	var x, y []float64
	for r := rng.New(0, "pool", 0); len(x) < placesPerSite*s.N; {
		for _, site := range s.refill.Draw(r) {
			x, y = append(x, site.X), append(y, site.Y)
		}
	}
	return spatial.NewTree(x, y)
}

func (s *part) claimsOf(legacy []Site) (claims []claim) {
	var found []spatial.Neighbour
	for _, site := range legacy {
		found = s.yardstick.Nearest(site.X, site.Y, int(claimedSites*float64(s.yardstick.Len())/float64(s.N)), found)
		claims = append(claims, claim{site.X, site.Y, found[len(found)-1].Squared})
	}
	return claims
}

// givesWay decides whether a site is passed over for being where legacy sites are.
func (q *queue) givesWay(site Site) bool {
	return slices.ContainsFunc(q.claims, func(c claim) bool {
		dx, dy := site.X-c.x, site.Y-c.y
		return float64(dx*dx)+float64(dy*dy) <= c.squared
	}) && q.r.Float64() >= keptInClaim
}

// LegacyBunches reports whether stratum h's legacy sites leave wider gaps than each of 199 simple
// random samples, as when they cover only part of the frame. The gap is the mean distance to the nearest site.
func (p *Plan) LegacyBunches(h int) bool {
	const samples, fewestPlaces, mostSites = 199, 300, 300
	s := &p.parts[h]
	if !s.redrawsLegacy() || len(s.legacy) < 3 || len(s.legacy) > mostSites {
		return false
	}
	r, simple := rng.New(0, "bunching", 0), s.earlierBy(SRS)
	var places []Site
	for len(places) < fewestPlaces {
		places = append(places, simple.Draw(r)...)
	}
	gap := func(sites []Site) (sum float64) {
		for _, place := range places {
			least := math.Inf(1)
			for _, site := range sites {
				dx, dy := site.X-place.X, site.Y-place.Y
				least = min(least, float64(dx*dx)+float64(dy*dy))
			}
			sum += math.Sqrt(least)
		}
		return sum
	}
	own := gap(s.legacy)
	for range samples {
		if gap(simple.Draw(r)) >= own {
			return false
		}
	}
	return true
}

// PanelOrder lists the positions of the legacy and base sites in an order in which every run of a
// stratum's sites is an even random part of them. That is the order drawn, except where legacy sites
// or refused sites would make the first panels unlike the last.
func (p *Plan) PanelOrder(sites []Site, r *rand.Rand) (order []int) {
	members := make([][]Site, len(p.parts))
	for k, site := range sites {
		if !site.Use.IsReplacement() {
			site.Origin = k
			members[site.Stratum] = append(members[site.Stratum], site)
		}
	}
	for h, own := range members {
		s := &p.parts[h]
		alike := s.LegacyWas == Alike || s.LegacyWas == Random && s.LegacySize == nil && s.whole.Size == nil
		if s.refuses() || len(s.Legacy) > 0 && !alike {
			own = spreadOrder(own, r)
		}
		for _, site := range own {
			order = append(order, site.Origin)
		}
	}
	return order
}
