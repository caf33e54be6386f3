package frames

import (
	"slices"
	"strings"

	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/engine/job"
)

// kindSetting is stored with a step's settings, and says which of prepare's steps it is.
const kindSetting = "kind"

// kind is a sort of step in a recipe.
type kind struct {
	// id is stored in projects, so it never changes.
	id, title, hint string
	// flags are those of its form. Nothing can be done without the first.
	flags []string
}

const (
	marginKind  = "margin"
	optimalKind = "optimal"
)

var kinds = []kind{
	{"inside", "Keep inside a layer", "A boundary, or a distance from streams or wells.",
		[]string{"inside", "distance", "mask", "sliver"}},
	{"outside", "Leave out a layer", "Private land, lakes, or a distance from roads.",
		[]string{"outside", "distance", "mask", "sliver"}},
	{marginKind, "Keep away from the edge", "A margin, so that whole plots fit inside.", []string{"distance", "inside"}},
	{"attach", "Attach columns from a layer", "Vegetation, soils or districts, cutting at their boundaries.",
		[]string{"attach", "columns", "as", "sliver"}},
	{"join", "Join a table", "Counts or attributes, matched by a code or name.", []string{"join", "key"}},
	{"keep", "Keep rows by a rule", "Such as slopes under 30, or lakes over 1 ha.", []string{"keep"}},
	{"classify", "Make strata from numbers", "By breaks, equal shares or k-means.", []string{"classify", "classes", "method", "breaks", "name"}},
	{optimalKind, "Cut the strata that save most sites",
		"From a column like what you will measure. Shows what each stratum gains.",
		[]string{"classify", "classes", "method", "name"}},
	{"group", "Group values into strata", "Merge many classes into a few.", []string{"group", "into", "name"}},
	{"cross", "Cross two sets of strata", "One stratum for each combination.", []string{"cross", "name"}},
	{"repair", "Repair polygons", "Untangle them and remove overlaps.", nil},
}

// kindOf has no id for the screen of a recipe without steps.
func kindOf(step *workbench.View) kind {
	id := step.Project().Settings[step.Step()][kindSetting]
	if at := slices.IndexFunc(kinds, func(k kind) bool { return k.id == id }); at >= 0 {
		return kinds[at]
	}
	return kind{}
}

// stepFields are the controls of the step's own kind.
func stepFields(step *workbench.View, all []job.Field) []job.Field {
	k := kindOf(step)
	fields := slices.DeleteFunc(all, func(f job.Field) bool { return !slices.Contains(k.flags, f.Flag) })
	if layer := step.Input(k.id); layer == nil || layer.Raster == nil {
		fields = slices.DeleteFunc(fields, func(f job.Field) bool { return f.Flag == "mask" || f.Flag == "as" })
	}
	for i := range fields {
		f := &fields[i]
		f.Required = f.Required || f.Kind == job.FileField || f.Flag == k.flags[0]
		switch {
		case k.id == marginKind && f.Flag == "distance":
			f.Label, f.Help = "Margin (m)", "How far from the edge a site must be. Borders between neighbouring polygons are no edge."
		case k.id == "outside" && f.Flag == "distance":
			f.Label = "Leave out everything within (m)"
		case f.Flag == "distance":
			f.Label = "Keep everything within (m)"
		case f.Flag == "columns":
			f.Label = "Columns (all, if none is ticked)"
		case k.id == marginKind:
			f.Label, f.Help = "From the edge of", "The polygons whose outline counts."
		}
		if file := step.Input(job.MainInput); file != nil && file.Geometry != nil && file.Geometry.CRS == "" {
			f.Label = strings.Replace(f.Label, "(m)", "(map units)", 1)
		}
	}
	return fields
}

// checkStep stops a run whose main setting is empty, which the command could not tell from no step at all.
func checkStep(step *workbench.View) {
	if flags := kindOf(step).flags; flags != nil && step.Option(flags[0]) == "" {
		step.Fail(problem.New("this is needed").For(flags[0]).Fix("Fill it in, or remove the step."))
	}
}
