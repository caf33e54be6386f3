// Package tally reads the shares and means of Estimates and Change alike, for their leading figure and for the
// report's table.
package tally

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/charts"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// Subject is what is estimated. A mean has no Class, and all sites together have no By or Group.
type Subject struct{ Variable, Class, By, Group string }

// SubjectOf is that of a finding.
func SubjectOf(f say.Finding) Subject { return Subject{f.Variable, f.Class, f.By, f.Group} }

// Entry is a subject's estimate in one survey. A share is in percent.
type Entry struct {
	Subject
	Survey              string
	Estimate, Low, High float64
	// Sites is how many were measured in the group, whatever their class.
	Sites int
}

// Of lists a step's shares and then its means. It is empty for any other tool than those two.
// A variable that is split by itself has only its entries for all sites.
func Of(v *workbench.View) (entries []Entry) {
	result := v.Result()
	switch v.Tool().Command {
	case "change":
		entries = withSites(Points(schema.ChangePoints.Of(result)), schema.ChangePoints.Read(result).NMeasured)
	case "estimate":
		name := SurveyName(v)
		entries = append(classShares(schema.Classes.Of(result), name),
			read(schema.Means.Of(result), "Estimate", "", name)...)
	}
	return slices.DeleteFunc(entries, func(e Entry) bool { return meaning.SplitsItself(e.Variable, e.By) })
}

// WithoutOwnSplits leaves out a table's rows in which a variable is split by itself.
func WithoutOwnSplits(rows *frame.Frame) *frame.Frame {
	table := schema.ChangePoints.View(rows)
	if table.Type == nil || table.Indicator == nil {
		return rows
	}
	return rows.Take(slices.DeleteFunc(slice.Sequence(rows.Len()), func(i int) bool {
		return meaning.SplitsItself(table.Indicator.Text(i), table.Type.Text(i))
	}))
}

// Points reads the table that Change or Trend has for its charts.
func Points(table *frame.Frame) []Entry { return read(table, "Estimate", "", "") }

// Differences are the changes that a result of Change has estimated.
func Differences(result *job.Result) map[Subject]charts.Interval {
	differences := map[Subject]charts.Interval{}
	for _, e := range slices.Concat(read(schema.ClassChanges.Of(result), "DiffEst", ".P", ""),
		read(schema.MeanChanges.Of(result), "DiffEst", "", "")) {
		differences[e.Subject] = charts.Interval{Estimate: e.Estimate, Low: e.Low, High: e.High}
	}
	return differences
}

// Sites says how many the entries' largest group has in each survey, or how few composites they were mixed into.
func Sites(v *workbench.View, entries []Entry) string {
	most := map[string]int{}
	for _, e := range entries {
		most[e.Survey] = max(most[e.Survey], e.Sites)
	}
	var counts []string
	for _, survey := range Surveys(entries) {
		counts = append(counts, words.Int(most[survey])+" in "+survey)
	}
	if len(counts) == 0 {
		counts = []string{words.Int(most[""])}
	}
	return cmp.Or(Mixing(v), "Sites measured: "+words.List(counts)+".")
}

// Mixing is the sentence that says how few composites a step's sites were mixed into, or "" if they were not mixed.
func Mixing(v *workbench.View) string {
	var sentences []string
	for _, f := range v.Result().Findings {
		if f.Kind == "composite-count" {
			sentences = append(sentences, v.Say("%s", f.Text))
		}
	}
	return strings.Join(sentences, " ")
}

// SurveyName is what a step's one survey is called. It is empty where there is no other, and it has no name.
func SurveyName(v *workbench.View) string {
	if v.InSurvey() && len(v.Project().Surveys) > 1 {
		return v.Survey().Name
	}
	return v.RanOption("survey-name")
}

// Text is a cell, or "" where the table has no such column.
func Text(column *frame.Column, row int) string {
	if column == nil {
		return ""
	}
	return column.Text(row)
}

// classRows lists the rows of the table of classes, without the line that totals each subpopulation. A class may
// itself be called Total, so that line is known by its place. Totals has its row for each of the others.
func classRows(classes *frame.Frame) (rows, totals []int) {
	table := schema.ChangePoints.View(classes)
	blockOf := func(i int) [4]string {
		return [4]string{table.Type.Text(i), table.Subpopulation.Text(i), table.Indicator.Text(i), Text(table.Survey, i)}
	}
	for i := range classes.Len() {
		if i+1 < classes.Len() && blockOf(i) == blockOf(i+1) {
			rows = append(rows, i)
		} else {
			totals = append(totals, slices.Repeat([]int{i}, len(rows)-len(totals))...)
		}
	}
	return rows, totals
}

// WithoutTotals is the table of classes with only their own rows. Each gains the sites measured in its group.
func WithoutTotals(classes *frame.Frame) *frame.Frame {
	if classes == nil || classes.Len() == 0 {
		return classes
	}
	rows, totals := classRows(classes)
	return classes.Take(rows).With(schema.ChangePoints.View(classes).NResp.Take(totals).Renamed("nMeasured"))
}

func classShares(classes *frame.Frame, survey string) []Entry {
	if classes == nil || classes.Len() == 0 {
		return nil
	}
	own := WithoutTotals(classes)
	return withSites(read(own, "Estimate", ".P", survey), schema.ChangePoints.View(own).NMeasured)
}

