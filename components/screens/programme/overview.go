package programme

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/words"
	"quadrat/engine/project"
)

func overview(v *workbench.View) ui.Node {
	p, papers := v.Project(), v.Papers(false)
	// Each step is listed once: with its frame, with its survey, or as one that spans the project.
	of := func(belongs func(step *workbench.View) bool) (steps []*workbench.View) {
		for _, paper := range papers {
			if belongs(paper) {
				steps = append(steps, v.At(paper.Step()))
			}
		}
		papers = slices.DeleteFunc(papers, belongs)
		return steps
	}
	frames := g.Map(p.Frames, func(frame project.Frame) ui.Node {
		return frameCard(v, frame, of(func(step *workbench.View) bool { return slices.Contains(frame.Steps, step.Step()) }))
	})
	across := of(func(step *workbench.View) bool { return !step.InSurvey() })
	surveys := g.Map(p.AllSurveys(), func(survey project.Survey) ui.Node {
		return surveyCard(v, survey, of(func(step *workbench.View) bool { return step.Survey().ID == survey.ID }))
	})
	return h.Div(h.Class("stage"), h.TabIndex("0"), h.Role("group"), h.Aria("label", "Overview"), h.Div(h.Class("overview"),
		h.Div(h.Class("stack"),
			heading("Surveys", ui.Button("Plan the next survey", func() { planNext(v) }, ui.Primary())), surveys,
			g.If(len(p.Surveys) > 1 || across != nil, g.Group{
				heading("Across surveys", g.If(len(p.Surveys) > 1, g.Group{v.Next("change", "Change"), v.Next("trend", "Trend")})),
				g.If(across != nil, h.Section(h.Class("card"), stepList(across)))})),
		h.Div(h.Class("stack"),
			heading("Frames"), frames,
			heading("Layers", ui.FileButton("Add layers…", func(files []ui.File) { v.AddLayers(files, workbench.AskUser, nil) }, h.Data("upload", "layers"))),
			h.Ul(h.Class("card entries"), h.Data("layers", ""), g.Map(p.Layers(), func(file project.File) ui.Node { return layerEntry(v, file) })),
			heading("Keeping it safe"), v.Safety())))
}

func heading(title string, buttons ...ui.Node) ui.Node {
	return h.Div(h.Class("row spread heading"), h.H2(g.Text(title)), ui.Row(buttons...))
}

func action(label, subject string, do func()) ui.Node {
	return ui.Button(label, do, ui.Quiet(), h.Aria("label", label+" "+subject))
}

func badge(text string) ui.Node { return h.Span(h.Class("guess"), g.Text(text)) }

func surveyCard(v *workbench.View, survey project.Survey, steps []*workbench.View) ui.Node {
	design, title := v.In(survey.ID, drawTool), survey.Name
	if year := strconv.Itoa(survey.Year); survey.Year != 0 && !strings.Contains(title, year) {
		title += " (" + year + ")"
	}
	var onward ui.Node
	switch ran := func(tool string) bool { return design.Of(tool).Result() != nil }; {
	case steps == nil && survey.Frame != "":
		onward = design.Next("estimate", "Estimate from this survey")
	case steps == nil:
		onward = design.Next(drawTool, "Choose sites")
	case design.Sites() != nil && !ran(joinTool) && !ran(adjustTool):
		onward = design.Next(joinTool, "Add field results")
	case ran(joinTool) && !ran(adjustTool):
		onward = design.Next(adjustTool, "Give statuses and adjust weights")
	}
	return h.Section(h.Class("card"), h.Data("survey", survey.Name),
		h.Div(h.Class("row spread"), h.H3(g.Text(title), g.If(design.Fixed(), badge("sites fixed"))),
			ui.Row(action("Rename", survey.Name, func() { renameSurvey(v, survey) }),
				g.If(survey.ID != project.FirstSurvey, action("Remove", survey.Name, func() { removeSurvey(v, survey) })))),
		ui.Hint(origin(v.Project(), survey)), stepList(steps), g.If(onward != nil, ui.Row(onward)))
}

// origin says what a survey came from.
func origin(p project.Project, survey project.Survey) string {
	frame, _ := p.FrameByID(p.FrameOf(survey))
	last := p.Survey(survey.After).Name
	switch survey.Plan {
	case project.Revisit:
		return "A revisit of the sites of " + last + "."
	case project.NextPanel:
		return "The panels due after " + last + "."
	case project.Legacy:
		return "A new draw from " + frame.Name + ", with legacy sites from " + last + "."
	}
	if frame.Name == "" {
		return ""
	}
	return "From " + frame.Name + "."
}

