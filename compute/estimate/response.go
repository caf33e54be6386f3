package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/internal/base/slice"
)

// Response is a second phase of sampling, and a simple random one (Särndal, Swensson and Wretman 1992, section 15.6).
// When m of n sites answer, a share f = 1 − m/n is lost, and the variance of their mean is that of all n plus f·S²/m.
// Neither the sites' balance nor a finite frame takes anything from that second part.

// undoneByLosses is the share of a stratum's variance that is of the second phase, where the residuals do not show it.
// That is f over the finite-population correction, which is unsampled. Rows without a value show as zeros, and so lack
// only what the correction would take.
func (s *Survey) undoneByLosses(h *stratum, unsampled float64) float64 {
	if unsampled == 0 {
		return 0
	}
	return min(1, (s.sample.Lost+h.blank)/unsampled)
}

// responders are the measured sites of a stratum that stand for the same sites with no access.
type responders struct {
	sites  []int
	spread spread
	// lost is the share of their final weights that they took over.
	lost float64
}

// aboutMean is the simple spread of values about their weighted mean, so that unequal weights alone show none.
type aboutMean struct {
	simple
	// shares are the weights over their sum.
	shares []float64
}

func (m aboutMean) centred(r []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(r)), r, -floats.Sum(r), m.shares)
}

func (m aboutMean) Covariance(a, b []float64) float64 {
	return m.factor() * floats.Dot(m.centred(a), m.centred(b))
}

func (m aboutMean) Apply(r, out []float64) {
	floats.ScaleTo(out, m.factor(), m.centred(r))
	floats.AddConst(-floats.Dot(m.shares, out), out)
}

func (m aboutMean) Cumulants(r []float64) (second, third float64) {
	return m.simple.Cumulants(m.centred(r))
}

func (m aboutMean) Grow() func(unit int, delta float64) float64 {
	r := make([]float64, len(m.shares))
	squares := floats.Dot(m.shares, m.shares)
	var sum, cross float64
	return func(unit int, delta float64) float64 {
		before := r[unit]*r[unit] + sum*(sum*squares-2*cross)
		r[unit] += delta
		sum += delta
		cross += delta * m.shares[unit]
		return m.factor() * (r[unit]*r[unit] + sum*(sum*squares-2*cross) - before)
	}
}

// findResponders tells the strata of all the evaluated sites which of them took over weight. The measured sites come
// first, and have the given final weights.
func (s *Survey) findResponders(target *Target, final []float64) {
	for _, h := range s.strata {
		var measured []int
		for _, i := range h.sites {
			if i < len(final) && s.sample.Weight[i] < final[i] {
				measured = append(measured, i)
			}
		}
		for _, class := range groupBy(measured, target.Class) {
			groups := [][]int{class}
			if target.Group != nil {
				groups = groupBy(class, target.Group)
			}
			for _, sites := range groups {
				shares := slice.Take(s.sample.Weight, sites)
				size := floats.Sum(shares)
				floats.Scale(1/size, shares)
				own := aboutMean{simple(len(sites)), shares}
				h.responders = append(h.responders, responders{sites, own, 1 - size/sumOver(sites, final)})
			}
		}
	}
}

// responseTerms add back what the finite-population correction took from the second phase, where the sites with no
// access are among the rows. Sampled is one less that correction.
func (h *stratum) responseTerms(sampled float64) (ts terms) {
	for _, r := range h.responders {
		if scale := sampled * r.lost; scale > 0 && len(r.sites) > 1 {
			ts = append(ts, &term{sites: r.sites, spread: r.spread, scale: scale, unsampled: scale, source: response})
		}
	}
	return ts
}

// shownLosses has, for each place, the share of its squared residual that comes from the second phase, where rows with
// no access or with no value show that. It is f where the place always answered, and 1 where it only sometimes did.
func (s *Series) shownLosses(domains []*Domain) []float64 {
	lost := make([]float64, s.places.count)
	answered := make([]int, s.places.count)
	for t, d := range domains {
		if d == nil || d.FollowsSpsurvey() {
			continue
		}
		places := s.places.of[t]
		rows := d.estimator.followed()
		shares := make([]float64, len(rows.sites))
		for _, h := range rows.strata {
			for _, group := range h.responders {
				for _, i := range group.sites {
					shares[i] = group.lost
				}
			}
		}
		withValue := slices.DeleteFunc(slice.Take(places, d.sites), func(p int) bool { return !s.schedule.hasValue[p] })
		rate := float64(len(withValue)) / float64(len(d.sites))
		for _, i := range d.sites {
			lost[places[i]] = max(lost[places[i]], 1-rate*(1-shares[i]))
		}
		for i := range d.weight {
			answered[places[i]]++
		}
	}
	for place, visits := range s.schedule.visits {
		if lost[place] > 0 && answered[place] < len(visits) {
			lost[place] = 1
		}
	}
	return lost
}

// responseErrors do for a panel what responseTerms do for one survey. Their squares add up to the variance.
func (g *panel) responseErrors(residuals, lost []float64) (errors []float64) {
	for _, h := range g.estimator.survey.strata {
		for _, k := range h.sites {
			errors = append(errors, residuals[k]*math.Sqrt(h.fraction()*lost[g.places[k]]))
		}
	}
	return errors
}
