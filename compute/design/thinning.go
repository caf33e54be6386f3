package design

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/words"
)

// A design that refuses sites, for a minimum distance or to fill gaps, has no formula for its
// probabilities, so it is simulated. Its first offers have the sampler's known probabilities. Where they
// fall, the sites finally accepted are counted against them, and that ratio corrects the probability.
// Counts are pooled over neighbouring places until the ratio's standard error is about ratioError.
const (
	ratioError = 0.04
	// leastRatio is the share of its intended probability below which a place has next to no chance.
	leastRatio = 0.1
	// groupsPerSite is the finest pooling worth simulating for.
	groupsPerSite = 20
	// rareRefusals is a share of the offers too small to need that.
	rareRefusals = 0.005
	// affordableOffers is a second or two of work, which fewestRuns may exceed.
	affordableOffers, fewestRuns = 1.5e6, 40
)

// Simulation says how a plan's probabilities were found.
type Simulation struct {
	// Runs is the number of samples simulated, or 0 when the probabilities needed none.
	Runs int
	// Least and Most bound the ratio of a true probability to that of the design without refusals.
	Least, Most float64
	// Error is the greatest standard error of a ratio.
	Error float64
	// Rough is set when the runs were too few to tell places apart at the spacing of the sites.
	Rough bool
}

// refuses is whether the stratum passes over some of the sites that its sampler offers.
func (s *part) refuses() bool {
	return s.sampler != nil && (s.MinDistance > 0 || s.FillGaps && len(s.Legacy) > 0)
}

func (s *part) newThinning() *thinning {
	t := &thinning{places: map[[2]float64]*counts{}}
	if g := s.open.Geometry; g.Kind == frame.Lines {
		t.grain = g.TotalMeasure() / float64(s.drawn) / (2 * groupsPerSite)
	} else if g.Kind == frame.Polygons {
		t.grain = math.Sqrt(g.TotalMeasure() / float64(s.drawn) / (3 * groupsPerSite))
	}
	return t
}

// drawCost is the work of one draw, as a number of offers.
func drawCost(sampler Sampler) float64 {
	switch s := sampler.(type) {
	case *local:
		return float64(len(s.space.rows)) / 2
	case *srs:
		if s.tiles == nil && !s.equal {
			return float64(len(s.x)) / 20
		}
	}
	return 0
}

// simulator counts the draws of a plan.
type simulator struct {
	*Plan
	thinnings         []*thinning
	attempts, samples int
	// offers counts first offers, of which refused were not accepted.
	work, offers, refused float64
}

// Simulate finds the true probabilities of a plan that refuses sites, which later draws then carry. It
// refuses a plan that leaves some places next to no chance. The seed is fixed, so that a design's
// probabilities are the same whichever sample it gives. Progress may be nil.
func (p *Plan) Simulate(progress func(fraction float64)) (Simulation, error) {
	s := &simulator{Plan: p, thinnings: make([]*thinning, len(p.parts))}
	groups := 0.0
	for h := range p.parts {
		if part := &p.parts[h]; part.refuses() {
			s.thinnings[h] = part.newThinning()
			groups = max(groups, min(groupsPerSite, 1.5*float64(part.open.Capacity())/float64(part.drawn)))
		}
	}
	if groups == 0 {
		return Simulation{}, nil
	}
	for done := 0.0; done < 1; {
		if err := s.attempt(); err != nil && s.samples == 0 && s.attempts >= p.attempts() {
			return Simulation{}, err
		}
		runs, enough := float64(s.samples), groups*s.groupOffers()
		if s.refused < rareRefusals*s.offers {
			enough = s.groupOffers()
		}
		done = max(done, min(runs/fewestRuns, max(s.work/affordableOffers, runs/enough)))
		if progress != nil && s.attempts%10 == 0 {
			progress(min(done, 1))
		}
	}
	return s.conclude()
}

// groupOffers is how many first offers give a ratio the wanted error. Each refusal adds variance twice:
// where the site is lost, and where another is gained.
func (s *simulator) groupOffers() float64 {
	return min(max(2*s.refused/max(1, s.offers)/(ratioError*ratioError), 50), 1000)
}

func (s *simulator) attempt() error {
	r := rng.New(0, "thinning", s.attempts)
	s.attempts++
	queues := make([]queue, len(s.parts))
	for h := range queues {
		part, legacy, err := s.varyLegacy(&s.parts[h], r)
		if err != nil {
			return err
		}
		queues[h] = newQueue(part, h, legacy, r)
		for _, site := range queues[h].first {
			if t := s.thinnings[h]; t != nil && !queues[h].sure(site) {
				t.at(site).offers++
				s.offers++
			}
		}
	}
	sites, err := fill(queues)
	for _, q := range queues {
		offered := float64(q.offered) * (1 + float64(len(q.claims))/50)
		s.work += offered + drawCost(q.sampler) + float64(float64(q.refills)*drawCost(q.refill)) + 5*float64(len(q.claims))
		s.refused += float64(min(q.offered-q.taken, q.drawn))
	}
	if err != nil {
		return err
	}
	s.samples++
	for _, site := range sites {
		switch t := s.thinnings[site.Stratum]; {
		case t == nil || site.Use == Legacy || queues[site.Stratum].sure(site):
		case site.Use == Base:
			t.at(site).base++
		default:
			t.at(site).over++
		}
	}
	return nil
}

// varyLegacy gives a run other legacy sites, unless they were chosen by hand. In a list that is long
// beside the sample, which units they take hardly matters, only where they push the new sites.
func (s *simulator) varyLegacy(p *part, r *rand.Rand) (*part, []Site, error) {
	switch units := p.open.Geometry.Len(); {
	case len(p.legacy) == 0 || p.LegacyWas == ByHand || !p.refuses():
		return p, p.legacy, nil
	case p.redrawsLegacy() && p.open.finite() && units < groupsPerSite*p.N:
		s.work += float64(units)
		fresh, err := p.withOtherLegacy(r)
		return fresh, fresh.legacy, err
	}
	return p, p.otherLegacy(r), nil
}

func (s *simulator) conclude() (Simulation, error) {
	result := Simulation{Runs: s.samples, Least: 1, Most: 1, Rough: float64(s.samples) < s.groupOffers()}
	for h, t := range s.thinnings {
		if t == nil {
			continue
		}
		places := make([]counts, 0, len(t.places))
		for _, c := range t.places {
			places = append(places, *c)
		}
		part, least := &s.parts[h], 1.0
		t.places, t.succeeded, part.thinning = nil, float64(s.samples)/float64(s.attempts), t
		if t.root = divide(places, s.groupOffers()/2); part.open.Capacity() > groupsPerSite*part.N {
			t.root.prune(2 * max(s.refused, 1) / s.offers)
		}
		t.root.eachLeaf(func(g *group) {
			if ratio, _ := t.ratiosOf(g); !part.onlyLegacy() {
				least, result.Most = min(least, ratio), max(result.Most, ratio)
				result.Error = max(result.Error, math.Sqrt(2*s.refused/max(1, s.offers*g.offers)))
			}
		})
		if result.Least = min(result.Least, least); least < leastRatio && part.MinDistance > 0 {
			return result, part.blame(problem.New("a minimum distance of %s leaves crowded places next to no chance of being drawn, "+
				"%s%% of their due, and no weight can make up for that", words.Number(part.MinDistance), words.Digits(100*least, 2)).
				Named("places-shut-out").For("mindis").
				Fix("Give a smaller distance such as " + words.Digits(part.MinDistance/2, 2) +
					", or make the crowded places a stratum with a distance of its own."))
		}
	}
	return result, nil
}
