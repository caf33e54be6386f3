package fieldwork

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/linked"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/meaning"
)

// memberOptions say what each member of a site stands for there.
type memberOptions struct {
	PlotArea   string `flag:"plot-area" label:"Plot area (m²)" when:"!plot-radius;!site-total" help:"A number, or a column of the results or the sites. Gives amounts per hectare."`
	PlotRadius string `flag:"plot-radius" label:"Plot radius (m)" when:"!plot-area;!site-total" help:"A number, or a column of the results or the sites. With nested plots, each tree has its own."`
	SiteTotal  string `flag:"site-total" label:"Members at the site in all" when:"!plot-area;!plot-radius" help:"When only some were examined: the column that counts them all, such as a village's households."`
	MemberName string `flag:"member-name" blank:"Automatic" label:"Members are called" help:"A plural, such as trees."`
	Survey     string `flag:"survey" label:"Surveys" column:"category" of:"results" group:"More settings" help:"For a list that holds several surveys of the same sites, such as years: the column that tells them apart."`
}

// memberJoin lays out a row for each member, and one for each site that has none.
type memberJoin struct {
	*joining
	// surveys and statuses are columns of the results, or nil.
	surveys, statuses *frame.Column
	// size gives the area, radius or total at a site or a row of the results. It is nil in a full count.
	size *memberSize
	// fates is the sites' column of statuses, or nil.
	fates *frame.Column
	// inVisitedPlot marks the subplots of cluster plots that have any row in the survey at hand.
	inVisitedPlot []bool

	// These have an element for each row of the joined table.
	siteOf           []int
	sources          [][]int
	numbers, weights []float64
	surveyRows       []int
	// empty names the sites that were taken to have no members.
	empty []string
}

func (j *joining) joinMembers() (*job.Result, error) {
	m := &memberJoin{joining: j, fates: StatusColumn(j.sites.Frame)}
	if m.MemberName == "" {
		m.MemberName = meaning.MemberName(j.results.Frame, j.SiteTotal)
	}
	var err error
	if m.size, err = j.readMemberSize(); err != nil {
		return nil, err
	}
	if err := m.findSurveys(); err != nil {
		return nil, err
	}
	// A tree's status is live or dead, so the results give a site's fate only in words that are known to mean one.
	if c := StatusColumn(j.results.Frame); c != nil && recognisedShare(c.Levels) > 0 {
		m.statuses = c
	}
	for _, rows := range m.surveyGroups() {
		if err := m.addSurvey(rows); err != nil {
			return nil, err
		}
	}
	survey := m.table()
	j.warn()
	m.explain()
	result := &job.Result{Findings: []say.Finding{m.finding()}, Tables: []*frame.Frame{survey, j.problemsTable()}}
	result.Figures = []*frame.Frame{j.mapped()}
	j.check(result)
	return result, nil
}

// findSurveys takes a column of years for the surveys only if most sites have several. A survey that took some years
// to finish has one at each site.
func (m *memberJoin) findSurveys() error {
	if strings.EqualFold(m.Survey, "none") && m.results.Find(m.Survey) == nil {
		return nil
	}
	c := meaning.NamedSurveyColumn(m.results.Frame)
	if m.Survey != "" {
		var err error
		if c, err = m.results.Column(m.Survey, "survey"); err != nil {
			return err
		}
	} else {
		if c == nil {
			c = yearOfVisit(m.results.Frame)
		}
		revisited := 0
		for _, rows := range m.rows {
			if c != nil && len(rows) > 0 {
				revisited += 2*min(2, len(c.Take(rows).Categories().Levels)) - 3
			}
		}
		if revisited <= 0 {
			return nil
		}
		results := *m.results
		results.Frame = results.With(c)
		m.results = &results
		m.ctx.Say(say.Note("survey-column-guessed", "The surveys were told apart by the column %q%s.",
			say.Column(c.Name), say.Set("survey", "none")))
	}
	for _, i := range slices.Concat(m.rows...) {
		if c.IsMissing(i) {
			return m.results.Fault(i, c.Name, "the survey is missing").For("survey").Fix("Fill it in, or remove the row.")
		}
	}
	m.surveys = c
	return nil
}

// yearOfVisit is a new column with the year of each row's date, or nil if the results have no dates of visits.
func yearOfVisit(results *frame.Frame) *frame.Column {
	for _, c := range meaning.SurveyColumns(results) {
		years := meaning.YearsOf(c)
		if years != nil && isVisitColumn(c.Name) && !slices.Contains(years.Codes, frame.Missing) {
			return years.Renamed("year")
		}
	}
	return nil
}

