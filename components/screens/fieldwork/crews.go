package fieldwork

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/project"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

// crewProgress counts the statuses by the shares that were handed out, however the results came back.
func crewProgress(v *workbench.View) ui.Node {
	plan := crew.ParsePlan(v.Project().Settings[project.StepID(crew.PlanTool, v.Survey().ID)][crew.PlanSetting])
	if plan.Draw == "" || v.Sites() == nil || v.OnPaper() {
		return nil
	}
	f, err := plan.File(schema.Sites.Of(v.Sites().Result()), v.Survey().ID, "")
	if err != nil {
		return nil // The crews' own screens say what is wrong.
	}
	weights := schema.Weights.Read(v.Result())
	statuses := map[string]string{}
	for i := range weights.Len() {
		statuses[weights.ID.Text(i)] = weights.Status.Text(i)
	}
	return Standings(f.WithStatuses(statuses).Standings())
}

// Standings lists the crews' sentences.
func Standings(sentences []string) ui.Node {
	return h.Div(h.Data("standings", ""), ui.Heading("Progress by crew"),
		h.Ul(g.Map(sentences, func(sentence string) ui.Node { return h.Li(g.Text(sentence)) })))
}
