package size

import (
	"fmt"
	"math"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/words"
)

func percent(share float64) string { return words.Digits(100*share, 3) + "%" }

// amount is a margin, change or trend in words.
func (p *plan) amount(v float64) string {
	if p.scale.Proportion {
		return words.Digits(100*v, 3) + " percentage points"
	}
	if share := math.Abs(v / p.scale.Mean); share < 10 {
		return words.Digits(v, 3) + " (" + percent(share) + " of the mean)"
	}
	return words.Digits(v, 3)
}

func (p *plan) effect(v float64) string {
	if p.question == trend {
		return "a yearly trend of " + p.amount(v) + " over " + words.Count(p.Years, "year")
	}
	return "a change of " + p.amount(v)
}

func (p *plan) inEach() string {
	if len(p.strata) < 2 {
		return ""
	}
	return " in each of " + words.Int(len(p.strata)) + " strata"
}

// sites is a sample size under the option's revisit plan.
func (o *option) sites(counts []int) string {
	e, each := o.effort(counts), " a year"
	if o.question == change {
		each = " in each survey"
	}
	switch {
	case o.question == margin:
		return words.Count(e.n, "site")
	case o.revisit == "none":
		return words.Count(e.n, "new site") + each
	case o.revisit == "always":
		return "the same " + words.Count(e.n, "site") + strings.Replace(each, " a ", " every ", 1)
	}
	return fmt.Sprintf("%s a year from %s in %s panels", words.Count(e.n, "site"), words.Int(e.sites), o.revisit)
}

func (o *option) answer() string {
	sites := o.sites(o.needed)
	if o.inEach() != "" {
		sites = "a total of " + sites
	}
	switch {
	case o.target == 0:
		return fmt.Sprintf("A budget of %s buys %s, for a margin of error of ±%s%s.", words.Number(*o.Budget), sites,
			o.amount(o.outcome(o.strata, o.needed).margin), o.inEach())
	case o.question == margin:
		return fmt.Sprintf("Measure %s for a margin of error of ±%s%s, at %s confidence.", sites, o.amount(o.target), o.inEach(), percent(o.Level()))
	}
	return fmt.Sprintf("Measure %s to detect %s%s, with %s power.", sites, o.effect(o.target), o.inEach(), percent(o.Power/100))
}

// spend says what the budget buys, with its row of the table, if any.
func (o *option) spend(bought []int) ([]frame.Cell, string) {
	opening := "That costs " + words.Number(o.effort(o.needed).cost) + ". The budget of " + words.Number(*o.Budget)
	if bought == nil {
		return nil, opening + " does not cover even the smallest survey."
	}
	cells, e := o.cells(o.strata, bought), o.outcome(o.strata, bought)
	opening += " buys " + o.sites(bought)
	if o.question == margin {
		return cells, opening + ", for ±" + o.amount(e.margin) + "."
	}
	least := o.detectable(bought)
	if opening += ", for a power of " + percent(e.power); !math.IsNaN(least) {
		opening += ", or " + percent(o.Power/100) + " for " + o.effect(least)
	}
	return append(cells, frame.Number("detectable", least)), opening + "."
}

func (o *option) details(all []*option) (sentences []string) {
	e := o.effort(o.needed)
	if o.kept() < 1 {
		draw := words.Count(e.draw, "site")
		if o.surveys > 1 && o.revisit == "none" {
			draw += " each time"
		}
		sentences = append(sentences, fmt.Sprintf("Draw %s, replacements included, since %s will be lost. Drawing %s leaves enough 19 times in 20.",
			draw, percent(1-o.kept()), words.Int(o.surelyEnough(o.strata, o.needed))))
	}
	if e.cost > 0 && o.Budget == nil {
		sentences = append(sentences, "It costs "+words.Number(e.cost)+" in all.")
	}
	var others []string
	for _, other := range all {
		if other != o && other.needed != nil && !other.overstates() {
			others = append(others, other.sites(other.needed))
		}
	}
	if others != nil {
		sentences = append(sentences, fmt.Sprintf("With a correlation of %s between visits, these do as well: %s.",
			words.Number(o.Correlation), strings.Join(others, "; ")))
	}
	return sentences
}

