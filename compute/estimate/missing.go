package estimate

import "slices"

// mostlyKept is the share of the right variance below which keeping n gets a warning.
const mostlyKept = 0.9

// measuredAt is the estimator for a variable that has values at only the given sites of the domain. A unit without
// a value was not sampled for it, so the finite-population correction is 1 − m/N for m measured units, and not
// 1 − n/N. spsurvey's estimators keep n, as they do there.
func (d *Domain) measuredAt(sites []int) *Estimator {
	e := d.estimator
	if e.survey.sample.Population == nil || e.method.whole == nil {
		return e
	}
	isMissing := func(i int) bool {
		_, found := slices.BinarySearch(sites, i)
		return !found
	}
	response := map[string]float64{}
	for _, h := range e.survey.strata {
		drawn := d.among(h.sites)
		units := e.survey.countUnits(drawn)
		if measured := e.survey.countUnits(slices.DeleteFunc(drawn, isMissing)); 0 < measured && measured < units {
			response[h.name] = float64(measured) / float64(units)
			if d.FollowsSpsurvey() && 1-h.fraction() < mostlyKept*(1-h.fraction()*response[h.name]) {
				e.warn(blanksCounted, "")
			}
		}
	}
	if len(response) == 0 || d.FollowsSpsurvey() {
		return e
	}
	derived := *e
	derived.origin = e
	derived.simple = nil
	derived.survey = e.survey.withResponse(response)
	if derived.prepare() != nil {
		return e
	}
	return &derived
}

// withResponse multiplies the sampled fraction of each named stratum by its rate. The neighbourhoods are shared.
func (s *Survey) withResponse(response map[string]float64) *Survey {
	own := *s
	own.strata = slices.Clone(s.strata)
	for k, h := range s.strata {
		if rate, found := response[h.name]; found {
			thinned := *h
			thinned.population /= rate
			thinned.blank = h.fraction() * (1 - rate)
			own.strata[k] = &thinned
		}
	}
	if s.expansion != nil {
		x := *s.expansion
		x.survey = &own
		if s.expansion.survey != s {
			x.survey = s.expansion.survey.withResponse(response)
		}
		own.expansion = &x
	}
	return &own
}
