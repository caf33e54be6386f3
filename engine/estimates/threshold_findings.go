package estimates

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/internal/headline"
	"quadrat/internal/rounding"
)

// The kinds of finding about a limit. Their bounds are one-sided.
const (
	meanAgainstLimit say.Kind = "mean-against-limit"
	shareAboveLimit  say.Kind = "share-above-limit"
	extentAboveLimit say.Kind = "extent-above-limit"
	verdictsByGroup  say.Kind = "verdicts"
	nondetectCount   say.Kind = "nondetects"
)

// withLimits puts the verdicts before the usual findings. A mean that has one is not told again.
func (a *analysis) withLimits(usual []say.Finding) []say.Finding {
	var verdicts, rest, unsaid []say.Finding
	groups := map[*Variable]map[string][]*cell{}
	for _, c := range a.comparedCells() {
		found := a.limitFindings(c)
		if c.Type == AllSites {
			found[0].Text = a.verdict(c)
			found[1].Text = a.shareAbove(c)
			verdicts = append(verdicts, found[0])
			rest = append(rest, found[1:]...)
			continue
		}
		if groups[c.variable] == nil {
			groups[c.variable] = map[string][]*cell{}
		}
		groups[c.variable][c.Type] = append(groups[c.variable][c.Type], c)
		unsaid = append(unsaid, found...)
	}
	for _, c := range a.comparedCells() {
		if parts := groups[c.variable][c.Type]; parts != nil && parts[0] == c {
			rest = append(rest, a.verdictsOf(parts))
		}
	}
	for k, found := range usual {
		isCompared := func(v *Variable) bool { return v.Name == found.Variable && v.threshold != nil && !a.hasTotal(v) }
		if found.Kind == say.Mean && found.By == "" && slices.ContainsFunc(a.variables, isCompared) {
			usual[k].Text = nil
		}
	}
	return slices.Concat(verdicts, rest, usual, a.nondetectCounts(), unsaid)
}

// limitFindings are those of the mean, the share and, if the weights have a unit, the extent.
func (a *analysis) limitFindings(c *cell) []say.Finding {
	x := c.exceedance
	mean := a.finding(c, -1, meanAgainstLimit, x.Mean, a.survey.file.UnitOf(c.variable.Name))
	mean = mean.Judged(x.Verdict != estimate.Undecided)
	mean.Verdict = string(x.Verdict)
	findings := []say.Finding{mean, a.finding(c, -1, shareAboveLimit, x.Above.Proportion.Scaled(100), "%")}
	if scale := a.survey.ExtentScale(); scale.Known {
		findings = append(findings, a.finding(c, -1, extentAboveLimit, scale.Of(x.Above.Units), scale.Unit))
	}
	for k := range findings {
		findings[k].Threshold = c.variable.threshold
		findings[k].Concern = true
	}
	return findings
}

// limitOf reads "500 mg/kg", with every digit that was typed.
func (a *analysis) limitOf(v *Variable) say.Phrase {
	return rounding.Style{Unit: a.survey.file.UnitOf(v.Name)}.Exactly(*v.threshold)
}

func (a *analysis) confidence() say.Phrase {
	return say.F("%s%% confidence", say.Text(frame.FormatNumber(a.Conf)))
}

func (a *analysis) verdict(c *cell) say.Phrase {
	x := c.exceedance
	v := c.variable
	mean := a.subject(c, -1).Noun()
	is := a.tense("is", "was")
	limit := say.F("the limit of %s", a.limitOf(v))
	style := rounding.Style{Unit: a.survey.file.UnitOf(v.Name), None: *v.threshold}
	value, _, _ := style.Each(x.Mean)
	style.Unit = ""
	_, lower, upper := style.Each(x.Mean)
	switch {
	case c.tooFewDetected:
		return a.sentence(say.F("too few values of %s were detected (%s of %s) to say whether the mean %s above %s",
			say.Column(v.Name), say.Int(c.responses-c.nondetects), say.Int(c.responses), is, limit))
	case math.IsNaN(x.Mean.Upper - x.Mean.Lower):
		return a.sentence(say.F("there are too few sites to say whether %s %s above %s", mean, is, limit))
	case x.Verdict == estimate.Below:
		return a.sentence(say.F("%s %s below %s. It %s %s, and with %s at most %s", mean, is, limit, is, value,
			a.confidence(), upper))
	case x.Verdict == estimate.Above:
		return a.sentence(say.F("%s %s above %s. It %s %s, and with %s at least %s", mean, is, limit, is, value,
			a.confidence(), lower))
	}
	return say.Join(" ", a.sentence(say.F("it is undecided whether %s %s above %s. It %s %s, but could be as low as "+
		"%s or as high as %s (each with %s)", mean, is, limit, is, value, lower, upper, a.confidence())), a.moreSites(c))
}

