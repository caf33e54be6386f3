package estimate

import (
	"math"
	"slices"
)

// Series is one statistic of one subpopulation, in each of the surveys that Places links.
type Series struct {
	places   *Places
	schedule *schedule
	// readings has nil for a survey that is left out.
	readings []*reading
	// domains has the subpopulation's part of each panel.
	domains []*Domain
	// lost is as shownLosses gives it.
	lost []float64
}

// reading is the statistic in one survey.
type reading struct {
	Linear
	domain *Domain
	// departures are the residuals less what the design fixes, and alone is the factor that makes the square of
	// each unbiased.
	departures, alone []float64
	// sizeError is the standard error that comes from not knowing the strata's sizes, with the statistic's sign.
	sizeError float64
}

// Series linearises a statistic, such as (*Domain).LinearMean, in each survey. Each y has a value or NaN for every
// site of its survey. A survey whose domain is nil is left out, and at least one must not be.
func (p *Places) Series(domains []*Domain, y [][]float64, statistic func(*Domain, []float64) Linear) *Series {
	s := &Series{places: p, readings: make([]*reading, len(domains))}
	measured := make([][]bool, len(domains))
	inside := make([]bool, p.count)
	for t, d := range domains {
		if d == nil {
			continue
		}
		measured[t] = slices.Repeat([]bool{true}, len(p.of[t]))
		for i, v := range y[t] {
			measured[t][i] = !math.IsNaN(v)
		}
		d = d.Observed(y[t])
		for _, i := range d.sites {
			inside[p.of[t][i]] = true
		}
		s.readings[t] = &reading{Linear: statistic(d, y[t]), domain: d}
	}
	s.schedule = p.schedule(measured)
	s.lost = s.shownLosses(domains)
	for _, r := range s.readings {
		if r != nil && !s.areIndependent() {
			r.depart()
		}
	}
	for _, g := range s.schedule.panels {
		s.domains = append(s.domains, g.domain(inside))
	}
	return s
}

// Estimate is the statistic in a survey that is not left out.
func (s *Series) Estimate(survey int) float64 { return s.readings[survey].Estimate }

func (s *Series) areIndependent() bool { return s.schedule.revisited == 0 && s.places.Panels == nil }

// domain sets only the degrees of freedom: every place of the panel has a residual.
func (g *panel) domain(inside []bool) *Domain {
	var sites []int
	for k, place := range g.places {
		if inside[place] {
			sites = append(sites, k)
		}
	}
	if len(sites) == 0 || len(sites) == len(g.places) || g.estimator.all.FollowsSpsurvey() {
		return g.estimator.all
	}
	return g.estimator.Domain("", sites)
}

// depart takes from the residuals all that is the same in every sample: what known totals explain, each stratum's
// mean, and the whole of a stratum that was sampled whole. A place that missed a visit then adds only its own error.
func (r *reading) depart() {
	d := r.domain
	e := d.estimator
	rows := e.followed()
	r.departures = slices.Clone(e.projection.project(r.Residuals))
	if rows != e.survey {
		r.departures = e.expansion.residuals(r.departures)
	} else if !d.FollowsSpsurvey() {
		r.sizeError = math.Copysign(math.Sqrt(rows.sizeTerms().covariance(r.departures, r.departures)), r.Estimate)
	}
	scale := math.Sqrt(d.fitInflation(r.Centred))
	r.alone = ones(len(r.departures))
	for _, h := range rows.strata {
		if h.fraction() == 1 && rows.sample.Clusters == nil && h.responders == nil {
			for _, i := range h.sites {
				r.departures[i] = 0
			}
			continue
		}
		units := float64(h.units)
		mean := sumOver(h.sites, r.departures) / units
		for _, sites := range rows.unitsOf(h) {
			for _, i := range sites {
				r.departures[i] = scale * difference(r.departures[i], mean/float64(len(sites)))
				r.alone[i] = math.Sqrt(units / max(1, units-1))
			}
		}
	}

}

// fitInflation makes up for what measuring from a mean, and fitting classes, take out of the residuals. It is NaN
// where the survey shows no variance.
func (d *Domain) fitInflation(centred bool) float64 {
	inflation := d.calibration(centred).inflation / d.calibration(false).inflation
	if e := d.estimator; e.method.interval == calibratedInterval && e.survey.sample.Covariates == nil {
		inflation /= d.keptByFit()
	}
	return inflation
}

// unitsOf lists the sites of each first-stage unit of a stratum.
func (s *Survey) unitsOf(h *stratum) [][]int {
	if s.sample.Clusters != nil {
		return groupBy(h.sites, s.sample.Clusters.Of)
	}
	return slices.Collect(slices.Chunk(h.sites, 1))
}

