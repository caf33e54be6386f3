package compare

import (
	"slices"
	"strconv"

	"quadrat/components/internal/carry"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	engine "quadrat/engine/compare"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// handOver has the buttons that act on the advice, once all the trials have been run.
func handOver(v *workbench.View, summary schema.Trials, advice schema.Advice) ui.Node {
	trials, _ := strconv.ParseFloat(v.RanOption("trials"), 64) // The run has checked it.
	if advice.Frame == nil || v.OnPaper() || summary.Trials != nil && summary.Trials.Values[0] < trials {
		return nil
	}
	verdict := advice.Verdict.Text(0)
	var more, use ui.Node
	if verdict == "not reached" {
		more = ui.Button("Add "+sites(advice.NForTarget)+" to the sizes", func() {
			v.SetOptions(job.Options{"n": v.RanOption("n") + "," + advice.NForTarget.Text(0)})
		})
	}
	if verdict != "none honest" && v.Next("draw", "") != nil {
		label := "Use " + draw.Label(advice.Design.Text(0)) + " with " + sites(advice.N) + " →"
		use = ui.Button(label, func() { useAdvice(v, advice) }, ui.Primary())
	}
	return ui.Row(more, use)
}

func sites(n *frame.Column) string { return words.Count(int(n.Values[0]), "site") }

// useAdvice sets the Design step to what was rehearsed, and the Estimates step to its variance.
func useAdvice(v *workbench.View, advice schema.Advice) {
	variance := advice.Estimator.Text(0)
	if _, unknown := estimate.Lookup(variance); unknown != nil {
		variance = estimate.Auto
	}
	if estimates := v.Of("estimate"); estimates != nil {
		estimates.SetOptions(job.Options{"variance": variance})
	}
	settings := job.Options{}
	for _, flag := range sharedFlags() {
		settings[flag] = v.RanOption(flag)
	}
	settings["design"] = advice.Design.Text(0)
	settings["units"] = advice.Units.Text(0)
	settings["n"] = advice.N.Text(0)
	carry.ToDesign(v, settings)
}

// sharedFlags lists the settings that a rehearsal and a draw have in common, but for the seed.
func sharedFlags() (flags []string) {
	rehearsed := engine.Commands()[0].Fields()
	for _, field := range draw.Commands()[0].Fields() {
		isShared := slices.ContainsFunc(rehearsed, func(f job.Field) bool { return f.Flag == field.Flag })
		if isShared && field.Reads == "" && field.Flag != "seed" {
			flags = append(flags, field.Flag)
		}
	}
	return flags
}
