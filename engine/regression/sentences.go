package regression

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/regress"
	"quadrat/compute/words"
)

const (
	wangZhu = "Wang, Z. and Zhu, Z. Resampling method for generalized one-per-stratum sampling designs. Statistica Sinica, doi:10.5705/ss.202024.0001."
	lahiri  = "Lahiri, S. N. and Zhu, J. (2006). Resampling methods for spatial regression models under a class of stochastic designs. Annals of Statistics 34, 1774–1813."
	hall    = "Hall, P., Horowitz, J. L. and Jing, B.-Y. (1995). On blocking rules for the bootstrap with dependent data. Biometrika 82, 561–574."
)

// describedTerms is the most coefficients that get a sentence each.
const describedTerms = 3

func joinClauses(clauses []string) string { return strings.Join(clauses, "; ") }

func (a *analysis) length(v float64) string { return words.Number(v) + " " + a.data.LengthUnit() }

func (a *analysis) summary(coefficients []coefficient, c choice) []string {
	var sentences []string
	for _, e := range a.covariateEffects() {
		for j := e.first; j < e.end; j++ {
			sentences = append(sentences, a.describe(e, j, coefficients[j]))
		}
	}
	if extra := len(sentences) - describedTerms; extra > 0 {
		sentences = sentences[:describedTerms]
		sentences[describedTerms-1] += " The table has " + words.Count(extra, "more coefficient") + "."
	}
	if mean := coefficients[0]; len(coefficients) == 1 {
		sentences = []string{fmt.Sprintf("The %s of %s is %s (%s).", pick(a.Psi == string(regress.LeastSquares), "mean", "robust mean"),
			a.response().Name, words.Digits(mean.estimate, 3), a.interval(words.Digits(mean.lower, 3), words.Digits(mean.upper, 3)))}
	} else {
		coefficients = coefficients[1:]
	}
	sentences = append(sentences, understatement(coefficients))
	if c.byHall {
		sentences = append(sentences, fmt.Sprintf("The search chose blocks of %s from %d sizes between %s and %s.",
			a.length(c.sizes[c.chosen]), len(c.sizes), words.Number(c.sizes[0]), a.length(slices.Max(c.sizes))))
	}
	return sentences
}

func (a *analysis) interval(from, to string) string {
	return fmt.Sprintf("%v%% interval %s to %s", a.Conf, from, to)
}

// describe reads a coefficient as a difference, or in percentages when the response is a logarithm.
func (a *analysis) describe(e effect, j int, c coefficient) string {
	response, where, step := a.response().Name, fmt.Sprintf("Where %s is higher by 1", e.Name), 1.0
	if !e.IsNumeric() {
		where = fmt.Sprintf("Where %s is %q rather than %q", e.Name, e.Levels[j-e.first+1], e.Levels[0])
	} else if source, logged := a.logged(e.Name); logged {
		where, step = fmt.Sprintf("Where %s is 10%% higher", source), math.Log(1.1)
	} else if span := slices.Max(e.Values) - slices.Min(e.Values); span < 1 || span > 1000 {
		// A step of 1 would go beyond the data, or be lost in it.
		step = math.Pow10(int(math.Floor(math.Log10(span / 2))))
		where = fmt.Sprintf("Where %s is higher by %s", e.Name, words.Number(step))
	}
	change, unit := func(beta float64) float64 { return beta * step }, ""
	if source, logged := a.logged(response); logged && max(math.Abs(c.lower), math.Abs(c.upper))*step < 10 {
		response, change, unit = source, func(beta float64) float64 { return 100 * math.Expm1(beta*step) }, "%"
	}
	size := func(beta float64) string { return words.Digits(math.Abs(change(beta)), 3) + unit }
	interval, doubt := a.interval(size(c.lower), size(c.upper)), ""
	switch {
	case min(c.lower, c.estimate) <= 0 && max(c.upper, c.estimate) >= 0:
		interval, doubt = a.interval(size(c.lower)+" "+direction(c.lower), size(c.upper)+" "+direction(c.upper)), "; there may be no difference"
	case c.upper < 0:
		interval = a.interval(size(c.upper), size(c.lower))
	}
	return fmt.Sprintf("%s, %s is %s by %s (%s)%s%s.", where, response, direction(c.estimate), size(c.estimate), interval,
		pick(len(a.table.Columns) > 2, ", other covariates being equal", ""), doubt)
}

func direction(beta float64) string { return pick(beta < 0, "lower", "higher") }

// logged returns the column of which a variable is the logarithm.
func (a *analysis) logged(name string) (source string, ok bool) {
	for _, v := range a.sources {
		if v.name() == name && v.transform != nil && v.transform.name == "log" {
			return v.source.Name, true
		}
	}
	return "", false
}

// understatement says how the naive standard errors compare with the leading ones.
func understatement(coefficients []coefficient) string {
	// Differences under this are within the bootstrap's own error.
	const noticeable = 0.05
	worst := slices.MinFunc(coefficients, func(a, b coefficient) int { return int(math.Copysign(1, a.naive/a.stdError-b.naive/b.stdError)) })
	const start = "Naive intervals, which ignore spatial dependence and uneven scatter, "
	switch shortfall := 1 - worst.naive/worst.stdError; {
	case shortfall < noticeable:
		return start + "do not understate the uncertainty here: they are about as wide as those given, or wider."
	case len(coefficients) == 1:
		return fmt.Sprintf(start+"understate the uncertainty: they are %.0f%% too narrow.", 100*shortfall)
	default:
		return fmt.Sprintf(start+"understate the uncertainty: they are up to %.0f%% too narrow (for %s).", 100*shortfall, worst.name)
	}
}

func (a *analysis) methods(c choice, grid *regress.Grid, replicates regress.Replicates) []string {
	fit := "least squares"
	if a.Psi != string(regress.LeastSquares) {
		fit = fmt.Sprintf("%s M-estimation (tuning constant %v, scale from the median absolute residual)", pick(a.Psi == string(regress.Huber), "Huber", "pseudo-Huber"), a.Tuning)
	}
	covariates := "a constant"
	if len(a.table.Columns) > 1 {
		covariates = words.List(a.table.Names()[1:])
	}
	whole, partial, _ := grid.Counts()
	sentences := []string{
		fmt.Sprintf("%s was regressed on %s at %s by %s, without survey weights.", a.response().Name, covariates, words.Count(len(a.rows), "site"), fit),
		fmt.Sprintf("Standard errors and %v%% percentile intervals come from %s of the spatial block bootstrap (Lahiri and Zhu 2006; Wang and Zhu), "+
			"with %s whole and %s partial blocks of side %s over %s.", a.Conf, words.Count(replicates.Len()-replicates.Dropped().Total, "replicate"),
			words.Int(whole), words.Int(partial), a.length(grid.Size()), a.regionName),
	}
	if c.byHall {
		sentences = append(sentences, "The block size was chosen by comparing variances on the region and on its halves (Hall, Horowitz and Jing 1995), scaled by area.")
	}
	if a.components > 0 {
		sentences = append(sentences, a.componentsSentence())
	}
	return sentences
}

func (a *analysis) citations(c choice) []string {
	if c.byHall {
		return []string{wangZhu, lahiri, hall, mullerWatson}
	}
	return []string{wangZhu, lahiri, mullerWatson}
}
