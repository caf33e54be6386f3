package compare

import (
	"slices"
	"strings"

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

// handOver has the buttons that act on the advice.
func handOver(v *workbench.View, advice schema.Advice) ui.Node {
	if advice.Frame == nil || v.OnPaper() {
		return nil
	}
	verdict, n, enough := advice.Verdict.Text(0), advice.N, advice.NForTarget
	var buttons []ui.Node
	if verdict == "not reached" {
		buttons = append(buttons, ui.Button("Add "+sites(enough)+" to the sizes", func() {
			v.SetOptions(job.Options{"n": v.RanOption("n") + "," + enough.Text(0)})
		}))
	}
	if verdict == "none honest" || v.Next("draw", "") == nil {
		return ui.Row(buttons...)
	}
	label := "Use " + draw.Label(advice.Design.Text(0)) + " with " + sites(n) + " →"
	buttons = append(buttons, ui.Button(label, func() { carry(v, advice, n.Text(0)) }, ui.Primary()))
	return ui.Row(buttons...)
}

func sites(n *frame.Column) string { return words.Count(int(n.Values[0]), "site") }

// carry sets the Design step to what was rehearsed, and the Estimates step to its variance.
func carry(v *workbench.View, advice schema.Advice, n string) {
	variance := advice.Estimator.Text(0)
	if _, unknown := estimate.Lookup(variance); unknown != nil {
		variance = estimate.Auto
	}
	if estimates := v.Of("estimate"); estimates != nil {
		estimates.SetOptions(job.Options{"variance": variance})
	}
	design, settings := v.Of("draw"), job.Options{}
	for _, flag := range sharedFlags() {
		settings[flag] = v.RanOption(flag)
	}
	// Replacements that were typed for each stratum make no sense with other strata.
	for _, flag := range []string{"over", "near"} {
		if design.Option("stratum") != settings["stratum"] && strings.Contains(design.Option(flag), "=") {
			settings[flag] = ""
		}
	}
	settings["design"], settings["units"], settings["n"] = advice.Design.Text(0), advice.Units.Text(0), n
	// Left unset, the file follows the project's frame.
	if settings[job.MainInput] == design.Option(job.MainInput) {
		delete(settings, job.MainInput)
	}
	design.SetOptions(settings)
	design.Show()
}

// sharedFlags lists the settings that a rehearsal and a draw have in common, but for the seed.
func sharedFlags() (flags []string) {
	rehearsed := engine.Commands()[0].Fields()
	for _, field := range draw.Commands()[0].Fields() {
		if field.Reads == "" && field.Flag != "seed" && slices.ContainsFunc(rehearsed, func(f job.Field) bool { return f.Flag == field.Flag }) {
			flags = append(flags, field.Flag)
		}
	}
	return flags
}
