package estimate

import (
	"cmp"
	"math"
	"slices"
)

// followed is the rows of a survey that Places follows. Where the sites that were evaluated but not measured have
// coordinates, they come after the measured ones. A lake that is dry in every survey then adds nothing to a change,
// and one that has dried up adds all that it held.
func (e *Estimator) followed() *Survey {
	if e.evaluated.sample.X == nil {
		return e.survey
	}
	return e.evaluated
}

// unseenLoss is the share of the sites that had no access and are not among the followed rows.
func (e *Estimator) unseenLoss() float64 {
	if e.followed() != e.survey && e.expansion.showsLosses {
		return 0
	}
	return e.survey.sample.Lost
}

// samePlace is the share of the sites' spacing within which two rows are at one place.
const samePlace = 0.02

// placeOmitted gives each omitted site, which has no key, the place of another survey's nearest row, or a new one.
func (p *Places) placeOmitted() {
	if !slices.ContainsFunc(p.surveys, func(e *Estimator) bool { return e.followed() != e.survey }) {
		return
	}
	type spot struct {
		x, y        float64
		survey, row int
	}
	var spots []spot
	for t, e := range p.surveys {
		sample := &e.followed().sample
		for i, x := range sample.X {
			spots = append(spots, spot{x, sample.Y[i], t, i})
		}
	}
	slices.SortStableFunc(spots, func(a, b spot) int { return cmp.Compare(a.x, b.x) })
	for t, e := range p.surveys {
		sample := &e.followed().sample
		if len(p.of[t]) == len(sample.Weight) {
			continue
		}
		diagonal := math.Hypot(slices.Max(sample.X)-slices.Min(sample.X), slices.Max(sample.Y)-slices.Min(sample.Y))
		tolerance := samePlace * diagonal / math.Sqrt(2*float64(len(sample.X)))
		for i := len(p.of[t]); i < len(sample.X); i++ {
			place := p.count
			nearest := tolerance
			from, _ := slices.BinarySearchFunc(spots, sample.X[i]-tolerance, func(s spot, x float64) int {
				return cmp.Compare(s.x, x)
			})
			for _, s := range spots[from:] {
				if s.x > sample.X[i]+tolerance {
					break
				}
				distance := math.Hypot(s.x-sample.X[i], s.y-sample.Y[i])
				if s.survey != t && s.row < len(p.of[s.survey]) && distance <= nearest {
					place = p.of[s.survey][s.row]
					nearest = distance
				}
			}
			p.of[t] = append(p.of[t], place)
			p.count = max(p.count, place+1)
		}
	}
}
