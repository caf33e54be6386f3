package design

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"

	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
)

// Stratum is a part of the population that gets a sample of its own.
type Stratum struct {
	// Name is used in messages; it is "" when there is only one stratum.
	Name string
	// Rows are its features, in ascending order. Nil means all.
	Rows   []int
	Method Method
	// N counts base and legacy sites together. Over counts ordered replacements, and Near the
	// nearest-neighbour replacements for each of the N.
	N, Over, Near int
	// MinDistance is kept between its sites. Sites of two strata keep the smaller of their distances.
	MinDistance float64
	Legacy      []LegacySite
	// LegacyWas says how the legacy sites were chosen. LegacySize has, for each feature of the whole
	// population, a value in proportion to its probability then, or is nil when those were equal.
	LegacyWas  Earlier
	LegacySize []float64
	// Extent is the measure that the rows stand for, under Population.Stands. With Population.Own the rows
	// cannot give a total, so LegacySize is then the probability itself, for a unit of measure.
	Extent float64
	// LegacySpread says that they were a spatially balanced sample.
	LegacySpread bool
	// FillGaps keeps most new sites away from the legacy sites.
	FillGaps bool
}

// Plan is a whole design, prepared. Goroutines may share it.
//
// Every site's IP is its probability of being a base or legacy site. With a minimum distance or
// FillGaps that holds only after Simulate; until then it is that of the design without them.
type Plan struct {
	Strata []Stratum
	parts  []part
}

// part is a prepared stratum. Its samplers number features as open does.
type part struct {
	*Stratum
	whole Population
	// open is what is left to draw from, and rows its rows in the whole population (nil for all).
	open Population
	rows []int
	// sampler draws the sites that are not legacy, and refill stands in for those refused.
	sampler, refill Sampler
	drawn           int
	neighbours      *spatial.Tree
	// step is what each replacement adds to the sampler's probability.
	step     func(q float64) float64
	thinning *thinning

	// legacy has the probabilities that the sampler would have given those sites.
	legacy []Site
	// ip replaces the sampler's probabilities when legacy sites are Alike.
	ip []float64
	// earlierIP and earlierSampler are the legacy sites' design over the stratum's features.
	earlierIP      []float64
	earlierSampler func() Sampler
	earlierBy      func(Method) Sampler
	// legacyWeight is the sum of their weights, which stands for the stratum's extent.
	legacyWeight, extent float64
	yardstick            *spatial.Tree
}

// NewPlan prepares each stratum. A stratum with an N of 0 gives no sites.
func NewPlan(p Population, strata []Stratum) (*Plan, error) {
	plan := &Plan{Strata: strata, parts: make([]part, len(strata))}
	for h := range strata {
		plan.parts[h].Stratum = &strata[h]
		if err := plan.parts[h].prepare(p); err != nil {
			return nil, strata[h].blame(err)
		}
	}
	return plan, nil
}

// blame names the stratum in an error.
func (s *Stratum) blame(err error) error {
	if s.Name == "" {
		return err
	}
	named := problem.From(err)
	named.Cause = "in stratum " + strconv.Quote(s.Name) + ", " + named.Cause
	return named
}

func (s *part) prepare(whole Population) (err error) {
	if len(s.Legacy) > s.N {
		return problem.New("there are %s but the sample has only %d", words.Count(len(s.Legacy), "legacy site"), s.N).
			For("n").Fix("Legacy sites count towards the sample size: ask for at least " + words.Int(len(s.Legacy)) + ", or keep fewer of them.")
	}
	if s.whole = whole; s.N == 0 {
		return nil
	}
	if s.open, s.rows = whole, s.Rows; s.Rows != nil {
		s.open = whole.Take(s.Rows)
	}
	if err := s.checkRoom(); err != nil {
		return err
	}
	s.drawn = cmp.Or(s.N-len(s.Legacy), s.Over)
	if len(s.Legacy) > 0 {
		if err := s.setAsideLegacy(); err != nil {
			return err
		}
	}
	if s.Near > 0 && s.open.finite() {
		s.neighbours = drawableTree(s.open)
	}
	if s.drawn > 0 {
		if s.sampler, err = s.Method(s.open, s.drawn); err != nil {
			return err
		}
	}
	s.prepareSteps()
	switch {
	case s.refill != nil:
	case s.refuses() || s.Near > 0 && !s.open.finite():
		s.refill, err = GRTS(s.open, max(1, s.drawn))
	default:
		s.refill = s.sampler
	}
	if err == nil && s.refuses() && s.FillGaps && s.yardstick == nil {
		s.yardstick = s.drawYardstick()
	}
	return err
}

