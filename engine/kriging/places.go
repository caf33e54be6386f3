package kriging

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"quadrat/compute/dist"
	"quadrat/compute/krige"
)

// place is what a run that simulates says of a unit, beyond its estimate.
type place struct {
	lower, upper float64
	// above is the chance that it exceeds the limit, and modelled an unsampled unit's density before any rescaling.
	above, modelled float64
}

// chanceAbove is 1 − Φ((T − μ)/σ), on the model's scale.
func (a *analysis) chanceAbove(p krige.Prediction) float64 {
	threshold := a.toModel(a.measured.threshold)
	if p.Variance > 0 {
		return dist.NormalCDF((p.Estimate - threshold) / math.Sqrt(p.Variance))
	}
	return indicator(p.Estimate > threshold)
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// mapPlaces is predictUnits for a run that simulates.
func (a *analysis) mapPlaces(s *stratum) {
	for site, k := range s.sampled {
		a.mapSite(s, site, s.rows[k])
	}
	if len(s.unsampled) == 0 {
		return
	}
	reach := a.reach(s)
	a.inBatches(s, checkedFirst, mapped, func(some []int) {
		for j, p := range s.ensemble.Places(s.places.Take(some)) {
			i := s.rows[some[j]]
			value := p.Prediction
			if a.Log {
				value = p.Exp()
			}
			size := a.mappedSize(i)
			margin := reach(p.Estimate) * math.Sqrt(p.Variance)
			a.predicted[i] = size * s.rescaling.of(value.Estimate)
			a.errors[i] = size * size * value.Variance
			if s.rescaling.factor > 0 {
				a.errors[i] = a.predicted[i] * a.predicted[i] * math.Expm1(p.Variance)
			}
			a.bounds[i] = place{size * a.fromModel(p.Estimate-margin), size * a.fromModel(p.Estimate+margin),
				a.chanceAbove(p.Prediction), value.Estimate}
			if a.nonNegative {
				a.bounds[i].lower = max(a.bounds[i].lower, min(0, a.predicted[i]))
			}
		}
	})
}

// mappedSize turns a density into what the map shows: the total of a finite unit, or the density itself on a grid.
func (a *analysis) mappedSize(unit int) float64 {
	if a.grid > 0 {
		return 1
	}
	return a.size[unit]
}

// mapSite gives a site its measured value, and a non-detect the mean of its imputed ones.
func (a *analysis) mapSite(s *stratum, site, unit int) {
	value := a.values[unit]
	if a.grid > 0 {
		value = a.density[unit]
	}
	if !a.isNondetect(unit) {
		a.predicted[unit] = value
		a.bounds[unit] = place{lower: value, upper: value, above: indicator(value > a.measured.threshold)}
		return
	}
	a.bounds[unit] = place{upper: value}
	size := value / a.density[unit]
	count := float64(len(s.ensemble.Completed))
	squares := 0.0
	for _, z := range s.ensemble.Completed {
		imputed := size * a.fromModel(z[site])
		a.predicted[unit] += imputed / count
		a.bounds[unit].lower = min(a.bounds[unit].lower, imputed)
		a.bounds[unit].above += indicator(imputed > a.measured.threshold) / count
		squares += imputed * imputed / count
	}
	a.errors[unit] = max(0, squares-a.predicted[unit]*a.predicted[unit])
}

// allowsForMisfit is false where the user has asked for the model's own intervals, or has given the whole model.
func (a *analysis) allowsForMisfit() bool {
	return a.Interval == calibrated && a.options().Parameters() > 0
}

// A place is compared with the likeSites whose predictions are nearest its own, or a quarter of all if that is more.
const likeSites = 20

// reach gives the number of standard errors from a prediction to its bounds. Errors often grow or shrink with the
// level, so it is Student's t times the root mean square of the standardised cross-validation errors at like sites,
// if that is above 1.
func (a *analysis) reach(s *stratum) func(estimate float64) float64 {
	var sites []krige.Prediction
	for k, p := range s.leftOut {
		if miss := s.z[k] - p.Estimate; p.Variance > 0 {
			sites = append(sites, krige.Prediction{Estimate: p.Estimate, Variance: miss * miss / p.Variance})
		}
	}
	if !a.allowsForMisfit() || len(sites) == 0 {
		critical := dist.Critical(a.Level(), math.Inf(1))
		return func(float64) float64 { return critical }
	}
	slices.SortStableFunc(sites, func(p, q krige.Prediction) int { return cmp.Compare(p.Estimate, q.Estimate) })
	sums := make([]float64, len(sites)+1)
	for k, p := range sites {
		sums[k+1] = sums[k] + p.Variance
	}
	window := min(len(sites), max(likeSites, len(sites)/4))
	critical := dist.Critical(a.Level(), float64(window))
	return func(estimate float64) float64 {
		rank := sort.Search(len(sites), func(k int) bool { return sites[k].Estimate >= estimate })
		first := min(max(rank-window/2, 0), len(sites)-window)
		return critical * math.Sqrt(max(1, (sums[first+window]-sums[first])/float64(window)))
	}
}
