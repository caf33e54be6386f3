package estimate

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/dist"
	"quadrat/compute/problem"
	"quadrat/compute/say"
)

// Estimator is a survey with a variance estimator and a confidence level.
type Estimator struct {
	survey *Survey
	method Method
	level  float64
	// normal is the two-sided critical value of the normal distribution.
	normal float64
	// Student's quantile is slow, and tends to be wanted on the same degrees of freedom again.
	lastDF, lastCritical float64
	// terms and shared are the method's form over all sites, without and with the projection.
	terms  terms
	shared form
	// projection takes out what post-strata or covariates explain, or is nil.
	projection *projection
	// evaluated has the sites that terms run over. Those are the survey's, unless an expansion adds the omitted ones.
	evaluated *Survey
	expansion *expansion
	// simple is the form of the simple random sampling variance, once percentiles have needed it.
	simple   form
	all      *Domain
	warnings []*warning
	// origin keeps the warnings of an estimator that was derived from it for missing values.
	origin *Estimator
}

// Estimator prepares the named variance estimator, or the recommended one for Auto or "". The
// confidence level is a fraction, such as 0.95.
func (s *Survey) Estimator(name string, level float64) (*Estimator, error) {
	if !(level > 0 && level < 1) {
		return nil, problem.New("the confidence level is %v%%", 100*level).For("conf").
			Fix("Give a percentage between 0 and 100, such as 95.")
	}
	if name == "" || strings.EqualFold(name, Auto) {
		name, _ = s.sample.Recommended()
	}
	method, err := Lookup(name)
	if err == nil {
		err = method.Applies(&s.sample)
	}
	if err != nil {
		return nil, err
	}
	e := &Estimator{survey: s, method: method, level: level, lastDF: math.NaN(), normal: dist.Critical(level, math.Inf(1))}
	if err := e.prepare(); err != nil {
		return nil, err
	}
	e.all = e.Domain("", s.sites)
	e.warnOfDesign()
	return e, nil
}

func (e *Estimator) prepare() error {
	s := e.survey
	if v := s.sample.Covariates; v != nil {
		e.projection = v.projection(s.sample.Weight, e.method.interval != normalInterval)
	} else if s.sample.PostStratum != nil {
		e.projection = byClass(&s.sample)
	}
	e.evaluated = s
	sizeTerms := s.sizeTerms()
	switch x := s.expansion; {
	case e.method.interval == normalInterval:
		sizeTerms = nil
	case x != nil && (x.survey != s || e.method.model == nil):
		e.expansion = x
		e.evaluated = x.survey
		sizeTerms = x.sizeTerms
	}
	switch {
	case e.method.whole != nil:
		e.terms = append(e.method.whole(e.evaluated), sizeTerms...)
		e.shared = e.terms
	case e.method.model != nil:
		variance, err := e.method.model(&e.evaluated.sample)
		if err != nil {
			return err
		}
		// Only the degrees of freedom come from these terms.
		e.terms = e.evaluated.simpleTerms()
		e.shared = modelForm{variance, sizeTerms, e}
	case s.sample.Covariates != nil:
		// A regression's residuals are not 0 outside a domain, so all need the neighbourhoods of every site.
		var all terms
		for _, p := range e.method.apart(e.Domain("", s.sites)) {
			all = append(all, p.form.(terms)...)
		}
		e.shared = all
	default:
		return nil
	}
	e.shared = e.projection.around(e.expansion.around(e.shared))
	return nil
}

// Method is the variance estimator in use.
func (e *Estimator) Method() Method { return e.method }

// Critical is the multiple of a standard error that gives the estimator's confidence level on df
// degrees of freedom, which may be infinite.
func (e *Estimator) Critical(df float64) float64 {
	if math.IsInf(df, 1) {
		return e.normal
	}
	if df != e.lastDF {
		e.lastDF, e.lastCritical = df, dist.Critical(e.level, df)
	}
	return e.lastCritical
}

// trouble is something that an estimate can run into. Its text has no full stop.
type trouble struct{ id, text string }

// warning is one kind of trouble and everywhere that it arose.
type warning struct {
	trouble
	places []string
	seen   map[string]bool
	// ofAll is set if it arose in the whole sample, where no merging of groups can help.
	ofAll bool
}

func (e *Estimator) warn(t trouble, place string) {
	if e.origin != nil {
		e.origin.warn(t, place)
		return
	}
	at := slices.IndexFunc(e.warnings, func(w *warning) bool { return w.trouble == t })
	if at < 0 {
		at = len(e.warnings)
		e.warnings = append(e.warnings, &warning{trouble: t, seen: map[string]bool{"": true}})
	}
	w := e.warnings[at]
	w.ofAll = w.ofAll || place == ""
	if !w.seen[place] {
		w.seen[place] = true
		w.places = append(w.places, place)
	}
}

