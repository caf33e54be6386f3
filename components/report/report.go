// Package report writes a project as a report or a survey plan, in HTML or for Word, and its tables as a workbook.
package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"quadrat/components/internal/declare"
	"quadrat/components/internal/paper"
	"quadrat/components/internal/tally"
	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine"
	"quadrat/engine/project"
	"quadrat/internal/base/lazy"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/meaning"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	hooks := declare.Hooks{OnEnter: storeFigureKeys}
	return []workbench.Tool{
		declare.Tool(workbench.Tool{ID: "report", Step: workbench.ReportStep, Title: "Report", Page: page}, hooks),
		declare.Tool(workbench.Tool{ID: workbench.VariablesTool, Step: workbench.ReportStep, Title: "Labels and colours",
			Page: variablesPage}, hooks),
	}
}

const reportID, planID = "report", "plan"

// documents lists what can be written: the report once there is more than a design, and each design's plan.
func documents(v *workbench.View) (options []ui.Option) {
	p := v.Project()
	for _, survey := range slices.Backward(p.AllSurveys()) {
		if v.In(survey.ID, "draw").Sites() != nil {
			label := "Survey plan"
			if len(p.Surveys) > 1 {
				label += ": " + survey.Name
			}
			options = append(options, ui.Option{Value: project.StepID(planID, survey.ID), Label: label})
		}
	}
	if options == nil || slices.ContainsFunc(v.Papers(false), afterFieldwork) {
		options = slices.Insert(options, 0, ui.Option{Value: reportID, Label: "Report of results"})
	}
	return options
}

func afterFieldwork(step *workbench.View) bool {
	return step.Tool().Step == workbench.FieldworkStep || answers(step)
}

// answers reports whether a step says something about the population, and not about the survey.
func answers(step *workbench.View) bool {
	return step.Tool().Step == workbench.EstimatesStep || step.Tool().Step == workbench.ModelsStep
}

// draft is one document as the project now gives it.
type draft struct {
	project.Report
	v  *workbench.View
	id string
	// planned is the design of a survey plan, and nil in a report.
	planned *workbench.View
	steps   []*workbench.View
	// waiting are the steps that are left out for having a question open.
	waiting []*workbench.View
	// contents keeps what each step's screen shows, less the figures that have been placed.
	contents map[*workbench.View][]paper.Block
	outline  []section
	bodies   map[string][]paper.Block
	// printed and said keep a finding or a warning from being told twice.
	printed map[sentence]bool
	said    map[string]bool
}

// newDraft with wait first reads every file that the document needs.
func newDraft(v *workbench.View, wait bool) *draft {
	return draftOf(v, v.Picked("document", documents(v)), wait)
}

func draftOf(v *workbench.View, id string, wait bool) *draft {
	d := &draft{Report: v.Project().Reports[id], v: v, id: id, steps: v.Papers(wait),
		contents: map[*workbench.View][]paper.Block{}, printed: map[sentence]bool{}, said: map[string]bool{}}
	// Until its question is answered, a step's numbers may be of the wrong thing.
	waits := func(step *workbench.View) bool { return len(say.Questions(step.Result().Messages)) > 0 }
	d.waiting = d.where(waits)
	d.steps = slices.DeleteFunc(d.steps, waits)
	if kind, survey, _ := project.SplitStep(id); kind == planID {
		d.steps = slices.DeleteFunc(d.steps, func(step *workbench.View) bool {
			return afterFieldwork(step) || step.InSurvey() && step.Survey().ID != survey
		})
		sites := v.In(survey, "draw").Sites().Step()
		for _, step := range d.steps {
			if step.Step() == sites {
				d.planned = step
			}
		}
	}
	return d
}

// edit changes the stored settings, which may be newer than the draft's.
func (d *draft) edit(change func(*project.Report)) {
	p := d.v.Project()
	report := p.Reports[d.id]
	change(&report)
	workspace.Of(d.v).Change(p.WithReport(d.id, report))
}

var hasYear = lazy.Regexp(`\d{4}`)

