package kriging

import (
	"math"
	"slices"

	"quadrat/compute/krige"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/internal/base/slice"
)

// mostRegions bounds the totals by region. More is nearly always a column of identifiers.
const mostRegions = 5000

// tally is a predicted sum, with the size of what it covers.
type tally struct {
	krige.Prediction
	calibration krige.Doubt
	// counted is the part of it that was measured, and unknown the number of units that were not.
	counted                 float64
	units, sampled, unknown int
	size                    float64
	// total and above are set in a run that simulates. The second is the size of the units above the limit.
	total, above simulated
}

func (t *tally) add(part tally) {
	t.Estimate, t.Variance = t.Estimate+part.Estimate, t.Variance+part.Variance
	t.calibration = t.calibration.Plus(part.calibration)
	t.counted += part.counted
	t.total.add(part.total)
	t.above.add(part.above)
	t.unknown += part.unknown
	t.units, t.sampled, t.size = t.units+part.units, t.sampled+part.sampled, t.size+part.size
}

// sum is a quantity to predict: a total over all units or over a region, or a weighted sum.
type sum struct {
	tally
	// region is "" for a sum over all units.
	region string
	// group is the region's number from 1, as in a simulation.
	group    int
	weighted bool
	// weight is the multiplier of a unit's value, and whether the unit is part of the sum.
	weight func(unit int) (float64, bool)
}

// listSums starts with the total, and then the weighted sum if there is one.
func (a *analysis) listSums() error {
	whole := []*sum{{weight: func(int) (float64, bool) { return 1, true }}}
	if a.Weights != "" {
		weights, err := a.units.Numbers(a.Weights, "weights")
		if err != nil {
			return err
		}
		if bad := slices.IndexFunc(weights, func(w float64) bool { return !(math.Abs(w) < largest) }); bad >= 0 {
			return a.units.Fault(bad, a.Weights, "the weight is missing or too large").For("weights").Fix("Give every unit a weight, and 0 to leave one out.")
		}
		whole = append(whole, &sum{weighted: true, weight: func(unit int) (float64, bool) { return weights[unit], true }})
	}
	a.sums = slices.Clone(whole)
	if a.By == "" {
		return nil
	}
	regions, err := a.units.Column(a.By, "by")
	if err != nil {
		return err
	}
	if regions = regions.Categories(); len(regions.Levels) > mostRegions {
		return problem.New("there are %s regions, and at most %s are supported", words.Int(len(regions.Levels)), words.Int(mostRegions)).
			In(a.units.Name).At(0, regions.Name).For("by").Fix("Choose a coarser grouping. The table of sites predicts each unit.")
	}
	if slices.ContainsFunc(slice.Sequence(regions.Len()), regions.IsMissing) {
		a.ctx.Say(say.Warning("region-missing",
			"Some rows of %s have no %s. They count in the overall total, but in no region.", say.File(a.units.Name),
			say.Column(regions.Name)))
	}
	a.regions = regions
	for code, name := range regions.Levels {
		for _, all := range whole {
			a.sums = append(a.sums, &sum{region: name, group: 1 + code, weighted: all.weighted, weight: func(unit int) (float64, bool) {
				w, _ := all.weight(unit)
				return w, int(regions.Codes[unit]) == code
			}})
		}
	}
	return nil
}

// predictSum is a stratum's part of a sum. What was measured in full needs no model.
func (a *analysis) predictSum(s *stratum, target *sum) tally {
	var part tally
	weights, needsModel := make([]float64, len(s.rows)), false
	for k, i := range s.rows {
		w, member := target.weight(i)
		if !member {
			continue
		}
		part.size += a.size[i]
		if a.size[i] > 0 {
			part.units++
		}
		if math.IsNaN(a.values[i]) {
			weights[k] = w * a.size[i]
			needsModel, part.unknown = needsModel || weights[k] != 0, part.unknown+1
			continue
		}
		if part.sampled++; a.size[i] > 0 {
			part.counted += w * a.values[i]
		}
	}
	rows := s.sampled
	if a.grid > 0 {
		rows = nil
	}
	switch {
	case !needsModel || a.simulatesSums():
	case a.Interval == calibrated:
		part.Prediction, part.calibration = s.fit.Calibrate(krige.NewTarget(s.places, weights), rows)
	default:
		part.Prediction = s.fit.Predict(krige.NewTarget(s.places, weights), rows)
	}
	part.Estimate += part.counted
	return s.detection.presentTally(part)
}
