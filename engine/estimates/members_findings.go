package estimates

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/say"
	"quadrat/engine/internal/headline"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/rounding"
)

// The kinds of finding about members. Their means, shares and totals have the usual ones.
const (
	perHectare     say.Kind = "per-hectare"
	perSite        say.Kind = "per-site"
	membersInClass say.Kind = "members-in-class"
)

// mostMemberClasses bounds the species, or other classes, that one sentence lists.
const mostMemberClasses = 5

// findings puts the amounts per hectare, and the counts of members, before the usual findings.
func (a *analysis) findings() []say.Finding {
	var findings []say.Finding
	for _, v := range a.variables {
		if v.isPerSite() {
			findings = append(findings, a.amountFindings(v)...)
		}
	}
	usual := *a
	usual.variables = slices.DeleteFunc(slices.Clone(a.variables), (*Variable).isPerSite)
	for _, found := range usual.usualFindings() {
		findings = append(findings, found)
		if found.Kind == say.Share && found.By == "" && found.Text != nil {
			findings = append(findings, a.countInClass(found)...)
		}
	}
	return slices.Concat(findings, a.composites(), a.totalsExtent(findings))
}

// amountFindings speaks of an amount at a site only if it is a count, since sites differ in size and hectares do not.
func (a *analysis) amountFindings(v *Variable) (findings []say.Finding) {
	file := a.survey.file
	isSpoken := v.members.isCount || file.members.Basis == member.PerHectare
	parts := map[string][]*cell{}
	var columns []string
	for _, c := range a.cells {
		switch {
		case c.variable != v || c.responses == 0:
		case c.Type == AllSites && isSpoken:
			findings = append(a.wholeAmount(c), findings...)
		case c.Type == AllSites:
			findings = append(findings, a.amount(c))
		case isSpoken:
			if parts[c.Type] == nil {
				columns = append(columns, c.Type)
			}
			parts[c.Type] = append(parts[c.Type], c)
		}
	}
	for _, column := range columns {
		findings = append(findings, a.amountsByClass(parts[column])...)
	}
	return findings
}

// amountStyle writes an amount without its "per hectare", which basis gives.
func (a *analysis) amountStyle(v *Variable) (style rounding.Style, basis say.Phrase) {
	style = rounding.Style{Unit: a.survey.file.UnitOf(v.members.source.Name), Conf: a.Conf}
	if v.members.isCount {
		style.Unit = a.survey.file.members.Noun
	}
	return style, a.survey.file.memberBasis()
}

func (a *analysis) amount(c *cell) say.Finding {
	style, _ := a.amountStyle(c.variable)
	found := a.finding(c, -1, perSite, c.mean, style.Unit+"/site")
	if a.survey.file.members.Basis == member.PerHectare {
		found.Kind = perHectare
		found.Unit = style.Unit + "/ha"
	}
	if style.Unit == "" {
		found.Unit = "per " + found.Unit[1:]
	}
	found.Variable = c.variable.members.source.Name
	return found
}

func (a *analysis) wholeAmount(whole *cell) []say.Finding {
	led := *whole
	led.mean = a.leadingMean(whole)
	c := &led
	found := a.amount(c)
	style, basis := a.amountStyle(c.variable)
	value, bounds := style.Apart(c.mean)
	if isExact(c.mean.Margin, c.mean.Estimate) {
		bounds = nil
	}
	across := headline.Across(a.survey.file.Population())
	clause := say.F("there %s %s %s%s", a.tense("are", "were"), value, basis, across)
	link := say.Words("and")
	if !c.variable.members.isCount {
		clause = say.F("on average, %s %s to %s %s%s",
			say.Column(found.Variable), a.tense("comes", "came"), value, basis, across)
		link = a.tense("which makes", "which made")
	}
	clause = say.Join(" ", clause, bounds)
	if !a.givesTotal(c) {
		found.Text = a.sentence(clause)
		return []say.Finding{found}
	}
	total, sum, sumBounds := a.amountInAll(c)
	found.Text = a.sentence(say.F("%s, %s %s in all", clause, link, sum), sumBounds)
	return []say.Finding{found, total}
}

// givesTotal reports whether the sentences about an amount of members have its total too.
func (a *analysis) givesTotal(c *cell) bool {
	m := c.variable.members
	return m != nil && a.countsAll(c) && (m.isCount ||
		m.hasAmount && m.file.members.Basis == member.PerHectare && a.survey.TotalScale(m.source.Name).Known)
}

