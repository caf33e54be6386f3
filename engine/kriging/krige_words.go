package kriging

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

const (
	verHoef  = "Ver Hoef, J. M. (2008). Spatial methods for plot-based sampling of wildlife populations. Environmental and Ecological Statistics 15, 3–13."
	harville = "Harville, D. A. (1977). Maximum likelihood approaches to variance component estimation and to related problems. Journal of the American Statistical Association 72, 320–338."
	goodman  = "Goodman, L. A. (1960). On the exact variance of products. Journal of the American Statistical Association 55, 708–713."
)

// fewSites is the sample under which an estimated covariance is too rough to take as known.
const fewSites = 20

func (a *analysis) describe(result *job.Result) {
	result.Summary = a.headline()
	subject := a.subject(a.measured.name)
	for _, s := range a.strata {
		if len(s.candidates) == 0 {
			continue
		}
		if len(a.strata) <= 3 {
			result.Summary = append(result.Summary, pattern(a.source, subject+s.where(), s.candidates[0].model, s.diameter)+".")
		}
		if len(a.strata) == 1 && s.check.sites > 0 {
			result.Summary = append(result.Summary, fmt.Sprintf("Predicted from the other sites, %s of sites fall within their %v%% intervals, and the typical error is %s.",
				percent(s.check.coverage), a.Conf, words.Digits(s.check.rmse, 3)))
		}
		a.warnOfFit(s)
	}
	a.warnOfResults()
	a.methods(result)
}

func (a *analysis) withInterval(v interval) string {
	return fmt.Sprintf("%s (%v%% interval %s to %s)", words.Number(v.estimate), a.Conf, words.Number(v.lower), words.Number(v.upper))
}

func (a *analysis) headline() []string {
	all, name := a.sums[0].tally, a.measured.name
	total, mean := a.statistic(all, 1), a.statistic(all, a.count(all))
	var sentences []string
	switch {
	case a.grid > 0:
		if a.Area != "" {
			name += "/" + a.Area
		}
		sentences = []string{
			fmt.Sprintf("The mean of %s over %s is predicted to be %s, from %s.", name, a.source.Name, a.withInterval(mean), words.Count(all.sampled, "site")),
			fmt.Sprintf("Taking %s as an amount per %s, its total is %s.", name, a.perUnit(), a.withInterval(total)),
		}
	case all.sampled == all.units:
		sentences = []string{fmt.Sprintf("All %s were measured, so nothing is predicted: the total of %s over them is %s and its mean %s.",
			words.Count(all.units, "unit"), name, words.Number(total.estimate), words.Number(mean.estimate))}
	default:
		sentences = []string{fmt.Sprintf("The total of %s over %s is predicted to be %s, and its mean %s, from %s.",
			name, words.Count(all.units, "unit"), a.withInterval(total), a.withInterval(mean), words.Count(all.sampled, "sampled unit"))}
	}
	if a.Weights != "" {
		sentences = append(sentences, fmt.Sprintf("Its sum weighted by %s is %s.", a.Weights, a.withInterval(a.statistic(a.sums[1].tally, 1))))
	}
	if a.Detection != nil {
		sentences = append(sentences, fmt.Sprintf("These figures allow for a detection rate of %v, with standard error %v.", *a.Detection, a.DetectionSE))
	}
	return sentences
}

// perUnit is the area or length that a value on a grid is per.
func (a *analysis) perUnit() string {
	unit := a.source.LengthUnit()
	if a.source.Plane.Kind == frame.Polygons {
		unit = "square " + unit
		if a.source.System != nil {
			unit = "m²"
		}
	}
	if a.Per == nil {
		return strings.TrimSuffix(unit, "s")
	}
	return words.Digits(*a.Per, 8) + " " + unit
}

