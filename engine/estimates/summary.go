package estimates

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/internal/amount"
)

// mostSentences bounds the variables that get a sentence each.
const mostSentences = 6

func (a *analysis) summary() []string {
	var sentences, splits []string
	for _, v := range a.variables[:min(len(a.variables), mostSentences)] {
		var parts []*cell
		for _, c := range a.cells {
			switch {
			case c.variable != v || c.responses == 0:
			case c.Type == AllSites:
				if a.denominator != nil && v.Values != nil && !math.IsNaN(c.ratio.Estimate) {
					sentences = append(sentences, fmt.Sprintf("The ratio of %s to %s is %s.", v.Name, a.denominator.Name, Phrase(c.ratio, a.Conf)))
				}
				sentences = append(sentences, a.overall(c))
			case len(parts) == 0 || parts[0].Type == c.Type:
				parts = append(parts, c)
			}
		}
		if len(parts) > 1 && len(a.variables) <= mostSentences/2 || len(parts) > 0 && a.NoOverall {
			splits = append(splits, a.extremes(parts))
		}
	}
	sentences = append(sentences, splits...)
	if more := len(a.variables) - mostSentences; more > 0 {
		sentences = append(sentences, "The tables have "+words.Count(more, "more variable")+".")
	}
	return sentences
}

func (a *analysis) overall(c *cell) string {
	v := c.variable
	if v.Values != nil {
		mean, other := a.means(c)
		// The total of a depth or a concentration means nothing, and stays in its table unless it is asked for.
		if !amount.AddsUp(v.Name, v.Values) && !slices.Contains(a.Statistics, "total") && a.denominator == nil {
			return fmt.Sprintf("The mean of %s is %s.%s", v.Name, Phrase(mean, a.Conf), other)
		}
		covers := ""
		if share := c.observed / c.size * a.survey.covered(); share < 1-1e-6 {
			covers = " over the " + percent(share) + " of the population that was measured"
		}
		return fmt.Sprintf("The mean of %s is %s, and its total%s is %s.%s", v.Name, Phrase(mean, a.Conf), covers, Phrase(c.total, 0), other)
	}
	largest := c.largestClass()
	p := c.classes[largest].Proportion
	text := fmt.Sprintf("%s of the population has %s “%s”%s.", percent(p.Estimate), v.Name, v.Classes.Levels[largest], percentBounds(p, a.Conf))
	var others []string
	for class, share := range c.classes {
		if class != largest {
			others = append(others, fmt.Sprintf("“%s” %s%s", v.Classes.Levels[class], percent(share.Proportion.Estimate), percentBounds(share.Proportion, 0)))
		}
	}
	if n := len(others); n > 0 && n < mostSentences {
		text += " The rest is " + words.List(others) + "."
	}
	return text
}

// means picks the mean to lead with where sites were drawn by size, and has a sentence for the other.
func (a *analysis) means(c *cell) (lead estimate.Interval, other string) {
	overSize := c.overSize()
	switch calibration := a.survey.file.calibration; {
	case calibration != nil && calibration.byRatio() && !math.IsNaN(overSize.Estimate):
		return overSize, " That mean is the ratio estimator's total over the population's size."
	case math.IsNaN(overSize.Estimate) || calibration != nil || !a.survey.file.sites.BySize():
		return c.mean, ""
	case c.variable.Classes == nil && estimate.FollowsSize(c.mean, overSize):
		return overSize, fmt.Sprintf(" That mean is the total over the frame's size, which suits sites drawn by size; over the sum of the weights it is %s.", Phrase(c.mean, 0))
	}
	return c.mean, fmt.Sprintf(" That mean is over the sum of the weights, as the values do not follow the size that sites were drawn by; "+
		"the total over the frame's size is %s.", Phrase(overSize, 0))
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
func (a *analysis) extremes(parts []*cell) string {
	v := parts[0].variable
	subject := "the mean of " + v.Name
	value := func(c *cell) float64 { return c.mean.Estimate }
	read := func(c *cell) string { return Phrase(c.mean, a.Conf) }
	if v.Values == nil {
		pooled := &cell{classes: make([]estimate.Share, len(v.Classes.Levels))}
		for _, c := range parts {
			for class, share := range c.classes {
				pooled.classes[class].Units.Estimate += share.Units.Estimate
			}
		}
		class := pooled.largestClass()
		subject = "the share with " + v.Name + " “" + v.Classes.Levels[class] + "”"
		value = func(c *cell) float64 { return c.classes[class].Proportion.Estimate }
		read = func(c *cell) string { return percent(value(c)) + percentBounds(c.classes[class].Proportion, a.Conf) }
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
	if least == most {
		return fmt.Sprintf("Where %s is “%s”, %s is %s.", least.Type, least.Name, subject, read(least))
	}
	return fmt.Sprintf("By %s, %s runs from %s for “%s” to %s for “%s”.", least.Type, subject, read(least), least.Name, read(most), most.Name)
}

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

func percentBounds(p estimate.Interval, conf float64) string {
	if math.IsNaN(p.Lower) {
		return " (no interval)"
	}
	return fmt.Sprintf(" (%s%s to %s)", named(conf), strings.TrimSuffix(percent(p.Lower), "%"), percent(p.Upper))
}

// percent keeps a decimal near the ends, where a whole number would read as none or all.
func percent(p float64) string {
	decimals := 0
	if nearest := 100 * min(p, 1-p); nearest > 1e-9 && nearest < 9.5 {
		decimals = max(1, -int(math.Floor(math.Log10(nearest))))
	}
	return words.Fixed(100*p, decimals) + "%"
}
