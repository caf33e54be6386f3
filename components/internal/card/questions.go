package card

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// Question is the first thing that the file leaves open, or nil.
func (c Card) Question() ui.Node {
	if c.Run.Command == "join" {
		return c.rowsQuestion()
	}
	f := c.file()
	switch {
	case f == nil || !c.Run.Describes("population"):
		return nil
	case f.allUnits && c.Run.Command == "estimate" && c.Option("design")+c.Option("fpc")+c.Option("known-totals") == "":
		return c.allUnitsQuestion(f)
	case c.asksOfSurveys(f) && !f.surveys.Separate && c.Option("survey") == "":
		return c.surveysQuestion(f)
	case f.composites != nil && c.Option("cluster") == "" && c.Option("stratum") != f.composites.Name:
		return c.compositesQuestion(f)
	}
	return nil
}

// Pooled asks of a result that an earlier release made from several surveys together, if the file shows that they
// are separate. It is nil for any other file.
func (c Card) Pooled() ui.Node {
	if f := c.file(); f != nil && c.asksOfSurveys(f) && f.surveys.Separate && c.Option("survey") == "" {
		return c.surveysQuestion(f)
	}
	return nil
}

// Reply words a value that answers a command's own question, given by its ID. It is empty for any other message.
func Reply(id, value string) string {
	switch {
	case id == "site-ids-repeat":
		return "Each row is a site"
	case id == "rows-may-be-composites" && value == none:
		return "No, each was measured"
	case id == "rows-may-be-composites":
		return "Yes, they were mixed"
	case id == "places-assumed-random" && value == "krige":
		return "They were not: make a map"
	case id == "places-assumed-random":
		return "They were chosen at random"
	case id == "nondetect-flag-not-used" && value == none:
		return "No, all were measured"
	case id == "nondetect-flag-not-used":
		return "Yes, it marks non-detects"
	case id == "several-substances":
		return "Compare them one by one"
	case id == "values-look-counted" && value == none:
		return "No, they do not add up"
	case id == "values-look-counted":
		return "Yes, they are counts"
	case id == "weight-used-once":
		return "Yes, they are all"
	case id == "units-sampled-unevenly" && value == none:
		return "No, from all units together"
	case id == "units-sampled-unevenly":
		return "Yes, within each “" + value + "”"
	}
	return ""
}

// answer is a reply to a question, with what follows from it.
type answer struct {
	label, outcome string
	give           func()
	likely         bool
}

// Ask lays out a question with the evidence for it, and the controls that answer it.
func Ask(id, text string, evidence, answers ui.Node) ui.Node {
	return h.Div(h.Class("question"), h.Data("question", id), h.Data("key", id), h.Role("group"), h.Aria("label", text),
		h.P(h.Class("asked"), g.Text(text)), evidence, answers)
}

func buttons(answers ...answer) ui.Node {
	return h.Ul(g.Map(answers, func(a answer) ui.Node {
		return h.Li(ui.Button(a.label, a.give, g.If(a.likely, ui.Primary())), ui.Hint(a.outcome))
	}))
}

func (c Card) giving(flag, value string) func() { return func() { c.Answer(job.Options{flag: value}) } }

// example shows a few of the user's own rows.
func example(columns []*frame.Column, rows []int) ui.Node {
	return h.Table(
		h.THead(h.Tr(g.Map(columns, func(c *frame.Column) ui.Node { return h.Th(g.Attr("scope", "col"), g.Text(c.Name)) }))),
		h.TBody(g.Map(rows, func(row int) ui.Node {
			return h.Tr(g.Map(columns, func(c *frame.Column) ui.Node {
				if text := c.Text(row); !c.IsNumeric() || len(text) < 10 {
					return h.Td(g.Text(text))
				}
				return h.Td(g.Text(words.Digits(c.Values[row], 6)))
			}))
		})))
}

const (
	exampleRows    = 3
	exampleColumns = 5
	// exampleSurveys is how many surveys are listed with their weights.
	exampleSurveys = 6
)

func (c Card) asksOfSurveys(f *file) bool {
	column := f.surveys.Column
	if column == nil || !c.Run.Describes("survey") || c.Run.Command == "change" {
		return false
	}
	// A stratum, or the only subpopulation when there is no overall estimate, is not pooled.
	return c.Option("stratum") != column.Name && (c.Option("by") != column.Name || c.Option("no-overall") != "true")
}

