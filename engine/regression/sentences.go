package regression

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/regress"
	"quadrat/compute/say"
	"quadrat/compute/words"
)

const (
	wangZhu = "Wang, Z. and Zhu, Z. Resampling method for generalized one-per-stratum sampling designs. Statistica Sinica, doi:10.5705/ss.202024.0001."
	lahiri  = "Lahiri, S. N. and Zhu, J. (2006). Resampling methods for spatial regression models under a class of stochastic designs. Annals of Statistics 34, 1774–1813."
	hall    = "Hall, P., Horowitz, J. L. and Jing, B.-Y. (1995). On blocking rules for the bootstrap with dependent data. Biometrika 82, 561–574."
)

// describedTerms is the most coefficients that get a sentence each.
const describedTerms = 3

func (a *analysis) length(v float64) string { return words.Number(v) + " " + a.data.LengthUnit() }

func (a *analysis) findings(coefficients []coefficient, c choice) (findings []say.Finding) {
	for _, e := range a.covariateEffects() {
		for j := e.first; j < e.end; j++ {
			findings = append(findings, a.describe(e, j, coefficients[j]))
		}
	}
	if extra := len(findings) - describedTerms; extra > 0 {
		last := &findings[describedTerms-1]
		last.Text = say.F("%s The table has %s.", last.Text, say.Count(extra, "more coefficient"))
		for k := range extra {
			findings[describedTerms+k].Text = nil
		}
	}
	if mean := coefficients[0]; len(coefficients) == 1 {
		found := say.Finding{Kind: say.Mean, Variable: a.response().Name}.Valued(mean.estimate, mean.lower, mean.upper)
		found.Text = say.F("The %s of %s is %s (%s).",
			say.Words(pick(a.Psi == string(regress.LeastSquares), "mean", "robust mean")), say.Column(found.Variable),
			say.Digits(mean.estimate, 3), a.interval(say.Digits(mean.lower, 3), say.Digits(mean.upper, 3)))
		findings = []say.Finding{found}
	} else {
		coefficients = coefficients[1:]
	}
	findings = append(findings, say.Finding{Kind: "naive-intervals", Text: understatement(coefficients)})
	if c.byHall {
		found := say.Finding{Kind: "block-size", Estimate: new(c.sizes[c.chosen]), Unit: a.data.LengthUnit()}
		findings = append(findings, found.Said("The search chose blocks of %s from %s sizes between %s and %s.",
			say.Text(a.length(c.sizes[c.chosen])), say.Int(len(c.sizes)), say.Number(c.sizes[0]),
			say.Text(a.length(slices.Max(c.sizes)))))
	}
	return findings
}

func (a *analysis) interval(from, to say.Phrase) say.Phrase {
	return say.F("%s%% interval %s to %s", say.Digits(a.Conf, 8), from, to)
}

// describe gives a coefficient as the table has it. Its sentence reads it as a difference, or in percentages
// when the response is a logarithm.
func (a *analysis) describe(e effect, j int, c coefficient) say.Finding {
	response := a.response().Name
	found := say.Finding{Kind: "coefficient", Variable: response, By: e.Name}.Valued(c.estimate, c.lower, c.upper)
	where := say.F("Where %s is higher by 1", say.Column(e.Name))
	step := 1.0
	if !e.IsNumeric() {
		found.Group = e.Levels[j-e.first+1]
		where = say.F("Where %s is %q rather than %q", say.Column(e.Name), say.Class(found.Group),
			say.Class(e.Levels[0]))
	} else if source, logged := a.logged(e.Name); logged {
		where = say.F("Where %s is 10%% higher", say.Column(source))
		step = math.Log(1.1)
	} else if span := slices.Max(e.Values) - slices.Min(e.Values); span < 1 || span > 1000 {
		// A step of 1 would go beyond the data, or be lost in it.
		step = math.Pow10(int(math.Floor(math.Log10(span / 2))))
		where = say.F("Where %s is higher by %s", say.Column(e.Name), say.Number(step))
	}
	size := func(beta float64) say.Phrase { return say.Digits(math.Abs(beta*step), 3) }
	if source, logged := a.logged(response); logged && max(math.Abs(c.lower), math.Abs(c.upper))*step < 10 {
		response = source
		size = func(beta float64) say.Phrase {
			return say.F("%s%%",
				say.Digits(math.Abs(100*math.Expm1(beta*step)), 3))
		}
	}
	interval := a.interval(size(c.lower), size(c.upper))
	spansZero := min(c.lower, c.estimate) <= 0 && max(c.upper, c.estimate) >= 0
	switch {
	case spansZero:
		interval = a.interval(say.Join(" ", size(c.lower), direction(c.lower)),
			say.Join(" ", size(c.upper), direction(c.upper)))
	case c.upper < 0:
		interval = a.interval(size(c.upper), size(c.lower))
	}
	return found.Judged(!spansZero).Said("%s, %s is %s by %s (%s)%s%s.", where, say.Column(response),
		direction(c.estimate), size(c.estimate), interval,
		say.Words(pick(len(a.table.Columns) > 2, ", other covariates being equal", "")),
		say.Words(pick(spansZero, "; there may be no difference", "")))
}

func direction(beta float64) say.Phrase { return say.Words(pick(beta < 0, "lower", "higher")) }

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
func understatement(coefficients []coefficient) say.Phrase {
	// Differences under this are within the bootstrap's own error.
	const noticeable = 0.05
	worst := slices.MinFunc(coefficients, func(a, b coefficient) int { return int(math.Copysign(1, a.naive/a.stdError-b.naive/b.stdError)) })
	const start = "Naive intervals, which ignore spatial dependence and uneven scatter, "
	switch shortfall := 1 - worst.naive/worst.stdError; {
	case shortfall < noticeable:
		return say.F(start +
			"do not understate the uncertainty here: they are about as wide as those given, or wider.")
	case len(coefficients) == 1:
		return say.F(start+"understate the uncertainty: they are %s%% too narrow.", say.Fixed(100*shortfall, 0))
	default:
		return say.F(start+"understate the uncertainty: they are up to %s%% too narrow (for %s).",
			say.Fixed(100*shortfall, 0), say.Column(worst.name))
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