// surveyGroups has, for each survey, each site's rows in the results.
func (m *memberJoin) surveyGroups() [][][]int {
	if m.surveys == nil {
		return [][][]int{m.rows}
	}
	classes := m.surveys.Categories()
	groups := make([][][]int, len(classes.Levels))
	for site, rows := range m.rows {
		for _, i := range rows {
			code := classes.Codes[i]
			if groups[code] == nil {
				groups[code] = make([][]int, len(m.rows))
			}
			groups[code][site] = append(groups[code][site], i)
		}
	}
	return slices.DeleteFunc(groups, func(group [][]int) bool { return group == nil })
}

func (m *memberJoin) addSurvey(rowsOf [][]int) error {
	visited := make([]adjust.Status, len(rowsOf))
	anyRow := 0
	for site, rows := range rowsOf {
		if len(rows) > 0 {
			visited[site] = adjust.Sampled
			anyRow = rows[0]
		}
	}
	m.inVisitedPlot = visitedPlots(m.sites.Frame, rowsOf)
	for site, resting := range m.file.Resting(visited) {
		if resting && m.surveys != nil {
			continue
		}
		if err := m.addSite(site, rowsOf[site], resting); err != nil {
			return err
		}
	}
	m.surveyRows = append(m.surveyRows, slices.Repeat([]int{anyRow}, len(m.siteOf)-len(m.surveyRows))...)
	return nil
}

func (m *memberJoin) addSite(site int, rows []int, resting bool) error {
	add := func(number int, weight float64, source []int) {
		m.siteOf = append(m.siteOf, site)
		m.sources = append(m.sources, source)
		m.numbers = append(m.numbers, float64(number))
		m.weights = append(m.weights, weight)
	}
	if c := m.results.Find(linked.Submission); c != nil && len(c.Take(rows).Categories().Levels) > 1 {
		m.report(repeatedID, idAt(m.siteIDs, site), rows, m.repeatsOutcome())
		add(1, math.NaN(), nil)
		return nil
	}
	members := slices.DeleteFunc(slices.Clone(rows), m.isBlank)
	for k, row := range members {
		weight, err := m.size.weight(site, row, len(members))
		if err != nil {
			return err
		}
		add(k+1, weight, []int{row})
	}
	if len(members) > 0 {
		return nil
	}
	id := idAt(m.siteIDs, site)
	status, stated := m.fate(site, rows)
	planned := !m.file.StandsIn(site) && !resting && !LostBefore(m.sites.Frame, site) || m.inVisitedPlot[site]
	isEmpty := status == adjust.Sampled || !stated && (planned || len(rows) > 0)
	switch {
	case isEmpty && m.size.allowsNone(site, rows):
		add(1, 0, rows)
		if !stated && len(rows) == 0 && m.size.basis() != member.OfTotal {
			if !slices.Contains(m.empty, id) {
				m.empty = append(m.empty, id)
			}
			m.report(withoutMembers, id, nil, "Counted as a site with none.")
		}
		return nil
	case isEmpty:
		m.report(withoutRows, id, nil, "Kept, with empty results.")
	}
	add(1, math.NaN(), rows)
	return nil
}

// fate is what became of a site, if either file says. A site with an empty status has not been evaluated.
func (m *memberJoin) fate(site int, rows []int) (status adjust.Status, stated bool) {
	switch {
	case m.statuses != nil && len(rows) > 0 && !m.statuses.IsMissing(rows[0]):
		status, _ = Recognise(m.statuses.Text(rows[0]))
	case m.file.Adjusted():
		status = adjust.Sampled
	case m.fates != nil && (len(rows) == 0 || !m.fates.IsMissing(site)):
		status, _ = Recognise(m.fates.Text(site))
	default:
		return status, false
	}
	return status, true
}

// isBlank tells a row that only records a visit, as crews write for a plot with no trees.
func (m *memberJoin) isBlank(row int) bool {
	described := false
	for _, c := range m.results.Columns {
		if c == m.resultIDs || c == m.surveys || c == m.statuses || m.size.isIn(c) || m.sites.Find(c.Name) != nil ||
			isVisitColumn(c.Name) && m.listed == nil || m.isOfSite(c) {
			continue
		}
		if !c.IsMissing(row) {
			return false
		}
		described = true
	}
	return described
}

func isVisitColumn(name string) bool {
	return hasPart(nameparts.Words(name), "year date time crew observer notes note comment comments remarks")
}

