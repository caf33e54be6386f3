package estimates

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
)

// mostSentences bounds the variables that get a sentence each.
const mostSentences = 6

// findings has the estimates for all sites, then the extremes among subpopulations. A total is among them only
// where a sentence gives it, since that of a depth or a concentration means nothing.
func (a *analysis) findings() []say.Finding {
	var findings, splits, unsaid []say.Finding
	for k, v := range a.variables {
		var parts []*cell
		for _, c := range a.cells {
			switch {
			case c.variable != v || c.responses == 0:
			case c.Type == AllSites && k < mostSentences:
				findings = append(findings, a.overall(c)...)
			case c.Type == AllSites:
				unsaid = append(unsaid, withoutSentences(a.overall(c))...)
			case k < mostSentences && (len(parts) == 0 || parts[0].Type == c.Type):
				parts = append(parts, c)
			}
		}
		if len(parts) > 1 && len(a.variables) <= mostSentences/2 || len(parts) > 0 && a.NoOverall {
			splits = append(splits, a.extremes(parts)...)
		}
	}
	findings = append(findings, splits...)
	if more := len(a.variables) - mostSentences; more > 0 {
		remark := say.Finding{Kind: say.Remark}.Said("The tables have %s.", say.Count(more, "more variable"))
		findings = append(findings, remark)
	}
	return append(findings, unsaid...)
}

func withoutSentences(findings []say.Finding) []say.Finding {
	for k := range findings {
		findings[k].Text = nil
	}
	return slices.DeleteFunc(findings, func(f say.Finding) bool { return f.Kind == say.Total })
}

// finding is an estimate of the cell, as yet without a sentence.
func (c *cell) finding(kind say.Kind, v estimate.Interval) say.Finding {
	finding := say.Finding{Kind: kind, Variable: c.variable.Name}
	if c.Type != AllSites {
		finding.By = c.Type
		finding.Group = c.Name
	}
	return finding.Valued(v.Estimate, v.Lower, v.Upper)
}

func (c *cell) shareFinding(class int) say.Finding {
	finding := c.finding(say.Share, c.classes[class].Proportion.Scaled(100))
	finding.Class = c.variable.Classes.Levels[class]
	finding.Unit = "%"
	return finding
}

func (a *analysis) overall(c *cell) []say.Finding {
	if c.variable.Values == nil {
		return a.shares(c)
	}
	var findings []say.Finding
	v := c.variable
	name := say.Column(v.Name)
	if a.denominator != nil && !math.IsNaN(c.ratio.Estimate) {
		findings = append(findings, c.finding(say.Ratio, c.ratio).
			Said("The ratio of %s to %s is %s.", name, say.Column(a.denominator.Name), bounded(c.ratio, a.Conf)))
	}
	lead, other := a.means(c)
	mean := c.finding(say.Mean, lead)
	if !a.survey.TotalScale(v.Name).Known {
		return append(findings, mean.Said("The mean of %s is %s.%s", name, bounded(lead, a.Conf), other))
	}
	var covers say.Phrase
	if share := c.observed / c.size * a.survey.covered(); share < 1-1e-6 {
		covers = say.F(" over the %s of the population that was measured", say.Percent(share))
	}
	mean = mean.Said("The mean of %s is %s, and its total%s is %s.%s",
		name, bounded(lead, a.Conf), covers, bounded(c.total, 0), other)
	return append(findings, mean, c.finding(say.Total, c.total))
}

// shares leads with the largest class, whose sentence gives the others too.
func (a *analysis) shares(c *cell) []say.Finding {
	levels := c.variable.Classes.Levels
	largest := c.largestClass()
	p := c.classes[largest].Proportion
	findings := []say.Finding{c.shareFinding(largest).Said("%s of the population has %s “%s”%s.",
		say.Percent(p.Estimate), say.Column(c.variable.Name), say.Class(levels[largest]), percentBounds(p, a.Conf))}
	var others []say.Phrase
	for class, share := range c.classes {
		if class != largest {
			findings = append(findings, c.shareFinding(class))
			others = append(others, say.F("“%s” %s%s",
				say.Class(levels[class]), say.Percent(share.Proportion.Estimate), percentBounds(share.Proportion, 0)))
		}
	}
	if n := len(others); n > 0 && n < mostSentences {
		findings[0] = findings[0].Said("%s The rest is %s.", findings[0].Text, say.List(others))
	}
	return findings
}

