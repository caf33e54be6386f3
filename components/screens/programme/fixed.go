package programme

import (
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// WhenFixed has what can be done in place of drawing a fixed design again.
func WhenFixed(v *workbench.View) ui.Node {
	return g.Group{addButton(v), ui.Button("Draw as a new survey", func() { workspace.Of(v).Together(func() { drawAsNew(v) }) })}
}

// DesignState heads the form of a draw. It says that the design is fixed, or what it carries forward.
func DesignState(v *workbench.View, form ui.Node) ui.Node {
	var state ui.Node
	if v.Fixed() {
		state = ui.Notice("This design is fixed: its sites keep their places and IDs.", addButton(v))
	} else if _, kept := v.Fed("legacy"); kept != nil {
		var sentences []string
		for _, finding := range say.Spoken(kept.Findings) {
			sentences = append(sentences, v.Say("%s", finding.Text))
		}
		state = ui.Notice(strings.Join(sentences, " ") + " All count towards the number of sites. “Draw sites” " +
			"keeps them, with their IDs, and draws only the rest.")
	}
	return g.Group{g.If(state != nil, h.Div(h.Data("key", "state"), state)), form}
}

func addButton(v *workbench.View) ui.Node {
	return ui.Button("Add sites or replacements", func() {
		more := job.Options{"add-sites": "", "add-over": ""}
		box := func(label, flag string) ui.Node {
			return ui.Labelled(label, ui.TextBox(more[flag], func(text string) { more[flag] = strings.TrimSpace(text) }, h.Name(flag)))
		}
		v.Ask("Add to these sites", func() ui.Node {
			return h.Form(h.Class("stack"), ui.On("submit", func(ui.Event) {
				workspace.Of(v).Together(func() {
					workspace.Of(v).Change(asDrawn(v.Project(), v.Step()))
					v.Extend(more.With(job.Options{"add-from": strconv.Itoa(freeNumber(v))}))
				})
			}),
				h.P(g.Text("Every site keeps its place and its ID. The next replacements in order become the added sites, and new replacements go at the end of the list.")),
				ui.Row(box("More replacements", "add-over"), box("More sites", "add-sites")),
				g.If(v.RanOption("stratum") != "", ui.Hint("One number is for each stratum. For some only, name them: north=5.")),
				ui.Row(h.Button(h.Type("submit"), ui.Primary(), g.Text("Add them"))))
		})
	})
}

// drawAsNew gives what has been typed to a new survey, whose IDs carry on from all the others.
func drawAsNew(v *workbench.View) {
	survey := following(v.Project(), v.Survey())
	survey.Plan = project.NewDraw
	p, survey := added(v, survey)
	typed := p.Settings[v.Step()].With(nil)
	delete(typed, "first-id")
	delete(typed, "earlier")
	workspace.Of(v).Change(asDrawn(p.WithSettings(project.StepID(drawTool, survey.ID), typed), v.Step()))
	next := v.In(survey.ID, drawTool)
	next.Show()
	recallPlaces(next)
	next.Run()
}

// asDrawn puts a step's form back to what its result was made with.
func asDrawn(p project.Project, step string) project.Project {
	run, _ := p.Run(step)
	for flag := range p.Settings[step] {
		p = p.WithSettings(step, job.Options{flag: run.Options[flag] + run.Inputs[flag].Name})
	}
	return p
}