func (a *analysis) moreSites(c *cell) say.Phrase {
	x := c.exceedance
	noun := "more site"
	if a.survey.Design.Sample().Clusters != nil {
		noun = "more cluster"
	}
	switch {
	case math.IsNaN(x.MoreSites):
		return nil
	case math.IsInf(x.MoreSites, 1) && c.nondetects > 0 && x.Mean.Estimate > *c.variable.threshold:
		// The lower bound takes non-detects as zero, however many sites there are.
		return say.Words("More sites are unlikely to decide about the mean, but lower detection limits may.")
	case math.IsInf(x.MoreSites, 1):
		return say.Words("The mean is so close to the limit that more sites are unlikely to settle this, but they " +
			"can improve a map.")
	}
	// Up to two digits, since it is a rough figure.
	step := math.Pow10(max(0, int(math.Log10(x.MoreSites))-1))
	return say.F("About %s with similar results would decide.",
		say.Count(int(step*math.Ceil(x.MoreSites/step)), noun))
}

func (a *analysis) shareAbove(c *cell) say.Phrase {
	above := c.exceedance.Above
	name := say.Column(c.variable.Name)
	population := a.survey.file.Population()
	if a.survey.file.unweighted && a.Population == "" {
		population = say.Words("the area")
	}
	is := a.tense("is", "was")
	share, lower, upper := rounding.Percent(0).Each(above.Proportion.Scaled(100))
	var extent say.Phrase
	if scale := a.survey.ExtentScale(); scale.Known && above.Units.Estimate > 0 {
		extent = say.F(". That part %s %s", is, rounding.Total(scale.Unit, 0).Of(scale.Of(above.Units)))
	}
	switch {
	case math.IsNaN(above.Proportion.Upper - above.Proportion.Lower):
		return nil
	case math.IsNaN(above.Proportion.Estimate):
		return a.sentence(say.F("the detection limits of %s are too high to show how much of %s %s above the limit: "+
			"between %s and %s", name, population, is, lower, upper))
	case above.Sites == 0:
		return a.sentence(say.F("no site had a measured value of %s above the limit. With %s, it %s above the limit "+
			"in at most %s of %s", name, a.confidence(), is, upper, population))
	}
	return a.sentence(say.F("in %s of %s, %s %s above the limit (in at least %s and at most %s, each with %s)%s",
		share, population, name, is, lower, upper, a.confidence(), extent))
}

// verdictsOf sorts the subpopulations of one column by their verdicts.
func (a *analysis) verdictsOf(parts []*cell) say.Finding {
	var clauses []say.Phrase
	for _, verdict := range []estimate.Verdict{estimate.Above, estimate.Below, estimate.Undecided} {
		var names []say.Phrase
		for _, c := range parts {
			if c.exceedance.Verdict == verdict {
				names = append(names, say.F("“%s”", say.Class(c.Name)))
			}
		}
		if len(names) > headline.MostVariables {
			names = []say.Phrase{say.F("%s of the %s", say.Int(len(names)), say.Int(len(parts)))}
		}
		if names != nil && verdict == estimate.Undecided {
			clauses = append(clauses, say.F("undecided in %s", say.List(names)))
		} else if names != nil {
			clauses = append(clauses, say.F("%s the limit in %s", say.Words(string(verdict)), say.List(names)))
		}
	}
	first := parts[0]
	found := say.Finding{Kind: verdictsByGroup, Variable: first.variable.Name, By: first.Type, Survey: a.survey.Name}
	found.Text = a.sentence(say.F("by %s, the mean of %s %s %s", say.Column(first.Type).Common(),
		say.Column(found.Variable), a.tense("is", "was"), say.Join("; ", clauses...)))
	return found
}

// nondetectCounts is a finding only without a limit. With one, the verdict and the share are enough to lead with.
func (a *analysis) nondetectCounts() (findings []say.Finding) {
	for _, c := range a.cells {
		if c.Type != AllSites || c.nondetects == 0 {
			continue
		}
		outcome := treatmentOfNondetects(c.variable)
		if c.tooFewDetected {
			outcome = "That leaves too few for a mean"
		}
		found := say.Finding{Kind: nondetectCount, Variable: c.variable.Name, Survey: a.survey.Name}
		found.Text = a.sentence(say.F("at %s of the %s, %s was below the detection limit. %s", say.Int(c.nondetects),
			say.Count(c.responses, "site"), say.Column(found.Variable), say.Words(outcome)))
		if c.variable.threshold == nil {
			findings = append(findings, found)
		} else {
			a.ctx.Say(say.Note("nondetects-counted", "%s", found.Text))
		}
	}
	return findings
}

// treatmentOfNondetects says what the Kaplan–Meier mean comes to. With one detection limit and nothing measured below
// it, that is the same as using the limit for each non-detect.
func treatmentOfNondetects(v *Variable) string {
	lowest := math.Inf(1)
	highestLimit := math.Inf(-1)
	for i, value := range v.Values {
		if value < lowest {
			lowest = value
		}
		if v.below[i] && value > highestLimit {
			highestLimit = value
		}
	}
	if highestLimit == lowest {
		return "The mean counts each of these as " + frame.FormatNumber(lowest) + ", the detection limit, so it errs " +
			"on the high side"
	}
	return "The mean takes each of these to be like the other values below its detection limit, and never lower than " +
		"the lowest value or detection limit (the Kaplan–Meier method), so it errs on the high side"
}
