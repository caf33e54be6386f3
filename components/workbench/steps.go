package workbench

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/engine/job"
	"quadrat/engine/project"
)

// view is the tool's step in the survey and analysis that the user has chosen.
func (a *App) view(tool *Tool) *View { return a.viewIn(tool, a.doc.chosenSurvey().ID) }

func (a *App) viewIn(tool *Tool, survey string) *View {
	if !tool.inSurvey() {
		survey = project.FirstSurvey
	}
	step := project.StepID(tool.ID, survey)
	if chosen := a.doc.analyses[step]; slices.ContainsFunc(a.doc.Analyses, func(n project.Analysis) bool { return n.Step == chosen }) {
		step = chosen
	} else if tool.inRecipe() {
		// Until the user picks a step of a recipe, it is the last of the frame in use.
		if _, listed := a.doc.Before(chosen); listed {
			step = chosen
		} else if frame, _ := a.doc.FrameByID(a.doc.FrameID); len(frame.Steps) > 0 {
			step = frame.Steps[len(frame.Steps)-1]
		}
	}
	return a.viewAt(step)
}

// viewAt views a step, or the step that it is part of. It is nil when the tool is unknown.
func (a *App) viewAt(step string) *View {
	id, owner, _ := project.SplitStep(step)
	tool := a.tool(id)
	if tool == nil {
		return nil
	}
	step = project.StepID(id, owner)
	if a.doc.screens[step] == nil {
		a.doc.screens[step] = newScreenState()
	}
	return &View{app: a, tool: tool, step: step, screen: a.doc.screens[step]}
}

// chosenSurvey is the last one until the user picks another, and again if that one is undone.
func (d *document) chosenSurvey() project.Survey {
	all := d.AllSurveys()
	if d.survey != nil && d.Survey(*d.survey).ID == *d.survey {
		return d.Survey(*d.survey)
	}
	return all[len(all)-1]
}

// Step is the ID under which the project keeps the view's settings and result.
func (v *View) Step() string { return v.step }

// At views a step of the project by its ID. It is nil when the step's tool is unknown.
func (v *View) At(step string) *View { return v.app.viewAt(step) }

// Of views another tool in the same survey, to read its result or settings, or to set them. It is nil
// for an unknown ID.
func (v *View) Of(toolID string) *View { return v.In(v.Survey().ID, toolID) }

// In is Of for any survey.
func (v *View) In(survey, toolID string) *View {
	if tool := v.app.tool(toolID); tool != nil {
		return v.app.viewIn(tool, survey)
	}
	return nil
}

// Survey is the survey that the step belongs to. For a tool of the whole project it is the chosen one.
func (v *View) Survey() project.Survey {
	if !v.tool.inSurvey() {
		return v.app.doc.chosenSurvey()
	}
	return v.app.doc.SurveyOf(v.step)
}

// Own is the name of the survey's own SitesFile, SurveyFile or AdjustedFile.
func (v *View) Own(file string) string { return project.OwnName(file, v.Survey().ID) }

// Sites views the step that gave the survey its sites, or is nil while it has none.
func (v *View) Sites() *View {
	file, _ := v.app.doc.File(v.Own(SitesFile))
	return v.At(file.MadeBy)
}

// InSurvey reports whether the step belongs to one survey, and not to the whole project.
func (v *View) InSurvey() bool { return v.tool.inSurvey() }

// Name is what the user called the analysis, or else the tool's title.
func (v *View) Name() string { return cmp.Or(v.app.doc.Analysis(v.step).Name, v.tool.Title) }

// Title is Name, after the survey's where there are several: "2025: Statuses and weights".
func (v *View) Title() string {
	if v.tool.inSurvey() && len(v.app.doc.Surveys) > 1 {
		return v.Survey().Name + ": " + v.Name()
	}
	return v.Name()
}

// ShowFile goes to where a file is shown as it was read.
func (v *View) ShowFile(name string) { v.showReading(v.File(name)) }