func (m *memberJoin) table() *frame.Frame {
	// A column that only repeats the sites' own would be empty where there are no members.
	results := *m.results
	results.Frame = frame.New(m.results.Name, slices.DeleteFunc(slices.Clone(m.results.Columns),
		func(c *frame.Column) bool {
			own := m.sites.Find(c.Name)
			if own == nil || c == m.resultIDs {
				return c == m.surveys
			}
			differing, further := compare(own.Take(m.siteOf), combine(c, m.sources))
			return c == m.surveys || differing+further == 0
		})...)
	plain := *m.joining
	plain.results = &results
	survey := plain.table(m.siteOf, m.sources)
	counts := make([]float64, len(m.weights))
	for i, weight := range m.weights {
		counts[i] = math.Ceil(min(1, weight))
	}
	count := frame.NumberColumn(frame.UnusedName(meaning.DefaultMembers, survey), counts)
	names := []string{count.Name}
	for _, c := range results.Columns {
		isOfSite := c == m.resultIDs || c == m.statuses || sitefile.Describes(c.Name) && isVisitColumn(c.Name)
		switch {
		case isOfSite || m.isOfSite(c):
		case m.sites.Find(c.Name) != nil && m.describesDesign(c.Name):
			names = append(names, c.Name+"_field")
		default:
			names = append(names, c.Name)
		}
	}
	if m.surveys != nil {
		survey = survey.With(m.surveys.Take(m.surveyRows))
	}
	if ids := m.sites.Find(sitefile.ID); ids == nil {
		survey = survey.With(m.siteIDs.Take(m.siteOf).Renamed(sitefile.ID))
	}
	constant := func(name, text string) *frame.Column {
		return frame.TextColumn(name, slices.Repeat([]string{text}, len(counts)))
	}
	return survey.With(count,
		frame.NumberColumn(sitefile.MemberNumber, m.numbers), frame.NumberColumn(sitefile.MemberWeight, m.weights),
		constant(sitefile.MemberBasis, m.size.basis()), constant(sitefile.MemberName, m.MemberName),
		constant(sitefile.MemberColumns, job.JoinList(names)))
}

func (m *memberJoin) explain() {
	noun := say.Text(m.MemberName)
	if len(m.empty) > 0 {
		m.ctx.Say(say.Warning("sites-without-members",
			"These sites have no row in %s, and count as sampled sites with no %s: %s.%> If any was not visited, "+
				"give it a status, or the estimates will be too low%s.", say.File(m.results.Name), noun,
			say.List(say.Each(say.Text, m.empty)), say.Command("adjust")))
	}
	if m.size != nil {
		return
	}
	fix := say.Setting("site-total")
	likely := true
	guess := meaning.Repeats(m.results.Frame, m.resultIDs)
	switch total := meaning.SiteTotal(m.sites.Frame); {
	case guess.PlotRadius != "":
		fix = say.Set("plot-radius", guess.PlotRadius)
	case guess.PlotArea != "":
		fix = say.Set("plot-area", guess.PlotArea)
	case total != "":
		fix = say.Set("site-total", total)
	default:
		likely = false
	}
	message := say.Note("members-all-counted",
		"The list was taken to hold all the %s of each site.%> If it holds those of a plot, or only some were "+
			"examined, give the plot's size or the site's total%s.", noun, fix)
	if likely {
		message.Level = say.WarningLevel
	}
	m.ctx.Say(message)
}

func (m *memberJoin) finding() say.Finding {
	members, occupied, empty := 0, 0, 0
	for i, weight := range m.weights {
		switch {
		case weight == 0:
			empty++
		case weight > 0 && m.numbers[i] == 1:
			occupied++
			members++
		case weight > 0:
			members++
		}
	}
	place := "site"
	if m.surveys != nil {
		place = "visit"
	}
	sentences := []say.Phrase{say.F("%s lists %s %s at %s.",
		say.File(m.results.Name), say.Int(members), say.Text(m.MemberName), say.Count(occupied, place))}
	if empty > 0 {
		sentences = append(sentences, say.F("The estimates also count %s with none.", say.Count(empty, place)))
	}
	if unmatched := len(m.named[noSuchSite]) + len(m.named[noID]); unmatched > 0 {
		sentences = append(sentences, say.F("To check: %s.", say.Count(unmatched, "unmatched row")))
	}
	return say.Finding{Kind: matchedSites}.Said("%s", say.Join(" ", sentences...))
}
