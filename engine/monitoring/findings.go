package monitoring

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/headline"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
	"quadrat/internal/rounding"
)

// findings collects a result's comparisons, to be ranked when all are known.
type findings struct {
	tell        func(...say.Message)
	survey      *estimates.SurveyFile
	confidence  job.Confidence
	topics      map[string]topic
	comparisons []headline.Comparison
	// sampled has the interval behind each change or trend among the comparisons.
	sampled []sampled
}

// sampled is an interval and the number of sites that it rests on.
type sampled struct {
	estimate.Interval
	sites int
}

// topic is what a variable's findings are about.
type topic struct {
	headline.Concern
	// candidates are the classes that may lead, or "" for the mean.
	candidates []string
}

func newFindings(ctx *job.Context, file *estimates.SurveyFile, confidence job.Confidence, stated []string,
	variables []*estimates.Variable) (findings, error) {
	f := findings{tell: ctx.Say, survey: file, confidence: confidence, topics: map[string]topic{}}
	concerns, err := headline.ReadConcerns(file.Frame, stated)
	for _, v := range variables {
		concern, messages := concerns.Of(v.Name, v.Classes)
		ctx.Say(messages...)
		f.topics[v.Name] = topic{concern, candidates(concern, v.Classes)}
	}
	return f, err
}

func candidates(concern headline.Concern, classes *frame.Column) []string {
	if classes == nil || concern.Class != "" {
		return []string{concern.Class}
	}
	if len(classes.Levels) == 2 && !meaning.Unassessed(classes.Levels[1]) {
		return classes.Levels[1:] // One's rise is the other's fall.
	}
	return slices.DeleteFunc(slices.Clone(classes.Levels), meaning.Unassessed)
}

// about is the subject in the survey's own terms.
func (f *findings) about(s subject) headline.Subject {
	about := headline.Subject{Population: f.survey.PopulationOf(s.indicator), Variable: s.indicator, Class: s.category}
	about.Amount = f.survey.AmountOf(s.indicator)
	if s.Type != estimates.AllSites {
		about.By = s.Type
		about.Group = s.Name
	}
	return about
}

func (f *findings) style(s subject) rounding.Style {
	if s.category != "" {
		return rounding.Percent(f.confidence.Conf)
	}
	return rounding.Style{Unit: f.survey.UnitOf(s.indicator), Conf: f.confidence.Conf}
}

// comparison sets a change or a slope against 0. Sites bounds its degrees of freedom.
func (f *findings) comparison(s subject, kind say.Kind, v estimate.Interval, sites int) headline.Comparison {
	t := f.topics[s.indicator]
	f.sampled = append(f.sampled, sampled{v, sites})
	found := f.about(s).Finding(kind).Valued(v.Estimate, v.Lower, v.Upper).Judged(v.Lower > 0 || v.Upper < 0)
	found.Unit = f.style(s).Difference().Unit
	found.Concern = s.category == t.Class
	return headline.Comparison{Finding: found, P: headline.P(v, f.confidence.Level(), sites),
		Harm: t.BadIn(s.category) * v.Estimate, Candidate: slices.Contains(t.candidates, s.category)}
}

func (f *findings) list() []say.Finding {
	f.doubtNormalIntervals()
	return headline.Rank(f.comparisons, f.confidence.Level())
}

// doubtNormalIntervals tests a subpopulation again where its interval is a normal one, as spsurvey's are. Those run
// too narrow in small groups, so it must also pass with the whole population's margin, scaled to its sites.
func (f *findings) doubtNormalIntervals() {
	wholes := map[[2]string]sampled{}
	for k, v := range f.sampled {
		if found := f.comparisons[k].Finding; found.By == "" {
			wholes[[2]string{found.Variable, found.Class}] = v
		}
	}
	for k, v := range f.sampled {
		c := &f.comparisons[k]
		whole, known := wholes[[2]string{c.Finding.Variable, c.Finding.Class}]
		margin := whole.Margin * math.Sqrt(float64(whole.sites)/float64(v.sites))
		if !known || c.Finding.By == "" || !math.IsInf(v.DF, 1) || math.IsNaN(margin) {
			continue
		}
		scaled := estimate.Interval{Estimate: v.Estimate, Lower: v.Estimate - margin, Upper: v.Estimate + margin}
		c.P = max(c.P, headline.P(scaled, f.confidence.Level(), v.sites))
	}
}