// Show goes to the step's screen.
func (v *View) Show() {
	d := v.app.doc
	if v.tool.inSurvey() {
		d.survey = new(v.Survey().ID)
	}
	if v.tool.isAnalysis() {
		d.analyses[project.StepID(v.tool.ID, d.Analysis(v.step).Survey)] = v.step
	} else if v.tool.inRecipe() {
		d.analyses[v.tool.ID] = v.step
	}
	v.app.changes++
	v.app.show(v.tool)
}

// Change makes next the project, as one step that can be undone.
func (v *View) Change(next project.Project) { v.app.change(v.app.doc, next) }

// frameID is the survey's frame. Sites that may still be drawn come from the frame in use.
func (v *View) frameID() string {
	if d := v.app.doc; !v.tool.inSurvey() || v.tool.draws() && !v.Fixed() {
		return d.FrameID
	}
	return v.app.doc.FrameOf(v.Survey())
}

// sources lists the files that a flag takes until the user picks one, as project.Run.Follows does.
func (v *View) sources(flag string) (names []string) {
	if before, inRecipe := v.app.doc.Before(v.step); inRecipe && flag == job.MainInput {
		return []string{before}
	}
	for _, name := range v.tool.sources(flag) {
		switch {
		case name == TheFrame:
			name = project.FrameSource(v.frameID())
		case v.tool.inSurvey() && v.app.isOutput(name):
			name = v.Own(name)
		}
		names = append(names, name)
	}
	return names
}

// follows is the sources of the same kind as the one in use: an estimate moves on to adjusted weights,
// but never from a survey that was loaded as the frame to one that was drawn from it.
func (v *View) follows(flag string) []string {
	sources, whole := v.sources(flag), project.FrameSource(v.frameID())
	made := slices.DeleteFunc(slices.Clone(sources), func(name string) bool { return name == whole })
	if _, found := v.app.doc.Source(made...); found || len(made) == len(sources) {
		return made
	}
	return []string{whole}
}

func (a *App) isOutput(name string) bool {
	return slices.ContainsFunc(a.tools, func(t *Tool) bool { return t.Output == name })
}

// FileLabel names a file for the user. One that a step made is called after that step.
func (v *View) FileLabel(name string) string {
	d := v.app.doc
	if at := slices.IndexFunc(d.Frames, func(f project.Frame) bool { return f.Layer != name && d.FrameFile(f.ID) == name }); at >= 0 {
		return d.Frames[at].Name + " (prepared)"
	}
	file, _ := d.File(name)
	if maker := v.At(file.MadeBy); maker != nil && maker.tool.inSurvey() && len(d.Surveys) > 1 {
		return name + " (" + maker.Survey().Name + ")"
	}
	return name
}

// Papers views each step that has a result as a report shows it: the frames' recipes, each survey in
// turn, and then what spans them. With wait it first reads every file that they need.
func (v *View) Papers(wait bool) (papers []*View) {
	a := v.app
	if file, found := a.doc.File(a.doc.Frame); found && wait {
		a.await(file)
	}
	for _, run := range a.doc.Runs {
		paper := a.viewAt(run.Tool)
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
func (v *View) place() []int {
	d, tool := v.app.doc, slices.Index(v.app.tools, v.tool)
	for k, frame := range d.Frames {
		if at := slices.Index(frame.Steps, v.step); at >= 0 {
			return []int{0, k, at}
		}
	}
	named := slices.IndexFunc(d.AnalysesOf(v.tool.ID, d.Analysis(v.step).Survey), func(n project.Analysis) bool { return n.Step == v.step })
	if v.tool.inSurvey() {
		return []int{1, slices.Index(d.AllSurveys(), v.Survey()), tool, named}
	}
	return []int{2, tool, named}
}

// Runs lists the step's parts and then its own run, in the order in which a script would repeat them.
func (v *View) Runs() (runs []project.Run) {
	for _, run := range v.app.doc.Runs {
		if strings.HasPrefix(run.Tool, project.PartID(v.step, "")) {
			runs = append(runs, run)
		}
	}
	if run, ran := v.LastRun(); ran {
		runs = append(runs, run)
	}
	return runs
}
