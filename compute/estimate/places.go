package estimate

import (
	"math"
	"slices"

	"quadrat/internal/base/slice"
)

// Places follows the sampled places through several surveys, for a statistic such as a change or a slope that
// adds up the surveys' estimates. Each place gets one residual, the sum of those of its visits, and these go to the
// variance function that one survey uses. No covariance between surveys is estimated apart.
//
// Places that were visited in the same surveys by plan are a sample of their own, with its own neighbourhoods.
// Those that missed a visit are scattered, and count as independent.
type Places struct {
	// Panels, unless nil, names the panel of each site of each survey. That tells a missed visit from a panel's
	// rest. It also says that the surveys come from one draw, and so are not independent even if they share no place:
	// each shuts the other out of its units, which undoes the finite-population correction.
	Panels [][]string

	surveys []*Estimator
	// of gives the place of each followed row of each survey, from 0 to count.
	of    [][]int
	count int
	// latest is kept from one variable to the next while the same visits have values.
	latest *schedule
}

// NewPlaces links surveys, which have one confidence level. For each site of each survey, keys has any number that
// stands for its place, however that was told: by an ID or by distance. Sites of one survey with the same key are
// summed. So are the sites of a cluster, and clusters are one place if any of their sites are.
func NewPlaces(surveys []*Estimator, keys [][]int) *Places {
	numbers := map[int]int{}
	p := &Places{surveys: surveys, of: make([][]int, len(surveys))}
	for t := range surveys {
		for _, key := range keys[t] {
			if _, seen := numbers[key]; !seen {
				numbers[key] = len(numbers)
			}
			p.of[t] = append(p.of[t], numbers[key])
		}
	}
	p.count = len(numbers)
	p.joinClusters()
	p.placeOmitted()
	return p
}

// joinClusters gives the places that clusters tie together the number of one of them.
func (p *Places) joinClusters() {
	parent := slice.Sequence(p.count)
	root := func(place int) int {
		for parent[place] != place {
			parent[place] = parent[parent[place]]
			place = parent[place]
		}
		return place
	}
	for t, e := range p.surveys {
		if e.survey.sample.Clusters == nil {
			continue
		}
		for _, sites := range groupBy(e.survey.sites, e.survey.sample.Clusters.Of) {
			for _, i := range sites {
				parent[root(p.of[t][i])] = root(p.of[t][sites[0]])
			}
		}
	}
	for _, places := range p.of {
		for i, place := range places {
			places[i] = root(place)
		}
	}
}

// schedule sorts the places by the surveys in which they have values.
type schedule struct {
	// measured is false for a row whose value is missing, and nil for a survey that is left out.
	measured [][]bool
	// hasValue marks the places that have one in any survey.
	hasValue []bool
	// visits lists each place's surveys in order, and first is its site in the first of them.
	visits [][]int
	first  []int
	// units counts the places of each survey, and revisited those that are in more than one.
	units     []int
	revisited int
	panels    []*panel
	// strays are the places that are in no panel.
	strays []int
}

// panel is the places that were visited in the same surveys.
type panel struct {
	surveys   []int
	places    []int
	estimator *Estimator
	// name is that of the plan that the places were drawn for, until those with the same visits are merged.
	name string
}

func (p *Places) schedule(measured [][]bool) *schedule {
	if p.latest != nil && slices.EqualFunc(p.latest.measured, measured, slices.Equal[[]bool]) {
		return p.latest
	}
	s := &schedule{measured: measured, visits: make([][]int, p.count), first: make([]int, p.count)}
	s.listVisits(p)
	if s.revisited > 0 || p.Panels != nil {
		s.formPanels(p)
	}
	p.latest = s
	return s
}

