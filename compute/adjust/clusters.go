package adjust

import (
	"math"
	"slices"

	"quadrat/compute/design"
)

// Cluster is a unit of the first stage, such as a village, with the sites that were drawn in it.
type Cluster struct {
	Name    string
	Use     design.Use
	Stratum int
	// Weight and Step are the first stage's, as a Site's are.
	Weight, Step float64
	// Base are its planned sites and Over their replacements in order, as indexes into the survey's sites.
	Base, Over []int
	// Planned counts the base sites as drawn, and Units what they were drawn from, or is 0 for a length or area.
	Planned int
	Units   float64
	// Among counts the clusters that could be drawn in its stratum, or is 0 if they are no list. Drawn counts the
	// base ones.
	Among float64
	Drawn int
}

// Clusters is the first stage of a survey. Each stratum's replacements are in their order of use.
type Clusters []Cluster

func (c Cluster) sites() []int { return slices.Concat(c.Base, c.Over) }

// isCertain reports whether, with that weight, the cluster stands only for itself.
func (c Cluster) isCertain(weight float64) bool { return c.Among > 0 && math.Abs(weight-1) < 1e-9 }

// status is the best that became of any of its sites.
func (c Cluster) status(statuses []Status) Status {
	sites := c.sites()
	for _, status := range []Status{Sampled, NoAccess, NonTarget} {
		if slices.ContainsFunc(sites, func(i int) bool { return statuses[i] == status }) {
			return status
		}
	}
	return NotEvaluated
}

// Statuses is what became of each cluster. One with a sampled site is Sampled, and one with only non-target sites is
// NonTarget.
func (cs Clusters) Statuses(sites []Status) []Status {
	statuses := make([]Status, len(cs))
	for k, c := range cs {
		statuses[k] = c.status(sites)
	}
	return statuses
}

func (s Survey) statuses() []Status {
	statuses := make([]Status, len(s.Sites))
	for i, site := range s.Sites {
		statuses[i] = site.Status
	}
	return statuses
}

// Evaluate does the fieldwork of a two-stage survey: it asks for the status of every base site, and then of each
// replacement that the losses call for.
func (s Survey) Evaluate(visit func(site int) Status) {
	statuses := s.statuses()
	strata := make([]Stratum, len(s.Strata))
	for _, c := range s.Clusters {
		strata[c.Stratum].Clusters = append(strata[c.Stratum].Clusters, c)
	}
	for _, stratum := range strata {
		for p := stratum.Progress(statuses); len(p.Pending)+len(p.Due) > 0; p = stratum.Progress(statuses) {
			for _, i := range slices.Concat(p.Pending, p.Due) {
				statuses[i] = max(Sampled, visit(i))
				s.Sites[i].Status = statuses[i]
			}
		}
	}
}

// progressInStages replaces a lost site within its cluster. A cluster is lost, and replaced by the next one, once all
// its base sites are evaluated and none of its sites is sampled.
func (s Stratum) progressInStages(statuses []Status) Progress {
	p := Progress{Next: -1}
	var first Stratum
	fates := s.Clusters.Statuses(statuses)
	for k, c := range s.Clusters {
		inner := Stratum{Base: c.Base, Over: c.Over}.Progress(statuses)
		for status, count := range inner.Count {
			p.Count[status] += count
		}
		p.Replacements += inner.Replacements
		p.Skipped = append(p.Skipped, inner.Skipped...)
		if s.Shares != nil {
			first.Shares = append(first.Shares, s.Shares[c.sites()[0]])
		}
		if c.Use == design.Over {
			first.Over = append(first.Over, k)
			p.Replacements += len(c.Base) - len(inner.Pending)
		} else {
			first.Base = append(first.Base, k)
		}
		if c.Use == design.Over && fates[k] == NotEvaluated {
			continue
		}
		p.Pending = append(p.Pending, inner.Pending...)
		if fates[k] != NotEvaluated && len(inner.Pending) > 0 {
			fates[k] = Sampled
		}
		// Nothing can take the place of a lost subplot.
		if fates[k] == Sampled && (c.Among > 0 || len(c.Over) > 0) {
			p.Needed += inner.Needed
			p.Due = append(p.Due, firstWaiting(c.Over, statuses, inner.Needed)...)
		}
	}
	outer := first.Progress(fates)
	waiting := slices.Concat(first.shares(fates)...)
	next := firstWaiting(waiting, fates, outer.Needed)
	for _, k := range next {
		p.Due = append(p.Due, s.Clusters[k].Base...)
		p.Needed += len(s.Clusters[k].Base)
	}
	if unreplaced := outer.Needed - len(next); unreplaced > 0 {
		p.Needed += unreplaced * s.Clusters[0].Planned
	}
	for _, k := range outer.Skipped {
		p.Skipped = append(p.Skipped, s.Clusters[k].sites()[0])
	}
	for _, k := range outer.Late {
		p.Late = append(p.Late, s.Clusters[k].sites()[0])
	}
	if len(p.Due) > 0 {
		p.Next = p.Due[0]
	}
	return p
}

// firstWaiting is at most so many of the list that have not been evaluated.
func firstWaiting(list []int, statuses []Status, most int) []int {
	waiting := slices.DeleteFunc(slices.Clone(list), func(i int) bool { return statuses[i] != NotEvaluated })
	return waiting[:min(most, len(waiting))]
}
