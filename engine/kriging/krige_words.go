package kriging

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/rounding"
)

const (
	verHoef  = "Ver Hoef, J. M. (2008). Spatial methods for plot-based sampling of wildlife populations. Environmental and Ecological Statistics 15, 3–13."
	harville = "Harville, D. A. (1977). Maximum likelihood approaches to variance component estimation and to related problems. Journal of the American Statistical Association 72, 320–338."
	hall     = "Hall, P. (1992). On the removal of skewness by transformation. Journal of the Royal Statistical Society B 54, 221–228."
	guinness = "Guinness, J. (2021). Gaussian process learning via Fisher scoring of Vecchia's approximation. Statistics and Computing 31, 25."
	goodman  = "Goodman, L. A. (1960). On the exact variance of products. Journal of the American Statistical Association 55, 708–713."
)

func (a *analysis) describe(result *job.Result) {
	result.Findings = a.headline()
	if a.hasLimit() {
		result.Findings = append(a.limitFindings(), result.Findings...)
	}
	var caveat say.Phrase
	if a.Nugget != nil || a.PartialSill != nil || a.Range != nil {
		caveat = say.Words("With the parameters that you fixed: ")
	}
	for _, s := range a.strata {
		if len(s.candidates) == 0 {
			continue
		}
		if model := s.candidates[0].model; len(a.strata) <= 3 {
			found := spatialShare(a.measured.name, model)
			found.By = a.Stratum
			found.Group = s.name
			subject := a.subject(a.modelled())
			if a.Log {
				subject = say.F("the logarithm of %s", subject)
			}
			subject = say.F("%s%s", subject, s.where())
			result.Findings = append(result.Findings, found.Said("%s%s.%s", caveat,
				pattern(a.source, subject, model, s.diameter), s.direction()))
		}
		if len(a.strata) == 1 && s.check.sites > 0 {
			found := say.Finding{Kind: "cross-validation-coverage", Variable: a.measured.name, Unit: "%"}.
				Valued(100*s.check.coverage, math.NaN(), math.NaN())
			typical := say.Digits(s.check.rmse, 3)
			if a.Log {
				typical = say.F("a factor of %s", say.Digits(math.Exp(s.check.rmse), 3))
			}
			result.Findings = append(result.Findings, found.Said("Predicted from the other sites, %s of sites fall "+
				"within their %s%% intervals, and the typical error is %s.", say.Percent(s.check.coverage),
				say.Digits(a.Conf, 8), typical))
		}
		a.warnOfFit(s)
	}
	a.warnOfResults()
	a.warnOfScale()
	a.explainTotal()
	a.methods(result)
}

// direction is a sentence on the anisotropy, to follow that on the pattern, or nil.
func (s *stratum) direction() say.Phrase {
	best := s.candidates[0]
	if best.anisotropy.Ratio == 0 || best.model.PartialSill == 0 {
		return nil
	}
	return say.F(" That is along a bearing of %s°, where likeness reaches %s times as far as across it.",
		say.Fixed(best.anisotropy.Bearing, 0), say.Digits(best.anisotropy.Ratio, 2))
}

// mostNamed is the most strata whose totals a sentence can hold.
const mostNamed = 8

// byStratum has each stratum's total, or mean. The first finding's sentence says them all.
func (a *analysis) byStratum(totals bool) []say.Finding {
	var findings []say.Finding
	var parts []say.Phrase
	kind := say.Mean
	title := "Means"
	if totals {
		kind = say.Total
		title = "Totals"
	}
	for _, s := range a.strata {
		divisor := 1.0
		if !totals {
			divisor = a.count(s.total)
		}
		v := a.statistic(s.total, divisor, false)
		found := a.finding(kind, v)
		found.By = a.Stratum
		found.Group = s.name
		findings = append(findings, found)
		parts = append(parts, say.F("%s, %s", say.Class(s.name), a.withInterval(kind, v)))
	}
	findings[0].Text = say.F("%s by %s: %s.", say.Words(title), say.Column(a.Stratum), say.Join("; ", parts...))
	return findings
}

func (a *analysis) finding(kind say.Kind, v interval) say.Finding {
	found := say.Finding{Kind: kind, Variable: a.measured.name, Unit: a.unitOf(kind)}
	return found.Valued(v.estimate, v.lower, v.upper)
}

// unitOf is the unit of a total or a mean. It is empty for a count, and where it is unknown.
func (a *analysis) unitOf(kind say.Kind) string {
	switch {
	case kind == say.Total:
		name, _ := a.totalUnit()
		return name
	case kind == say.Mean && (a.Area == "" || a.grid == 0):
		return a.unit.Name
	}
	return ""
}

// modelled names the response, which is per unit of area when there are areas.
func (a *analysis) modelled() say.Phrase {
	if a.Area == "" {
		return say.Column(a.measured.name)
	}
	return say.F("%s/%s", say.Column(a.measured.name), say.Column(a.Area))
}