// addChange words a change: "From 2008 to 2013, the share of lakes in poor condition rose from 44% to 69%". It gives
// the change by its interval alone, since a rounded difference need not be that of the rounded ends.
func (f *findings) addChange(s subject, surveys [2]string, ends [2]estimate.Interval, v estimate.Interval, sites int) {
	c := f.comparison(s, say.Change, v, sites)
	c.Finding = c.Finding.Between(ends[0].Estimate, ends[1].Estimate)
	c.Finding.Since = surveys[0]
	c.Finding.Survey = surveys[1]
	if c.Finding.IsClear() && c.Finding.By == "" && meaning.Unassessed(s.category) {
		f.tell(say.Note("unassessed-share-changed", "The share that is “%s” for %s differs between the surveys. "+
			"That alone changes the shares of the other classes.", say.Class(s.category), say.Column(s.indicator)))
	}
	c.Word = func() say.Phrase {
		style := f.style(s)
		from, to := style.Pair(ends[0].Estimate, ends[1].Estimate, v)
		verb, noun := movement(v)
		clause := say.F("%s from %s to %s%s %s", say.Words(verb), from, to, judgement(s, c),
			style.Difference().BoundsFor(noun, towards(v)))
		if !c.Finding.IsClear() {
			clause = say.F("went from %s to %s, which is no clear change %s", from, to,
				style.Difference().BoundsFor("change", v))
		}
		return f.sentence(s, surveys, clause)
	}
	f.comparisons = append(f.comparisons, c)
}

// addTrend words a slope: "From 2010 to 2020, the mean of depth fell by 0.52 m a year".
func (f *findings) addTrend(s subject, years [2]string, slope estimate.Interval, sites int) {
	c := f.comparison(s, say.Trend, slope, sites)
	c.Finding.Since = years[0]
	c.Word = func() say.Phrase {
		style := f.style(s).Difference()
		style.Precision = rounding.Measured
		if !c.Finding.IsClear() {
			value, bounds := style.Apart(slope)
			return f.sentence(s, years, say.F("showed no clear trend: it changed by %s a year %s", value, bounds))
		}
		verb, _ := movement(slope)
		value, bounds := style.Apart(towards(slope))
		return f.sentence(s, years, say.F("%s by %s a year%s %s", say.Words(verb), value, judgement(s, c), bounds))
	}
	f.comparisons = append(f.comparisons, c)
}

func (f *findings) sentence(s subject, surveys [2]string, clause say.Phrase) say.Phrase {
	about := f.about(s)
	period := say.F("from %s to %s", headline.SurveyName(surveys[0]), headline.SurveyName(surveys[1]))
	return headline.Sentence(period, about.Where(), say.F("%s %s", about.Noun(), clause))
}

func movement(v estimate.Interval) (verb, noun string) {
	if v.Estimate < 0 {
		return "fell", "fall"
	}
	return "rose", "rise"
}

// towards is the size of a rise or of a fall.
func towards(v estimate.Interval) estimate.Interval {
	if v.Estimate >= 0 {
		return v
	}
	return estimate.Interval{Estimate: -v.Estimate, Lower: -v.Upper, Upper: -v.Lower}
}

// judgement says whether a measurement's change is bad news. A class says so by its name.
func judgement(s subject, c headline.Comparison) say.Phrase {
	if s.category != "" || c.Harm == 0 {
		return nil
	}
	return say.F(", a change for the %s", say.Words(string(headline.DirectionOf(c.Harm))))
}

