package design

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// queue offers a stratum's sites in order: its sample, then further draws for as long as sites are
// refused or replacements are wanted.
type queue struct {
	*part
	index   int
	r       *rand.Rand
	waiting []Site
	// first are the sites that would be the sample if none were refused.
	first []Site
	// fixed are the legacy sites that new ones avoid, and claims the places that those take up.
	fixed  []Site
	claims []claim
	// base is how many base sites are wanted. Of the sites offered, taken were accepted.
	base, offered, taken int
	refills              int
}

func newQueue(s *part, index int, legacy []Site, r *rand.Rand) queue {
	q := queue{part: s, index: index, r: r, fixed: legacy}
	if s.sampler == nil {
		return q
	}
	over := s.N - len(s.Legacy) + s.Over - s.drawn
	if s.yardstick != nil {
		// The sampler's own sequence spreads the stand-ins better than a second sample would.
		q.claims, over = s.claimsOf(legacy), min(over+2*s.drawn, s.open.Capacity()-s.drawn)
	}
	q.waiting = q.draw(s.sampler, over)
	q.first = q.waiting
	if _, ordered := s.sampler.(sequencer); ordered {
		q.first = q.waiting[:s.drawn]
	}
	if !s.onlyLegacy() {
		q.base = len(q.first)
	}
	if s.MinDistance > 0 {
		// Certainty units go first, so that others give way to them.
		q.first = slices.Clone(q.first)
		slices.SortStableFunc(q.waiting, func(a, b Site) int { return cmp.Compare(q.rank(a), q.rank(b)) })
	}
	return q
}

func (q *queue) sure(s Site) bool { return q.open.finite() && s.IP == 1 }

func (q *queue) rank(s Site) int {
	if q.sure(s) {
		return 0
	}
	return 1
}

func (q *queue) draw(sampler Sampler, over int) []Site {
	if s, ok := sampler.(sequencer); ok {
		return q.adopt(s.sequence(q.r, over))
	}
	return q.adopt(spreadOrder(sampler.Draw(q.r), q.r))
}

// next returns the next site that the sample can accept.
func (q *queue) next(s *sample) (Site, bool) {
	for patience := 20_000 + 100*(q.N+q.Over); q.offered+q.refills < patience; {
		if len(q.waiting) == 0 {
			q.waiting, q.refills = q.draw(q.refill, 0), q.refills+1
			continue
		}
		site := q.waiting[0]
		q.waiting, q.offered, site.Stratum = q.waiting[1:], q.offered+1, q.index
		repeated := q.open.finite() && s.units[site.Unit]
		if !repeated && (q.sure(site) || s.roomFor(site) && !q.givesWay(site)) {
			return site, true
		}
	}
	return Site{}, false
}

func (q *queue) failure() error {
	wanted, found := q.N+q.Over, q.taken+len(q.Legacy)
	if q.MinDistance == 0 {
		return q.blame(problem.New("this design gave only %d of the %s", max(0, q.taken-q.base), words.Count(q.Over, "replacement")).
			For("over").Fix("Ask for fewer replacements, or use GRTS."))
	}
	// The number of sites that fit goes with the inverse square of the distance, or on lines its inverse.
	try := 0.9 * q.MinDistance * float64(max(1, found)) / float64(wanted)
	return q.blame(problem.New("only %d of %s could be placed %s apart", found, words.Count(wanted, "site"), words.Number(q.MinDistance)).
		For("mindis").Fix("Ask for fewer sites, or a smaller minimum distance such as " + words.Digits(try, 2) + "."))
}

// sample is the sites accepted so far, indexed by a grid as coarse as the largest minimum distance.
type sample struct {
	queues []queue
	sites  []Site
	units  map[int]bool
	step   float64
	grid   map[[2]int64][]int
}

func (s *sample) square(site Site) [2]int64 {
	return [2]int64{int64(math.Floor(site.X / s.step)), int64(math.Floor(site.Y / s.step))}
}

func (s *sample) add(site Site) {
	// Places near a site chosen by hand would have no chance at all, so new sites do not avoid those.
	if s.step > 0 && (site.Use != Legacy || s.queues[site.Stratum].LegacyWas != ByHand) {
		s.grid[s.square(site)] = append(s.grid[s.square(site)], len(s.sites))
	}
	if s.sites = append(s.sites, site); site.Use != Legacy {
		s.units[site.Unit] = true
	}
}

func (s *sample) roomFor(site Site) bool {
	distance := s.queues[site.Stratum].MinDistance
	if distance == 0 {
		return true
	}
	at := s.square(site)
	for k := range int64(9) {
		for _, i := range s.grid[[2]int64{at[0] + k%3 - 1, at[1] + k/3 - 1}] {
			other := s.sites[i]
			// A simulated legacy site may be the very unit, whose chance is wanted for when it is not.
			if other.Unit == site.Unit && s.queues[site.Stratum].open.finite() {
				continue
			}
			if frame.Distance(other.X-site.X, other.Y-site.Y) < min(distance, s.queues[other.Stratum].MinDistance) {
				return false
			}
		}
	}
	return true
}

// fill accepts legacy sites, then base sites, then replacements.
func fill(queues []queue) ([]Site, error) {
	s := &sample{queues: queues, units: map[int]bool{}, grid: map[[2]int64][]int{}}
	for _, q := range queues {
		s.step = max(s.step, q.MinDistance)
	}
	for h, q := range queues {
		for _, site := range q.fixed {
			site.Stratum = h
			s.add(site)
		}
	}
	legacy := len(s.sites)
	for _, use := range []Use{Base, Over} {
		if err := s.accept(use); err != nil {
			return nil, err
		}
	}
	if len(queues) > 1 {
		s.sites = append(s.sites[:legacy], byUseAndStratum(s.sites[legacy:], len(queues))...)
	}
	return s.sites, nil
}

// accept has the strata take turns, so that none crowds out another.
func (s *sample) accept(use Use) error {
	var wanting []*queue
	for h := range s.queues {
		wanting = append(wanting, &s.queues[h])
	}
	for {
		wanting = slices.DeleteFunc(wanting, func(q *queue) bool {
			return q.N == 0 || q.taken >= q.base+q.Over || use == Base && q.taken >= q.base
		})
		if len(wanting) == 0 {
			return nil
		}
		for _, q := range wanting {
			site, ok := q.next(s)
			if !ok {
				return q.failure()
			}
			site.Use = use
			s.add(site)
			q.taken++
		}
	}
}

func byUseAndStratum(sites []Site, strata int) []Site {
	groups := make([][]Site, 2*strata)
	for _, site := range sites {
		at := site.Stratum
		if site.Use == Over {
			at += strata
		}
		groups[at] = append(groups[at], site)
	}
	return slices.Concat(groups...)
}
