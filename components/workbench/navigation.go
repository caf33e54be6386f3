package workbench

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

// navigator knows which screen is shown, and makes the views of steps.
type navigator struct {
	*desk
	app     *App
	current *Tool
	// rendered is the step that the page last showed.
	rendered string
}

// view is the tool's step in the survey and analysis that the user has chosen.
func (n *navigator) view(tool *Tool) *View { return n.viewIn(tool, n.chosenSurvey().ID) }

func (n *navigator) viewIn(tool *Tool, survey string) *View {
	if !tool.inSurvey() {
		survey = project.FirstSurvey
	}
	step := project.StepID(tool.ID, survey)
	if chosen := n.visit.analyses[step]; slices.ContainsFunc(n.doc.Analyses, func(a project.Analysis) bool { return a.Step == chosen }) {
		step = chosen
	} else if tool.inRecipe() {
		// Until the user picks a step of a recipe, it is the last of the frame in use.
		if _, listed := n.doc.Before(chosen); listed {
			step = chosen
		} else if frame, _ := n.doc.FrameByID(n.doc.FrameID); len(frame.Steps) > 0 {
			step = frame.Steps[len(frame.Steps)-1]
		}
	}
	return n.viewAt(step)
}

// viewAt views a step, or the step that it is part of. It is nil when the tool is unknown.
func (n *navigator) viewAt(step string) *View {
	id, owner, _ := project.SplitStep(step)
	tool := n.tool(id)
	if tool == nil {
		return nil
	}
	step = project.StepID(id, owner)
	if n.visit.screens[step] == nil {
		n.visit.screens[step] = newScreenState()
	}
	return newView(n.app, tool, step)
}

// shown is the step on the screen.
func (n *navigator) shown() *View { return n.view(n.current) }

// showFirst opens on Plan only where an embedding page shows no other step of the work.
func (n *navigator) showFirst() {
	at := slices.IndexFunc(n.tools, func(t *Tool) bool {
		return n.shows(t.Step) && t.Step != CompareStep && t.Step != OverviewStep
	})
	if at < 0 {
		at = slices.IndexFunc(n.tools, func(t *Tool) bool { return n.shows(t.Step) })
	}
	n.current = n.tools[max(0, at)]
}

// show goes to a tool, unless the embedding page leaves its step out.
func (n *navigator) show(tool *Tool) {
	if tool != nil && n.shows(tool.Step) {
		if n.current.Step == FrameStep && tool.Step != FrameStep {
			n.askOnLeavingFrame()
		}
		n.current = tool
		n.settleTool()
		n.host.Redraw()
		n.rememberPlace()
		if enter := n.current.hooks().OnEnter; enter != nil {
			v := n.shown()
			n.doc.Together(func() { enter(v) })
		}
	}
}

func (n *navigator) showStep(step string) {
	if v := n.viewAt(step); v != nil {
		v.Show()
	}
}

func (n *navigator) rememberPlace() {
	n.store.Remember(PlaceKey+n.config.Key, n.doc.ID()+" "+n.shown().step)
}

// toolsOf lists a step's tools, but for those that do not suit the chosen survey.
func (n *navigator) toolsOf(step Step) []*Tool {
	return slices.DeleteFunc(slices.Clone(n.tools), func(t *Tool) bool {
		return t.Step != step || t.Offered != nil && !t.Offered(n.view(t))
	})
}

// settleTool leaves a tool that does not suit the survey, which a choice or an undo can bring about.
func (n *navigator) settleTool() {
	if tools := n.toolsOf(n.current.Step); len(tools) > 0 && !slices.Contains(tools, n.current) {
		n.current = tools[0]
	}
}

func (n *navigator) stepButtons() ui.Node {
	steps := slices.DeleteFunc(Steps(), func(step Step) bool { return step == OverviewStep })
	return g.Group{g.If(len(n.doc.Files) > 0, n.stepButton(OverviewStep)), g.Map(steps, n.stepButton)}
}

func (n *navigator) stepButton(step Step) ui.Node {
	tools := n.toolsOf(step)
	if len(tools) == 0 || !n.shows(step) {
		return nil
	}
	done := step == FrameStep && n.doc.Frame != "" || slices.ContainsFunc(tools, func(t *Tool) bool {
		v := n.view(t)
		_, ran := v.LastRun()
		return ran && v.Behind() == ""
	})
	return ui.Button(step.label(), func() { n.show(tools[0]) }, h.Data("step", string(step)),
		g.If(done, h.Class("done")), g.If(step == n.current.Step, h.Aria("current", "step")))
}