// means picks the mean to lead with where sites were drawn by size, and has a sentence for the other.
func (a *analysis) means(c *cell) (lead estimate.Interval, other say.Phrase) {
	overSize := c.overSize()
	switch calibration := a.survey.file.calibration; {
	case calibration != nil && calibration.byRatio() && !math.IsNaN(overSize.Estimate):
		return overSize, say.F(" That mean is the ratio estimator's total over the population's size.")
	case math.IsNaN(overSize.Estimate) || calibration != nil || !a.survey.file.sites.BySize():
		return c.mean, nil
	case c.variable.Classes == nil && estimate.FollowsSize(c.mean, overSize):
		return overSize, say.F(" That mean is the total over the frame's size, which suits sites drawn by size; "+
			"over the sum of the weights it is %s.", bounded(c.mean, 0))
	}
	return c.mean, say.F(" That mean is over the sum of the weights, as the values do not follow the size "+
		"that sites were drawn by; the total over the frame's size is %s.", bounded(overSize, 0))
}

func (c *cell) largestClass() int {
	largest := 0
	for class, share := range c.classes {
		if share.Units.Estimate > c.classes[largest].Units.Estimate {
			largest = class
		}
	}
	return largest
}

// extremes names the subpopulations where the mean, or the share in the largest class, is least and most.
func (a *analysis) extremes(parts []*cell) []say.Finding {
	v := parts[0].variable
	subject := say.F("the mean of %s", say.Column(v.Name))
	value := func(c *cell) float64 { return c.mean.Estimate }
	read := func(c *cell) say.Phrase { return bounded(c.mean, a.Conf) }
	finding := func(c *cell) say.Finding { return c.finding(say.Mean, c.mean) }
	if v.Values == nil {
		together := &cell{classes: make([]estimate.Share, len(v.Classes.Levels))}
		for _, c := range parts {
			for class, share := range c.classes {
				together.classes[class].Units.Estimate += share.Units.Estimate
			}
		}
		class := together.largestClass()
		subject = say.F("the share with %s “%s”", say.Column(v.Name), say.Class(v.Classes.Levels[class]))
		value = func(c *cell) float64 { return c.classes[class].Proportion.Estimate }
		read = func(c *cell) say.Phrase {
			return say.F("%s%s", say.Percent(value(c)), percentBounds(c.classes[class].Proportion, a.Conf))
		}
		finding = func(c *cell) say.Finding { return c.shareFinding(class) }
	}
	least, most := parts[0], parts[len(parts)-1]
	for _, c := range parts {
		if value(c) < value(least) {
			least = c
		}
		if value(c) > value(most) {
			most = c
		}
	}
	by := say.Column(least.Type)
	if least == most {
		only := finding(least).Said("Where %s is “%s”, %s is %s.", by, say.Class(least.Name), subject, read(least))
		return []say.Finding{only}
	}
	both := finding(least).Said("By %s, %s runs from %s for “%s” to %s for “%s”.",
		by, subject, read(least), say.Class(least.Name), read(most), say.Class(most.Name))
	return []say.Finding{both, finding(most)}
}

func bounded(v estimate.Interval, conf float64) say.Phrase { return say.Text(Phrase(v, conf)) }

func named(conf float64) string {
	if conf == 0 {
		return ""
	}
	return frame.FormatNumber(conf) + "% interval "
}

// Phrase reads "56.51 (95% interval 53.02 to 60.00)", to the third digit of the interval's width. A
// conf of 0 leaves the level unnamed.
func Phrase(v estimate.Interval, conf float64) string { return PhraseIn("", v, conf) }

// PhraseIn is Phrase with a unit, such as "%", straight after the estimate.
func PhraseIn(unit string, v estimate.Interval, conf float64) string {
	width := v.Upper - v.Lower
	if math.IsNaN(width) {
		return words.Number(v.Estimate) + unit + " (no interval)"
	}
	write := words.Number
	if width > 1e-9 && math.Abs(v.Estimate) < 1e15 {
		decimals := 2 - int(math.Floor(math.Log10(width)))
		step := math.Pow10(max(0, -decimals))
		write = func(x float64) string { return words.Fixed(math.Round(x/step)*step, 0) }
		if decimals > 0 {
			write = func(x float64) string { return words.Fixed(x, decimals) }
		}
	}
	return fmt.Sprintf("%s (%s%s to %s)", write(v.Estimate)+unit, named(conf), write(v.Lower), write(v.Upper))
}

func percentBounds(p estimate.Interval, conf float64) say.Phrase {
	if math.IsNaN(p.Lower) {
		return say.F(" (no interval)")
	}
	lower := say.Text(strings.TrimSuffix(words.Percent(p.Lower), "%"))
	return say.F(" (%s%s to %s)", say.Words(named(conf)), lower, say.Percent(p.Upper))
}
