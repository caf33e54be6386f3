package workbench

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/examples"
)

// projectStep is one step of the open project: what it is called, where it stands, and what it last gave.
type projectStep struct {
	app    *App
	tool   *Tool
	step   string
	screen *screenState
	// paper is the run being written into a report, or nil on screen.
	paper *project.Run
}

// Tool is the tool that is viewed.
func (s *projectStep) Tool() *Tool { return s.tool }

// OnPaper reports whether the view is being written into a report, where controls are hidden.
func (s *projectStep) OnPaper() bool { return s.paper != nil }

// Project is the open project.
func (s *projectStep) Project() project.Project { return s.app.doc.Project }

// Example is the example that the project started from.
func (s *projectStep) Example() (examples.Example, bool) { return examples.Find(s.app.doc.Example) }

// LastRun has the options and inputs that the stored result was made with.
func (s *projectStep) LastRun() (project.Run, bool) { return s.app.doc.Run(s.step) }

// Result is the tool's result, or nil. During live work it is the result so far.
func (s *projectStep) Result() *job.Result {
	if busy := s.screen.running; busy != nil && busy.partial != nil && !s.OnPaper() {
		return busy.partial
	}
	run, ran := s.LastRun()
	if !ran {
		return nil
	}
	return s.app.doc.Result(run)
}

// ResultTable is a table or figure of the result, or nil.
func (s *projectStep) ResultTable(name string) *frame.Frame {
	if result := s.Result(); result != nil {
		return result.Table(name)
	}
	return nil
}

// File is a file of the project by name, or TheFrame. It is nil when there is no such file.
func (s *projectStep) File(name string) *Opened {
	if name == TheFrame {
		name = project.FrameSource(s.frameID())
	}
	if file, found := s.app.doc.Source(name); found {
		return s.app.open(file)
	}
	return nil
}

// Behind says what has changed to put the step's result out of date, or is "". It names the user's own
// file where that is known, and else the step whose result changed.
func (s *projectStep) Behind() string {
	d := s.app.doc
	name := d.Cause(s.step)
	file, _ := d.File(name)
	switch maker := s.At(file.MadeBy); {
	case maker == nil:
		return name
	case maker.step == s.step:
		return "what it reads"
	default:
		return "“" + maker.Title() + "”"
	}
}

// KeptSites says so if the result rests on sites whose frame has changed since they were drawn.
func (s *projectStep) KeptSites() string {
	run, _ := s.LastRun()
	if changed := s.app.doc.Outdated(run); changed != "" && s.Behind() == "" {
		return "The sites were drawn before " + s.FileLabel(changed) + " last changed. They are kept as they were drawn."
	}
	return ""
}

// Fail shows an error: in the form if the tool has one, else across the top.
func (s *projectStep) Fail(err error) {
	if s.tool.Page != nil {
		s.app.alert(s.explained(err))
		return
	}
	s.screen.fault = problem.From(err)
}

// Step is the ID under which the project keeps the view's settings and result.
func (s *projectStep) Step() string { return s.step }

// At views a step of the project by its ID. It is nil when the step's tool is unknown.
func (s *projectStep) At(step string) *View { return s.app.navigator.viewAt(step) }

// Of views another tool in the same survey, to read its result or settings, or to set them. It is nil
// for an unknown ID.
func (s *projectStep) Of(toolID string) *View { return s.In(s.Survey().ID, toolID) }

// In is Of for any survey.
func (s *projectStep) In(survey, toolID string) *View {
	if tool := s.app.tool(toolID); tool != nil {
		return s.app.navigator.viewIn(tool, survey)
	}
	return nil
}

// Survey is the survey that the step belongs to. For a tool of the whole project it is the chosen one.
func (s *projectStep) Survey() project.Survey {
	if !s.tool.inSurvey() {
		return s.app.chosenSurvey()
	}
	return s.app.doc.SurveyOf(s.step)
}

// Own is the name of the survey's own SitesFile, SurveyFile or AdjustedFile.
func (s *projectStep) Own(file string) string { return project.OwnName(file, s.Survey().ID) }

// Sites views the step that gave the survey its sites, or is nil while it has none.
func (s *projectStep) Sites() *View {
	file, _ := s.app.doc.File(s.Own(SitesFile))
	return s.At(file.MadeBy)
}

// InSurvey reports whether the step belongs to one survey, and not to the whole project.
func (s *projectStep) InSurvey() bool { return s.tool.inSurvey() }

// Name is what the user called the analysis, or else the tool's title.
func (s *projectStep) Name() string { return cmp.Or(s.app.doc.Analysis(s.step).Name, s.tool.Title) }

// Title is Name, after the survey's where there are several: "2025: Statuses and weights".
func (s *projectStep) Title() string {
	if s.tool.inSurvey() && len(s.app.doc.Surveys) > 1 {
		return s.Survey().Name + ": " + s.Name()
	}
	return s.Name()
}

// Show goes to the step's screen.
func (s *projectStep) Show() {
	d := s.app.doc
	if s.tool.inSurvey() {
		s.app.visit.survey = new(s.Survey().ID)
	}
	if s.tool.isAnalysis() {
		s.app.visit.analyses[project.StepID(s.tool.ID, d.Analysis(s.step).Survey)] = s.step
	} else if s.tool.inRecipe() {
		s.app.visit.analyses[s.tool.ID] = s.step
	}
	s.app.changes++
	s.app.navigator.show(s.tool)
}

// frameID is the survey's frame. Sites that may still be drawn come from the frame in use.
func (s *projectStep) frameID() string {
	if d := s.app.doc; !s.tool.inSurvey() || s.tool.draws() && !s.Fixed() {
		return d.FrameID
	}
	return s.app.doc.FrameOf(s.Survey())
}

// Papers views each step that has a result as a report shows it: the frames' recipes, each survey in
// turn, and then what spans them. With wait it first reads every file that they need.
func (s *projectStep) Papers(wait bool) (papers []*View) {
	a := s.app
	if file, found := a.doc.File(a.doc.Frame); found && wait {
		a.await(file)
	}
	for _, run := range a.doc.Runs {
		paper := a.navigator.viewAt(run.Tool)
		if paper == nil || paper.step != run.Tool {
			continue
		}
		for _, file := range run.Inputs {
			if wait {
				a.await(file)
			}
		}
		paper.paper = &run
		papers = append(papers, paper)
	}
	slices.SortStableFunc(papers, func(x, y *View) int { return slices.Compare(x.place(), y.place()) })
	return papers
}

// place orders the steps.
func (s *projectStep) place() []int {
	d, tool := s.app.doc, slices.Index(s.app.tools, s.tool)
	for k, frame := range d.Frames {
		if at := slices.Index(frame.Steps, s.step); at >= 0 {
			return []int{0, k, at}
		}
	}
	named := slices.IndexFunc(d.AnalysesOf(s.tool.ID, d.Analysis(s.step).Survey), func(n project.Analysis) bool { return n.Step == s.step })
	if s.tool.inSurvey() {
		return []int{1, slices.Index(d.AllSurveys(), s.Survey()), tool, named}
	}
	return []int{2, tool, named}
}

// Runs lists the step's parts and then its own run, in the order in which a script would repeat them.
func (s *projectStep) Runs() (runs []project.Run) {
	for _, run := range s.app.doc.Runs {
		if strings.HasPrefix(run.Tool, project.PartID(s.step, "")) {
			runs = append(runs, run)
		}
	}
	if run, ran := s.LastRun(); ran {
		runs = append(runs, run)
	}
	return runs
}
