package kriging

import (
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/say"
)

const (
	// A column may be the design's strata if it has at most mostStrata classes, each with leastInStratum sites.
	mostStrata     = 8
	leastInStratum = 5
	// unevenChance is how seldom one rate of sampling may give such counts. It is small, since every column is tried.
	unevenChance = 1e-4
)

// warnOfUnevenSampling names a column whose classes were sampled at clearly different rates, if the model ignores it.
// Surveyors sample most where they expect most, so one mean for all classes is then too high.
func (a *analysis) warnOfUnevenSampling() {
	if a.Stratum != "" {
		return
	}
	for _, c := range a.units.Columns {
		if c.IsNumeric() || slices.Contains(a.Covariates, c.Name) {
			continue
		}
		rates, uneven := samplingRates(c, a.values)
		if !uneven {
			continue
		}
		most := slices.Index(rates, slices.Max(rates))
		least := slices.Index(rates, slices.Min(rates))
		a.ctx.Say(say.Warning("classes-sampled-unevenly", "Of the units with %q in %q, %s%% were sampled, but of "+
			"those with %q only %s%%. The model ignores this, which can bias the result.%> If the survey was "+
			"planned by these classes, use them as strata%s.", say.Class(c.Levels[most]), say.Column(c.Name),
			say.Digits(100*rates[most], 2), say.Class(c.Levels[least]), say.Digits(100*rates[least], 2),
			say.Set("stratum", c.Name)))
		return
	}
}

// samplingRates is the share of each class's units that have a value. They are uneven if one is twice another, and
// Pearson's chi-square rules out chance.
func samplingRates(classes *frame.Column, values []float64) (rates []float64, uneven bool) {
	count := len(classes.Levels)
	if count < 2 || count > mostStrata || classes.Len() != len(values) {
		return nil, false
	}
	units := make([]float64, count)
	sampled := make([]float64, count)
	overall := 0.0
	for i, value := range values {
		if classes.IsMissing(i) {
			return nil, false
		}
		units[classes.Codes[i]]++
		if !math.IsNaN(value) {
			sampled[classes.Codes[i]]++
			overall += 1 / float64(len(values))
		}
	}
	if slices.Min(sampled) < leastInStratum {
		return nil, false
	}
	chiSquare := 0.0
	for h, n := range sampled {
		rates = append(rates, n/units[h])
		expected := overall * units[h]
		chiSquare += (n - expected) * (n - expected) / (expected * (1 - overall))
	}
	twice := slices.Max(rates) >= 2*slices.Min(rates)
	return rates, twice && dist.ChiSquareSurvival(chiSquare, float64(count-1)) < unevenChance
}
