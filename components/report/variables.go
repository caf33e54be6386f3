package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/card"
	"quadrat/components/internal/workspace"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/engine/project"
	"quadrat/internal/meaning"
)

// mostCategories is how many values a column may have and still be ordered by hand.
const mostCategories = 30

// column is every column of one name in the project's files.
type column struct {
	name   string
	levels []string
	used   bool
	// table is the last that has it.
	table *frame.Frame
}

// columnsOf lists the columns of the frame and of what the steps read, without those of the design.
func columnsOf(v *workbench.View) (columns []column) {
	steps := v.Papers(false)
	var tables []*frame.Frame
	if file := v.File(workbench.TheFrame); file != nil && file.Data != nil {
		tables = append(tables, file.Data)
	}
	for _, step := range steps {
		run, _ := step.LastRun()
		for _, flag := range slices.Sorted(maps.Keys(run.Inputs)) {
			if data := step.RanWith(flag); data != nil && !slices.Contains(tables, data) {
				tables = append(tables, data)
			}
		}
	}
	for _, table := range tables {
		for _, c := range table.Columns {
			at := slices.IndexFunc(columns, func(other column) bool { return other.name == c.Name })
			if at < 0 {
				used := slices.ContainsFunc(steps, func(step *workbench.View) bool {
					return step.Uses(c.Name) && step.RanOption("id") != c.Name && step.RanOption("survey") != c.Name
				})
				at, columns = len(columns), append(columns, column{name: c.Name, used: used && !estimates.IsDesignColumn(c.Name)})
			}
			columns[at].table = table
			for _, level := range c.Levels {
				if levels := columns[at].levels; len(levels) <= mostCategories && !slices.Contains(levels, level) {
					columns[at].levels = append(levels, level)
				}
			}
		}
	}
	return columns
}

func variablesPage(v *workbench.View) ui.Node {
	var cards g.Group
	others := []ui.Option{{Label: "Choose…"}}
	for _, c := range columnsOf(v) {
		if c.used || slices.ContainsFunc(v.Project().Variables, func(known project.Variable) bool { return known.Name == c.name }) {
			cards = append(cards, variableCard(v, c))
		} else if c.name != "" && ui.FileColumnTitle(c.name) == c.name {
			others = append(others, ui.Options(c.name)...)
		}
	}
	controls := g.Group{
		h.P(h.Class("purpose"), g.Text("Name each variable once, for the sentences, charts, maps and tables of every screen and of the report. "+
			"Your files and downloaded tables keep their column names. A unit also converts totals.")),
		ui.Hint("Write a label as it would stand inside a sentence, such as “total phosphorus”."),
		ui.Labelled("Add another column", ui.Select("", others, func(name string) {
			workspace.Of(v).Change(v.Project().WithVariable(v.Project().Variable(name)))
		}, h.Name("column"))),
	}
	if cards == nil {
		return workbench.Screen(controls, nil, ui.Notice("The variables of your results will be listed here."))
	}
	return workbench.Screen(controls, nil, h.Div(h.Class("variables"), cards))
}

// categoriesOf has the stored categories and then any that are new, each with the colour that it would get.
func categoriesOf(variable project.Variable, levels []string) []project.Category {
	if len(levels) > mostCategories {
		return nil
	}
	categories := variable.Categories
	last := func(level string) int {
		if rank := meaning.ClassRank(level); rank >= 0 {
			return rank
		}
		return math.MaxInt16
	}
	for _, level := range slices.SortedFunc(slices.Values(levels), func(a, b string) int { return cmp.Or(last(a)-last(b), strings.Compare(a, b)) }) {
		if !slices.ContainsFunc(categories, func(c project.Category) bool { return c.Name == level }) {
			categories = append(categories, project.Category{Name: level})
		}
	}
	for k, c := range categories {
		categories[k].Colour = cmp.Or(c.Colour, svg.ColourOf(c.Name, k))
	}
	return categories
}

func variableCard(v *workbench.View, c column) ui.Node {
	// Any change stores the categories as they are shown, so that every screen then agrees with this one.
	current := func() project.Variable {
		variable := v.Project().Variable(c.name)
		variable.Categories = categoriesOf(variable, c.levels)
		return variable
	}
	edit := func(change func(*project.Variable)) {
		variable := current()
		change(&variable)
		workspace.Of(v).Change(v.Project().WithVariable(variable))
	}
	variable := current()
	var items g.Group
	for k, category := range variable.Categories {
		items = append(items, h.Li(
			h.Label(h.Class("check"), h.Input(h.Type("color"), h.Value(category.Colour), h.Data("key", category.Colour),
				h.Aria("label", "Colour of "+category.Name), ui.OnChange(func(colour string) {
					edit(func(v *project.Variable) { v.Categories[k].Colour = colour })
				})), g.Text(category.Name)),
			movers(category.Name, k > 0, k+1 < len(variable.Categories), func(by int) {
				edit(func(v *project.Variable) { v.Categories[k], v.Categories[k+by] = v.Categories[k+by], v.Categories[k] })
			})))
	}
	return h.Div(h.Class("card"), h.Role("group"), h.Aria("label", c.name), h.Data("variable", c.name), h.Data("key", c.name),
		h.H2(g.Text(c.name)),
		ui.Labelled("Label", ui.TextBox(variable.Label, func(text string) { edit(func(v *project.Variable) { v.Label = strings.TrimSpace(text) }) },
			h.Name("label"), h.Placeholder(c.name))),
		g.If(c.levels == nil, ui.Labelled("Unit", ui.TextBox(card.Unit(variable, c.table), func(text string) {
			edit(func(v *project.Variable) {
				v.Unit = strings.TrimSpace(text)
				v.Unitless = v.Unit == ""
			})
		}, h.Name("unit")))),
		g.If(items != nil, h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text("Order and colours")), h.Ul(h.Class("ordered"), items))))
}
