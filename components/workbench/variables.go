package workbench

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"quadrat/components/maps"
	"quadrat/components/svg"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// labels gives a step's result the user's labels, units, order and colours.
type labels struct{ *settings }

// VariablesTool is the ID of the screen where variables get their labels and colours.
const VariablesTool = "variables"

// phrase names a variable within a sentence: "total phosphorus (µg/L)".
func phrase(variable project.Variable) string {
	if variable.Unit == "" {
		return cmp.Or(variable.Label, variable.Name)
	}
	return cmp.Or(variable.Label, variable.Name) + " (" + variable.Unit + ")"
}

// shown is a column's label with its unit as that is written. A heading that has the unit in it is not given it again.
func (l *labels) shown(column string) project.Variable {
	// The amounts and means of members are named "biomass per ha" and "biomass per tree".
	if at := strings.LastIndex(column, " per "); at > 0 && l.Uses(column[:at]) && !l.Uses(column) {
		variable := l.shown(column[:at])
		variable.Name = column
		if variable.Label != "" {
			variable.Label += column[at:]
		}
		return variable
	}
	variable := l.app.doc.Variable(column)
	if strings.HasPrefix(column, meaning.DefaultMembers) && variable.Label == "" {
		variable.Label = meaning.Counted(l.RanWith(job.MainInput), column)
	}
	if text, given := l.unitRanWith(column); given {
		variable.Unit = text
	}
	variable.Unit = unit.Parse(variable.Unit).Name
	if _, own := unit.Guess(column); variable.Label == "" && unit.Parse(own).Name == variable.Unit {
		variable.Unit = ""
	}
	return variable
}

// label names a column where it stands alone, in the user's words if they gave any.
func (l *labels) label(column string) string { return standingAlone(l.shown(column)) }

func standingAlone(variable project.Variable) string {
	// A word with a capital inside, such as pH, is left as it is.
	if first, _, _ := strings.Cut(variable.Label, " "); first != "" && first == strings.ToLower(first) && first[0] < utf8.RuneSelf {
		return words.Capital(phrase(variable))
	}
	return phrase(variable)
}

// Uses reports whether the step's result was made with a setting that names the column.
func (l *labels) Uses(column string) bool {
	run, _ := l.LastRun()
	for flag, value := range run.Options {
		if field := l.field(flag); field.Choices == nil && slices.Contains(job.SplitList(value), column) {
			return true
		}
	}
	return false
}

// Say fills a template as say.F does, with the user's labels and units for columns and files, and without fixes.
func (l *labels) Say(template string, args ...say.Phrase) string {
	return l.say(say.F(template, args...), l.shown)
}

func (l *labels) say(text say.Phrase, variable func(column string) project.Variable) string {
	for at, part := range text {
		switch {
		case part.Role == say.FileName:
			text[at].Text = l.FileLabel(part.Text)
		case part.Role == say.ColumnName && at == 0:
			text[at].Text = standingAlone(variable(part.Text))
		case part.Role == say.ColumnName:
			text[at].Text = phrase(variable(part.Text))
		}
	}
	return text.Plain(nil)
}

// Sentences are those of the result's say.Spoken findings, with the user's labels and units.
func (l *labels) Sentences() (sentences []string) {
	if result := l.Result(); result != nil {
		for _, finding := range say.Spoken(result.Findings) {
			sentences = append(sentences, l.sentence(finding))
		}
	}
	return sentences
}

// sentence gives a label no unit where the finding has one beside its numbers.
func (l *labels) sentence(finding say.Finding) string {
	return l.say(slices.Clone(finding.Text), func(column string) project.Variable {
		variable := l.shown(column)
		if finding.Unit != "" {
			variable.Unit = ""
			variable.Name = finding.Heading(column)
		}
		return variable
	})
}

