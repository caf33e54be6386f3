package estimate

import (
	"slices"

	"quadrat/compute/estimate/local"
	"quadrat/internal/base/slice"
)

// spread is a quadratic form over the units of one term. local.Weights documents the methods.
type spread interface {
	Len() int
	Covariance(a, b []float64) float64
	Apply(r, out []float64)
	Grow() func(unit int, delta float64) float64
	Traces(s []float64) (first, second float64)
	Cumulants(r []float64) (second, third float64)
}

// simple is the spread of n ≥ 2 units drawn independently: n/(n − 1) Σ(r − r̄)².
type simple int

func (n simple) Len() int { return int(n) }

func (n simple) factor() float64 { return float64(n) / float64(n-1) }

// mean measures from r[0], so that a constant departs from its mean by exactly 0.
func (n simple) mean(r []float64) float64 {
	sum := 0.0
	for _, v := range r {
		sum += v - r[0]
	}
	return r[0] + sum/float64(n)
}

func (n simple) Covariance(a, b []float64) float64 {
	meanA, meanB, sum := n.mean(a), n.mean(b), 0.0
	for i := range a {
		sum += (a[i] - meanA) * (b[i] - meanB)
	}
	return n.factor() * sum
}

func (n simple) Apply(r, out []float64) {
	mean := n.mean(r)
	for i, v := range r {
		out[i] = n.factor() * (v - mean)
	}
}

func (n simple) Grow() func(unit int, delta float64) float64 {
	r, sum := make([]float64, n), 0.0
	return func(unit int, delta float64) float64 {
		change := delta * (2*r[unit] + delta - (2*sum+delta)/float64(n))
		r[unit], sum = r[unit]+delta, sum+delta
		return n.factor() * change
	}
}

func (n simple) Traces(s []float64) (first, second float64) {
	for _, v := range s {
		first, second = first+v, second+v*v
	}
	return first, second + (first*first-second)/(float64(n-1)*float64(n-1))
}

func (n simple) Cumulants(r []float64) (second, third float64) {
	mean := n.mean(r)
	for _, v := range r {
		d := v - mean
		second, third = second+d*d, third+d*d*d
	}
	if n == 2 {
		return second * n.factor(), 0
	}
	return second * n.factor(), third * n.factor() * float64(n) / float64(n-2)
}

// stageOne starts the term for the first-stage units among the sites, and returns each unit's row
// in the clusters' slices, or in the sites' when there is one stage.
func (s *Survey) stageOne(sites []int) (t *term, rows []int) {
	t = &term{sites: sites, scale: 1, unsampled: 1}
	if s.sample.Clusters == nil {
		return t, sites
	}
	of := s.sample.Clusters.Of
	for _, i := range sites {
		rows = append(rows, int(of[i]))
	}
	slices.Sort(rows)
	rows = slices.Compact(rows)
	t.unit = make([]int, len(sites))
	for k, i := range sites {
		t.unit[k], _ = slices.BinarySearch(rows, int(of[i]))
	}
	return t, rows
}

// unitPlaces are the coordinates and weights of the first-stage units in the given rows.
func (s *Survey) unitPlaces(rows []int) (x, y, weight []float64) {
	if c := s.sample.Clusters; c != nil {
		return slice.Take(c.X, rows), slice.Take(c.Y, rows), slice.Take(c.Weight, rows)
	}
	return slice.Take(s.sample.X, rows), slice.Take(s.sample.Y, rows), slice.Take(s.sample.designWeights(), rows)
}

// simpleTerms is the variance of stratified sampling with replacement, corrected for a finite
// population if there is one. Sites outside a domain count as zeros.
func (s *Survey) simpleTerms() terms {
	var ts terms
	for _, h := range s.strata {
		ts = append(ts, s.simpleStratum(h)...)
	}
	return ts
}

func (s *Survey) simpleStratum(h *stratum) terms {
	if h.units < 2 {
		return s.withinClusters(h)
	}
	t, _ := s.stageOne(h.sites)
	t.spread, t.scale, t.unsampled = simple(h.units), 1-h.fraction(), 1-h.fraction()
	return slices.Concat(terms{t}, s.withinClusters(h), h.responseTerms(h.fraction()))
}

// withinClusters is the second stage's share of the variance. The spread of cluster totals already
// holds it, so only the part that the first stage's correction took away is added back (Särndal,
// Swensson and Wretman 1992, section 4.3).
func (s *Survey) withinClusters(h *stratum) terms {
	c := s.sample.Clusters
	if c == nil || h.fraction() == 0 {
		return nil
	}
	var ts terms
	for _, sites := range groupBy(h.sites, c.Of) {
		scale := h.fraction()
		if c.Size != nil {
			scale *= max(0, 1-float64(len(sites))/c.Size[c.Of[sites[0]]])
		}
		if len(sites) > 1 {
			ts = append(ts, &term{sites: sites, spread: simple(len(sites)), scale: scale, source: secondStage})
		}
	}
	return ts
}

// localParts is spsurvey's local variance: each stratum of the domain has neighbourhoods of its own.
func (d *Domain) localParts() []*part {
	s := d.estimator.survey
	var parts []*part
	for _, h := range s.strata {
		sites := d.among(h.sites)
		if len(sites) == 0 {
			continue
		}
		t, rows := s.stageOne(sites)
		p := &part{sites: sites, stratum: h, ownMean: len(rows) > 1}
		if len(rows) < local.MinSites {
			d.estimator.warn(fewSites, d.place(h))
			p.form = s.simpleStratum(h)
		} else {
			t.spread = local.New(s.unitPlaces(rows))
			p.form = append(terms{t}, d.localWithinClusters(h, sites)...)
		}
		parts = append(parts, p)
	}
	return parts
}

// localWithinClusters adds each cluster's own variance, times its probability of inclusion.
func (d *Domain) localWithinClusters(h *stratum, sites []int) terms {
	s := &d.estimator.survey.sample
	if s.Clusters == nil || s.Clusters.Ultimate {
		return nil
	}
	var ts terms
	for _, members := range groupBy(sites, s.Clusters.Of) {
		t := &term{sites: members, scale: 1 / s.Clusters.Weight[s.Clusters.Of[members[0]]], source: secondStage}
		switch {
		case len(members) >= local.MinSites:
			t.spread = local.New(slice.Take(s.X, members), slice.Take(s.Y, members), slice.Take(s.designWeights(), members))
		case len(members) > 1:
			t.spread = simple(len(members))
			d.estimator.warn(fewSitesInCluster, d.place(h))
		default:
			continue
		}
		ts = append(ts, t)
	}
	return ts
}
