package workbench

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// VariablesTool is the ID of the screen where variables get their labels and colours.
const VariablesTool = "variables"

// phrase names a variable within a sentence: "total phosphorus (µg/L)".
func phrase(variable project.Variable) string {
	if variable.Unit == "" {
		return cmp.Or(variable.Label, variable.Name)
	}
	return cmp.Or(variable.Label, variable.Name) + " (" + variable.Unit + ")"
}

// label names a column where it stands alone, in the user's words if they gave any.
func (v *View) label(column string) string {
	variable := v.app.doc.Variable(column)
	// A word with a capital inside, such as pH, is left as it is.
	if first, _, _ := strings.Cut(variable.Label, " "); first != "" && first == strings.ToLower(first) && first[0] < utf8.RuneSelf {
		return words.Capital(phrase(variable))
	}
	return phrase(variable)
}

// Uses reports whether the step's result was made with a setting that names the column.
func (v *View) Uses(column string) bool {
	run, _ := v.LastRun()
	for flag, value := range run.Options {
		if field := v.field(flag); field.Choices == nil && slices.Contains(job.SplitList(value), column) {
			return true
		}
	}
	return false
}

// variables are those of the step that the user has described, the longest name first.
func (v *View) variables() (used []project.Variable) {
	for _, variable := range v.app.doc.Variables {
		if v.Uses(variable.Name) {
			used = append(used, v.app.doc.Variable(variable.Name))
		}
	}
	slices.SortStableFunc(used, func(a, b project.Variable) int { return len(b.Name) - len(a.Name) })
	return used
}

// Mentions reports whether one of Quadrat's sentences names the column.
func Mentions(text, column string) bool {
	for at := range text {
		if namesAt(text, at, column) {
			return true
		}
	}
	return false
}

// namesAt tells a column's name from a part of a longer word, from a quoted category, from a number,
// and from the same word in Quadrat's own prose. That follows an article or a count, as "population"
// does in "the mean of population in the population".
func namesAt(text string, at int, name string) bool {
	before := text[:at]
	after, starts := strings.CutPrefix(text[at:], name)
	if !starts || !strings.ContainsFunc(name, unicode.IsLetter) || strings.Count(before, "“") > strings.Count(before, "”") {
		return false
	}
	inWord := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-'’", r)
	}
	last, _ := utf8.DecodeLastRuneInString(before)
	next, _ := utf8.DecodeRuneInString(strings.TrimPrefix(after, "."))
	if inWord(last) || last == '.' || inWord(next) {
		return false
	}
	before = strings.TrimSuffix(before, " ")
	word := strings.ToLower(before[strings.LastIndexAny(before, " (")+1:])
	counts := word != "" && strings.Trim(word, "0123456789,.%") == "" && !strings.ContainsAny(word[len(word)-1:], ",.")
	return !counts && !slices.Contains([]string{"the", "its", "a", "an", "each", "all", "clear", "per"}, word)
}

// say puts the user's labels and units in one of Quadrat's sentences or titles.
func (v *View) say(text string, variables []project.Variable) string {
	var said strings.Builder
	for at := 0; at < len(text); {
		k := slices.IndexFunc(variables, func(variable project.Variable) bool { return namesAt(text, at, variable.Name) })
		switch {
		case k < 0:
			said.WriteByte(text[at])
			at++
			continue
		case at == 0:
			said.WriteString(v.label(variables[k].Name))
		default:
			said.WriteString(phrase(variables[k]))
		}
		at += len(variables[k].Name)
	}
	return said.String()
}

// Sentences are those of the result's summary, with the user's labels and units.
func (v *View) Sentences() (sentences []string) {
	if result := v.Result(); result != nil {
		variables := v.variables()
		for _, sentence := range result.Summary {
			sentences = append(sentences, v.say(WithoutFlags(sentence), variables))
		}
	}
	return sentences
}

// variableOf describes a column of a result. The strata are a copy of one of the user's.
func (v *View) variableOf(column string) project.Variable {
	if column == sitefile.Stratum {
		for _, step := range []*View{v, v.Sites()} {
			if step != nil && step.RanOption("stratum") != "" && step.RanOption("stratum") != column {
				return v.app.doc.Variable(step.RanOption("stratum"))
			}
		}
	}
	return v.app.doc.Variable(column)
}