const forRandomSamples = "This is for a simple random sample. A design that spreads its sites usually needs fewer: " +
	"rehearse it on your frame to see how many."

// overstates reports whether the plan owes part of its power to raising false alarms too often.
func (o *option) overstates() bool {
	return o.question == trend && o.falseAlarms(o.strata[0], o.needed[0]) > 1.3*(1-o.Level())
}

const (
	// fewSites estimate a variance poorly, and fewInClass make a proportion's interval lopsided.
	fewSites, fewInClass = 10, 10
	// powerSlack is the loss of power that is worth a warning.
	powerSlack = 0.02
)

// caution warns where the formulas flatter the survey.
func (o *option) caution() {
	s, n := o.strata[0], o.needed[0]
	for h, count := range o.needed {
		if count < n {
			s, n = o.strata[h], count
		}
	}
	g := o.within(s)
	if rarer := min(g.Proportion, 1-g.Proportion) * float64(n); o.scale.Proportion && rarer < fewInClass && o.question != trend {
		o.ctx.Warn("Only about %s of %s would be in the rarer class, so the interval will be lopsided and this size is rough. Rehearse it (quadrat compare).",
			words.Digits(rarer, 2), words.Count(n, "site"))
	} else if n < fewSites && o.question != trend {
		o.ctx.Warn("As few as %s are enough only if the values are close to normal. Skewed ones, such as counts and concentrations, need more.", words.Count(n, "site"))
	}
	switch {
	case o.question == change && o.revisit == "none":
		if cautious := g.CautiousChange(n, o.target); cautious < g.Change(n, o.target, false)-powerSlack {
			o.ctx.Warn("With so few sites, Quadrat's interval for a change is wider than the t test's, and has a power of only %s.", percent(cautious))
		}
	case o.question == change && g.MostCorrelation(o.target) < o.Correlation:
		o.ctx.Note("So many sites must change class that the correlation can be at most %s, which was used.", words.Digits(g.MostCorrelation(o.target), 2))
	case o.question == trend && o.YearSD == "":
		o.ctx.Warn("This takes no account of good and bad years, which move all sites together and often limit power more than the number of sites does (--year-sd).")
	}
	if o.overstates() {
		o.ctx.Warn("Under this plan a line through the yearly estimates finds a trend where there is none %s of the time, not %s, which also flatters its power. "+
			"Prefer another plan (--revisit=always).", percent(o.falseAlarms(o.strata[0], o.needed[0])), percent(1-o.Level()))
	}
	if o.Loss > 0 {
		o.ctx.Note("Replacements make up the numbers, but not for any way in which the sites that are refused differ from the rest.")
	}
}

func (o *option) methods() []string {
	spread := "a standard deviation of " + words.Number(o.guess.SD)
	if o.scale.Proportion {
		spread = "a proportion of " + percent(o.guess.Proportion)
	} else if o.Between != nil {
		spread += " (a quarter of the plausible range)"
	}
	if o.revisit != "none" {
		spread += " and a correlation of " + words.Number(o.Correlation) + " between visits to a site"
	}
	if !math.IsInf(o.strata[0].units, 1) {
		spread += ", with a finite-population correction"
	}
	test := "a two-sided test at the " + percent(1-o.Level()) + " level"
	basis := "Student's t"
	switch {
	case o.question == trend:
		basis = "the power of " + test + " of a least-squares line through the yearly means, with a standard deviation between years of " +
			words.Number(o.guess.YearSD)
	case o.scale.Proportion && o.question == change:
		basis = "the normal approximation to " + test
	case o.scale.Proportion:
		basis = "the normal approximation"
	case o.question == change:
		basis = "the noncentral t distribution of " + test
	}
	return []string{"The sample size was planned for simple random sampling, assuming " + spread + ".", "It follows from " + basis + "."}
}
