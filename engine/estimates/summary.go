package estimates

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/say"
	"quadrat/engine/internal/headline"
	"quadrat/internal/meaning"
	"quadrat/internal/rounding"
)

// otherShares is the kind of the sentence that gives the classes that a variable's finding is not about.
const otherShares say.Kind = "other-shares"

// topic is a variable with what its findings are about.
type topic struct {
	*Variable
	concern headline.Concern
	// class is the place of the class that its sentences are about, or −1 for the mean.
	class int
	// whole is nil where no estimate was made for all sites, and parts has the subpopulations with a value.
	whole *cell
	parts []*cell
}

// usualFindings has a sentence for each variable, the clear differences between subpopulations, and then the rest.
// A total is among them only where it has a meaning, which that of a depth or a concentration has not.
func (a *analysis) usualFindings() []say.Finding {
	topics := a.topics()
	var leads, rest []say.Finding
	for k, t := range topics {
		if t.whole == nil {
			continue
		}
		first, others := a.overall(t)
		if k >= headline.MostVariables {
			first = withoutSentences(first)
			others = withoutSentences(others)
		}
		leads = append(leads, first...)
		rest = append(rest, others...)
	}
	findings := slices.Concat(leads, a.differences(topics), rest)
	if more := len(topics) - headline.MostVariables; more > 0 {
		remark := say.Finding{Kind: say.Remark}.Said("The tables have %s.", say.Count(more, "more variable"))
		findings = append(findings, remark)
	}
	return findings
}

// topics puts first the variables with a class that is bad news, the most widespread leading.
func (a *analysis) topics() []*topic {
	var topics []*topic
	for _, v := range a.variables {
		concern, messages := a.survey.file.concerns.Of(v.Name, v.Classes)
		a.ctx.Say(messages...)
		t := &topic{Variable: v, concern: concern, class: -1}
		for _, c := range a.cells {
			switch {
			case c.variable != v || c.responses == 0 || c.tooFewDetected:
			case c.Type == AllSites:
				t.whole = c
			default:
				t.parts = append(t.parts, c)
			}
		}
		if v.Values == nil {
			t.class = t.chooseClass()
		}
		topics = append(topics, t)
	}
	harm := func(t *topic) float64 {
		if t.whole == nil || t.class < 0 || t.concern.Bad <= 0 {
			return 0
		}
		return t.whole.classes[t.class].Proportion.Estimate
	}
	slices.SortStableFunc(topics, func(x, y *topic) int { return cmp.Compare(harm(y), harm(x)) })
	return topics
}

// chooseClass is the class of concern or else the largest, leaving out "Not Assessed" if there is any other.
func (t *topic) chooseClass() int {
	if at := slices.Index(t.Classes.Levels, t.concern.Class); at >= 0 {
		return at
	}
	cells := t.parts
	if t.whole != nil {
		cells = []*cell{t.whole}
	}
	largest := 0
	most := 0.0
	for class, name := range t.Classes.Levels {
		size := 0.0
		for _, c := range cells {
			size += c.classes[class].Units.Estimate
		}
		if size > most && !meaning.Unassessed(name) {
			largest = class
			most = size
		}
	}
	return largest
}

func withoutSentences(findings []say.Finding) []say.Finding {
	for k := range findings {
		findings[k].Text = nil
	}
	return slices.DeleteFunc(findings, func(f say.Finding) bool { return f.Kind == say.Total || f.Kind == otherShares })
}

// subject is the cell's mean for a class of −1, and otherwise its share in that class.
func (a *analysis) subject(c *cell, class int) headline.Subject {
	s := headline.Subject{Population: a.survey.file.PopulationOf(c.variable.Name), Variable: c.variable.Name}
	if class >= 0 {
		s.Class = c.variable.Classes.Levels[class]
	}
	if each := a.survey.file.perMember(s.Variable); each != nil && class < 0 && c.variable.Classes == nil {
		s.Per = each
		s.Population = a.survey.file.Population()
	}
	if c.Type != AllSites {
		s.By = c.Type
		s.Group = c.Name
	}
	return s
}

// finding is an estimate of the cell, as yet without a sentence.
func (a *analysis) finding(c *cell, class int, kind say.Kind, v estimate.Interval, unit string) say.Finding {
	found := a.subject(c, class).Finding(kind).Valued(v.Estimate, v.Lower, v.Upper)
	found.Survey = a.survey.Name
	found.Unit = unit
	return found
}

// reading is a topic's mean or share in one cell.
type reading struct {
	estimate.Interval
	finding say.Finding
	style   rounding.Style
}

func (a *analysis) read(t *topic, c *cell) reading {
	kind := say.Mean
	r := reading{Interval: c.mean, style: rounding.Style{Unit: a.survey.file.UnitOf(t.Name), Conf: a.Conf}}
	if t.class >= 0 {
		kind = say.Share
		r = reading{Interval: c.classes[t.class].Proportion.Scaled(100), style: rounding.Percent(a.Conf)}
	}
	r.finding = a.finding(c, t.class, kind, r.Interval, r.style.Unit)
	r.finding.Concern = r.finding.Class == t.concern.Class || t.class < 0
	return r
}

// tense is the past for a survey that has a name, and so a time.
func (a *analysis) tense(present, past string) say.Phrase {
	if a.survey.Name == "" {
		return say.Words(present)
	}
	return say.Words(past)
}

func (a *analysis) sentence(clause ...say.Phrase) say.Phrase {
	return headline.Sentence(headline.In(a.survey.Name), say.Join(" ", clause...))
}