func rankIn(variable project.Variable, category string) int {
	return slices.IndexFunc(variable.Categories, func(c project.Category) bool { return c.Name == category })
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

// styledChart gives a chart the user's labels, units, order and colours.
func (v *View) styledChart(chart charts.Chart) charts.Chart {
	variables := v.variables()
	if variables == nil && !v.OnPaper() {
		return chart
	}
	// Variables may share a class such as "Good". The one in the title is the one that is drawn.
	inTitle := func(name string) bool { return Mentions(chart.Heading(), name) }
	measured := job.SplitList(v.RanOption("var"))
	owners := slices.DeleteFunc(slices.Clone(variables), func(variable project.Variable) bool {
		return slices.Contains(measured, variable.Name) && !inTitle(variable.Name) && slices.ContainsFunc(measured, inTitle)
	})
	class := func(name string) (owner string, rank int, colour string) {
		for _, variable := range owners {
			if at := rankIn(variable, name); at >= 0 {
				return variable.Name, at, variable.Categories[at].Colour
			}
		}
		if v.OnPaper() {
			return "", ui.ConditionRank(name), ""
		}
		return "", -1, ""
	}
	switch c := chart.(type) {
	case charts.Intervals:
		c.Title, c.Axis.Label = v.say(c.Title, variables), v.say(c.Axis.Label, variables)
		c.Rows = arranged(c.Rows, func(row charts.Interval) (string, int) {
			owner, rank, _ := class(row.Label)
			return row.Group + "\n" + owner, rank
		})
		c.Rows = arranged(c.Rows, func(row charts.Interval) (string, int) {
			place, last := "", row.Group
			if at := strings.LastIndex(last, ", "); at >= 0 { // "region North, Good"
				place, last = last[:at], last[at+2:]
			}
			owner, rank, _ := class(last)
			return place + "\n" + owner, rank
		})
		for i, row := range c.Rows {
			_, _, c.Rows[i].Colour = class(cmp.Or(row.Series, row.Label))
			c.Rows[i].Label, c.Rows[i].Series = v.label(row.Label), v.label(row.Series)
			c.Rows[i].Group = v.say(row.Group, variables)
		}
		return c
	case charts.Plot:
		c.Title, c.X.Label, c.Y.Label = v.say(c.Title, variables), v.say(c.X.Label, variables), v.say(c.Y.Label, variables)
		c.Series = arranged(c.Series, func(s charts.Series) (string, int) {
			owner, rank, _ := class(s.Name)
			return owner, rank
		})
		for k, s := range c.Series {
			_, _, colour := class(s.Name)
			c.Series[k].Colour = cmp.Or(s.Colour, colour)
		}
		return c
	}
	return chart
}

// styledLayer does the same for a map's layer.
func (v *View) styledLayer(layer maps.Layer) maps.Layer {
	if layer.Name = v.FileLabel(layer.Name); layer.Colour == nil || v.app.doc.Variables == nil {
		return layer
	}
	layer.Name = v.label(layer.Name)
	for _, c := range v.variableOf(layer.Colour.Name).Categories {
		layer.Categories = append(layer.Categories, maps.Category(c))
	}
	return layer
}

// namingColumns are the columns of results whose cells are the names of variables.
var namingColumns = []string{"Indicator", "Type", "Response", "Stressor", "Variable", "Term", "variable", "term"}

// mostArranged bounds the rows that are put in order at every rendering.
const mostArranged = 5000

// inUsersOrder arranges a result's rows by the order of its classes and subpopulations.
func (v *View) inUsersOrder(table *frame.Frame) *frame.Frame {
	if v.app.doc.Variables == nil && !v.OnPaper() || table.Len() > mostArranged || table.Find(sitefile.ID) != nil {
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
				name = v.RanOption("reference")
			}
			for _, other := range table.Columns {
				if other != c && !other.IsNumeric() && (slices.Contains(namingColumns, other.Name) || c.Name == "Category") {
					scope += other.Text(i) + "\n"
				}
			}
			if _, seen := known[name]; !seen {
				known[name] = v.variableOf(name)
			}
			if known[name].Categories == nil && v.OnPaper() {
				return scope, ui.ConditionRank(c.Text(i))
			}
			return scope, rankIn(known[name], c.Text(i))
		})
	}
	if slices.IsSorted(rows) {
		return table
	}
	return table.Take(rows)
}
