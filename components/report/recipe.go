package report

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/project"
	"quadrat/internal/schema"
)

func inRecipe(step *workbench.View) bool {
	_, found := step.Project().Before(step.Step())
	return found
}

// recipeSection lists the steps that made a frame, with its size after each: they define the population.
// In brief it is one paragraph.
func recipeSection(recipe project.Frame, views []*workbench.View, inBrief bool) []paper.Block {
	var steps frame.Builder
	var actions, strata []string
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
		row(strconv.Itoa(steps.Len())+". "+told.Action.Text(0), told.Removed.Text(0), told.After.Text(0))
		action := ui.InSentence(told.Action.Text(0))
		if !told.Removed.IsMissing(0) {
			action += ", which removed " + told.Removed.Text(0)
		}
		actions = append(actions, action)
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
	switch {
	case steps.Len() == 0:
		return nil
	case inBrief:
		return paper.Texts(paper.Paragraph, "The frame was built from "+recipe.Layer+": "+strings.Join(actions, "; ")+".")
	}
	return append(plainTable("How the frame “"+recipe.Name+"” was built", steps.Frame("Steps")),
		paper.Texts(paper.Note, strata...)...)
}

// plainTable prints a table whose headings and cells are in words already.
func plainTable(caption string, table *frame.Frame) []paper.Block {
	if table.Len() == 0 {
		return nil
	}
	grid := paper.GridOf(table, ui.Table{Data: table}.Printed)
	return []paper.Block{{Kind: paper.Table, Text: caption, Grid: grid}}
}
