package kriging

import (
	"fmt"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/internal/amount"
	"quadrat/engine/job"
)

const (
	verHoef  = "Ver Hoef, J. M. (2008). Spatial methods for plot-based sampling of wildlife populations. Environmental and Ecological Statistics 15, 3–13."
	harville = "Harville, D. A. (1977). Maximum likelihood approaches to variance component estimation and to related problems. Journal of the American Statistical Association 72, 320–338."
	hall     = "Hall, P. (1992). On the removal of skewness by transformation. Journal of the Royal Statistical Society B 54, 221–228."
	guinness = "Guinness, J. (2021). Gaussian process learning via Fisher scoring of Vecchia's approximation. Statistics and Computing 31, 25."
	goodman  = "Goodman, L. A. (1960). On the exact variance of products. Journal of the American Statistical Association 55, 708–713."
)

func (a *analysis) describe(result *job.Result) {
	result.Summary = a.headline()
	subject, caveat := a.subject(a.modelled()), ""
	if a.Nugget != nil || a.PartialSill != nil || a.Range != nil {
		caveat = "With the parameters that you fixed: "
	}
	for _, s := range a.strata {
		if len(s.candidates) == 0 {
			continue
		}
		if len(a.strata) <= 3 {
			result.Summary = append(result.Summary, caveat+pattern(a.source, subject+s.where(), s.candidates[0].model, s.diameter)+"."+s.direction())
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

// direction is a sentence on the anisotropy, to follow that on the pattern, or "".
func (s *stratum) direction() string {
	best := s.candidates[0]
	if best.anisotropy.Ratio == 0 || best.model.PartialSill == 0 {
		return ""
	}
	return fmt.Sprintf(" That is along a bearing of %s°, where likeness reaches %s times as far as across it.",
		words.Fixed(best.anisotropy.Bearing, 0), words.Digits(best.anisotropy.Ratio, 2))
}

// mostNamed is the most strata whose totals a sentence can hold.
const mostNamed = 8

// byStratum is a sentence of each stratum's total, or mean.
func (a *analysis) byStratum(totals bool) string {
	var parts []string
	for _, s := range a.strata {
		divisor := 1.0
		if !totals {
			divisor = a.count(s.total)
		}
		parts = append(parts, s.name+", "+a.withInterval(a.statistic(s.total, divisor, false)))
	}
	if totals {
		return "Totals by " + a.Stratum + ": " + strings.Join(parts, "; ") + "."
	}
	return "Means by " + a.Stratum + ": " + strings.Join(parts, "; ") + "."
}

// modelled names the response, which is per unit of area when there are areas.
func (a *analysis) modelled() string {
	if a.Area == "" {
		return a.measured.name
	}
	return a.measured.name + "/" + a.Area
}

func (a *analysis) withInterval(v interval) string {
	return fmt.Sprintf("%s (%v%% interval %s to %s)", words.Number(v.estimate), a.Conf, words.Number(v.lower), words.Number(v.upper))
}

func (a *analysis) headline() []string {
	all, name := a.sums[0].tally, a.measured.name
	total, mean := a.statistic(all, 1, false), a.statistic(all, a.count(all), false)
	addsUp := a.Area != "" || a.Detection != "" || amount.AddsUp(name, a.density)
	unit, site := "unit", "sampled unit"
	if a.listed < len(a.size) {
		unit, site = "point", "site"
	}
	var sentences []string
	switch {
	case a.grid > 0:
		name = a.modelled()
		sentences = []string{
			fmt.Sprintf("The mean of %s over %s is predicted to be %s, from %s.", name, a.source.Name, a.withInterval(mean), words.Count(all.sampled, "site")),
			fmt.Sprintf("Taking %s as an amount per %s, its total is %s.", name, a.perUnit(), a.withInterval(total)),
		}
	case all.unknown == 0:
		sentences = []string{fmt.Sprintf("All %s were measured, so nothing is predicted: the total of %s over them is %s and its mean %s.",
			words.Count(all.units, "unit"), name, words.Number(total.estimate), words.Number(mean.estimate))}
	case !addsUp:
		sentences = []string{
			fmt.Sprintf("The mean of %s over %s is predicted to be %s, from %s.",
				name, words.Count(all.units, unit), a.withInterval(mean), words.Count(all.sampled, site)),
			fmt.Sprintf("If %s is an amount that adds up, its total is %s.", name, a.withInterval(total)),
		}
	default:
		sentences = []string{fmt.Sprintf("The total of %s over %s is predicted to be %s, and its mean %s, from %s.",
			name, words.Count(all.units, unit), a.withInterval(total), a.withInterval(mean), words.Count(all.sampled, site))}
	}
	if a.Stratum != "" && len(a.strata) <= mostNamed {
		sentences = slices.Insert(sentences, 1, a.byStratum(addsUp && a.grid == 0))
	}
	if a.Weights != "" {
		sentences = append(sentences, fmt.Sprintf("Its sum weighted by %s is %s.", a.Weights, a.withInterval(a.statistic(a.sums[1].tally, 1, true))))
	}
	if a.Detection != "" {
		sentences = append(sentences, "These figures allow for "+a.detectionWords()+".")
	}
	return sentences
}

// perUnit is the area or length that a value on a grid is per.
func (a *analysis) perUnit() string {
	if a.Per == nil && a.source.Plane.Kind == frame.Points {
		return "cell"
	}
	unit := a.source.LengthUnit()
	if a.source.Plane.Kind != frame.Lines {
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
	if a.Anisotropy {
		add("The covariance was geometrically anisotropic, with its bearing and ratio of ranges estimated.")
	}
	if slices.ContainsFunc(a.strata, func(s *stratum) bool { return len(s.candidates) > 0 && s.candidates[0].approximate }) {
		add("The likelihood was Vecchia's approximation, maximised by Fisher scoring (Guinness 2021), and each place was predicted from the sites around it.")
		result.Citations = append(result.Citations, guinness)
	}
	if a.Detection != "" {
		add("Predictions were corrected for %s, with the variance of a product (Goodman 1960).", a.detectionWords())
		result.Citations = append(result.Citations, goodman)
	}
	if a.Interval != calibrated {
		add("The %v%% prediction intervals are normal, and take the covariance as known.", a.Conf)
		return
	}
	add("The %v%% prediction intervals average the variance over the likelihood, and use Student's t with a correction for skew (Hall 1992).", a.Conf)
	result.Citations = append(result.Citations, hall)
}
