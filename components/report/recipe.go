package report

import (
	"slices"
	"strconv"

	"quadrat/components/internal/paper"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/project"
	"quadrat/internal/schema"
)

func inRecipe(step *workbench.View) bool {
	_, found := step.Project().Before(step.Step())
	return found
}

// recipeSection lists the steps that made a frame, with its size after each: they define the population.
func recipeSection(recipe project.Frame, views []*workbench.View) []paper.Block {
	var steps frame.Builder
	var remarks []string
	var strata []string
	row := func(action, removed, left string) {
		steps.Row(frame.Text("Step", action), frame.Text("Removed", removed), frame.Text("Size after it", left))
	}
	for _, step := range views {
		told := schema.Step.Read(step.Result())
		if !slices.Contains(recipe.Steps, step.Step()) || told.Frame == nil {
			continue
		}
		if steps.Len() == 0 {
			row("Started from "+recipe.Layer, "", told.Before.Text(0))
		}
		number := strconv.Itoa(steps.Len())
		row(number+". "+told.Action.Text(0), told.Removed.Text(0), told.After.Text(0))
		if changed := step.Behind(); changed != "" {
			remarks = append(remarks, "Step "+number+" is out of date: "+changed+" has changed since it was taken.")
		}
		for _, warning := range said(step, say.WarningLevel) {
			remarks = append(remarks, "Step "+number+": "+warning)
		}
		var sizes []string
		for _, finding := range spoken(step) {
			if finding.By != "" {
				sizes = append(sizes, step.Say("%s", finding.Text))
			}
		}
		// The sizes of strata hold until a step removes something.
		if sizes != nil || !told.Removed.IsMissing(0) {
			strata = sizes
		}
	}
	if steps.Len() == 0 {
		return nil
	}
	return slices.Concat(plainTable("How the frame “"+recipe.Name+"” was built", steps.Frame("Steps")),
		paper.Texts(paper.Note, strata...), paper.Texts(paper.Caution, remarks...))
}

// plainTable prints a table whose headings and cells are in words already.
func plainTable(caption string, table *frame.Frame) []paper.Block {
	if table.Len() == 0 {
		return nil
	}
	grid := paper.GridOf(table, ui.Table{Data: table}.Printed)
	return []paper.Block{{Kind: paper.Table, Text: caption, Grid: grid}}
}