func (c Card) surveysQuestion(f *file) ui.Node {
	column := f.surveys.Column
	var sites, sums []string
	var rows []int
	total := 0.0
	for code, group := range column.Groups() {
		sites = append(sites, words.Int(len(group)))
		sums = append(sums, words.Number(f.surveys.Weights[code]))
		total += f.surveys.Weights[code]
		if code < exampleSurveys {
			rows = append(rows, code)
		}
	}
	evidence := example([]*frame.Column{frame.TextColumn(column.Name, column.Levels), frame.TextColumn("Rows", sites),
		frame.TextColumn("Their weights add up to", sums)}, rows)
	return Ask("surveys", "Is each “"+column.Name+"” a survey of its own, with its own weights?", evidence, buttons(
		answer{label: "Yes, separate surveys", give: c.giving("survey", column.Name),
			outcome: "Each covers the whole population, and gets its own estimates."},
		answer{label: "No, one survey", give: c.giving("survey", none),
			outcome: "All rows together cover the population once, so its size is " + words.Number(total) + "."}))
}

// surveys lets that answer be changed. A file of one survey is asked for its year instead.
func (c Card) surveys(f *file) ui.Node {
	if !c.Run.Describes("survey") || c.Run.Command == "change" {
		return nil
	}
	year := g.If(c.Run.Describes("survey-name") && !c.hasSurveys(f), c.year())
	name := c.Option("survey")
	column := f.surveys.Column
	if name != "" && name != none {
		column = f.Find(name)
	}
	switch {
	case column == nil:
		return year
	case name == "" && (!f.surveys.Separate || !c.asksOfSurveys(f)):
		return nil
	case name == "":
		name = column.Name
	}
	options := []ui.Option{{Value: column.Name, Label: "a survey for each “" + column.Name + "”"},
		{Value: none, Label: "one survey"}}
	remark := ""
	if levels := column.Categories().Levels; name != none && len(levels) <= exampleSurveys {
		remark = words.List(levels)
	}
	return g.Group{line("The file holds", ui.Select(name, options, c.answering("survey"), named("survey")), remark), year}
}

// otherSurveys offers any column of a few classes as the column of surveys, where none was noticed.
func (c Card) otherSurveys(f *file) ui.Node {
	name := c.Option("survey")
	if !c.Run.Describes("survey") || c.Run.Command == "change" || f.surveys.Column != nil || name != "" && name != none {
		return nil
	}
	options := append([]ui.Option{{Label: "None"}}, ui.Options(f.fewClasses...)...)
	return g.If(f.fewClasses != nil,
		line("Column of surveys", ui.Select("", options, c.answering("survey"), named("survey")),
			"If the file holds several"))
}

func (c Card) compositesQuestion(f *file) ui.Node {
	groups := f.composites.Categories().Groups()
	columns := []*frame.Column{f.composites}
	if ids := f.Find(sitefile.ID); ids != nil && ids != f.composites {
		columns = []*frame.Column{ids, f.composites}
	}
	for _, name := range c.variables() {
		if column := f.Find(name); len(columns) < exampleColumns && !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	rows := slices.MaxFunc(groups, func(a, b []int) int { return len(a) - len(b) })
	return Ask("composites", "Were the samples of each “"+f.composites.Name+"” mixed, and measured once?",
		example(columns, rows[:min(len(rows), exampleRows)]), buttons(
			answer{label: "Yes, they were mixed", give: c.giving("cluster", f.composites.Name), likely: true,
				outcome: "Each composite counts as one measurement, which widens the interval."},
			answer{label: "No, each was measured", give: c.giving("cluster", none),
				outcome: "Each row counts as a measurement of its own."}))
}

func (c Card) composites(f *file) ui.Node {
	name := c.Option("cluster")
	if f.composites == nil || name != none && name != f.composites.Name {
		return nil
	}
	options := []ui.Option{{Value: f.composites.Name, Label: "part of a composite, by “" + f.composites.Name + "”"},
		{Value: none, Label: "measured by itself"}}
	return line("Each row is", ui.Select(name, options, c.answering("cluster"), named("cluster")), "")
}

func (c Card) allUnitsQuestion(f *file) ui.Node {
	variables := c.variables()
	measured := 0
	for i := range f.Len() {
		if slices.ContainsFunc(variables, func(name string) bool { return !f.Find(name).IsMissing(i) }) {
			measured++
		}
	}
	text := "This file lists " + words.Count(f.Len(), "unit") + ", of which " + words.Int(measured) +
		" have a value. How were those chosen?"
	kriging := c.Next("krige", "In another way, or I want a map")
	return Ask("all-units", text, nil, h.Ul(
		h.Li(ui.Button("At random", func() { c.Rerun(job.Options{"design": "srs"}) }),
			ui.Hint("Estimate from them as a random sample of all the units, with or without strata.")),
		g.If(kriging != nil, h.Li(kriging, ui.Hint("Kriging predicts each other unit from its neighbours.")))))
}
