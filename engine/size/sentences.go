package size

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
)

// The kinds of the command's findings. Each has an estimate where it can: sites, sites, sites, and money.
const (
	sitesNeeded     say.Kind = "sites-needed"
	sitesAffordable say.Kind = "sites-affordable"
	sitesToDraw     say.Kind = "sites-to-draw"
	totalCost       say.Kind = "cost"
	otherPlans      say.Kind = "other-plans"
	// costDriver names the goal that costs most. Its estimate is the percentage saved by a margin a tenth wider.
	costDriver say.Kind = "cost-driver"
	// sitesByStratum lists an allocation.
	sitesByStratum say.Kind = "sites-by-stratum"
)

func valued(kind say.Kind, value float64) say.Finding {
	return say.Finding{Kind: kind}.Valued(value, math.NaN(), math.NaN())
}

// asked writes a level or a power that the user gave in full, as in 97.5%.
func asked(share float64) say.Phrase { return say.F("%s%%", say.Digits(100*share, 6)) }

func (p *plan) amount(v float64) say.Phrase {
	return p.scale.Amount(v, strings.HasSuffix(p.Margin, "%"))
}

// measure is the answer to a goal.
func (r *request) measure(n int, sites, aim say.Phrase) say.Finding {
	return valued(sitesNeeded, float64(n)).Said("Measure %s %s, at %s confidence.", sites, aim, asked(r.Level()))
}

// buys says what the budget pays for.
func (r *request) buys(n int, sites, outcome say.Phrase) say.Finding {
	return valued(sitesAffordable, float64(n)).Said("A budget of %s buys %s, %s.", say.Number(*r.Budget), sites, outcome)
}

// priced adds the cost to the findings of a plan that meets its goals, and what a budget buys, if there is one. If the
// plan costs more than the budget, that comes first, and then the goal that costs most.
func (r *request) priced(findings []say.Finding, sites say.Phrase, cost float64, bought say.Finding) []say.Finding {
	if r.Budget != nil && bought.Text == nil {
		bought = valued(sitesAffordable, 0).Said("A budget of %s does not cover even the smallest survey.",
			say.Number(*r.Budget))
	}
	switch {
	case cost == 0:
		return findings
	case r.Budget == nil:
		findings[0] = findings[0].Said("%s That costs %s.", findings[0].Text, say.Number(cost))
		return append(findings, valued(totalCost, cost))
	case cost <= *r.Budget*(1+1e-9):
		return slices.Insert(findings, 1,
			bought.Said("That costs %s, which is within the budget. %s", say.Number(cost), bought.Text))
	}
	lead := []say.Finding{bought.Said("The budget is too small: what you asked for takes %s and costs %s. %s",
		sites, say.Number(cost), bought.Text)}
	if at := slices.IndexFunc(findings, func(f say.Finding) bool { return f.Kind == costDriver }); at >= 0 {
		return slices.Concat(lead, findings[at:at+1], findings[:at], findings[at+1:])
	}
	return append(lead, findings...)
}

// drawMore says how many sites to draw, so that enough are left.
func (r *request) drawMore(n int, sites say.Phrase) say.Finding {
	return valued(sitesToDraw, float64(n)).
		Said("Draw %s, replacements included, since %s will be lost.", sites, say.Percent(1-r.kept()))
}

func (p *plan) effect(v float64) say.Phrase {
	if p.question == trend {
		return say.F("a yearly trend of %s over %s", p.amount(v), say.Count(p.Years, "year"))
	}
	return say.F("a change of %s", p.amount(v))
}

func (p *plan) forMargin(v float64) say.Phrase {
	return say.F("for a margin of error of ±%s%s", p.amount(v), p.inEach())
}

func (p *plan) inEach() say.Phrase {
	if len(p.strata) < 2 {
		return nil
	}
	return say.F(" in each of %s strata", say.Int(len(p.strata)))
}

// sites is a sample size under the option's revisit plan.
func (o *option) sites(counts []int) say.Phrase {
	e := o.effort(counts)
	sites := say.Count(e.n, "site")
	switch {
	case o.question == margin:
		return sites
	case o.revisit == "none" && o.question == change:
		return say.F("%s in each survey", say.Count(e.n, "new site"))
	case o.revisit == "none":
		return say.F("%s a year", say.Count(e.n, "new site"))
	case o.question == change:
		return say.F("the same %s in each survey", sites)
	case o.revisit == "always":
		return say.F("the same %s every year", sites)
	}
	return say.F("%s a year from %s in %s panels", sites, say.Int(e.sites), say.Words(o.revisit))
}

func (o *option) answer() say.Finding {
	sites := o.sites(o.needed)
	if len(o.strata) > 1 {
		sites = say.F("a total of %s", sites)
	}
	n := o.effort(o.needed).n
	switch {
	case o.target == 0:
		return o.buys(n, sites, o.forMargin(o.outcome(o.strata, o.needed).margin))
	case o.question == margin:
		return o.measure(n, sites, o.forMargin(o.target))
	}
	return valued(sitesNeeded, float64(n)).Said("Measure %s to detect %s%s, with %s power.",
		sites, o.effect(o.target), o.inEach(), asked(o.Power/100))
}

