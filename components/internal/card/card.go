// Package card shows the description of a survey: what the population is called, the units, and what a row is.
// It fills in guesses, and asks only what the file leaves open. The answers are kept by engine/project.
package card

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// Screen is what the card reads of the step that shows it.
type Screen interface {
	Project() project.Project
	Survey() project.Survey
	Option(flag string) string
	Input(flag string) *frame.Frame
	Local(key string) string
	SetLocal(key, value string)
	SetOptions(changes job.Options)
	Next(toolID, label string) ui.Node
}

// Card is the description as one step sees it.
type Card struct {
	Screen
	// Run names the step and its command.
	Run    project.Run
	Memory *Memory
	// Frame is the table that the sites were drawn from, or nil.
	Frame *frame.Frame
	// WeightUnits are the choices of that flag.
	WeightUnits []job.Choice
	// Stacked is set where the input was made from the project's surveys, and so tells them apart itself.
	Stacked bool
	// Answer records the answers for some flags, and Change any other change of the project.
	Answer func(answers job.Options)
	Change func(next project.Project)
	// Rerun changes settings or answers, and runs the step even if it has no result yet.
	Rerun func(changes job.Options)
}

// Asks reports whether the card, and not the form, has the control for a flag of the run's command.
func Asks(run project.Run, flag string) bool {
	return run.Describes(flag) && flag != "repeats" && flag != "cluster" && flag != "threshold" && flag != "design" &&
		(flag != "survey" || run.Command != "change")
}

// Shares reports whether a value that the form gives a flag is an answer for all steps. A cluster is not, since the
// settings of its two stages belong to the step.
func Shares(run project.Run, flag string) bool {
	return Asks(run, flag) || run.Describes(flag) && (flag == "repeats" || flag == "threshold")
}

const (
	title   = "About this survey"
	openKey = "card open"
)

// Open unfolds the card beside a result.
func (c Card) Open() { c.SetLocal(openKey, "true") }

// Whole is the card before there is a result, with its open question first. It is nil if there is nothing to say.
func (c Card) Whole() ui.Node {
	question := c.Question()
	lines := c.lines()
	switch {
	case lines == nil:
		return question
	case c.Run.Command == "join":
		return box(nil, lines)
	}
	return g.Group{question, c.basalOffer(), box(nil, append(lines, ui.Hint("Every step and the report use these answers.")))}
}

// Folded is the card beside a result: one line, until the user opens it.
func (c Card) Folded() ui.Node {
	gist := c.gist()
	switch {
	case gist == nil:
		return nil
	case c.Local(openKey) != "":
		closer := ui.Button("Close", func() { c.SetLocal(openKey, "") }, ui.Quiet())
		return g.Group{box(closer, c.lines()), c.basalOffer()}
	}
	return g.Group{h.Div(h.Class("about-line"), h.Data("card", "folded"),
		ui.Button(title+"…", c.Open, ui.Quiet()), h.Span(g.Text(strings.Join(gist, " · ")))), c.basalOffer()}
}

func box(closer ui.Node, lines g.Group) ui.Node {
	return h.Div(h.Class("about"), h.Data("card", "open"), h.Data("key", "about"), h.Role("group"),
		h.Aria("label", title), h.Div(h.Class("row spread"), h.H2(g.Text(title)), closer), lines)
}

// line sets a control beside its label, with a remark after it.
func line(label string, control ui.Node, remark string) ui.Node {
	return h.Div(h.Class("about-item"), h.Data("key", label),
		h.Label(h.Span(h.Class("label"), g.Text(label)), control), ui.Hint(remark))
}

// named marks a control for tests and for the browser's patching.
func named(name string) ui.Node { return h.Data("about", name) }

func (c Card) answering(flag string) func(string) {
	return func(value string) { c.Answer(job.Options{flag: strings.TrimSpace(value)}) }
}

func (c Card) lines() g.Group {
	if c.Run.Command == "join" {
		return c.rowLines()
	}
	f := c.file()
	if f == nil || c.variables() == nil && f.weight == nil {
		return nil
	}
	if !c.Run.Describes("population") {
		return g.Group{c.measurements(f)}
	}
	return g.Group{c.population(), c.weights(f), c.surveys(f), c.composites(f), c.measurements(f), c.formulas(f)}
}

