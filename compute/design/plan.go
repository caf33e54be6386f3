package design

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/internal/slice"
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
}

// LegacySite is a site of an earlier survey that the sample must include.
type LegacySite struct {
	// Unit is its row. On lines and polygons it may be -1.
	Unit int
	X, Y float64
	// Size is its Population.Size on lines and polygons, and is ignored otherwise.
	Size float64
}

// Plan is a whole design, prepared. Goroutines may share it.
//
// Every site's IP is that of a base site in a sample of N. That is exact, unless the stratum has
// legacy sites or a minimum distance: it is then the probability the design has without them.
type Plan struct {
	Strata []Stratum
	parts  []part
}

// part is a prepared stratum. Its samplers number features as Stratum.Rows does.
type part struct {
	*Stratum
	// open is what is left to draw from, and rows its rows in the whole population (nil for all).
	open Population
	rows []int
	// ip replaces the sampler's probabilities when there are legacy sites.
	ip     []float64
	legacy []Site
	// sampler draws the sites that are not legacy, and refill stands in for those refused.
	sampler, refill Sampler
	drawn           int
	neighbours      *spatial.Tree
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
	if s.N == 0 {
		return nil
	}
	if s.open, s.rows = whole, s.Rows; s.Rows != nil {
		s.open = whole.Take(s.Rows)
	}
	if err := s.checkRoom(); err != nil {
		return err
	}
	if s.drawn = s.N - len(s.Legacy); len(s.Legacy) > 0 {
		s.setAsideLegacy()
	}
	if s.Near > 0 && s.open.finite() {
		s.neighbours = drawableTree(s.open)
	}
	if s.drawn == 0 {
		s.drawn = s.Over
	}
	if s.drawn > 0 {
		if s.sampler, err = s.Method(s.open, s.drawn); err != nil {
			return err
		}
	}
	s.refill = s.sampler
	if s.MinDistance > 0 && s.drawn > 0 || s.Near > 0 && !s.open.finite() {
		s.refill, err = GRTS(s.open, max(1, s.drawn))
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

// setAsideLegacy gives legacy sites the probabilities they would have had, and takes them out of a
// finite population.
func (s *part) setAsideLegacy() {
	s.ip = s.open.Probabilities(s.N)
	perSize := slices.Max(s.ip)
	if s.open.Size != nil {
		perSize /= slices.Max(s.open.Size)
	}
	isLegacy := make([]bool, len(s.ip))
	for k, l := range s.Legacy {
		site := Site{Unit: l.Unit, X: l.X, Y: l.Y, IP: perSize, Use: Legacy, Origin: k}
		if i := l.Unit; s.open.finite() {
			if s.rows != nil {
				i, _ = slices.BinarySearch(s.rows, i)
			}
			site.IP, isLegacy[i] = s.ip[i], true
		} else if s.open.Size != nil {
			site.IP *= l.Size
		}
		s.legacy = append(s.legacy, site)
	}
	if !s.open.finite() {
		return
	}
	var kept, rows []int
	for i := range isLegacy {
		if !isLegacy[i] {
			kept, rows = append(kept, i), append(rows, s.row(i))
		}
	}
	s.open, s.rows, s.ip = s.open.Take(kept), rows, slice.Take(s.ip, kept)
	for k := range s.open.Size {
		// A certainty unit stays one, although fewer sites are left to draw.
		if s.open.Size[k] = s.ip[k]; s.ip[k] == 1 {
			s.open.Size[k] = 1e9
		}
	}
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
	seed := r.Uint64()
	var err error
	for attempt := range p.attempts() {
		queues := make([]queue, len(p.parts))
		for h := range queues {
			queues[h] = newQueue(&p.parts[h], h, rng.New(seed+uint64(attempt), "stratum "+p.Strata[h].Name, 0))
		}
		var sites []Site
		if sites, err = fill(queues); err == nil {
			return addNear(sites, queues)
		}
	}
	return nil, err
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