// Sum is Σ cₜθₜ, with θₜ the statistic in survey t and cₜ its factor: −1 and 1 for a change.
func (s *Series) Sum(factors []float64) Sum {
	var sum Sum
	var errors errorSum
	var size float64
	for t, r := range s.readings {
		if r == nil {
			continue
		}
		sum.Estimate += factors[t] * r.Estimate
		size += math.Abs(factors[t] * r.Estimate)
		if s.areIndependent() {
			errors.addDomain(r.domain, r.Linear, factors[t], math.Inf(1))
		}
	}
	if math.Abs(sum.Estimate) <= 1e-14*size {
		sum.Estimate = 0
	}
	if !s.areIndependent() {
		s.addPlaces(&errors, factors)
	}
	s.addHidden(&errors, factors)
	errors.finish(&sum)
	return sum
}

// roundingError is the share of its visits' residuals below which a place's residual is 0.
const roundingError = 1e-10

func (s *Series) addPlaces(errors *errorSum, factors []float64) {
	residuals := make([]float64, s.places.count)
	sizes := make([]float64, s.places.count)
	for t, r := range s.readings {
		if r == nil {
			continue
		}
		for i, departure := range r.departures {
			residuals[s.places.of[t][i]] += factors[t] * departure
			sizes[s.places.of[t][i]] += math.Abs(factors[t] * departure)
		}
	}
	for place, size := range sizes {
		if math.Abs(residuals[place]) <= roundingError*size {
			residuals[place] = 0
		}
	}
	for k, g := range s.schedule.panels {
		own := Linear{Residuals: make([]float64, len(g.places))}
		for at, place := range g.places {
			own.Residuals[at] = residuals[place]
		}
		first := s.readings[g.surveys[0]]
		errors.addDomain(s.domains[k], own, 1, first.domain.calibration(first.Centred).df)
		errors.addIndependent(g.responseErrors(own.Residuals, s.lost), g.estimator.method.interval)
	}
	var strays []float64
	kind := normalInterval
	for _, place := range s.schedule.strays {
		first := s.readings[s.schedule.visits[place][0]]
		strays = append(strays, residuals[place]*first.alone[s.schedule.first[place]])
		kind = first.domain.estimator.method.interval
	}
	errors.addIndependent(strays, kind)
	errors.add(s.sizeVariance(factors), math.Inf(1))
}

// sizeVariance takes two surveys' errors of size to be correlated as far as the surveys share places.
func (s *Series) sizeVariance(factors []float64) float64 {
	if !slices.ContainsFunc(s.readings, func(r *reading) bool { return r != nil && r.sizeError != 0 }) {
		return 0
	}
	variance := 0.0
	for _, surveys := range s.schedule.visits {
		share := 0.0
		for _, t := range surveys {
			share += factors[t] * s.readings[t].sizeError / math.Sqrt(float64(s.schedule.units[t]))
		}
		variance += share * share
	}
	return variance
}

// ShareSum is Sum for the share or the extent of a class, with factors that add up to 0. Whole is the most that
// the statistic can be: 1 for a share. Its bounds are those of a score interval.
func (s *Series) ShareSum(factors []float64, whole float64) Sum {
	sum := s.Sum(factors)
	// The sum is a multiple of the change from one weighted mean of surveys to another.
	weights := [2][]float64{make([]float64, s.places.count), make([]float64, s.places.count)}
	var span float64
	sampled := 1.0
	for t, r := range s.readings {
		if r == nil || factors[t] == 0 {
			continue
		}
		side := weights[0]
		if factors[t] > 0 {
			side = weights[1]
			span += factors[t]
		}
		for _, i := range r.domain.sites {
			side[s.places.of[t][i]] += math.Abs(factors[t]) * r.domain.weight[i] / r.domain.size
		}
		sampled = min(sampled, r.domain.sampledShare())
	}
	var squares [2]float64
	for k, side := range weights {
		for _, w := range side {
			squares[k] += w * w
		}
	}
	if sampled < 1 {
		sum.span = span * whole
		sum.effective = span * span / max(squares[0], squares[1]) / (1 - sampled)
	}
	return sum
}

// sampledShare is the share of the domain's variance that the finite-population correction takes away.
func (d *Domain) sampledShare() float64 {
	if d.estimator.survey.sample.Clusters != nil {
		return 0
	}
	var sampled, all float64
	for _, h := range d.estimator.survey.strata {
		for _, i := range h.sites {
			square := d.weight[i] * d.weight[i]
			sampled += h.fraction() * square
			all += square
		}
	}
	return sampled / all
}