func (c Card) population() ui.Node {
	name := c.Option("population")
	example := name
	if example == "" {
		example = "lakes” or “35% of stream length"
	}
	return line("Population’s name", ui.TextBox(name, c.answering("population"), named("population")),
		"As in “35% of "+example+"”")
}

// weights asks for their unit, unless the file states it.
func (c Card) weights(f *file) ui.Node {
	if f.weight == nil || !f.weight.IsNumeric() || f.weightUnit.Factor != 0 {
		return nil
	}
	options := []ui.Option{{Label: "I do not know"}}
	for _, choice := range c.WeightUnits {
		options = append(options, ui.Option{Value: choice.Value, Label: choice.Label})
	}
	remark := ""
	if at := slices.IndexFunc(f.weight.Values, func(w float64) bool { return w > 0 }); at >= 0 {
		remark = "Your first site stands for " + words.Number(f.weight.Values[at])
		if size := c.weightUnit(f); size.Dimension != unit.Count {
			remark += " " + size.Name
		} else if size.Factor == 0 {
			remark += " of what?"
		}
	}
	return line("Unit of the weights", ui.Select(c.Option("wgt-units"), options, c.answering("wgt-units"),
		named("wgt-units")), remark)
}

// year is asked of a file that holds one survey.
func (c Card) year() ui.Node {
	survey := c.Survey()
	text := ""
	if survey.Year != 0 {
		text = strconv.Itoa(survey.Year)
	}
	remark := ""
	if typed := c.Local("card year"); typed != "" {
		remark = "“" + typed + "” is not a year. Type four digits."
	}
	return line("Year of the survey", ui.TextBox(text, func(text string) {
		text = strings.TrimSpace(text)
		year, err := strconv.Atoi(text)
		if text != "" && (err != nil || len(text) != 4 || year < 1000) {
			c.SetLocal("card year", text)
			return
		}
		c.SetLocal("card year", "")
		c.Change(c.Project().WithSurvey(Dated(c.Project(), survey, year)))
	}, named("year"), g.Attr("inputmode", "numeric"), h.Placeholder("Optional")), remark)
}

// Dated gives a survey a year. It also names the survey by that, unless it has a name of the user's or another
// survey has that one.
func Dated(p project.Project, survey project.Survey, year int) project.Survey {
	number, isUnnamed := strings.CutPrefix(survey.Name, "Survey ")
	isUnnamed = isUnnamed && strings.Trim(number, "0123456789") == "" || survey.Name == strconv.Itoa(survey.Year)
	name := strconv.Itoa(year)
	taken := slices.ContainsFunc(p.Surveys, func(other project.Survey) bool { return other.Name == name })
	switch {
	case isUnnamed && year == 0:
		survey.Name = "Survey " + strconv.Itoa(1+slices.Index(p.WithSurvey(survey).Surveys, survey))
	case isUnnamed && !taken:
		survey.Name = name
	}
	survey.Year = year
	return survey
}

// countsMembers tells the column that the join added to count them, which needs no unit.
func (f *file) countsMembers(name string) bool {
	return slices.Index(meaning.MemberColumns(f.Frame), name) == 0
}

// gist is the description in a few words. It is nil where there is no card.
func (c Card) gist() []string {
	if c.Run.Command == "join" {
		return c.rowsGist()
	}
	f := c.file()
	if f == nil {
		return nil
	}
	gist := []string{}
	if name := c.Option("population"); name != "" {
		gist = append(gist, name)
	}
	if name := c.Option("cluster"); f.composites != nil && name == f.composites.Name {
		gist = append(gist, "composites")
	}
	var unitless []string
	doubts := 0
	for _, name := range c.variables() {
		measure := unit.Parse(c.unitOf(f, name))
		switch doubt := c.unitDoubt(f, name); {
		case doubt != "":
			gist = slices.Insert(gist, 0, doubt)
			doubts++
		case !c.isMeasurement(f.Find(name)) || c.Project().Variable(name).Unitless, f.countsMembers(name):
		case measure.Kind == unit.Unknown:
			unitless = append(unitless, name)
		case measure.Name != "":
			gist = append(gist, cmp.Or(c.Project().Variable(name).Label, name)+" in "+measure.Name)
		}
	}
	if unitless != nil {
		gist = slices.Insert(gist, doubts, "totals need the unit of “"+strings.Join(unitless, "” and “")+"”")
	}
	return gist
}