// amountInAll is the total of an amount, as a finding without a sentence and in words.
func (a *analysis) amountInAll(c *cell) (total say.Finding, value, bounds say.Phrase) {
	m := c.variable.members
	total = a.finding(c, -1, say.Total, c.total, m.file.members.Noun)
	total.Variable = m.source.Name
	style := rounding.Total("", 0)
	if !m.isCount {
		total.Unit = a.survey.TotalScale(m.source.Name).Unit
		style = rounding.Total(total.Unit, 0)
	}
	value, bounds = style.Apart(c.total)
	if isExact(c.total.Margin, c.total.Estimate) {
		bounds = nil
	}
	return total, value, bounds
}

// countsAll reports whether a cell's number of members is that of the whole population.
func (a *analysis) countsAll(c *cell) bool {
	_, fits := a.survey.memberFactor()
	return fits && c.responses == len(c.Sites) && a.survey.covered() > 1-1e-6
}

// isExact tells a number that the design fixes, such as that of the households by which villages were drawn.
func isExact(margin, estimate float64) bool { return margin <= 1e-9*math.Abs(estimate) }

// amountsByClass has a finding for each subpopulation of one column, the largest first, and one text for them.
func (a *analysis) amountsByClass(cells []*cell) (findings []say.Finding) {
	slices.SortStableFunc(cells, func(x, y *cell) int { return cmp.Compare(y.mean.Estimate, x.mean.Estimate) })
	style, basis := a.amountStyle(cells[0].variable)
	subject := say.Column(cells[0].variable.members.source.Name)
	if cells[0].variable.members.isCount {
		subject = say.F("the number of %s", say.Text(style.Unit))
		style.Unit = ""
	}
	withTotals := !slices.ContainsFunc(cells, func(c *cell) bool { return !a.givesTotal(c) })
	var items, sums []say.Phrase
	for k, c := range cells {
		findings = append(findings, a.amount(c))
		if k < mostMemberClasses {
			value, bounds := style.Apart(c.mean)
			items = append(items, say.F("%s for “%s” %s", value, say.Class(c.Name), bounds))
			style.Conf = 0
		}
		if withTotals {
			total, value, bounds := a.amountInAll(c)
			findings = append(findings, total)
			sums = append(sums, say.Join(" ", say.F("%s for “%s”", value, say.Class(c.Name)), bounds))
		}
	}
	findings[0].Text = a.sentence(say.F("by %s, %s %s %s %s",
		say.Column(cells[0].Type), subject, basis, a.tense("is", "was"), say.List(items)))
	if withTotals {
		findings[0] = findings[0].Said("%s In all, that %s %s.", findings[0].Text, a.tense("makes", "made"),
			say.List(sums[:len(items)]))
	}
	if more := len(cells) - mostMemberClasses; more > 0 {
		findings[0] = findings[0].Said("%s The tables have %s.", findings[0].Text,
			say.Count(more, "smaller class", "smaller classes"))
	}
	return findings
}

// countInClass gives the number of members behind a share.
func (a *analysis) countInClass(share say.Finding) []say.Finding {
	at := slices.IndexFunc(a.cells, func(c *cell) bool {
		return c.Type == AllSites && c.variable.Name == share.Variable && c.variable.members != nil
	})
	if at < 0 {
		return nil
	}
	c := a.cells[at]
	if !a.countsAll(c) {
		return nil
	}
	class := slices.Index(c.variable.Classes.Levels, share.Class)
	noun := a.survey.file.members.Noun
	found := a.finding(c, class, membersInClass, c.classes[class].Units, noun)
	count, bounds := rounding.Total("", a.Conf).Apart(c.classes[class].Units)
	all, _ := rounding.Total("", 0).Apart(c.extent)
	subject := a.subject(c, class)
	subject.Population = say.F("the %s %s", all, say.Text(noun))
	found.Text = a.sentence(say.F("about %s %s", subject.Share(count), bounds))
	return []say.Finding{found}
}

// AmountOf reads "the number of trees per hectare" or "the amount of biomass per site". It is nil for a variable
// that is no amount of members.
func (f *SurveyFile) AmountOf(variable string) say.Phrase {
	c, perSite := f.memberColumn(variable)
	if c == nil || !perSite {
		return nil
	}
	if counter := job.SplitList(f.members.Find(sitefile.MemberColumns).Text(0)); slices.Index(counter, c.Name) == 0 {
		return say.F("the number of %s %s", say.Text(f.members.Noun), f.memberBasis())
	}
	return say.F("the amount of %s %s", say.Column(c.Name), f.memberBasis())
}

func (f *SurveyFile) memberBasis() say.Phrase {
	if f.members.Basis == member.PerHectare {
		return say.F("per hectare")
	}
	return say.F("per site")
}
