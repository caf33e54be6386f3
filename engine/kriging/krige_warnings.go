package kriging

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/say"
	"quadrat/internal/base/slice"
)

// fewSites is the sample under which an estimated covariance is too rough to take as known.
const fewSites = 20

// chanceGain is the 95% point of the chi-square on two degrees of freedom.
const chanceGain = 5.99

// Beyond chanceRatio the ellipse is so thin that it can gain more than that by joining a few like sites.
const chanceRatio = 20

func (a *analysis) warnOfFit(s *stratum) {
	b, where := s.candidates[0].boundary, s.where()
	switch {
	case b.Exact:
		a.ctx.Say(say.Warning("no-variation", "Every sampled value%s is the same, or is fixed by the covariates. The "+
			"model then sees no uncertainty, which understates it if unsampled units differ. It has no likelihood, "+
			"AIC or cross-validation.", where))
		return
	case b.Independent:
		a.ctx.Say(say.Note("no-spatial-part", "The fit%s is on the boundary, with no spatial part, so sites count as "+
			"independent and the range is shown as 0.", where))
	case b.NoSill:
		a.ctx.Say(say.Warning("range-beyond-sites", "The fit%s is on the boundary: its range is far beyond the "+
			"sites. The predictions hold, but the range, the partial sill and the intercept's standard error mean "+
			"little.%> A trend across the map does this: try x and y as covariates%s.", where,
			say.Setting("covariates")))
	}
	if b.NoNugget {
		a.ctx.Say(say.Note("no-nugget",
			"The fit%s is on the boundary, with no nugget, so the map passes smoothly through every measurement.",
			where))
	}
	if len(s.sampled) < fewSites && len(s.unsampled) > 0 {
		a.ctx.Say(say.Warning("few-sites",
			"Only %s were sampled%s. So few say little of the covariance, and the intervals may be too narrow.",
			say.Count(len(s.sampled), "site"), where))
	}
	if alone := len(s.sampled) - s.check.sites; alone > 0 {
		a.ctx.Say(say.Warning("sites-not-cross-validated", "Cross-validation leaves out %s%s without which a "+
			"coefficient is unknown, such as the only site in a category.", say.Count(alone, "site"), where))
	}
	// The mean of n squared standard normal errors has a standard deviation of √(2/n).
	if miss := s.check.standardised; miss > 1.2 && miss*miss > 1+3*math.Sqrt(2/float64(s.check.sites)) {
		a.ctx.Say(say.Warning("errors-larger-than-modelled", "In cross-validation the errors%s are %s times as large "+
			"as the model expects, so its intervals are too narrow.%> Try another covariance model, or fix fewer "+
			"parameters%s.", where, say.Digits(miss, 2), say.Setting("covariance")))
	}
	switch {
	case len(s.unsampled) == 0 || a.simulatesSums() || !isSkewed(s.leftOut, s.z):
	case a.Interval == calibrated:
		a.ctx.Say(say.Note("skew-allowed-for", "The values%s are strongly skewed for a sample of this size, so the "+
			"intervals reach further on the side of the long tail.", where))
	default:
		a.ctx.Say(say.Warning("skewed-values", "The values%s are strongly skewed for a sample of this size. Normal "+
			"intervals then miss more often than they should, mostly on the side of the long tail%s.", where,
			say.Set("interval", "calibrated")))
	}
	best, sites := s.candidates[0], len(s.sampled)
	if a.Anisotropy && (best.gain < chanceGain || best.anisotropy.Ratio > chanceRatio && best.gain < 3*chanceGain) {
		a.ctx.Say(say.Warning("anisotropy-by-chance", "The dependence on direction%s may well be chance. Fitting it "+
			"then makes the intervals too narrow%>, so leave it out%s.", where, say.Set("anisotropy", "false")))
	}
	if best.approximate && sites <= krige.MaxSites {
		a.ctx.Say(say.Note("fitted-approximately",
			"The %s%s were fitted approximately. An exact fit would take about %s%s.", say.Count(sites, "site"), where,
			say.Text(exactTime(sites)), say.Set("fitting", "exact")))
	}
}

