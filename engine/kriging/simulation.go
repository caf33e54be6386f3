package kriging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/dist"
	"quadrat/compute/krige"
	"quadrat/compute/linalg"
	"quadrat/internal/base/slice"
)

// simulated is a sum whose interval comes from simulated maps.
type simulated struct {
	estimate float64
	// draws has its value in each map.
	draws []float64
	// misfit is what it would gain if the unsampled units differed from their predictions as the sites do in
	// cross-validation.
	misfit krige.Prediction
	// least and most are what it would be at the extremes of the unsampled units.
	least, most float64
}

// add takes an independent stratum's part.
func (s *simulated) add(part simulated) {
	if s.draws == nil {
		s.draws = make([]float64, len(part.draws))
	}
	linalg.AddScaled(s.draws, 1, part.draws)
	s.estimate += part.estimate
	s.misfit.Estimate += part.misfit.Estimate
	s.misfit.Variance += part.misfit.Variance
	s.least += part.least
	s.most += part.most
}

// interval spans the middle of the draws, and also the interval that cross-validation gives. Either is valid where
// the model is right, and the second does not need it to be.
func (s simulated) interval(level, divisor float64) interval {
	sorted := slices.Sorted(slices.Values(s.draws))
	tail := int((1 - level) / 2 * float64(len(sorted)))
	checked := s.estimate + s.misfit.Estimate
	margin := dist.Critical(level, math.Inf(1)) * math.Sqrt(s.misfit.Variance)
	lower := max(s.least, min(s.estimate, sorted[tail], checked-margin))
	upper := min(s.most, max(s.estimate, sorted[len(sorted)-1-tail], checked+margin))
	stdError := 0.0
	if sorted[0] < sorted[len(sorted)-1] {
		stdError = stat.StdDev(s.draws, nil)
	} else {
		lower = s.estimate
		upper = s.estimate
	}
	return interval{s.estimate / divisor, stdError / divisor, lower / divisor, upper / divisor}
}

// mapsOfEach is how many maps each of an ensemble's 20 members draws: 500 in all, and up to 5,000 where they are cheap.
func (a *analysis) mapsOfEach() int { return min(max(150_000/len(a.size), 25), 250) }

// simulate draws a stratum's maps. Group 0 has the units of no region.
func (a *analysis) simulate(s *stratum) [][]krige.Sums {
	a.headFor(1)
	rows := slice.Take(s.rows, s.unsampled)
	c := krige.Census{Units: s.places.Take(s.unsampled), Groups: 1, Group: make([]int, len(rows)),
		Size: slice.Take(a.size, rows), Weight: make([]float64, len(rows)),
		Threshold: a.toModel(a.measured.threshold), Exp: a.Log}
	if a.regions != nil {
		c.Groups += len(a.regions.Levels)
	}
	for k, i := range rows {
		if a.regions != nil && !a.regions.IsMissing(i) {
			c.Group[k] = 1 + int(a.regions.Codes[i])
		}
		if a.Weights != "" {
			c.Weight[k], _ = a.sums[1].weight(i)
		}
	}
	if s.ensemble == nil {
		return slices.Repeat([][]krige.Sums{make([]krige.Sums, c.Groups)}, krige.Members*a.mapsOfEach())
	}
	return s.ensemble.Simulate(c, a.mapsOfEach())
}

// fewestChecking is the fewest sites whose cross-validation can widen a sum's interval.
const fewestChecking = 10

// simulateSum is a stratum's part of a sum, and of the size of its units that are above the limit.
func (a *analysis) simulateSum(s *stratum, target *sum, maps [][]krige.Sums) (total, above simulated) {
	total = simulated{draws: make([]float64, len(maps)), most: math.Inf(1)}
	above = simulated{draws: make([]float64, len(maps))}
	for m, groups := range maps {
		if target.group > 0 {
			groups = groups[target.group:][:1]
		}
		for _, sums := range groups {
			if target.weighted {
				sums.Total = sums.Weighted
			}
			total.draws[m] += sums.Total
			above.draws[m] += sums.Above
		}
	}
	var measured, unknownSize, unknownUnits float64
	var misses []float64
	site := -1
	for _, i := range s.rows {
		isSite := !math.IsNaN(a.values[i])
		if isSite {
			site++
		}
		w, member := target.weight(i)
		if !member {
			continue
		}
		if isSite && site < len(s.leftOut) && s.leftOut[site].Variance > 0 {
			exceeds := indicator(s.z[site] > a.toModel(a.measured.threshold))
			misses = append(misses, exceeds-a.chanceAbove(s.leftOut[site]))
		}
		size := a.size[i]
		if size == 0 {
			continue
		}
		value := w * size * a.predicted[i] / a.mappedSize(i)
		total.estimate += value
		above.estimate += size * a.bounds[i].above
		switch {
		case !isSite:
			unknownSize += size
			unknownUnits++
			above.most += size
		case a.isNondetect(i):
			above.most += size * indicator(a.values[i] > a.measured.threshold)
			for m := range maps {
				imputed := a.fromModel(s.ensemble.Completed[m/a.mapsOfEach()][site])
				total.draws[m] += w * size * imputed
				above.draws[m] += size * indicator(imputed > a.measured.threshold)
			}
		default:
			measured += value
			above.least += size * a.bounds[i].above
		}
	}
	above.most += above.least
	for m := range maps {
		total.draws[m] += measured
		above.draws[m] += above.least
	}
	if total.least = math.Inf(-1); a.nonNegative && !target.weighted {
		total.least = min(measured, total.estimate)
	}
	if n := float64(len(misses)); n >= fewestChecking && unknownUnits > 0 && a.allowsForMisfit() {
		mean, variance := stat.MeanVariance(misses, nil)
		above.misfit.Estimate = unknownSize * mean
		above.misfit.Variance = unknownSize * unknownSize * variance * (1/n + 1/unknownUnits)
	}
	return total, above
}
