// Package size has the Plan step's first screen, which says how many sites a survey needs.
package size

import (
	"cmp"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/internal/declare"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

const toolID = "size"

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: toolID, Step: workbench.CompareStep, Title: "How many sites?", Command: "size", Action: "Work it out",
		Purpose: "Say what the survey is for, and replace the guesses with your own.",
		Sources: map[string][]string{"frame": {workbench.TheFrame}},
		Instant: true, Preview: preview, Guess: guess, Fields: fields, Controls: controls, Results: results,
	}, declare.Hooks{
		WrapForm: func(v *workbench.View, form ui.Node) ui.Node { return g.Group{g.Group(choices(v)), form} },
		OnEnter:  followFrame, BeforeRun: check, FormatTable: withoutDrawSettings,
	})}
}

func preview(v *workbench.View) string {
	if v.Option("rehearse") != "true" || v.Option("margin") == "" || v.Option("frame") == "" ||
		v.Option("by")+v.Option("strata")+v.Option("population")+v.Option("pilot-sites") != "" {
		return ""
	}
	return schema.FirstSize.Name
}

// followFrame answers again once there is a frame, unless the sites are drawn or an earlier release gave the answer.
func followFrame(v *workbench.View) {
	run, ran := v.LastRun()
	if ran && run.Version == engine.Version && v.Sites() == nil && run.Inputs["frame"].Name != v.Option("frame") {
		v.Run()
	}
}

func check(v *workbench.View) {
	leaveOutSurvey(v)
	switch flag := asked(v).lacks(v); flag {
	case "frame":
		v.Fail(problem.New("this needs data").For(flag).Fix("Open a frame, or add a pilot or an earlier survey."))
	case "var":
		v.Fail(problem.New("no column is chosen").For(flag).Fix("Choose what is most like the thing that you will measure."))
	case "strata", "stratum":
		v.Fail(problem.New("the map’s classes are not known").For(flag).Fix("Give them here."))
	}
}

// leaveOutSurvey keeps a finished survey's few rows from being taken for the whole population. It serves as a pilot.
func leaveOutSurvey(v *workbench.View) {
	file := v.File(workbench.TheFrame)
	if file == nil || file.Data == nil || file.Data.Raster != nil || sitefile.WeightColumn(file.Data) == nil {
		return
	}
	settings := stored(v)
	if _, chosen := settings["frame"]; !chosen {
		v.SetOptions(job.Options{"frame": ""})
	}
	if _, chosen := settings["pilot-sites"]; !chosen && asked(v).name == "goals" {
		v.SetOptions(job.Options{"pilot-sites": file.Name})
	}
}

// withoutDrawSettings leaves out the columns that are only there to be given to the Design step.
func withoutDrawSettings(_ *workbench.View, table *frame.Frame) *frame.Frame {
	sizes := schema.Size.View(table)
	shown := *table
	shown.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
		return c == sizes.Allocation || c == sizes.Over
	})
	return &shown
}

// Start is a button that leads to the Plan step, which answers at once unless it has an answer.
func Start(v *workbench.View, label string) ui.Node { return wayIn(v, label, "") }

// Invitation puts the commonest questions on the first screen. Each button goes straight to an answer.
func Invitation(v *workbench.View) ui.Node {
	return g.Group{wayIn(v, "For a margin of error", "margin"), wayIn(v, "To detect a change", "change"),
		wayIn(v, "To detect a trend", "trend")}
}

// wayIn asks the named question, or with "" the one that was last asked.
func wayIn(v *workbench.View, label, name string) ui.Node {
	if v.Next(toolID, "") == nil {
		return nil
	}
	return ui.Button(label+" →", func() {
		screen := v.Of(toolID)
		screen.Show()
		if name != "" || screen.Result() == nil {
			ask(screen, cmp.Or(name, asked(screen).name))
		}
	})
}