func (s *part) checkRoom() error {
	if err := s.open.Check(s.N); err != nil {
		return err
	}
	if room := s.open.Capacity() - s.N; s.Over > room {
		return problem.New("%s leave only %s for %s", words.Count(s.N, "site"), words.Count(room, "unit"), words.Count(s.Over, "replacement")).
			For("over").Fix("Ask for fewer replacements.")
	}
	return nil
}

func (s *part) row(i int) int {
	if s.rows == nil {
		return i
	}
	return s.rows[i]
}

// adopt renumbers sites from the stratum's features to the population's.
func (s *part) adopt(sites []Site) []Site {
	for k := range sites {
		if s.ip != nil {
			sites[k].IP = s.ip[sites[k].Unit]
		}
		sites[k].Unit = s.row(sites[k].Unit)
	}
	return sites
}

// Draw returns the legacy, base, over and near sites, in that order, and within each by stratum.
// Each stratum has its own stream, so changing one leaves the others' sites as they were. It fails
// when a minimum distance or the number of replacements cannot be met.
func (p *Plan) Draw(r *rand.Rand) ([]Site, error) {
	sites, _, err := p.DrawWithSteps(r)
	return sites, err
}

// DrawWithSteps is Draw, and also says for each site what every ordered replacement that is evaluated
// in its stratum adds to its IP.
func (p *Plan) DrawWithSteps(r *rand.Rand) (sites []Site, steps []float64, err error) {
	seed := r.Uint64()
	queues := make([]queue, len(p.parts))
	for attempt := range p.attempts() {
		for h := range queues {
			s := &p.parts[h]
			queues[h] = newQueue(s, h, s.legacy, rng.New(seed+uint64(attempt), "stratum "+s.Name, 0))
		}
		if sites, err = fill(queues); err == nil {
			break
		}
	}
	if err == nil {
		evenOut(sites, queues)
		sites, err = addNear(sites, queues)
	}
	if err != nil {
		return nil, nil, err
	}
	return sites, weigh(sites, queues), nil
}

// weigh turns the samplers' probabilities into the survey's, in place, and returns the steps.
func weigh(sites []Site, queues []queue) []float64 {
	stepOf, steps := make([]func(float64) float64, len(queues)), make([]float64, len(sites))
	for h := range queues {
		stepOf[h] = queues[h].stepsOf(sites)
	}
	for k, site := range sites {
		s, q := &queues[site.Stratum], site.IP
		if s.Over > 0 {
			steps[k] = stepOf[site.Stratum](q)
		}
		if s.thinning != nil && !s.sure(site) {
			base, over := s.thinning.ratios(site)
			if q, steps[k] = site.IP*base, site.IP*over/float64(max(1, s.Over)); s.open.finite() {
				q = min(q, 1)
			}
		}
		if s.onlyLegacy() && s.LegacyWas != Alike {
			q = 0
		}
		ip, step := s.withLegacy(site, q, steps[k])
		sites[k].IP, steps[k] = ip/s.whole.stands(site.Unit), step/s.whole.stands(site.Unit)
	}
	return steps
}

// attempts is how often to start afresh: a small sample may jam by bad luck, a large one does not.
func (p *Plan) attempts() int {
	total := 0
	for _, s := range p.Strata {
		total += s.N + s.Over
	}
	if total > 1000 || !slices.ContainsFunc(p.Strata, func(s Stratum) bool { return s.MinDistance > 0 }) {
		return 1
	}
	return 10
}