func read(rows *frame.Frame, estimate, suffix, survey string) (entries []Entry) {
	if rows == nil {
		return nil
	}
	table := schema.ChangePoints.View(rows)
	years := schema.TrendYears.View(rows).Year
	interval := workbench.IntervalsOf(rows, estimate+suffix, suffix)
	for i := range rows.Len() {
		value := interval(i)
		entry := Entry{Subject: Subject{Variable: table.Indicator.Text(i), Class: Text(table.Category, i)},
			Estimate: value.Estimate, Low: value.Low, High: value.High,
			Survey: cmp.Or(Text(table.Survey, i), Text(years, i), survey)}
		if table.NResp != nil {
			entry.Sites = int(table.NResp.Values[i])
		}
		if table.Type.Text(i) != estimates.AllSites {
			entry.By = table.Type.Text(i)
			entry.Group = table.Subpopulation.Text(i)
		}
		entries = append(entries, entry)
	}
	return entries
}

// withSites replaces the sites in each class by all those measured. A change that release 1.1.0 stored does not list
// them, but there a site is in one class only.
func withSites(entries []Entry, measured *frame.Column) []Entry {
	if measured != nil {
		for k := range entries {
			entries[k].Sites = int(measured.Values[k])
		}
		return entries
	}
	blockOf := func(e Entry) [4]string { return [4]string{e.Variable, e.By, e.Group, e.Survey} }
	sums := map[[4]string]int{}
	for _, e := range entries {
		if e.Class != "" {
			sums[blockOf(e)] += e.Sites
		}
	}
	for k, e := range entries {
		if e.Class != "" {
			entries[k].Sites = sums[blockOf(e)]
		}
	}
	return entries
}

// Distinct lists one thing about each entry once, in their order, and leaves out the empty one.
func Distinct(entries []Entry, of func(Entry) string) (names []string) {
	for _, e := range entries {
		if name := of(e); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Surveys names those of the entries, in the order of the tables, which is that of time.
func Surveys(entries []Entry) []string {
	return Distinct(entries, func(e Entry) string { return e.Survey })
}

// Changes are a result's findings of change, by their subjects.
func Changes(result *job.Result) map[Subject]say.Finding {
	changes := map[Subject]say.Finding{}
	for _, f := range result.Findings {
		if _, seen := changes[SubjectOf(f)]; f.Kind == say.Change && f.Estimate != nil && !seen {
			changes[SubjectOf(f)] = f
		}
	}
	return changes
}

// Concerns gives each variable's class of concern: the one that its findings say, or else a guess.
func Concerns(result *job.Result, entries []Entry) map[string]string {
	concerns := map[string]string{}
	for _, f := range result.Findings {
		if f.Concern && f.Class != "" {
			concerns[f.Variable] = f.Class
		}
	}
	for _, name := range Distinct(entries, func(e Entry) string { return e.Variable }) {
		own := slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return e.Variable != name })
		classes := Distinct(own, func(e Entry) string { return e.Class })
		concerns[name] = cmp.Or(concerns[name], meaning.ClassOfConcern(classes))
	}
	return concerns
}

// Population is what the shares of these variables are of, as it reads after "percent of". A variable of trees or
// households is about those, and not about the sites' population.
func Population(v *workbench.View, variables ...string) string {
	population := cmp.Or(v.RanOption("population"), meaning.DefaultPopulation)
	input := v.RanWith(job.MainInput)
	if input == nil || input.Len() == 0 || input.Find(sitefile.MemberColumns) == nil {
		return population
	}
	members := cmp.Or(Text(input.Find(sitefile.MemberName), 0), "members")
	var names []string
	for _, variable := range variables {
		name := population
		if OfMembers(v, variable) {
			name = members
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, " or "), population)
}

// OfMembers reports whether a variable has a value for each tree or household. Their amount per hectare has not.
func OfMembers(v *workbench.View, variable string) bool {
	input := v.RanWith(job.MainInput)
	if input == nil || input.Len() == 0 || input.Find(sitefile.MemberColumns) == nil {
		return false
	}
	if input.Find(variable) == nil { // A formula works on the members' rows.
		return AmountOf(v, variable) == ""
	}
	return slices.Contains(job.SplitList(input.Find(sitefile.MemberColumns).Text(0)), variable)
}

// AmountOf is the members' column of which a variable is the amount on a hectare or at a site, or else "".
func AmountOf(v *workbench.View, variable string) string {
	column := strings.TrimSuffix(strings.TrimSuffix(variable, " per ha"), " per site")
	if input := v.RanWith(job.MainInput); column == variable || input == nil || input.Find(variable) != nil {
		return ""
	}
	return column
}

// Averaged names a variable beside its mean. That of members is "height per tree", so as not to be taken for a site's.
func Averaged(v *workbench.View, variable string) string {
	if !OfMembers(v, variable) {
		return variable
	}
	return variable + meaning.PerMember(Text(v.RanWith(job.MainInput).Find(sitefile.MemberName), 0))
}

// Classified lists the variables that have classes.
func Classified(entries []Entry) []string {
	return Distinct(entries, func(e Entry) string {
		if e.Class == "" {
			return ""
		}
		return e.Variable
	})
}

// Level is a step's confidence level, as in "95%".
func Level(v *workbench.View) string { return cmp.Or(v.RanOption("conf"), "95") + "%" }

// Region is the class of a chart that stands for a subject's group.
func (s Subject) Region() charts.Class {
	return charts.Class{Column: cmp.Or(s.By, estimates.AllSites), Name: cmp.Or(s.Group, "All sites")}
}