func stepList(steps []*workbench.View) ui.Node {
	return g.If(steps != nil, h.Ul(h.Class("entries"), g.Map(steps, func(step *workbench.View) ui.Node {
		finding := ""
		if summary := step.Sentences(); len(summary) > 0 {
			finding = summary[0]
		}
		return h.Li(h.Data("entry", step.Step()),
			h.Div(h.Class("row"), ui.Button(step.Name(), step.Show, ui.Quiet(), h.Aria("label", "Open "+step.Title())),
				g.If(step.Behind() != "", h.Span(h.Class("guess stale"), g.Text("out of date"))), ui.Hint(madeFrom(step))),
			h.P(g.Text(finding)))
	})))
}

// madeFrom names the layers and the other steps that a step read.
func madeFrom(step *workbench.View) string {
	var names []string
	for _, run := range step.Runs() {
		for _, flag := range slices.Sorted(maps.Keys(run.Inputs)) {
			name := run.Inputs[flag].Name
			if maker := step.At(run.Inputs[flag].MadeBy); maker != nil && maker.Step() == step.Step() {
				continue
			} else if maker != nil && maker.InSurvey() && step.InSurvey() && maker.Survey().ID == step.Survey().ID {
				name = "“" + maker.Name() + "”"
			} else if maker != nil {
				name = "“" + maker.Title() + "”"
			}
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	if names == nil {
		return ""
	}
	return "from " + words.List(names)
}

func frameCard(v *workbench.View, frame project.Frame, steps []*workbench.View) ui.Node {
	p := v.Project()
	var users []string
	for _, survey := range p.Surveys {
		if survey.Frame == frame.ID {
			users = append(users, survey.Name)
		}
	}
	about := "From " + frame.Layer + "."
	if users != nil {
		about += " Used by " + words.List(users) + "."
	}
	inUse := frame.ID == p.FrameID
	return h.Section(h.Class("card"), h.Data("frame", frame.Name),
		h.Div(h.Class("row spread"), h.H3(g.Text(frame.Name), g.If(inUse && len(p.Frames) > 1, badge("for new sites"))),
			ui.Row(g.If(!inUse, action("Draw from", frame.Name, func() { workspace.Of(v).Change(v.Project().UsingFrame(frame.ID)) })),
				action("Rename", "the frame "+frame.Name, func() {
					v.AskName("Name this frame", frame.Name, func(name string) {
						frame.Name = name
						workspace.Of(v).Change(v.Project().WithFrame(frame))
					})
				}),
				g.If(!inUse && users == nil, action("Remove", "the frame "+frame.Name, func() { workspace.Of(v).Change(v.Project().WithoutFrame(frame.ID)) })))),
		ui.Hint(about), stepList(steps))
}

func layerEntry(v *workbench.View, file project.File) ui.Node {
	p := v.Project()
	var users []string
	for _, run := range p.Readers(file.Name) {
		if step := v.At(run.Tool); step != nil && !slices.Contains(users, "“"+step.Title()+"”") {
			users = append(users, "“"+step.Title()+"”")
		}
	}
	isFrame, about := slices.ContainsFunc(p.Frames, func(f project.Frame) bool { return f.Layer == file.Name }), ""
	if users != nil {
		about = "Read by " + words.List(users) + "."
	}
	return h.Li(h.Div(h.Class("row spread"), ui.Button(file.Name, func() { v.ShowFile(file.Name) }, ui.Quiet()),
		ui.Row(g.If(!isFrame && users == nil, g.Group{
			action("Use as a frame", file.Name, func() { workspace.Of(v).Change(v.Project().WithNewFrame(file.Name)) }),
			action("Remove", file.Name, func() { workspace.Of(v).Change(v.Project().WithoutFile(file.Name)) })}))),
		ui.Hint(about))
}

func removeSurvey(v *workbench.View, survey project.Survey) {
	p := v.Project()
	var needs []string
	for _, run := range p.Runs {
		reads := slices.ContainsFunc(p.Makers(run), func(maker string) bool { return p.SurveyOf(maker).ID == survey.ID })
		for _, sources := range run.Follows {
			reads = reads || slices.Contains(sources, project.OwnName(workbench.AdjustedFile, survey.ID))
		}
		if step := v.At(run.Tool); reads && step != nil && p.SurveyOf(run.Tool).ID != survey.ID {
			needs = append(needs, "“"+step.Title()+"”")
		}
	}
	v.Ask("Remove “"+survey.Name+"”?", func() ui.Node {
		if needs != nil {
			return ui.Alert("It cannot be removed while other work rests on it: " + words.List(slices.Compact(needs)) + ".")
		}
		return g.Group{h.P(g.Text("Its sites, weights and analyses will go, and the files that you added will stay. Undo brings it back until you close the page.")),
			ui.Row(ui.Button("Keep it", v.CloseDialog, ui.Primary(), h.AutoFocus()), ui.Button("Remove it", func() {
				v.CloseDialog()
				next := v.Project().WithoutSurvey(survey.ID)
				if survey.Fixed { // A crew may still hold its sites.
					next.LastSite = freeNumber(v) - 1
				}
				workspace.Of(v).Change(next)
			}))}
	})
}
