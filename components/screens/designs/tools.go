// Package designs has the Design step.
package designs

import (
	"quadrat/components/internal/declare"
	"quadrat/components/screens/programme"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
)

// The tools' IDs.
const (
	drawTool    = "draw"
	balanceTool = "balance"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: drawTool, Step: workbench.DesignStep, Command: "draw", Title: "Draw sites", Action: "Draw sites",
		Purpose: "Choose where to measure, so that the results represent all places.",
		Output:  workbench.SitesFile, Guess: guessSize, Fields: sayForWhat, Layers: drawLayers, Results: drawResults,
		Offered: func(v *workbench.View) bool { return v.Survey().Draws() },
		Extras:  revisitAdvice,
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{
			"n": sizeControl, "caty-n": categoryControl, "over": eachStratumControl, "mindis": eachStratumControl,
		},
	}, declare.Hooks{InsteadOfRedraw: programme.WhenFixed, WrapForm: withStages}), {
		ID: balanceTool, Step: workbench.DesignStep, Command: "balance", Title: "Check balance", Action: "Check balance",
		Purpose: "See how evenly any set of sites covers the frame.",
		Sources: map[string][]string{job.MainInput: {workbench.SitesFile, workbench.SurveyFile}, "frame": {workbench.TheFrame}},
		Guess:   guessDesign, Layers: balanceLayers, Results: balanceResults,
	}, {
		ID: "balance-study", Step: workbench.CompareStep, Command: "compare", Study: "balance", Title: "Balance study", Action: "Run the study",
		Purpose: "Repeat Wang and Zhu's comparison of how evenly designs spread their sites.",
		Results: studyResults,
	}}
}

// revisitAdvice stands under Revisits, since most who want to go back to sites need no panels.
func revisitAdvice(v *workbench.View) ui.Node {
	const later = "To keep some sites next year, you need no panels. Draw only this year’s sites now, and later " +
		"press “Plan the next survey” under Overview."
	hasPanels := v.Option("revisit") == "alternating" || v.Option("revisit") == "rotating"
	switch {
	case hasPanels && v.Result() != nil && v.RanOption("revisit") != v.Option("revisit"):
		return ui.Notice("Panels are made when the sites are drawn, so “Draw sites” draws the whole sample " +
			"again, in place of this one. " + later)
	case hasPanels:
		return ui.Hint("The number of sites is for all panels together, so one year may have fewer. " + later)
	case len(v.Project().AllSurveys()) > 1:
		return nil
	}
	return ui.Hint(later)
}