// listVisits leaves out a visit with no value, unless the place has none at all. It then stays in as a zero, as it
// does in one survey.
func (s *schedule) listVisits(p *Places) {
	hasValue := make([]bool, p.count)
	for t, measured := range s.measured {
		for i, isMeasured := range measured {
			hasValue[p.of[t][i]] = hasValue[p.of[t][i]] || isMeasured
		}
	}
	s.hasValue = hasValue
	s.units = make([]int, len(s.measured))
	for t, measured := range s.measured {
		for i, isMeasured := range measured {
			place := p.of[t][i]
			if hasValue[place] && !isMeasured || slices.Contains(s.visits[place], t) {
				continue
			}
			s.visits[place] = append(s.visits[place], t)
			s.units[t]++
			switch len(s.visits[place]) {
			case 1:
				s.first[place] = i
			case 2:
				s.revisited++
			}
		}
	}
}

// byVisits groups the places that have the same visits and were drawn for the same panel.
func (s *schedule) byVisits(p *Places) []*panel {
	names := make([]string, p.count)
	for t, panels := range slices.Backward(p.Panels) {
		for i, name := range panels {
			names[p.of[t][i]] = name
		}
	}
	var panels []*panel
	known := map[string]*panel{}
	for place, surveys := range s.visits {
		if surveys == nil {
			continue
		}
		visited := make([]byte, len(s.measured))
		for _, t := range surveys {
			visited[t] = 1
		}
		key := string(visited) + names[place]
		if known[key] == nil {
			known[key] = &panel{surveys: surveys, name: names[place]}
			panels = append(panels, known[key])
		}
		known[key].places = append(known[key].places, place)
	}
	return panels
}

// planned merges the groups whose visits were planned, and makes strays of the rest. It counts the strays' visits.
func (s *schedule) planned(p *Places) (panels []*panel, strayVisits float64) {
	groups := s.byVisits(p)
	for _, g := range groups {
		if !g.isPlanned(p, groups) {
			s.strays = append(s.strays, g.places...)
			strayVisits += float64(len(g.places) * len(g.surveys))
			continue
		}
		at := slices.IndexFunc(panels, func(other *panel) bool { return slices.Equal(other.surveys, g.surveys) })
		if at < 0 {
			at = len(panels)
			panels = append(panels, &panel{surveys: g.surveys})
		}
		panels[at].places = append(panels[at].places, g.places...)
	}
	return panels, strayVisits
}

func (s *schedule) formPanels(p *Places) {
	panels, strayVisits := s.planned(p)
	for _, g := range panels {
		strata := s.byStratum(p, g)
		g.places = nil
		for _, places := range strata {
			// A place that is alone in its stratum has no neighbour to be compared with.
			if len(places) == 1 {
				s.strays = append(s.strays, places...)
			} else {
				g.places = append(g.places, places...)
			}
		}
		if g.places != nil {
			s.panels = append(s.panels, g)
		}
	}
	var lostVisits float64
	for t, e := range p.surveys {
		lostVisits += float64(s.units[t]) * e.unseenLoss()
	}
	visits := float64(slice.Sum(s.units))
	lost := 1 - (1-lostVisits/visits)*(1-strayVisits/visits)
	for _, planned := range s.panels {
		planned.estimator = s.estimatorOf(p, planned, lost)
	}
}

// byStratum splits a panel's places by their strata in its first survey.
func (s *schedule) byStratum(p *Places, of *panel) [][]int {
	strata := p.surveys[of.surveys[0]].followed().sample.Stratum
	if strata == nil {
		return [][]int{of.places}
	}
	groups := groupBy(slice.Sequence(len(of.places)), slice.Take(strata, slice.Take(s.first, of.places)))
	for k, members := range groups {
		groups[k] = slice.Take(of.places, members)
	}
	return groups
}

// usualLoss is the share of visits that are taken to be missed, at the least, since few files say.
const usualLoss = 0.25

// fewestPlanned places may miss the same visits by chance, however seldom that is expected.
const fewestPlanned = 2