// usualTitle names the project, and then the population and the years where its name does not.
func (d *draft) usualTitle() string {
	name := cmp.Or(d.v.Project().Name, "Survey")
	if d.planned != nil {
		return "Survey plan: " + strings.TrimSuffix(name+", "+surveyName(d.planned), ", ")
	}
	s := d.summaryOf()
	if s.step == nil {
		return name
	}
	if population := tally.Population(s.step); population != meaning.DefaultPopulation && d.namedAfterFile() {
		name = surveyOf(population)
	}
	first := s.surveys[0]
	switch last := s.surveys[len(s.surveys)-1]; {
	case !hasYear().MatchString(last) || strings.Contains(name, last):
		return name
	case first == last:
		return name + ", " + last
	default:
		return name + ", " + first + " to " + last
	}
}

// surveyOf names what was surveyed. Of "stream length" that is streams, whose length is only how they are counted.
func surveyOf(population string) string {
	subject := strings.TrimSuffix(strings.TrimSuffix(population, " length"), " area")
	switch {
	case subject == population:
		return "Survey of " + population
	case subject == "the":
		return "Survey"
	case strings.HasPrefix(subject, "the "):
		return "Survey of " + population
	}
	return ui.Capitalised(subject) + " survey"
}

// namedAfterFile reports whether the project has only the name of one of its files, which is no title.
func (d *draft) namedAfterFile() bool {
	p := d.v.Project()
	return p.Name == "" || slices.ContainsFunc(p.Files, func(file project.File) bool {
		return p.Name == file.Name || p.Name == nameparts.Stem(file.Name)
	})
}

func (d *draft) title() string { return cmp.Or(d.Title, d.usualTitle()) }

// surveyName is "" where there is no other survey to tell it from.
func surveyName(step *workbench.View) string {
	if !step.InSurvey() || len(step.Project().Surveys) < 2 {
		return ""
	}
	return step.Survey().Name
}

func (d *draft) where(keep func(*workbench.View) bool) []*workbench.View {
	return slices.DeleteFunc(slices.Clone(d.steps), func(step *workbench.View) bool { return !keep(step) })
}

func isProvisional(step *workbench.View) bool {
	return slices.ContainsFunc(step.Result().Findings, func(f say.Finding) bool { return f.Provisional })
}

// body is what a section holds in the document. All are written at once, since each leaves out what another has said.
func (d *draft) body(of section) []paper.Block {
	if d.bodies == nil {
		d.bodies = map[string][]paper.Block{}
		// The key findings have the first pick of figures wherever they stand.
		for _, first := range []bool{true, false} {
			for _, s := range d.sections() {
				if first == (s.ID == findingsID) && s.write != nil && !s.Hidden {
					d.bodies[s.ID] = s.write(s)
				}
			}
		}
	}
	return append(paper.Typed(of.Text), d.bodies[of.ID]...)
}

// document writes the sections that are chosen and have something to say.
func (d *draft) document() paper.Document {
	byline := strings.TrimPrefix(d.Author+" · "+time.Now().Format("2 January 2006"), " · ")
	if latest, _ := d.leads(); slices.ContainsFunc(latest, isProvisional) {
		byline = "Provisional results · " + byline
	}
	blocks := slices.Concat(paper.Texts(paper.Title, d.title()), paper.Texts(paper.Byline, byline))
	letter := 'A'
	for _, s := range d.sections() {
		body := d.body(s)
		if s.Hidden || len(body) == 0 {
			continue
		}
		heading := paper.Block{Kind: paper.Heading, Text: s.title(), NewPage: s.appendix && letter == 'A'}
		if s.appendix {
			heading.Text = "Appendix " + string(letter) + ". " + heading.Text
			letter++
		}
		blocks = append(blocks, heading)
		for _, b := range body {
			if blocks = append(blocks, b); b.Grid.Omitted > 0 {
				blocks = append(blocks, paper.Texts(paper.Note, "The table has "+words.Count(b.Grid.Omitted, "more row")+", which the workbook of all tables includes.")...)
			}
		}
	}
	blocks = append(blocks, paper.Texts(paper.Note, "Made with Quadrat "+engine.Version+".")...)
	return paper.Document{Title: d.title(), Author: d.Author, Letter: d.Letter, Blocks: blocks}
}
