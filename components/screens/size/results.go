package size

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/carry"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

func results(v *workbench.View) ui.Node {
	if schema.Size.Of(v.Result()) == nil { // It is only a first answer, with no size to use.
		return ui.Hint("Simulating the survey many times on your frame…")
	}
	return g.Group{g.Iff(!v.OnPaper(), func() ui.Node { return onward(v) }), ui.Columns(figures(v)...)}
}

// onward has the button that takes the plan to Design, and the ways to look into it further.
func onward(v *workbench.View) ui.Node {
	settings, sample, hint := planned(v, schema.Size.Of(v.Result()))
	var use, other, further ui.Node
	button := func(label string, settings job.Options, more ...ui.Node) ui.Node {
		return g.If(v.Next("draw", "") != nil, ui.Button(label+" →", func() { carry.ToDesign(v, settings) }, more...))
	}
	use = button("Use "+sample+" in the design", settings, ui.Primary())
	// What a budget buys comes first only when the goals cost more.
	if budget := schema.Budget.Of(v.Result()); budget != nil && v.Result().Findings[0].Kind == "sites-affordable" {
		other = button("Use "+sample+", over the budget", settings)
		settings, sample, _ := planned(v, budget)
		use = button("Use "+sample+", within the budget", settings, ui.Primary())
	}
	switch {
	case v.File(workbench.TheFrame) == nil:
		further = ui.FileButton("Refine it on my frame…", v.LoadFrame, h.Data("upload", "rehearsal"))
	case schema.Savings.Of(v.Result()) != nil && v.Next("compare", "") != nil:
		further = ui.Button("Try other designs →", func() { compareDesigns(v) })
	}
	return g.Group{ui.Row(use, other, further), ui.Hint(hint)}
}

// planned gives the settings of draw that carry the plan out, its sample in words, and what is left for the user to say.
func planned(v *workbench.View, plan *frame.Frame) (settings job.Options, sample, hint string) {
	size := schema.Size.View(plan)
	settings = job.Options{job.MainInput: v.RanOption("frame"), "design": "grts", "n": size.N.Text(0), "n-column": "",
		"allocation": "", "revisit": "", "per-cluster": "", "chance": ""}
	take := func(flags ...string) {
		for _, flag := range flags {
			settings[flag] = v.RanOption(flag)
		}
	}
	take("stratum", "cluster", "units", "hot-spot", "hot-spot-shape", "lattice")
	sites := size.N.Values[0]
	sample = words.Count(int(sites), "site")
	if revisit := v.RanOption("revisit"); revisit == "alternating" || revisit == "rotating" {
		take("revisit", "years", "cycle", "stay", "annual")
		kept := func(flag string) float64 {
			lost, _ := strconv.ParseFloat(v.RanOption(flag), 64) // The run has checked it.
			return 1 - lost/100
		}
		sites = math.Floor(size.Draw.Values[0]*kept("loss")*kept("non-target") + 1e-6) // Those of all panels.
		settings["n"] = strconv.Itoa(int(sites))
		sample += " a year"
	}
	if size.Over != nil && !size.Over.IsMissing(0) {
		settings["over"] = size.Over.Text(0)
	} else if size.Draw95 != nil {
		settings["over"] = strconv.Itoa(max(0, int(size.Draw95.Values[0]-sites)))
	}
	switch clusters := schema.ClusterSize.View(plan); {
	case clusters.Clusters != nil:
		settings["n"] = clusters.Clusters.Text(0)
		settings["per-cluster"] = clusters.PerCluster.Text(0)
		if spare := int(clusters.DrawPerCluster.Values[0] - clusters.PerCluster.Values[0]); spare > 0 {
			settings["per-cluster-over"] = strconv.Itoa(spare)
		}
		sample = words.Count(int(clusters.Clusters.Values[0]), "cluster") + " of " + settings["per-cluster"]
		if settings["cluster"] == "" {
			hint = "Under Design, say what the clusters are."
		}
	case v.RanOption("hot-spot") != "":
		settings["design"] = "systematic"
		settings["units"] = "continuous"
		if v.RanOption("spacing") == "" {
			take("chance")
		}
	case size.Allocation != nil:
		settings["n"] = size.Allocation.Text(0)
	case v.RanOption("strata") != "":
		settings["allocation"] = "equal"
		delete(settings, "over") // It would be given to every stratum.
	}
	if v.RanOption("strata") != "" && settings["stratum"] == "" {
		hint = "Under Design, choose the column of strata, and check that each has its number of sites."
	}
	return settings, sample, hint
}

// compareDesigns tries other designs at the planned size. It sets no margin, so that there is no second answer.
func compareDesigns(v *workbench.View) {
	assumed := schema.SizeAssumed.Read(v.Result())
	firstVariable := cmp.Or(job.SplitList(v.RanOption("var"))...)
	column, class, _ := strings.Cut(firstVariable, "=")
	settings := job.Options{
		"var":    column,
		"class":  class,
		"family": "normal",
		"mean":   assumed.Mean.Text(0),
		"sd":     assumed.SD.Text(0),
		"n":      assumed.N.Text(0),
	}
	for _, flag := range []string{"margin", "nugget", "psill", "pilot-var", "pilot-sites", "trend"} {
		settings[flag] = ""
	}
	for _, flag := range []string{"patchiness", "stratum", "units", "loss", "conf"} {
		settings[flag] = v.RanOption(flag)
	}
	if v.RanOption("proportion") != "" {
		settings["family"] = "binary"
	}
	compare := v.Of("compare")
	if compare.Option(job.MainInput) != v.RanOption("frame") {
		settings[job.MainInput] = v.RanOption("frame")
	}
	compare.Show()
	compare.Answer(settings)
}
