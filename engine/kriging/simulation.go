package kriging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	lower := min(s.estimate, max(s.least, min(sorted[tail], checked-margin)))
	upper := max(s.estimate, min(s.most, max(sorted[len(sorted)-1-tail], checked+margin)))
	stdError := stat.StdDev(s.draws, nil)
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

// portion is a stratum's units in a sum. Its errors are those of its sites in cross-validation.
type portion struct {
	// sites are places in the stratum's sampled, and unknown are rows of the population.
	sites, unknown           []int
	valueErrors, aboveErrors []float64
}

func (a *analysis) portion(s *stratum, target *sum) (p portion) {
	for _, k := range s.unsampled {
		if _, member := target.weight(s.rows[k]); member && a.size[s.rows[k]] > 0 {
			p.unknown = append(p.unknown, s.rows[k])
		}
	}
	for site, k := range s.sampled {
		if _, member := target.weight(s.rows[k]); !member {
			continue
		}
		if a.size[s.rows[k]] > 0 {
			p.sites = append(p.sites, site)
		}
		if site < len(s.leftOut) && s.leftOut[site].Variance > 0 {
			predicted := s.leftOut[site]
			exceeds := indicator(s.z[site] > a.toModel(a.measured.threshold))
			p.aboveErrors = append(p.aboveErrors, exceeds-a.chanceAbove(predicted))
			p.valueErrors = append(p.valueErrors, a.fromModel(s.z[site])-s.rescaling.of(a.leftOutMean(predicted)))
		}
	}
	return p
}

// fewestChecking is the fewest sites whose cross-validation can widen a sum's interval.
const fewestChecking = 10

// misfit carries the sites' errors over to so many units of a total size, as the difference estimator does.
func (a *analysis) misfit(errors []float64, units int, size float64) krige.Prediction {
	if len(errors) < fewestChecking || units == 0 || !a.allowsForMisfit() {
		return krige.Prediction{}
	}
	mean, variance := stat.MeanVariance(errors, nil)
	variance *= 1/float64(len(errors)) + 1/float64(units)
	return krige.Prediction{Estimate: size * mean, Variance: size * size * variance}
}

// drawsOf picks a sum's total, and its size above the limit, out of each map.
func drawsOf(target *sum, maps [][]krige.Sums) (totals, aboves []float64) {
	totals = make([]float64, len(maps))
	aboves = make([]float64, len(maps))
	for m, groups := range maps {
		if target.group > 0 {
			groups = groups[target.group:][:1]
		}
		for _, sums := range groups {
			if target.weighted {
				sums.Total = sums.Weighted
			}
			totals[m] += sums.Total
			aboves[m] += sums.Above
		}
	}
	return totals, aboves
}

// simulateSum is a stratum's part of a sum, and of the size of its units that are above the limit.
func (a *analysis) simulateSum(s *stratum, target *sum, maps [][]krige.Sums) (total, above simulated) {
	p := a.portion(s, target)
	total.draws, above.draws = drawsOf(target, maps)
	var modelled, weightedSize float64
	for _, i := range p.unknown {
		w, _ := target.weight(i)
		weightedSize += w * a.size[i]
		modelled += w * a.size[i] * a.bounds[i].modelled
		total.estimate += w * a.size[i] * a.predicted[i] / a.mappedSize(i)
		above.estimate += a.size[i] * a.bounds[i].above
		above.most += a.size[i]
	}
	if len(s.sampled) > krige.MostConditioned {
		floats.AddConst(modelled-stat.Mean(total.draws, nil), total.draws)
		floats.AddConst(above.estimate-stat.Mean(above.draws, nil), above.draws)
	}
	above.misfit = a.misfit(p.aboveErrors, len(p.unknown), above.most)
	if n := len(p.aboveErrors); n >= fewestChecking && a.allowsForMisfit() {
		// However well n sites agree with the model, they can miss a share of 3/n (the rule of three, at 95%).
		unseen := above.most * -math.Log(1-a.Level()) / float64(n) / dist.Critical(a.Level(), math.Inf(1))
		above.misfit.Variance = max(above.misfit.Variance, unseen*unseen)
	}
	if target.weighted {
		// Unequal weights leave the sites' errors no simple meaning.
		p.valueErrors = nil
	}
	if misfit := a.misfit(p.valueErrors, len(p.unknown), weightedSize); s.rescaling.factor > 0 {
		a.rescaleDraws(total.draws, total.estimate, modelled, misfit.Variance, p.valueErrors)
	} else {
		total.misfit = misfit
	}
	for _, site := range p.sites {
		i := s.rows[s.sampled[site]]
		w, _ := target.weight(i)
		total.estimate += w * a.predicted[i]
		above.estimate += a.size[i] * a.bounds[i].above
		total.least += w * a.bounds[i].lower
		above.least += a.size[i] * indicator(a.bounds[i].lower > a.measured.threshold)
		above.most += a.size[i] * indicator(a.bounds[i].upper > a.measured.threshold)
		for m := range maps {
			value := a.values[i]
			if a.isNondetect(i) {
				value = a.size[i] * a.fromModel(s.ensemble.Completed[m/a.mapsOfEach()][site])
			}
			total.draws[m] += w * value
			above.draws[m] += a.size[i] * indicator(value > a.measured.threshold)
		}
	}
	total.most = math.Inf(1)
	if !a.nonNegative || target.weighted {
		total.least = math.Inf(-1)
	}
	return total, above
}
