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

// toolsOf lists a step's tools, but for those that do not suit the chosen survey.
func (a *App) toolsOf(step Step) []*Tool {
	return slices.DeleteFunc(slices.Clone(a.tools), func(t *Tool) bool {
		return t.Step != step || t.Offered != nil && !t.Offered(a.view(t))
	})
}

// settleTool leaves a tool that does not suit the survey, which a choice or an undo can bring about.
func (a *App) settleTool() {
	if tools := a.toolsOf(a.current.Step); len(tools) > 0 && !slices.Contains(tools, a.current) {
		a.current = tools[0]
	}
}

func (a *App) stepButtons() ui.Node {
	steps := slices.DeleteFunc(Steps(), func(step Step) bool { return step == OverviewStep })
	return g.Group{g.If(len(a.doc.Files) > 0, a.stepButton(OverviewStep)), g.Map(steps, a.stepButton)}
}

func (a *App) stepButton(step Step) ui.Node {
	tools := a.toolsOf(step)
	if len(tools) == 0 || !a.shows(step) {
		return nil
	}
	done := step == FrameStep && a.doc.Frame != "" || slices.ContainsFunc(tools, func(t *Tool) bool {
		v := a.view(t)
		_, ran := v.LastRun()
		return ran && v.Behind() == ""
	})
	return ui.Button(ui.Capitalised(string(step)), func() { a.show(tools[0]) }, h.Data("step", string(step)),
		g.If(done, h.Class("done")), g.If(step == a.current.Step, h.Aria("current", "step")))
}

// toolBar has the step's tools, and the survey and analysis that they work on.
func (a *App) toolBar() ui.Node {
	tools, v := a.toolsOf(a.current.Step), a.view(a.current)
	studies := slices.DeleteFunc(slices.Clone(tools), func(t *Tool) bool { return t.Study == "" })
	own := slices.DeleteFunc(tools, func(t *Tool) bool { return t.Study != "" })
	tab := func(tool *Tool) ui.Node {
		return ui.Button(tool.Title, func() { a.show(tool) }, h.Data("tool-tab", tool.ID), g.If(tool == a.current, h.Aria("current", "page")))
	}
	tabs := g.Map(own, tab)
	if len(studies) > 0 {
		tabs = append(tabs, ui.Button("Published studies", func() { a.show(studies[0]) }, h.Data("studies", ""),
			g.If(a.current.Study != "", h.Aria("current", "true"))))
	}
	if len(tabs) < 2 || a.current.Step == FrameStep && a.doc.Frame == "" {
		return nil
	}
	return h.Div(h.Data("key", "tools"),
		h.Div(h.Class("toolbar"), h.Nav(h.Class("tabs"), h.Aria("label", "Tools of this step"), tabs),
			h.Div(h.Class("row"), h.Role("group"), h.Aria("label", "Survey and analysis"), v.surveyChooser(), v.analysisChooser())),
		g.If(a.current.Study != "", h.Nav(h.Class("tabs toolbar"), h.Aria("label", "Published studies"), g.Map(studies, tab))))
}

func (v *View) surveyChooser() ui.Node {
	var options []ui.Option
	for _, survey := range v.app.doc.AllSurveys() {
		options = append(options, ui.Option{Value: survey.ID, Label: survey.Name})
	}
	if !v.tool.inSurvey() || len(options) < 2 {
		return nil
	}
	return h.Label(h.Class("chooser"), g.Text("Survey"), ui.Select(v.Survey().ID, options, func(id string) {
		v.In(id, v.tool.ID).Show()
	}, h.Data("choose", "survey")))
}

// analysisChooser appears with the first result, so that a new user meets one form and no list.
func (v *View) analysisChooser() ui.Node {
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
		ui.Button("Rename", v.askName, ui.Quiet(), h.Aria("label", "Rename this analysis")),
		ui.Button("Duplicate", v.duplicate, ui.Quiet(), h.Aria("label", "Duplicate this analysis"),
			h.Title("Keep this result, and try other settings in a copy.")),
		g.If(len(all) > 1, ui.Button("Remove", func() { v.Change(d.WithoutStep(v.step)) }, ui.Quiet(), h.Aria("label", "Remove this analysis"))),
	}
}

func (v *View) duplicate() {
	d := v.app.doc
	base := strings.TrimRight(v.Name(), " 0123456789")
	name := ""
	for k := 2; name == "" || slices.ContainsFunc(d.Analyses, func(n project.Analysis) bool { return n.Name == name }); k++ {
		name = strings.TrimSpace(base + " " + strconv.Itoa(k))
	}
	next, step := d.WithDuplicate(v.step, name)
	v.Change(next)
	v.At(step).Show()
}

func (v *View) askName() {
	v.AskName("Name this analysis", v.Name(), func(name string) {
		analysis := v.app.doc.Analysis(v.step)
		analysis.Name = name
		v.Change(v.app.doc.WithAnalysis(analysis))
	})
}

// AskName opens a dialog that asks for a name. An empty one changes nothing.
func (v *View) AskName(title, name string, then func(name string)) {
	v.Ask(title, func() ui.Node {
		return h.Form(h.Class("stack"), ui.On("submit", func(ui.Event) {
			if v.CloseDialog(); name != "" {
				then(name)
			}
		}), ui.Labelled("Name", ui.TextBox(name, func(text string) { name = strings.TrimSpace(text) }, h.Name("name"), h.AutoFocus())),
			ui.Row(h.Button(h.Type("submit"), ui.Primary(), g.Text("Save name"))))
	})
}

// Ask opens a dialog. Its content is made again at each rendering.
func (v *View) Ask(title string, content func() ui.Node) {
	v.app.dialog = func() ui.Node { return v.app.modal(title, content()) }
}

// CloseDialog closes the open dialog.
func (v *View) CloseDialog() { v.app.dialog = nil }
