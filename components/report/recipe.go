package report

import (
	"slices"
	"strconv"

	g "maragu.dev/gomponents"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/project"
)

func inRecipe(paper *workbench.View) bool {
	_, found := paper.Project().Before(paper.Step())
	return found
}

// recipeSection lists the steps that made a frame, with its size after each: they define the population.
func recipeSection(recipe project.Frame, papers []*workbench.View) ui.Node {
	var steps frame.Builder
	var remarks g.Group
	var strata []string
	row := func(action, removed, left string) {
		steps.Row(frame.Text("Step", action), frame.Text("Removed", removed), frame.Text("Size after it", left))
	}
	for _, paper := range papers {
		told := paper.ResultTable("step")
		if !slices.Contains(recipe.Steps, paper.Step()) || told == nil {
			continue
		}
		if steps.Len() == 0 {
			row("Started from "+recipe.Layer, "", told.Find("before").Text(0))
		}
		number, result := strconv.Itoa(steps.Len()), paper.Result()
		row(number+". "+told.Find("action").Text(0), told.Find("removed").Text(0), told.Find("after").Text(0))
		if changed := paper.Behind(); changed != "" {
			remarks = append(remarks, ui.Warning("Step "+number+" is out of date: "+changed+" has changed since it was taken."))
		}
		for _, warning := range result.Warnings {
			remarks = append(remarks, ui.Warning("Step "+number+": "+workbench.WithoutFlags(warning)))
		}
		// The sizes of strata hold until a step removes something.
		if len(result.Summary) > 1 || !told.Find("removed").IsMissing(0) {
			strata = result.Summary[1:]
		}
	}
	if steps.Len() == 0 {
		return nil
	}
	return section("How the frame “"+recipe.Name+"” was built", ui.Table{Data: steps.Frame("Steps")},
		g.Map(strata, ui.Hint), remarks)
}
