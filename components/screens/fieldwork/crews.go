package fieldwork

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/words"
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
	for i, s := range f.Sites {
		// A loss that was carried over from the last survey is no work of this one.
		if status := statuses[s.ID]; status == crew.Sampled || crew.IsLost(status) && status != s.Last {
			f.Sites[i].Visits = []crew.Visit{{Status: status}}
		}
	}
	return Standings(f, plan.Crews)
}

// Standings has a sentence for each crew, on what it has done and what it has still to do.
func Standings(f crew.File, crews []string) ui.Node {
	const disputed, toVisit = "disputed", "to visit"
	queue := f.Queue()
	counts := map[[2]string]int{}
	for _, s := range f.Sites {
		state := s.Own().Status
		if len(f.Form.Accounts(s)) > 1 {
			state = disputed
		} else if state == "" && queue.Due[s.ID] {
			state = toVisit
		}
		counts[[2]string{s.Crew, state}]++
	}
	return h.Div(h.Data("standings", ""), ui.Heading("Progress by crew"), h.Ul(g.Map(crews, func(name string) ui.Node {
		count := func(state string) int { return counts[[2]string{name, state}] }
		parts := []string{words.Count(count(crew.Sampled), f.RowNoun()) + " sampled",
			words.Int(count(crew.NoAccess)) + " refused or not reached",
			words.Int(count(crew.NonTarget)) + " non-target"}
		if count(disputed) > 0 {
			parts = append(parts, words.Int(count(disputed))+" disputed")
		}
		return h.Li(g.Text(name + ": " + words.List(append(parts, words.Int(count(toVisit))+" still to visit")) + "."))
	})))
}