// overall has a variable's findings for all sites: those that lead, and the others.
func (a *analysis) overall(t *topic) (first, others []say.Finding) {
	c := t.whole
	if t.class >= 0 {
		return []say.Finding{a.stated(t, c)}, a.otherShares(t)
	}
	is := a.tense("is", "was")
	if a.denominator != nil && !math.IsNaN(c.ratio.Estimate) {
		ratio := a.finding(c, -1, say.Ratio, c.ratio, "")
		ratio.Text = a.sentence(say.F("the ratio of %s to %s%s %s %s", say.Column(t.Name),
			say.Column(a.denominator.Name), headline.Across(a.survey.file.Population()), is,
			rounding.Style{Conf: a.Conf}.Of(c.ratio)))
		first = append(first, ratio)
	}
	led := *c
	led.mean = a.leadingMean(c)
	scale := a.survey.TotalScale(t.Name)
	if !scale.Known || a.givesTotal(c) {
		return append(first, a.stated(t, &led)), nil
	}
	mean := a.read(t, &led)
	mean.finding.Text = a.sentence(a.totalClause(c, scale), mean.style.Again().Of(mean.Interval))
	return append(first, mean.finding, a.finding(c, -1, say.Total, c.total, scale.Unit)), nil
}

// stated is a cell's finding with its sentence. The mean of zeros and ones is told as a share.
func (a *analysis) stated(t *topic, c *cell) say.Finding {
	r := a.read(t, c)
	subject := a.subject(c, t.class)
	if t.class < 0 && t.Classes != nil && r.style.Unit == "" {
		subject.Class = "1"
		r.Interval = r.Scaled(100)
		r.style = rounding.Percent(a.Conf)
	}
	value, bounds := r.style.Apart(r.Interval)
	clause := say.F("%s %s %s", subject.Noun(), a.tense("is", "was"), value)
	if subject.Class != "" {
		clause = subject.Share(value)
	}
	return r.finding.Said("%s", a.sentence(say.Join(", ", subject.Where(), clause), bounds))
}

// totalClause gives the total, and leads up to the mean.
func (a *analysis) totalClause(c *cell, scale Scale) say.Phrase {
	population := a.survey.file.PopulationOf(c.variable.Name)
	name := say.Column(c.variable.Name)
	total, bounds := rounding.Total(scale.Unit, a.Conf).Apart(c.total)
	over := headline.Across(population)
	isPlace := over != nil && strings.HasPrefix(strings.ToLower(population.String()), "the ") &&
		!headline.IsPlural(population)
	if share := c.observed / c.size * a.survey.covered(); share < 1-1e-6 {
		over = say.F(" over the %s of %s with a measurement", say.Percent(share), population)
	} else if isPlace && rounding.IsSymbol(scale.Unit) && !strings.Contains(scale.Unit, "/") {
		return say.F("%s %s %s of %s %s, with a mean of", say.Words(population.String()), a.tense("holds", "held"),
			total, name.Common(), bounds)
	}
	return say.F("the total of %s%s %s %s %s, with a mean%s of", name, over, a.tense("is", "was"), total, bounds,
		a.survey.file.perMember(c.variable.Name))
}

// otherShares has the finding of each other class, and one sentence for them all where they are few.
func (a *analysis) otherShares(t *topic) (findings []say.Finding) {
	var shares []say.Phrase
	for class, share := range t.whole.classes {
		if class == t.class {
			continue
		}
		percent := share.Proportion.Scaled(100)
		findings = append(findings, a.finding(t.whole, class, say.Share, percent, "%"))
		shares = append(shares, say.F("“%s” %s", say.Class(t.Classes.Levels[class]), rounding.Percent(0).Of(percent)))
	}
	if n := len(shares); n == 0 || n >= headline.MostVariables {
		return findings
	}
	all := say.Finding{Kind: otherShares, Variable: t.Name, Survey: a.survey.Name}
	all.Text = a.sentence(say.F("the other shares of %s were %s", say.Column(t.Name), say.List(shares)))
	return append(findings, all)
}

// leadingMean picks the mean to lead with where sites were drawn by size, and gives the other in a note.
func (a *analysis) leadingMean(c *cell) estimate.Interval {
	overSize := c.overSize()
	name := say.Column(c.variable.Name)
	style := rounding.Style{Conf: a.Conf}
	switch calibration := a.survey.file.calibration; {
	case calibration != nil && calibration.byRatio() && !math.IsNaN(overSize.Estimate):
		a.ctx.Say(say.Note("mean-from-ratio",
			"The mean of %s in the sentence is the ratio estimator's total, divided by the population's size.", name))
		return overSize
	case math.IsNaN(overSize.Estimate) || calibration != nil || !a.survey.file.sites.BySize():
		return c.mean
	case c.variable.Classes == nil && estimate.FollowsSize(c.mean, overSize):
		a.ctx.Say(say.Note("mean-over-frame-size", "The mean of %s in the sentence is the total divided by the "+
			"frame's size, which suits sites drawn by size. Divided by the sum of the weights, it is %s.",
			name, style.Of(c.mean)))
		return overSize
	}
	a.ctx.Say(say.Note("mean-over-weights", "The mean of %s in the sentence is the total divided by the sum of the "+
		"weights, because the values do not follow the size that sites were drawn by. Divided by the frame's size, "+
		"it is %s.", name, style.Of(overSize)))
	return c.mean
}

// Phrase reads "56.5 (95% interval 53.0 to 60.0)". A conf of 0 leaves the level unnamed.
func Phrase(v estimate.Interval, conf float64) string { return PhraseIn("", v, conf) }

// PhraseIn is Phrase with a unit, such as "%", straight after the estimate.
func PhraseIn(unit string, v estimate.Interval, conf float64) string {
	value, bounds := rounding.Style{Conf: conf}.Apart(v)
	return value.String() + unit + " " + bounds.String()
}
