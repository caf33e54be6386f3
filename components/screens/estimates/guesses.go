package estimates

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
)

// GuessDesign suggests the weight, and the stratum of sites that Quadrat drew in strata.
func GuessDesign(data *frame.Frame) job.Options {
	guesses := job.Options{}
	if weight := sitefile.WeightColumn(data); weight != nil {
		guesses["weight"] = weight.Name
	}
	if stratum := estimates.DrawnStrata(data); stratum != nil {
		guesses["stratum"] = stratum.Name
	}
	return guesses
}

// analyses are the commands among which choices are carried.
var analyses = []string{"estimate", "change", "trend", "risk"}

// Carried suggests the settings of an analysis: those that were chosen for another, or else what the file suggests.
// The design and the subpopulations are carried only between analyses of one file.
func Carried(v *workbench.View) job.Options {
	data := v.Input(job.MainInput)
	guesses := GuessDesign(data)
	guesses["var"] = job.JoinList(likelyVariables(v, data))
	named := ""
	if guesses["stratum"] == "" {
		named = namedStratum(data)
	}
	runs := v.Project().Runs
	own, ran := v.LastRun()
	if ran { // What a step has shown stays, whatever is chosen elsewhere later.
		runs = []project.Run{own}
	}
	for _, run := range runs {
		if !slices.Contains(analyses, run.Command) {
			continue
		}
		// Risk has a response, which is no choice of what to estimate.
		if names := present(v, job.SplitList(run.Options["var"])); names != nil && run.Command != "risk" {
			guesses["var"] = job.JoinList(names)
		}
		if run.Inputs[job.MainInput].Name != v.Option(job.MainInput) {
			continue
		}
		if run.Options["stratum"] == "" { // A result without strata keeps its numbers.
			named = ""
		}
		chosen := v.Project().Settings[run.Tool]
		if ran { // Its settings lack what was carried to it.
			chosen = own.Options
		}
		flags := []string{"weight", "stratum", "design", "categorical"}
		if to := v.Tool().Command; ran || run.Command == "estimate" && (to == "change" || to == "trend") {
			flags = append(flags, "by")
		}
		for _, flag := range flags {
			if value := chosen[flag]; value != "" {
				guesses[flag] = value
			}
		}
	}
	guesses["stratum"] = cmp.Or(guesses["stratum"], named)
	return guesses
}

// namedStratum is a column of the sites that is called stratum and could be one: every row has a value, and shares it.
func namedStratum(data *frame.Frame) string {
	c := data.Find(sitefile.Stratum)
	if c == nil || slices.Contains(meaning.MemberColumns(data), c.Name) {
		return ""
	}
	classes := c.Categories()
	if len(classes.Levels) < 2 || slices.Contains(classes.Codes, frame.Missing) {
		return ""
	}
	rows := make([]int, len(classes.Levels))
	for _, code := range classes.Codes {
		rows[code]++
	}
	if slices.Min(rows) < 2 {
		return ""
	}
	return c.Name
}

// present keeps the names of columns that have values, and of those that formulas add.
func present(v *workbench.View, names []string) (kept []string) {
	data := v.Input(job.MainInput)
	for _, name := range names {
		c := data.Find(name)
		if slices.Contains(formulaNames(v), name) || c != nil && len(c.Categories().Levels) > 0 {
			kept = append(kept, name)
		}
	}
	return kept
}

func formulaNames(v *workbench.View) (names []string) {
	for _, formula := range job.SplitList(v.Option("formula")) {
		name, _, _ := strings.Cut(formula, "=")
		names = append(names, strings.TrimSpace(name))
	}
	return names
}

// mostGuessed is how many variables are suggested.
const mostGuessed = 3

// likelyVariables are the first columns that fieldwork added, or else the last that look measured.
func likelyVariables(v *workbench.View, data *frame.Frame) []string {
	names := meaning.Measurements(data)
	if members := meaning.MemberColumns(data); members != nil {
		return likelyOfMembers(v, names, members)
	}
	if sites := v.File(v.Own(workbench.SitesFile)); sites != nil && sites.Data != nil {
		added := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return sites.Data.Find(name) != nil })
		if len(added) > 0 {
			names = added[:min(len(added), mostGuessed)]
		}
	}
	return names[max(0, len(names)-mostGuessed):]
}

// likelyOfMembers starts with their number, unless that was known before the survey. The plot's size is no result.
func likelyOfMembers(v *workbench.View, measured, members []string) (names []string) {
	var joined project.Run
	if join := v.Of("join"); join != nil {
		joined, _ = join.LastRun()
	}
	for k, name := range members {
		isSize := name == joined.Options["plot-radius"] || name == joined.Options["plot-area"]
		isKnown := joined.Options["site-total"] != "" || slices.Contains(members, sitefile.ListNumber)
		if k == 0 && !isKnown || k > 0 && slices.Contains(measured, name) && !isSize {
			names = append(names, name)
		}
	}
	return names[:min(len(names), mostGuessed)]
}