// variableOf describes a column of a result. The strata are a copy of one of the user's.
func (l *labels) variableOf(column string) project.Variable {
	if column == sitefile.Stratum {
		for _, step := range []*View{l.view, l.Sites()} {
			if step != nil && step.RanOption("stratum") != "" && step.RanOption("stratum") != column {
				return l.app.doc.Variable(step.RanOption("stratum"))
			}
		}
	}
	return l.app.doc.Variable(column)
}

func rankIn(variable project.Variable, category string) int {
	return slices.IndexFunc(variable.Categories, func(c project.Category) bool { return c.Name == category })
}

// rankOf is a class's place in the user's order, or in the natural one if they gave none. It may be -1.
func rankOf(variable project.Variable, class string) int {
	if variable.Categories == nil {
		return meaning.ClassRank(class)
	}
	return rankIn(variable, class)
}

// arranged sorts the items of each scope by rank, within the places that they hold. One with a negative
// rank stays where it is, as a line of totals must.
func arranged[T any](items []T, place func(item T) (scope string, rank int)) []T {
	scopes, ranks := map[string][]int{}, make([]int, len(items))
	for i, item := range items {
		scope, rank := place(item)
		if ranks[i] = rank; rank >= 0 {
			scopes[scope] = append(scopes[scope], i)
		}
	}
	out := slices.Clone(items)
	for _, places := range scopes {
		for k, from := range slices.SortedStableFunc(slices.Values(places), func(a, b int) int { return ranks[a] - ranks[b] }) {
			out[places[k]] = items[from]
		}
	}
	return out
}

// styledLayer gives a map's layer its label, and its classes their order and colours.
func (l *labels) styledLayer(layer maps.Layer) maps.Layer {
	if layer.Name = l.FileLabel(layer.Name); layer.Colour == nil {
		return layer
	}
	layer.Name = l.label(layer.Name)
	categories := l.variableOf(layer.Colour.Name).Categories
	if levels := layer.Colour.Levels; categories == nil && layer.Categories == nil && len(levels) <= svg.Categories &&
		!slices.ContainsFunc(levels, func(level string) bool { return meaning.ClassRank(level) < 0 }) {
		for _, level := range arranged(levels, func(level string) (string, int) { return "", meaning.ClassRank(level) }) {
			categories = append(categories, project.Category{Name: level})
		}
	}
	for _, c := range categories {
		layer.Categories = append(layer.Categories, maps.Category(c))
	}
	return layer
}

// namingColumns are the columns of results whose cells are the names of variables.
var namingColumns = []string{"Indicator", "Type", "Response", "Stressor", "Variable", "Term", "variable", "term"}

// mostArranged bounds the rows that are put in order at every rendering.
const mostArranged = 5000

// inUsersOrder arranges a result's rows by the order of its classes and subpopulations.
func (l *labels) inUsersOrder(table *frame.Frame) *frame.Frame {
	if table.Len() > mostArranged || table.Find(sitefile.ID) != nil {
		return table
	}
	rows, known := slice.Sequence(table.Len()), map[string]project.Variable{}
	// Each column's variable is named by another column, or else is the column's own.
	for _, pair := range [][2]string{{"Category", "Indicator"}, {"Class", ""}, {"Subpopulation", "Type"}, {sitefile.Stratum, ""}} {
		c, owner := table.Find(pair[0]), table.Find(pair[1])
		if c == nil {
			continue
		}
		rows = arranged(rows, func(i int) (scope string, rank int) {
			name := c.Name
			if owner != nil {
				name = owner.Text(i)
			} else if name == "Class" {
				name = l.RanOption("reference")
			}
			for _, other := range table.Columns {
				if other != c && !other.IsNumeric() && (slices.Contains(namingColumns, other.Name) || c.Name == "Category" ||
					other.Name == "Survey") {
					scope += other.Text(i) + "\n"
				}
			}
			if _, seen := known[name]; !seen {
				known[name] = l.variableOf(name)
			}
			return scope, rankOf(known[name], c.Text(i))
		})
	}
	if slices.IsSorted(rows) {
		return table
	}
	return table.Take(rows)
}