func (a *analysis) warnOfFit(s *stratum) {
	b, where := s.candidates[0].boundary, s.where()
	switch {
	case b.Exact:
		a.ctx.Warn("Every sampled value%s is the same, or is fixed by the covariates. The model then sees no uncertainty, which understates it "+
			"if unsampled units differ. It has no likelihood, AIC or cross-validation.", where)
		return
	case b.Independent:
		a.ctx.Note("The fit%s is on the boundary, with no spatial part, so sites count as independent and the range is shown as 0.", where)
	case b.NoSill:
		a.ctx.Warn("The fit%s is on the boundary: its range is far beyond the sites. The predictions hold, but the range, the partial sill and the intercept's "+
			"standard error mean little. A trend across the map does this: try x and y as covariates.", where)
	}
	if b.NoNugget {
		a.ctx.Note("The fit%s is on the boundary, with no nugget, so the map passes smoothly through every measurement.", where)
	}
	if len(s.sampled) < fewSites && len(s.unsampled) > 0 {
		a.ctx.Warn("Only %s were sampled%s. Kriging takes the fitted covariance as known, so its intervals are too narrow for so few.", words.Count(len(s.sampled), "site"), where)
	}
	if alone := len(s.sampled) - s.check.sites; alone > 0 {
		a.ctx.Warn("Cross-validation leaves out %s%s without which a coefficient is unknown, such as the only site in a category.", words.Count(alone, "site"), where)
	}
	// The mean of n squared standard normal errors has a standard deviation of √(2/n).
	if miss := s.check.standardised; miss > 1.2 && miss*miss > 1+3*math.Sqrt(2/float64(s.check.sites)) {
		a.ctx.Warn("In cross-validation the errors%s are %s times as large as the model expects, so its intervals are too narrow. Try another covariance model, or fix fewer parameters.", where, words.Digits(miss, 2))
	}
	if len(s.unsampled) > 0 && isSkewed(s.leftOut, pick(pick(a.density, s.rows), s.sampled)) {
		a.ctx.Warn("The values%s are strongly skewed for a sample of this size. Kriging's intervals are symmetric, and then miss more often than they should, mostly on the side of the long tail.", where)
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
		a.ctx.Warn("Both the coordinates and the value of another site recur at %s%s, which drives the nugget to zero. Remove them if they are copies of a row.", words.Count(copies, "sampled site"), s.where())
	default:
		a.ctx.Note("The coordinates of another site recur at %s%s. Each counts separately, and their differences inform the nugget.", words.Count(repeats, "sampled site"), s.where())
	}
}

func (a *analysis) warnOfResults() {
	all := a.sums[0].tally
	if a.grid == 0 && all.sampled == all.units {
		a.ctx.Warn("Every unit has a value. If these sites are a sample, add the frame they were drawn from, or add the unsampled units as rows with no value.")
	}
	if a.unequallySampled() && a.Stratum == "" && len(a.names()) == 0 {
		a.ctx.Warn("The sites have unequal design weights, which kriging does not use. Whatever set the weights can bias the total: add it as a covariate, or fit its strata separately.")
	}
	negative := func(v float64) bool { return v < 0 }
	if !slices.ContainsFunc(a.values, negative) && slices.ContainsFunc(a.predicted, negative) {
		a.ctx.Note("Some units are predicted below zero, though no measurement is. They are left so, because raising them would bias the totals.")
	}
	if a.Detection != nil && a.DetectionSE == 0 && *a.Detection < 1 {
		a.ctx.Warn("The detection rate has no standard error, so the intervals treat it as exact.")
	}
	if a.grid > 0 && a.grid < 10*all.sampled {
		a.ctx.Warn("The grid has fewer than 10 points for each site, which inflates the standard errors. Use more grid points.")
	}
}

// unequallySampled reports whether the measured sites' design weights differ by more than a tenth.
func (a *analysis) unequallySampled() bool {
	c := a.measured.Find("wgt")
	if c == nil || !c.IsNumeric() {
		return false
	}
	weights := pick(c.Values, a.measured.rows)
	return slices.Max(weights) > 1.1*slices.Min(weights)
}

func (a *analysis) methods(result *job.Result) {
	all := a.sums[0].tally
	over := "finite population block kriging over " + words.Count(all.units, "unit")
	if a.grid > 0 {
		over = "block kriging over a grid of " + words.Count(a.grid, "point")
	}
	mean, covariance, fitting := "a constant mean", "the covariance model of lowest AIC among five", "restricted maximum likelihood"
	if names := a.names(); len(names) > 0 {
		mean = "a mean linear in " + words.List(names)
	}
	if a.Covariance != best {
		covariance = "the " + familyName(families(a.Covariance)[0]) + " covariance"
	}
	if a.Method == "ml" {
		fitting = "maximum likelihood"
	}
	add := func(format string, args ...any) {
		result.Methods = append(result.Methods, fmt.Sprintf(format, args...))
	}
	add("The total and mean of %s were predicted from %s by %s (Ver Hoef 2008).", a.measured.name, words.Count(all.sampled, "site"), over)
	add("The model had %s, and %s with a nugget, fitted by %s (Harville 1977).", mean, covariance, fitting)
	result.Citations = []string{verHoef, harville}
	for k, fixed := range []*float64{a.Nugget, a.PartialSill, a.Range} {
		if fixed != nil {
			add("The %s was fixed at %s.", [...]string{"nugget", "partial sill", "range"}[k], words.Number(*fixed))
		}
	}
	if a.Stratum != "" {
		add("Each of the %s of %s was fitted separately and taken as independent.", words.Count(len(a.strata), "stratum", "strata"), a.Stratum)
	}
	if a.Area != "" {
		add("Values were modelled per unit of %s.", a.Area)
	}
	if a.Detection != nil {
		add("Predictions were divided by a detection rate of %v (standard error %v), with the variance of a product (Goodman 1960).", *a.Detection, a.DetectionSE)
		result.Citations = append(result.Citations, goodman)
	}
	add("The %v%% prediction intervals are normal, and take the covariance as known.", a.Conf)
}