// isPlanned reports whether more places have these visits than missed visits would explain. A file has no rows
// for those, and often no plan. Each place of the same panel that has further visits leads one to expect f/(1 − f)
// places without one of them, where f is that survey's losses.
func (g *panel) isPlanned(p *Places, all []*panel) bool {
	expected := 0.0
	for _, other := range all {
		odds := 1.0
		shared := 0
		for _, t := range other.surveys {
			if slices.Contains(g.surveys, t) {
				shared++
				continue
			}
			lost := max(usualLoss, p.surveys[t].unseenLoss())
			odds *= lost / (1 - lost)
		}
		if other != g && other.name == g.name && shared == len(g.surveys) {
			expected += odds * float64(len(other.places))
		}
	}
	return expected == 0 || float64(len(g.places)) > expected+2*math.Sqrt(expected)+fewestPlanned
}

// estimatorOf makes a panel a one-stage sample with the design of its first survey.
func (s *schedule) estimatorOf(p *Places, g *panel, lost float64) *Estimator {
	e := p.surveys[g.surveys[0]]
	whole := &e.followed().sample
	sites := slice.Take(s.first, g.places)
	sample := Sample{
		Design: whole.Design, Lost: lost, Weight: slice.Take(whole.designWeights(), sites),
		X: takeAny(whole.X, sites), Y: takeAny(whole.Y, sites), Stratum: takeAny(whole.Stratum, sites),
		Rank: takeAny(whole.Rank, sites), Scattered: takeAny(whole.Scattered, sites),
		CellWidth: takeAny(whole.CellWidth, sites), CellHeight: takeAny(whole.CellHeight, sites),
	}
	if c := whole.Clusters; c != nil {
		for k, i := range sites {
			sample.Weight[k] = c.Weight[c.Of[i]]
		}
		if c.X != nil && whole.X != nil {
			for k, i := range sites {
				sample.X[k] = c.X[c.Of[i]]
				sample.Y[k] = c.Y[c.Of[i]]
			}
		}
	} else {
		sample.Population = s.populationOf(g, whole, &sample)
	}
	survey := arrange(sample)
	for _, name := range []string{e.method.Name, Calibrated} {
		// A model is of the whole design, and cells with no site in them would mislead it.
		isPart := len(sites) < s.units[g.surveys[0]] || lost > 0
		if name == e.method.Name && e.method.model != nil && isPart {
			continue
		}
		if own, err := survey.Estimator(name, e.level); err == nil {
			return own
		}
		if e.method.Name == RankedSet {
			break
		}
	}
	own, _ := survey.Estimator(SRSCalibrated, e.level) // It applies to any sample.
	return own
}

// arrange is New for a part of a sample that has passed it, which cannot fail.
func arrange(sample Sample) *Survey {
	survey, err := New(sample)
	if err != nil {
		panic(err)
	}
	return survey
}

// populationOf gives a panel its finite-population correction, or is nil. Sampling without replacement takes S²/N
// from a variance, where S² is that of the places' true changes. Only places with every visit show those, and less
// so as the surveys differ in size.
func (s *schedule) populationOf(g *panel, whole, part *Sample) []float64 {
	units := slices.DeleteFunc(slices.Clone(s.units), func(n int) bool { return n == 0 })
	if whole.Population == nil || len(g.surveys) < len(units) {
		return nil
	}
	fewest := float64(slices.Min(units))
	unevenness := float64(units[0]) * float64(slices.Max(units)) / (fewest * fewest)
	population := make([]float64, len(whole.Population))
	for _, sites := range whole.byStratum() {
		code := whole.stratumOf(sites[0])
		population[code] = unevenness * max(1, whole.Population[code]/float64(len(sites)))
	}
	sizes := make([]float64, len(population))
	for i := range part.Weight {
		sizes[part.stratumOf(i)] += population[part.stratumOf(i)]
	}
	return sizes
}

func (s *Sample) stratumOf(site int) int32 {
	if s.Stratum == nil {
		return 0
	}
	return s.Stratum[site]
}
