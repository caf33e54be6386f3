package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/tally"
	"quadrat/components/workbench"
	"quadrat/compute/estimate"
	"quadrat/compute/say"
	"quadrat/engine/project"
	"quadrat/internal/meaning"
	"quadrat/internal/rounding"
)

// mostSurveyColumns is how many surveys fit across the one table.
const mostSurveyColumns = 4

// summary is the report's one table: each class and measurement in each survey.
type summary struct {
	// step is the change, or else the latest estimate.
	step    *workbench.View
	entries []tally.Entry
	surveys []string
	changes map[tally.Subject]say.Finding
}

// summaryOf gathers the leading change and the leading estimates. Its step is nil where there are neither.
func (d *draft) summaryOf() (s summary) {
	var change, estimates []tally.Entry
	for _, section := range d.sections() {
		switch {
		case section.Hidden || section.steps == nil:
		case section.steps[0].Tool().Command == "change" && change == nil:
			s.step = section.steps[0]
			change = withFindings(s.step)
			s.changes = tally.Changes(s.step.Result())
		case section.steps[0].Tool().ID != "limit" && section.steps[0].Tool().Command == "estimate" && estimates == nil:
			s.step = cmp.Or(s.step, section.steps[0])
			for _, step := range slices.Backward(section.steps) {
				estimates = append(estimates, withFindings(step)...)
			}
		}
	}
	compared := tally.Surveys(change)
	s.surveys = tally.Surveys(estimates)
	if slices.ContainsFunc(compared, func(name string) bool { return !slices.Contains(s.surveys, name) }) {
		s.surveys = compared
	}
	for k := 0; len(s.surveys) > mostSurveyColumns; {
		if slices.Contains(compared, s.surveys[k]) {
			k++
		} else {
			s.surveys = slices.Concat(s.surveys[:k], s.surveys[k+1:])
		}
	}
	if s.surveys == nil {
		s.surveys = []string{""}
	}
	s.entries = slices.DeleteFunc(append(estimates, change...), func(e tally.Entry) bool {
		return !slices.Contains(s.surveys, e.Survey)
	})
	return s
}

// withFindings has a step's entries as its sentences tell them. Those may lead with another mean than the table's.
func withFindings(step *workbench.View) []tally.Entry {
	entries := tally.Of(step)
	for _, f := range step.Result().Findings {
		at := slices.IndexFunc(entries, func(e tally.Entry) bool {
			return e.Subject == tally.SubjectOf(f) && (f.Survey == "" || f.Survey == e.Survey)
		})
		if f.Kind == say.Mean && f.Text != nil && f.Estimate != nil && at >= 0 {
			value := intervalOf(f)
			entries[at].Estimate = value.Estimate
			entries[at].Low = value.Lower
			entries[at].High = value.Upper
		}
	}
	return entries
}

func intervalOf(f say.Finding) estimate.Interval {
	unknown := new(math.NaN())
	return estimate.Interval{Estimate: *cmp.Or(f.Estimate, unknown), Lower: *cmp.Or(f.Lower, unknown),
		Upper: *cmp.Or(f.Upper, unknown)}
}

// subjects are the table's rows, with classes in their order. Of too many, it keeps the classes of concern.
func (s summary) subjects() (subjects []tally.Subject) {
	for _, name := range tally.Distinct(s.entries, func(e tally.Entry) string { return e.Variable }) {
		own := slices.DeleteFunc(slices.Clone(s.entries), func(e tally.Entry) bool { return e.Variable != name })
		classes := tally.Distinct(own, func(e tally.Entry) string { return e.Class })
		rank := meaning.ClassRank
		if categories := s.step.Project().Variable(name).Categories; categories != nil {
			rank = func(class string) int {
				return slices.IndexFunc(categories, func(c project.Category) bool { return c.Name == class })
			}
		}
		// A class without a rank follows those that have one.
		slices.SortStableFunc(classes, func(a, b string) int { return cmp.Compare(uint(rank(a)), uint(rank(b))) })
		if classes == nil {
			classes = []string{""}
		}
		for _, class := range classes {
			subjects = append(subjects, tally.Subject{Variable: name, Class: class})
		}
	}
	concerns := tally.Concerns(s.step.Result(), s.entries)
	if len(subjects) > mostBodyRows {
		subjects = slices.DeleteFunc(subjects, func(subject tally.Subject) bool {
			return concerns[subject.Variable] != "" && concerns[subject.Variable] != subject.Class
		})
	}
	if split := s.withGroups(subjects, concerns); len(split) <= mostBodyRows {
		return split
	}
	return subjects
}

