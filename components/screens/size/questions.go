package size

import (
	"cmp"
	"slices"
	"strings"

	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// question is one thing that a user may want to plan for.
type question struct {
	name, label string
	// shown are its flags in the order of the form, and folded are the rest. spread stands for the chosen guess.
	shown, folded string
	// starts fill its boxes until the user does, and inPoints replace them when the guess is a share.
	starts, inPoints job.Options
}

const (
	spread     = "spread"
	population = " population non-target strata visit-cost loss-cost fixed-cost budget"
	// everywhere are the flags that keep their values from one question to the next.
	everywhere = "frame units conf"
)

var questions = []question{{
	name: "margin", label: "A share or a mean, within a margin",
	shown: "spread margin mean patchiness stratum loss", folded: "by by-margin rehearse" + population,
	starts: job.Options{"margin": "2"}, inPoints: job.Options{"margin": "5%"},
}, {
	name: "goals", label: "Several goals, at the least cost",
	shown:  "var margin stratum cost budget",
	folded: "by by-margin pilot-sites weight min-n interval loss non-target stratum-cost visit-cost loss-cost fixed-cost",
	starts: job.Options{"margin": "10%"},
}, {
	name: "change", label: "A change between two surveys",
	shown: "spread change mean revisit correlation power", folded: "loss" + population,
	starts: job.Options{"change": "5"}, inPoints: job.Options{"change": "10%"},
}, {
	name: "trend", label: "A trend over the years",
	shown: "spread trend years revisit year-sd correlation", folded: "mean power cycle stay annual loss" + population,
	starts: job.Options{"trend": "0.5"}, inPoints: job.Options{"trend": "1%"},
}, {
	name: "clusters", label: "A margin, with units in clusters",
	shown:    "spread margin likeness cluster-cost visit-cost cluster",
	folded:   "mean per-cluster loss non-target fixed-cost budget",
	starts:   job.Options{"margin": "2", "likeness": "0.1", "cluster-cost": "500", "visit-cost": "50"},
	inPoints: job.Options{"margin": "5%"},
}, {
	name: "map", label: "A land-cover map’s accuracy or areas",
	shown:  "stratum strata accuracy area-of margin missed",
	folded: "min-n interval loss stratum-cost visit-cost fixed-cost budget",
	starts: job.Options{"accuracy": "85", "margin": "3%"},
}, {
	name: "hot-spot", label: "Whether there is a hot spot",
	shown: "hot-spot area chance lattice hot-spot-shape", folded: "spacing",
	starts: job.Options{"hot-spot": "10"},
}}

// spreads are the ways to say how sites vary, and spreadStarts their first values.
var (
	spreads = []ui.Option{
		{Value: "proportion", Label: "A share (yes or no)"},
		{Value: "sd", Label: "A number (guess its variation)"},
		{Value: "between", Label: "A number (guess its range)"},
		{Value: "var", Label: "Like a column of the frame"},
	}
	spreadStarts = job.Options{"sd": "10", "between": "10,50", "proportion": "50%"}
)

// The step keeps the two choices among its settings, under these names.
const questionKey, spreadKey = "goal", "guess"

// stored has what the user has set, without the guesses.
func stored(v *workbench.View) job.Options { return v.Project().Settings[v.Step()] }

// asked is the chosen question. An earlier release kept only the flags.
func asked(v *workbench.View) question {
	name := stored(v)[questionKey]
	for _, flag := range []string{"change", "trend"} {
		if name == "" && stored(v)[flag] != "" {
			name = flag
		}
	}
	return named(name)
}

func named(name string) question {
	return questions[max(0, slices.IndexFunc(questions, func(q question) bool { return q.name == name }))]
}

func (q question) guesses() bool { return strings.HasPrefix(q.shown, spread) }

// spreadOptions leaves out the frame's columns where the question cannot use them.
func (q question) spreadOptions(v *workbench.View) []ui.Option {
	if v.Option("frame") == "" || q.name == "change" || q.name == "trend" {
		return spreads[:len(spreads)-1]
	}
	return spreads
}

// chosenSpread is "" for a question that takes no guess.
func (q question) chosenSpread(v *workbench.View) string {
	if !q.guesses() {
		return ""
	}
	chosen := stored(v)[spreadKey]
	run, _ := v.LastRun()
	for _, given := range []job.Options{stored(v), run.Options} {
		for flag := range spreadStarts {
			if chosen == "" && given[flag] != "" {
				chosen = flag
			}
		}
	}
	options := q.spreadOptions(v)
	return options[max(0, slices.IndexFunc(options, func(o ui.Option) bool { return o.Value == chosen }))].Value
}

// guess gives the question's first values, and rehearses a margin wherever the frame has places.
func guess(v *workbench.View) job.Options {
	q := asked(v)
	guesses := q.starts.With(nil)
	switch chosen := q.chosenSpread(v); chosen {
	case "proportion":
		guesses = guesses.With(q.inPoints).With(job.Options{chosen: spreadStarts[chosen]})
	case "var":
		guesses["margin"] = "10%"
	default:
		guesses[chosen] = spreadStarts[chosen]
	}
	data := v.Input("frame")
	switch {
	case q.name == "margin" && data != nil && (data.Geometry != nil || data.Raster != nil):
		guesses["rehearse"] = "true"
	case q.name == "map" && data != nil && data.Raster != nil:
		guesses["stratum"] = data.Raster.Bands[0].Name
	case q.name == "hot-spot" && v.Option("frame") == "":
		guesses["area"] = "10000"
	}
	return guesses
}

// lacks names the flag without which the question has no answer, or is "".
func (q question) lacks(v *workbench.View) string {
	hasData := v.Option("frame")+v.Option("pilot-sites") != ""
	switch {
	case q.name == "goals" && !hasData:
		return "frame"
	case (q.name == "goals" || q.chosenSpread(v) == "var") && v.Option("var") == "":
		return "var"
	case q.name == "map" && !hasData && v.Option("strata") == "":
		return "strata"
	case q.name == "map" && hasData && v.Option("stratum") == "":
		return "stratum"
	}
	return ""
}

// start forgets some settings and the answer that they gave, and answers afresh if it can.
func start(v *workbench.View, choices job.Options, forgotten ...string) {
	d := workspace.Of(v)
	d.Together(func() {
		next := d.WithoutSettings(v.Step(), forgotten...).WithSettings(v.Step(), choices)
		next.Runs = slices.DeleteFunc(slices.Clone(next.Runs), func(run project.Run) bool { return run.Tool == v.Step() })
		d.Change(next)
		v.SetOptions(nil) // This clears the last error.
		if leaveOutSurvey(v); asked(v).lacks(v) == "" {
			v.Run()
		}
	})
}

// ask turns to another question. How sites vary stays as it was said, if both questions need that.
func ask(v *workbench.View, name string) {
	was := asked(v)
	chosen := cmp.Or(was.chosenSpread(v), stored(v)[spreadKey])
	kept := strings.Fields(everywhere)
	if named(name).guesses() && chosen != "var" {
		kept = append(kept, chosen, "mean", "loss", "non-target")
	}
	var forgotten []string
	for flag := range stored(v) {
		if name != was.name && !slices.Contains(kept, flag) {
			forgotten = append(forgotten, flag)
		}
	}
	start(v, job.Options{questionKey: name, spreadKey: chosen}, forgotten...)
}

// choices are the lists that stand above the form.
func choices(v *workbench.View) (nodes []ui.Node) {
	var options []ui.Option
	for _, q := range questions {
		options = append(options, ui.Option{Value: q.name, Label: q.label})
	}
	q := asked(v)
	nodes = append(nodes, ui.Labelled("What must the survey show?",
		ui.Select(q.name, options, func(name string) { ask(v, name) }, h.Name(questionKey))))
	if !q.guesses() {
		return nodes
	}
	return append(nodes, ui.Labelled("What will you measure?",
		ui.Select(q.chosenSpread(v), q.spreadOptions(v), func(flag string) {
			forgotten := []string{"sd", "between", "proportion", "var"}
			isNumber := func(flag string) bool { return flag == "sd" || flag == "between" }
			if !isNumber(q.chosenSpread(v)) || !isNumber(flag) { // The target was in other units.
				forgotten = append(forgotten, "margin", "change", "trend", "year-sd", "mean")
			}
			start(v, job.Options{questionKey: q.name, spreadKey: flag}, forgotten...)
		}, h.Name(spreadKey))))
}