// toolBar has the step's tools, and the survey and analysis that they work on.
func (n *navigator) toolBar() ui.Node {
	tools, v := n.toolsOf(n.current.Step), n.shown()
	studies := slices.DeleteFunc(slices.Clone(tools), func(t *Tool) bool { return t.Study == "" })
	own := slices.DeleteFunc(tools, func(t *Tool) bool { return t.Study != "" })
	tab := func(tool *Tool) ui.Node {
		return ui.Button(ui.PlainTerm(tool.Title), func() { n.show(tool) }, h.Data("tool-tab", tool.ID),
			g.If(tool == n.current, h.Aria("current", "page")))
	}
	tabs := g.Map(own, tab)
	if len(studies) > 0 {
		tabs = append(tabs, ui.Button("Published studies", func() { n.show(studies[0]) }, h.Data("studies", ""),
			g.If(n.current.Study != "", h.Aria("current", "true"))))
	}
	if len(tabs) < 2 || n.current.Step == FrameStep && n.doc.Frame == "" {
		// On a phone this holds the place of the tabs, so that every screen starts at the same height.
		return h.Div(h.Class("toolbar untabbed"), h.Aria("hidden", "true"), g.Text(n.current.Title))
	}
	return h.Div(h.Data("key", "tools"),
		h.Div(h.Class("toolbar"), h.Nav(h.Class("tabs"), h.Aria("label", "Tools of this step"), tabs),
			h.Div(h.Class("row"), h.Role("group"), h.Aria("label", "Survey and analysis"), surveyChooser(v), analysisChooser(v))),
		g.If(n.current.Study != "", h.Nav(h.Class("tabs toolbar"), h.Aria("label", "Published studies"), g.Map(studies, tab))))
}

func surveyChooser(v *View) ui.Node {
	var options []ui.Option
	for _, survey := range v.app.doc.AllSurveys() {
		options = append(options, ui.Option{Value: survey.ID, Label: survey.Name})
	}
	if !v.tool.inSurvey() || len(options) < 2 {
		return nil
	}
	return h.Label(h.Class("chooser survey"), h.Span(g.Text("Survey")),
		ui.Select(v.Survey().ID, options, func(id string) { v.In(id, v.tool.ID).Show() }, h.Data("choose", "survey")))
}

// analysisChooser appears with the first result, so that a new user meets one form and no list.
func analysisChooser(v *View) ui.Node {
	d := v.app.doc
	all := d.AnalysesOf(v.tool.ID, d.Analysis(v.step).Survey)
	if _, ran := v.LastRun(); !v.tool.isAnalysis() || !ran && len(all) < 2 {
		return nil
	}
	var options []ui.Option
	for _, analysis := range all {
		options = append(options, ui.Option{Value: analysis.Step, Label: cmp.Or(analysis.Name, v.tool.Title)})
	}
	return g.Group{
		g.If(len(all) > 1 || all[0].Name != "", h.Label(h.Class("chooser"), g.Text("Analysis"),
			ui.Select(v.step, options, func(step string) { v.At(step).Show() }, h.Data("choose", "analysis")))),
		g.Iff(v.tool.Step != CompareStep && v.app.shows(ReportStep) && v.app.tool(VariablesTool) != nil, func() ui.Node {
			return ui.Button("Labels and colours", v.Of(VariablesTool).Show, ui.Quiet())
		}),
		ui.Button("Rename", func() { renameAnalysis(v) }, ui.Quiet(), h.Aria("label", "Rename this analysis")),
		ui.Button("Duplicate", func() { duplicateAnalysis(v) }, ui.Quiet(), h.Aria("label", "Duplicate this analysis"),
			h.Title("Keep this result, and try other settings in a copy.")),
		g.If(len(all) > 1, ui.Button("Remove", func() { d.Change(d.WithoutStep(v.step)) }, ui.Quiet(), h.Aria("label", "Remove this analysis"))),
	}
}

func duplicateAnalysis(v *View) {
	d := v.app.doc
	base := strings.TrimRight(v.Name(), " 0123456789")
	name := ""
	for k := 2; name == "" || slices.ContainsFunc(d.Analyses, func(n project.Analysis) bool { return n.Name == name }); k++ {
		name = strings.TrimSpace(base + " " + strconv.Itoa(k))
	}
	next, step := d.WithDuplicate(v.step, name)
	v.app.doc.Change(next)
	v.At(step).Show()
}

func renameAnalysis(v *View) {
	v.AskName("Name this analysis", v.Name(), func(name string) {
		analysis := v.app.doc.Analysis(v.step)
		analysis.Name = name
		v.app.doc.Change(v.app.doc.WithAnalysis(analysis))
	})
}