// withGroups follows each variable with its mean or its class of concern in the groups of the first split.
func (s summary) withGroups(subjects []tally.Subject, concerns map[string]string) (rows []tally.Subject) {
	splits := tally.Splits(s.entries)
	for k, subject := range subjects {
		rows = append(rows, subject)
		if len(splits) == 0 || k+1 < len(subjects) && subjects[k+1].Variable == subject.Variable {
			continue
		}
		for _, e := range s.entries {
			if e.Variable == subject.Variable && e.By == splits[0].Value && e.Class == concerns[e.Variable] &&
				!slices.Contains(rows, e.Subject) {
				rows = append(rows, e.Subject)
			}
		}
	}
	return rows
}

func (s summary) table() []paper.Block {
	subjects := s.subjects()
	if len(subjects) == 0 {
		return nil
	}
	grid := paper.Grid{Name: "summary", Omitted: max(0, len(subjects)-mostBodyRows)}
	subjects = subjects[:len(subjects)-grid.Omitted]
	column := func(title string, numeric bool, cell func(k int, subject tally.Subject) string) {
		c := paper.Column{Name: title, Title: title, Numeric: numeric}
		for k, subject := range subjects {
			c.Cells = append(c.Cells, cell(k, subject))
		}
		grid.Columns = append(grid.Columns, c)
	}
	column("Variable", false, func(k int, subject tally.Subject) string {
		if k > 0 && subjects[k-1].Variable == subject.Variable {
			return ""
		}
		if subject.Class == "" {
			subject.Variable = tally.Averaged(s.step, subject.Variable)
		}
		return s.step.Say("%s", say.Column(subject.Variable))
	})
	column("Measure", false, func(_ int, subject tally.Subject) string {
		return strings.TrimSuffix(cmp.Or(subject.Class, "Mean")+": "+subject.Group, ": ")
	})
	for _, survey := range s.surveys {
		column(cmp.Or(survey, "Estimate"), true, func(_ int, subject tally.Subject) string {
			at := slices.IndexFunc(s.entries, func(e tally.Entry) bool { return e.Subject == subject && e.Survey == survey })
			if at < 0 {
				return "–"
			}
			e := s.entries[at]
			return written(estimate.Interval{Estimate: e.Estimate, Lower: e.Low, Upper: e.High}, subject.Class != "", false)
		})
	}
	note := "Brackets hold the " + tally.Level(s.step) + " confidence interval. " +
		tally.Sites(s.step, s.entries)
	if classified := tally.Classified(s.entries); classified != nil {
		note = "Classes are in percent of " + tally.Population(s.step, classified...) + ". " + note
	}
	if s.step.Tool().Command == "change" {
		differences := tally.Differences(s.step.Result())
		var marked, unmarked bool
		column("Change", true, func(_ int, subject tally.Subject) string {
			change, found := differences[subject]
			if !found {
				return "–"
			}
			text := written(estimate.Interval{Estimate: change.Estimate, Lower: change.Low, Upper: change.High},
				subject.Class != "", true)
			if s.changes[subject].IsClear() {
				marked = true
				text = map[bool]string{true: "↑ ", false: "↓ "}[change.Estimate > 0] + text
			} else if subject.Group != "" && (change.Low > 0 || change.High < 0) {
				unmarked = true
				text = "* " + text
			}
			return text
		})
		note += " Change is from " + strings.Join(tally.Surveys(tally.Of(s.step)), " to ")
		if tally.Classified(s.entries) != nil {
			note += ", in percentage points for a class,"
		}
		note += " and was worked out before rounding."
		if marked {
			note += " Only a change with ↑ or ↓ is more than chance alone would explain."
		}
		if unmarked {
			note += " A change marked * is not called clear, although its interval leaves out 0. " + tally.Stricter
		}
	}
	return []paper.Block{{Kind: paper.Table, Text: "Estimates for " + tally.Population(s.step), Note: note, Grid: grid}}
}

// written is rounded as the sentences are.
func written(v estimate.Interval, share, difference bool) string {
	var style rounding.Style
	if share {
		style = rounding.Percent(0)
	}
	if difference {
		style = style.Difference()
		style.Unit = ""
	}
	return style.Of(v).String()
}
