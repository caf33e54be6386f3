// Package kriging fits variograms and predicts totals by block kriging.
package kriging

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/variogram"
	"quadrat/engine/job"
	"quadrat/engine/terms"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("variogram", "Show how differences grow with distance, and fit a model", &variogramRequest{}),
		job.NewCommand("krige", "Predict totals, means and a map by finite population block kriging", &krigeRequest{}),
	}
}

// best is the choice of covariance that tries every family.
const best = "best"

func familyChoices(bestHint string) []job.Choice {
	return []job.Choice{
		{Value: string(variogram.Exponential), Label: "Exponential", Hint: "The usual choice: likeness fades steadily with distance."},
		{Value: string(variogram.Spherical), Label: "Spherical", Hint: "For patches: no likeness at all beyond the range."},
		{Value: string(variogram.Gaussian), Label: "Gaussian", Hint: "For very smooth surfaces, such as a water table."},
		{Value: string(variogram.Matern32), Label: "Matérn 3/2", Hint: "Smoother than the exponential, for terrain or climate."},
		{Value: string(variogram.Matern52), Label: "Matérn 5/2", Hint: "Nearly as smooth as the Gaussian, and more stable."},
		{Value: best, Label: "Best of these", Hint: bestHint},
	}
}

// families lists those that a choice of covariance asks to fit.
func families(choice string) []variogram.Family {
	if choice == best {
		return variogram.Families()
	}
	return []variogram.Family{variogram.Family(choice)}
}

// familyName is a family as it reads in a sentence.
func familyName(family variogram.Family) string {
	if family == variogram.Exponential || family == variogram.Spherical {
		return string(family)
	}
	choices := familyChoices("")
	return choices[slices.IndexFunc(choices, func(c job.Choice) bool { return c.Value == string(family) })].Label
}

// trend is the part of a request that models the mean.
type trend struct {
	Covariates  []string `flag:"covariates" label:"Covariates" help:"Columns that help to explain the variable; x and y add a trend across the map." column:"any"`
	Categorical []string `flag:"categorical" label:"Numbers that are categories" help:"Covariates whose numbers are codes, not amounts." column:"category" group:"Fit"`
}

// design is the model matrix for rows at x, y, which supply coordinates that are not columns.
func (t trend) design(rows *frame.Frame, x, y []float64) (*terms.Design, error) {
	for _, axis := range []*frame.Column{frame.NumberColumn("x", x), frame.NumberColumn("y", y)} {
		if slices.Contains(t.Covariates, axis.Name) && rows.Find(axis.Name) == nil {
			rows = rows.With(axis)
		}
	}
	return terms.Build(rows, t.Covariates, t.Categorical)
}

// subject names what a covariance describes.
func (t trend) subject(variable say.Phrase) say.Phrase {
	if names := t.names(); len(names) > 0 {
		return say.F("%s (after allowing for %s)", variable, say.List(say.Each(say.Column, names)))
	}
	return variable
}

func (t trend) names() []string {
	var names []string
	for _, name := range slices.Concat(t.Covariates, t.Categorical) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