// style writes the total of something counted as a whole number.
func (a *analysis) style(kind say.Kind) rounding.Style {
	if kind == say.Total && (a.unit.Kind != unit.Unknown || a.Detection != "") {
		return rounding.Total(a.unitOf(kind), a.Conf)
	}
	return rounding.Style{Unit: a.unitOf(kind), Conf: a.Conf}
}

func (a *analysis) withInterval(kind say.Kind, v interval) say.Phrase {
	return a.style(kind).Of(v.estimated())
}

func (a *analysis) withUnit(kind say.Kind, v interval) say.Phrase {
	value, _ := a.style(kind).Apart(estimate.Interval{Estimate: v.estimate, Lower: v.estimate, Upper: v.estimate})
	return value
}

func (a *analysis) headline() []say.Finding {
	all := a.sums[0].tally
	name := say.Column(a.measured.name)
	total := a.statistic(all, 1, false)
	mean := a.statistic(all, a.count(all), false)
	_, addsUp := a.totalUnit()
	units := say.Count(all.units, "unit")
	sites := say.Count(all.sampled, "sampled unit")
	if a.listed < len(a.size) {
		units = say.Count(all.units, "point")
		sites = say.Count(all.sampled, "site")
	}
	ofTotal := a.finding(say.Total, total)
	ofMean := a.finding(say.Mean, mean)
	totalText := a.withInterval(say.Total, total)
	meanText := a.withInterval(say.Mean, mean)
	theTotal := say.F("total of %s", name)
	theMean := say.F("mean of %s", name)
	if strings.EqualFold(a.measured.name, "total") {
		theMean = say.Words("mean")
		theTotal = say.Words("total")
	}
	const meanSentence = "The mean of %s over %s is predicted to be %s, from %s."
	var findings []say.Finding
	switch {
	case a.grid > 0:
		findings = []say.Finding{
			ofMean.Said(meanSentence, a.modelled(), say.File(a.source.Name), meanText, say.Count(all.sampled, "site")),
		}
		if a.perIsUnits {
			findings = append(findings, ofTotal.Said("The %s is %s.", theTotal, totalText))
		} else if addsUp {
			findings = append(findings, ofTotal.Said("Taking %s as an amount per %s, its total is %s.",
				a.modelled(), say.Text(a.perUnit()), totalText))
		}
	case all.unknown == 0 && addsUp:
		ofTotal.Text = say.F(
			"All %s were measured, so nothing is predicted: the %s over them is %s and the mean %s.",
			units, theTotal, a.withUnit(say.Total, total), a.withUnit(say.Mean, mean))
		findings = []say.Finding{ofTotal, ofMean}
	case all.unknown == 0:
		findings = []say.Finding{ofMean.Said("All %s were measured, so nothing is predicted: the mean of %s is %s.",
			units, name, a.withUnit(say.Mean, mean))}
	case !addsUp:
		findings = []say.Finding{ofMean.Said(meanSentence, name, units, meanText, sites)}
	default:
		findings = []say.Finding{
			ofTotal.Said("The %s over %s is predicted to be %s, from %s.", theTotal, units, totalText, sites),
			ofMean.Said("The %s for one unit is %s.", theMean, meanText),
		}
	}
	// Whoever quotes the first sentence must also quote what it counts.
	switch lead := &findings[0]; {
	case a.Detection != "":
		lead.Text = say.F("%s This allows for %s.", lead.Text, a.detectionWords())
	case meaning.CountsThings(a.unit):
		lead.Text = say.F("%s This does not allow for any that observers missed.", lead.Text)
	}
	if a.Stratum != "" && len(a.strata) <= mostNamed {
		findings = slices.Insert(findings, 1, a.byStratum(addsUp && a.grid == 0)...)
	}
	if a.Weights != "" {
		sum := a.statistic(a.sums[1].tally, 1, true)
		findings = append(findings, a.finding("weighted-sum", sum).Said("Its sum weighted by %s is %s.",
			say.Column(a.Weights), a.withInterval("weighted-sum", sum)))
	}
	return findings
}

// perUnit is the area or length that a value on a grid is per.
func (a *analysis) perUnit() string {
	if a.Per == nil && a.source.Plane.Kind == frame.Points {
		return "cell"
	}
	unit := a.source.LengthUnit()
	if a.source.Plane.Kind != frame.Lines {
		unit = "square " + unit
		if a.source.LengthUnit() == "m" {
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
	if a.simulates() {
		defer a.simulationMethods(result)
	}
	if a.simulatesSums() {
		return
	}
	if a.Interval != calibrated {
		add("The %v%% prediction intervals are normal, and take the covariance as known.", a.Conf)
		return
	}
	add("The %v%% prediction intervals average the variance over the likelihood, and use Student's t with a correction for skew (Hall 1992).", a.Conf)
	result.Citations = append(result.Citations, hall)
}