// Messages says where estimates so far fell back on another variance, and why any is missing. Only trouble that
// the user can do something about is a warning.
func (e *Estimator) Messages() []say.Message {
	var messages []say.Message
	for _, w := range e.warnings {
		if advice, isWarning := adviceOn[w.id]; isWarning {
			if w.ofAll && (w.trouble == oneSite || w.trouble == fewEffective) {
				advice = say.F("Add the results of more sites or clusters before you report these estimates.")
			}
			messages = append(messages, say.Warning(w.id, "%s%> %s", w.sentence(), advice))
		} else {
			messages = append(messages, say.Note(w.id, "%s", w.sentence()))
		}
	}
	return messages
}

// Warnings has a sentence for each of the Messages, of either level, without the advice.
func (e *Estimator) Warnings() []string {
	var sentences []string
	for _, w := range e.warnings {
		sentences = append(sentences, w.sentence().String())
	}
	return sentences
}

func (w *warning) sentence() say.Phrase {
	if len(w.places) == 0 {
		return say.F("%s.", say.Words(w.text))
	}
	return say.F("%s: %s.", say.Words(w.text), say.List(say.Each(say.Text, w.places)))
}

var (
	fewSites = trouble{"too-few-sites-for-neighbourhoods",
		"The local variance needs at least 4 sites, so the simple random sampling variance stands in"}
	fewSitesInCluster = trouble{"too-few-sites-in-cluster", fewSites.text + " within some clusters"}
	negativeVariance  = trouble{"local-variance-negative",
		"The local variance came out negative, so the simple random sampling variance stands in"}
	oneSite      = trouble{"one-site", "One site or cluster gives no interval, so standard errors are left empty"}
	noSites      = trouble{"no-sites", "No site has a value, so the estimates are left empty"}
	fewEffective = trouble{"few-sites-carry-the-weight",
		"Fewer than four sites or clusters carry nearly all the weight, so the intervals are very wide and say little"}
	fewComparisons = trouble{"few-degrees-of-freedom",
		"The variance rests on only a few sites or clusters, so the intervals are widened to allow for that"}
	hiddenVariation = trouble{"variation-not-seen",
		"The values differ, but not within any stratum, neighbourhood or cluster total, so the variance shows none. " +
			"That of an unstratified simple random sample stands in"}
	noWidth = trouble{"interval-not-found",
		"The values differ, but this variance shows none of that, so some intervals are left empty"}
	noTest = trouble{"cdfs-not-tested",
		"Some CDFs could not be tested, because they have too few sites or too little variation between classes"}
	noVariation = trouble{"no-variation",
		"Every site has the same value, so the interval has no width, although the population may still vary"}
	noDenominator   = trouble{"denominator-zero", "The denominator adds up to 0, so the ratio is left empty"}
	collapsedStrata = trouble{"strata-collapsed",
		"Strata with one site or cluster were pooled for the variance, which makes intervals somewhat wide"}
	noFiniteCorrection = trouble{"finite-correction-ignored",
		"The local variance, as in spsurvey, has no finite-population correction"}
	blanksCounted = trouble{"missing-values-counted-as-sampled",
		"Like spsurvey, this variance counts sites without a value as sampled in the finite-population correction, " +
			"so the intervals are too narrow"}
	noSizeError = trouble{"target-size-error-ignored",
		"The size of the target population is itself an estimate. Like spsurvey, this variance ignores that, " +
			"so the intervals of totals are too narrow"}
)

const modelFailed = "variance-model-failed"

var mergeGroups = say.F("Merge these groups with others, or do not report their estimates.")

// adviceOn has what to do about each trouble that is a warning.
var adviceOn = map[string]say.Phrase{
	oneSite.id:            mergeGroups,
	noSites.id:            say.F("Check that the right column was chosen."),
	fewEffective.id:       mergeGroups,
	noVariation.id:        say.F("Report the value without its interval."),
	noDenominator.id:      say.F("Choose another column to divide by."),
	noFiniteCorrection.id: say.F("The calibrated one applies it%s.", say.Set("variance", Auto)),
	noSizeError.id:        say.F("The automatic variance allows for it%s.", say.Set("variance", Auto)),
	blanksCounted.id:      say.F("The automatic variance does not count them%s.", say.Set("variance", Auto)),
	hiddenVariation.id:    say.F("Check that the values were measured at each site, and not copied."),
	noWidth.id:            say.F("Choose the automatic variance%s.", say.Set("variance", Auto)),
	modelFailed:           say.F("Choose another variance%s.", say.Setting("variance")),
}

func (e *Estimator) warnOfDesign() {
	s := e.evaluated
	if e.method.model != nil {
		return
	}
	for _, name := range s.collapsed {
		e.warn(collapsedStrata, name)
	}
	if e.method.Name == Local && s.sample.Population != nil {
		e.warn(noFiniteCorrection, "")
	}
	if e.method.interval == normalInterval && s.sizeTerms() != nil && s.sample.PostStratum == nil {
		e.warn(noSizeError, "")
	}
	for _, h := range s.strata {
		if e.method.Name == Calibrated && h.spread == nil && h.fraction() < 1 {
			e.warn(fewSites, e.all.place(h))
		}
	}
}