// spend says what the budget buys, with its row of the table, if any.
func (o *option) spend(bought []int) ([]frame.Cell, say.Finding) {
	if bought == nil {
		return nil, say.Finding{}
	}
	cells := o.cells(o.strata, bought)
	e := o.outcome(o.strata, bought)
	if o.question == margin {
		return cells, o.buys(e.n, o.sites(bought), o.forMargin(e.margin))
	}
	least := o.detectable(bought)
	var alternative say.Phrase
	if !math.IsNaN(least) {
		alternative = say.F(", or %s for %s", asked(o.Power/100), o.effect(least))
	}
	return append(cells, frame.Number("detectable", least)),
		o.buys(e.n, o.sites(bought), say.F("for a power of %s%s", say.Percent(e.power), alternative))
}

func (o *option) details(all []*option) (findings []say.Finding) {
	e := o.effort(o.needed)
	if o.kept() < 1 {
		draw := say.Count(e.draw, "site")
		if o.surveys > 1 && o.revisit == "none" {
			draw = say.F("%s each time", draw)
		}
		found := o.drawMore(e.draw, draw)
		findings = append(findings, found.Said("%s Drawing %s leaves enough 19 times in 20.", found.Text,
			say.Int(o.surelyEnough(o.strata, o.needed))))
	}
	var others []say.Phrase
	for _, other := range all {
		if other != o && other.needed != nil && !other.overstates() {
			others = append(others, other.sites(other.needed))
		}
	}
	if others != nil {
		findings = append(findings, say.Finding{Kind: otherPlans}.Said(
			"With a correlation of %s between visits, these do as well: %s.",
			say.Number(o.Correlation), say.Join("; ", others...)))
	}
	return findings
}

var forRandomSamples = say.Finding{Kind: say.Remark}.Said("This is for a simple random sample. " +
	"A design that spreads its sites may need fewer.")

// overstates reports whether the plan owes part of its power to raising false alarms too often.
func (o *option) overstates() bool {
	return o.question == trend && o.falseAlarms(o.strata[0], o.needed[0]) > 1.3*(1-o.Level())
}

// fewSites estimate a variance poorly, and fewInClass make a proportion's interval lopsided.
const fewSites, fewInClass = 10, 10

// fewForSkew sites often feign a skew, and correcting for it costs power that the formulas do not count.
const fewForSkew = 15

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
		o.ctx.Say(say.Warning("few-in-class", "Only about %s of %s would be in the rarer class, so the interval will "+
			"be lopsided and this size is rough.%> Try it in simulated surveys%s.",
			say.Digits(rarer, 2), say.Count(n, "site"), say.Command("compare")))
	} else if n < fewSites && o.question != trend {
		o.ctx.Say(say.Warning("few-sites-planned", "As few as %s are enough only if the values are close to normal. "+
			"Skewed ones, such as counts and concentrations, need more.", say.Count(n, "site")))
	}
	switch {
	case o.question == change && o.revisit != "none" && g.MostCorrelation(o.target) < o.Correlation:
		o.ctx.Say(say.Note("correlation-capped",
			"So many sites must change class that the correlation can be at most %s, which was used.",
			say.Digits(g.MostCorrelation(o.target), 2)))
	case o.question == trend && o.YearSD == "":
		o.ctx.Say(say.Warning("no-year-variation", "This takes no account of good and bad years, which move all sites "+
			"together and often limit power more than the number of sites does%s.", say.Setting("year-sd")))
	}
	if o.question != margin && (o.question == change || o.revisit != "none") && n < fewForSkew {
		o.ctx.Say(say.Warning("power-overstated", "With only %s, Quadrat's interval allows widely for skew, so the "+
			"power will be lower than planned.%> Plan for %s or more.", say.Count(n, "site"), say.Int(fewForSkew)))
	}
	if o.overstates() {
		o.ctx.Say(say.Warning("false-trends", "Under this plan a trend is found where there is none %s of the time, "+
			"not %s, which also flatters its power.%> Prefer another plan%s.",
			say.Percent(o.falseAlarms(o.strata[0], o.needed[0])), asked(1-o.Level()), say.Set("revisit", "always")))
	}
	if o.Loss > 0 {
		o.ctx.Say(say.Note("losses-may-bias", "Replacements make up the numbers, but not for any way in which the "+
			"sites that are refused differ from the rest."))
	}
}

func (o *option) methods() []string {
	spread := "a standard deviation of " + words.Number(o.guess.SD)
	if o.scale.Proportion {
		spread = "a proportion of " + asked(o.guess.Proportion).String()
	} else if o.Between != nil {
		spread += " (a quarter of the plausible range)"
	}
	if o.revisit != "none" {
		spread += " and a correlation of " + words.Number(o.Correlation) + " between visits to a site"
	}
	if !math.IsInf(o.strata[0].units, 1) {
		spread += ", with a finite-population correction"
	}
	test := "a two-sided test at the " + asked(1-o.Level()).String() + " level"
	basis := "Student's t"
	switch {
	case o.question == trend:
		basis = "the power of " + test + " of a least-squares line through the yearly means, with a standard deviation between years of " +
			words.Number(o.guess.YearSD)
		if o.revisit != "none" {
			basis += ", and an interval that allows for revisits"
		}
	case o.scale.Proportion && o.question == change:
		basis = "the normal approximation to " + test
	case o.scale.Proportion:
		basis = "the normal approximation"
	case o.question == change:
		basis = "the noncentral t distribution of " + test
	}
	return []string{"The sample size was planned for simple random sampling, assuming " + spread + ".", "It follows from " + basis + "."}
}