// The kinds of risk's findings.
const (
	relativeRisk     say.Kind = "relative-risk"
	attributableRisk say.Kind = "attributable-risk"
	riskDifference   say.Kind = "risk-difference"
)

func (f *findings) riskFinding(row riskRow, kind say.Kind, v estimate.Interval, none float64) say.Finding {
	found := f.about(row.subject()).Finding(kind).Valued(v.Estimate, v.Lower, v.Upper)
	found.Survey = row.survey
	found.Stressor = row.stressor
	found.Concern = true
	return found.Judged(v.Lower > none || v.Upper < none)
}

func (f *findings) riskSentence(row riskRow, clause say.Phrase) say.Phrase {
	return headline.Sentence(headline.In(row.survey), f.about(row.subject()).Where(), clause)
}

func (f *findings) addRelativeRisk(row riskRow) {
	v := row.Relative
	response := say.Column(row.response).Common()
	stressor := say.Column(row.stressor).Common()
	logarithm := estimate.Interval{Estimate: math.Log(v.Estimate), Lower: math.Log(v.Lower), Upper: math.Log(v.Upper),
		DF: v.DF}
	c := headline.Comparison{Finding: f.riskFinding(row, relativeRisk, v, 1), Harm: logarithm.Estimate,
		P: headline.P(logarithm, f.confidence.Level(), row.fewestSites()), Candidate: true}
	c.Word = func() say.Phrase {
		if math.IsNaN(v.Estimate) {
			return f.riskSentence(row, say.F("the relative risk for %s and %s cannot be estimated", response, stressor))
		}
		times, bounds := rounding.Style{Conf: f.confidence.Conf, None: 1}.Apart(v)
		return f.riskSentence(row, say.F("poor %s was %s times as likely where %s was poor as where it was good %s: %s",
			response, times, stressor, bounds, riskVerdict(c)))
	}
	percent := row.Attributable.Scaled(100)
	attributable := f.riskFinding(row, attributableRisk, percent, 0)
	attributable.Unit = "%"
	if c.Finding.IsClear() && c.Harm > 0 && percent.Estimate > 0 {
		share, bounds := rounding.Percent(f.confidence.Conf).Apart(percent)
		attributable.Text = f.riskSentence(row, say.F("%s of poor %s can be attributed to poor %s, if that is its cause %s",
			share, response, stressor, bounds))
	}
	c.Also = []say.Finding{attributable}
	f.comparisons = append(f.comparisons, c)
}

// addRiskDifference stands in for a ratio of which one side is 0. Such a ratio has no interval, yet it may be the
// strongest sign of an effect that a sample can give.
func (f *findings) addRiskDifference(row riskRow) {
	v := row.Difference.Scaled(100)
	c := headline.Comparison{Finding: f.riskFinding(row, riskDifference, v, 0), Harm: v.Estimate,
		P: headline.P(v, f.confidence.Level(), row.fewestSites()), Candidate: true}
	c.Finding.Unit = rounding.Points
	c.Word = func() say.Phrase {
		style := rounding.Percent(f.confidence.Conf)
		poor, good := style.Pair(100*row.Given[monitor.Poor].Estimate, 100*row.Given[monitor.Good].Estimate, v)
		return f.riskSentence(row, say.F("the share with poor %s was %s where %s was poor, against %s where it was "+
			"good %s: %s", say.Column(row.response).Common(), poor, say.Column(row.stressor).Common(), good,
			style.Difference().BoundsFor("difference", v), riskVerdict(c)))
	}
	f.comparisons = append(f.comparisons, c)
}

func riskVerdict(c headline.Comparison) say.Phrase {
	switch {
	case !c.Finding.IsClear():
		return say.Words("no clear difference")
	case c.Harm > 0:
		return say.Words("a higher risk")
	}
	return say.Words("a lower risk")
}