// isSkewed applies Cochran's rule to the leave-one-out errors: a mean is near normal once n exceeds
// 25 times the squared skewness.
func isSkewed(leftOut []krige.Prediction, z []float64) bool {
	var n, squares, cubes float64
	for k, p := range leftOut {
		if p.Variance > 0 {
			miss := (z[k] - p.Estimate) / math.Sqrt(p.Variance)
			n, squares, cubes = n+1, squares+miss*miss, cubes+miss*miss*miss
		}
	}
	skewness := cubes / n / math.Pow(squares/n, 1.5)
	return math.Abs(skewness) > 1 && n < 25*skewness*skewness
}

// warnOfRepeats speaks of sites at one place. Copies of a row tell the likelihood that there is no nugget.
func (a *analysis) warnOfRepeats(s *stratum, sites krige.Units, z []float64) {
	first, repeats, copies := map[[2]float64]float64{}, 0, 0
	for k, v := range z {
		place := [2]float64{sites.X[k], sites.Y[k]}
		earlier, seen := first[place]
		if !seen {
			first[place] = v
			continue
		}
		if repeats++; earlier == v {
			copies++
		}
	}
	switch {
	case repeats == 0:
	case copies == repeats && !s.fit.Boundary.Exact:
		a.ctx.Say(say.Warning("rows-copied", "Both the coordinates and the value of another site recur at %s%s, "+
			"which drives the nugget to zero.%> Remove them if they are copies of a row.",
			say.Count(copies, "sampled site"), s.where()))
	default:
		a.ctx.Say(say.Note("places-repeated", "The coordinates of another site recur at %s%s. Each counts "+
			"separately, and their differences inform the nugget.", say.Count(repeats, "sampled site"), s.where()))
	}
}

func (a *analysis) warnOfResults() {
	all := a.sums[0].tally
	if all.unknown == 0 {
		a.ctx.Say(say.Warning("every-unit-measured", "Every unit has a value.%> If these sites are a sample, add the "+
			"frame they were drawn from, or use a boundary round them, or add the unsampled units as rows with no "+
			"value%s%s.", say.Setting("frame"), say.Set("around-sites", "true")))
	}
	if a.unequallySampled() && a.Stratum == "" && len(a.names()) == 0 {
		a.ctx.Say(say.Warning("design-weights-ignored", "The sites have unequal design weights, which kriging does "+
			"not use. Whatever set the weights can bias the total%>: add it as a covariate, or fit its strata "+
			"separately%s%s.", say.Setting("covariates"), say.Setting("stratum")))
	} else {
		a.warnOfUnevenSampling()
	}
	if a.nonNegative && slices.ContainsFunc(a.predicted, isNegative) {
		a.ctx.Say(say.Note("negative-predictions", "Some units are predicted below zero, though no measurement is. "+
			"They are left so, because raising them would bias the totals."))
	}
	if a.detection.isTakenAsExact() || slices.ContainsFunc(a.strata, func(s *stratum) bool { return s.detection.isTakenAsExact() }) {
		a.ctx.Say(say.Warning("detection-taken-as-exact",
			"The detection rate has no standard error, so the intervals treat it as exact%s.",
			say.Setting("detection-se")))
	}
	if a.grid > 0 && a.grid < 10*all.sampled && a.source.Plane.Kind != frame.Points {
		a.ctx.Say(say.Warning("grid-too-coarse", "The grid has fewer than 10 points for each site, which inflates "+
			"the standard errors.%> Use more grid points%s.", say.Setting("grid")))
	}
}

// unequallySampled reports whether the measured sites' design weights differ by more than a tenth.
func (a *analysis) unequallySampled() bool {
	c := a.measured.Find("wgt")
	if c == nil || !c.IsNumeric() {
		return false
	}
	weights := slice.Take(c.Values, a.measured.rows)
	return slices.Max(weights) > 1.1*slices.Min(weights)
}
