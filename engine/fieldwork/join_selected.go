package fieldwork

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/linked"
	"quadrat/internal/meaning"
)

// selection is a table of results with a row for each member that was selected from a list made in the field.
type selection struct {
	*frame.Frame
	numbers, outcomes *frame.Column
	totals            []float64
}

// readSelected keeps the rows of the members that answered, and gives each site its total of eligible members:
// N (m − i) / m, where i of the m selected from N were ineligible. Those who answered then stand for those who did not.
// A site where nobody answered has no access, or is not yet evaluated while any of its members is still to visit.
func (j *joining) readSelected() (err error) {
	s := selection{Frame: j.results.Frame}
	s.numbers = s.Find(sitefile.ListNumber)
	s.outcomes = s.Find(sitefile.ListStatus)
	statuses := StatusColumn(s.Frame)
	if j.listed == nil || s.numbers == nil || s.outcomes == nil || statuses == nil ||
		s.Find(sitefile.ListTotal) == nil {
		return nil
	}
	if s.totals, err = s.Numbers(sitefile.ListTotal, ""); err != nil {
		return err
	}
	var kept, placeholders []int
	var eligible []float64
	var fates, silent []string
	all := map[adjust.Status]int{}
	for _, rows := range j.visitRows() {
		groups, selected, err := s.byOutcome(rows)
		if err != nil {
			return err
		}
		total := s.totals[rows[0]]
		if selected > 0 {
			total = total * float64(selected-len(groups[adjust.NonTarget])) / float64(selected)
		}
		fate := statuses.Text(rows[0])
		answered := groups[adjust.Sampled]
		if status, _ := Recognise(fate); answered == nil && total != 0 && status == adjust.Sampled {
			fate = ""
			if groups[adjust.NoAccess] != nil && groups[adjust.NotEvaluated] == nil {
				fate = adjust.NoAccess.String()
				silent = append(silent, idAt(j.resultIDs, rows[0]))
			}
		}
		if answered == nil {
			placeholders = append(placeholders, len(kept))
			answered = rows[:1]
		}
		kept = append(kept, answered...)
		eligible = append(eligible, slices.Repeat([]float64{total}, len(answered))...)
		fates = append(fates, slices.Repeat([]string{fate}, len(answered))...)
		for outcome, group := range groups {
			all[outcome] += len(group)
		}
	}
	table := s.Take(kept).With(frame.TextColumn(statuses.Name, fates), frame.NumberColumn(sitefile.ListEligible,
		eligible))
	table.Columns = slices.DeleteFunc(table.Columns, func(c *frame.Column) bool {
		isNote := strings.Contains(c.Name, "${")
		return isNote || slices.Contains([]string{s.outcomes.Name, sitefile.ListSeat, sitefile.ListExpected,
			sitefile.ListPlace}, c.Name)
	})
	// An export may be headed by the form's labels, under which these two would pass for measurements.
	for _, name := range []string{sitefile.ListNumber, sitefile.ListTotal} {
		table.Columns[slices.Index(table.Columns, table.Find(name))] = table.Find(name).Renamed(name)
	}
	j.listed = append(j.listed, sitefile.ListNumber)
	for _, c := range table.Columns {
		if !j.isOfSite(c) {
			empty(c, placeholders)
		}
	}
	results := *j.results
	results.Frame = table
	j.results = &results
	j.resultIDs = table.Find(j.resultIDs.Name)
	if j.PlotArea+j.PlotRadius+j.SiteTotal != "" {
		j.ctx.Say(say.Note("count-is-total", "The size that was given for the sites was not used, because the members "+
			"were selected from the crew's own count."))
	}
	j.memberOptions = memberOptions{SiteTotal: sitefile.ListEligible, MemberName: j.MemberName, Survey: j.Survey}
	j.explainSelected(all, silent)
	return nil
}

// visitRows groups the rows of the results by site, and by survey or submission where they have those.
func (j *joining) visitRows() [][]int {
	keys := make([]string, j.results.Len())
	for _, c := range []*frame.Column{j.resultIDs, j.results.Find(linked.Submission), j.results.Find(j.Survey),
		meaning.NamedSurveyColumn(j.results.Frame)} {
		for i := 0; c != nil && i < len(keys); i++ {
			keys[i] += idAt(c, i) + "|"
		}
	}
	return frame.TextColumn("", keys).Groups()
}

// byOutcome sorts one site's selected members by what became of them, and counts them.
func (s selection) byOutcome(rows []int) (groups map[adjust.Status][]int, selected int, err error) {
	groups = map[adjust.Status][]int{}
	for _, i := range rows {
		if s.numbers.IsMissing(i) && s.outcomes.IsMissing(i) {
			continue
		}
		outcome, known := Recognise(s.outcomes.Text(i))
		if !known && !s.outcomes.IsMissing(i) {
			return nil, 0, s.Fault(i, s.outcomes.Name, "it is not clear what %q means", s.outcomes.Text(i)).
				Fix("Write Completed, Refused, No response or Ineligible.")
		}
		groups[outcome] = append(groups[outcome], i)
		if selected++; !(s.totals[i] >= float64(selected)) || s.totals[i] != s.totals[rows[0]] {
			return nil, 0, s.Fault(i, sitefile.ListTotal,
				"the count is missing, too small, or unlike the site's others").
				Fix("Give each of a site's rows the number that were listed there.")
		}
	}
	return groups, selected, nil
}

func empty(c *frame.Column, rows []int) {
	for _, i := range rows {
		if c.IsNumeric() {
			c.Values[i] = math.NaN()
		} else {
			c.Codes[i] = frame.Missing
		}
	}
}

func (j *joining) explainSelected(counts map[adjust.Status]int, silent []string) {
	noun := say.Text(j.MemberName)
	j.ctx.Say(say.Note("members-selected",
		"Of the selected %s, %s completed, %s refused or gave no response, and %s ineligible. At each site, those "+
			"completed stand for all the eligible ones that the crew counted.", noun,
		say.Count(counts[adjust.Sampled], "was", "were"), say.Int(counts[adjust.NoAccess]),
		say.Count(counts[adjust.NonTarget], "was", "were")))
	if open := counts[adjust.NotEvaluated]; open > 0 {
		j.ctx.Say(say.Warning("selected-without-outcome",
			"Nothing is recorded for %s of the selected %s, which count as giving no response.%> Have the crew finish "+
				"them.", say.Int(open), noun))
	}
	if silent != nil {
		j.ctx.Say(say.Note("no-member-answered",
			"None of the selected %s answered at %s, which count as having no access.",
			noun, say.List(say.Each(say.Text, silent))))
	}
}
