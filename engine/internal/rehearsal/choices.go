package rehearsal

import (
	"cmp"
	"slices"

	"quadrat/compute/compare"
	"quadrat/compute/estimate"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/draw"
	"quadrat/engine/job"
)

// estimatorChoices lists the weighted mean with each variance estimator, and the other ways to estimate.
func estimatorChoices() []job.Choice {
	choices := []job.Choice{
		{Value: estimate.Auto, Label: "Weighted mean, automatic variance", Hint: "The variance that the Estimates step would pick for each design."},
		{Value: compare.Kriging, Label: "Block kriging", Hint: "Fits a spatial model to each sample. Often the most precise, and the slowest to rehearse."},
		{Value: compare.Regression, Label: "Regression (GREG) estimator", Hint: "Calibrates the weights to covariates known everywhere. Still rests on the draw alone."},
		{Value: compare.Ratio, Label: "Ratio estimator", Hint: "For values in proportion to the first covariate."},
	}
	for _, m := range estimate.Methods() {
		choices = append(choices, job.Choice{Value: m.Name, Label: words.Capital(m.Label), Hint: m.When})
	}
	return append(choices,
		job.Choice{Value: compare.KnownSize, Label: "Horvitz–Thompson mean", Hint: "The estimated total over the frame's size. It judges totals, which gain most from drawing by size."},
		job.Choice{Value: compare.Unweighted, Label: "Unweighted mean", Hint: "Ignores the design, to show what that costs: it is biased when probabilities are unequal."})
}

// methodName is a design and an estimator as a sentence names them.
func methodName(r compare.Row) string {
	return draw.InSentence(r.Design) + " with " + estimatorName(r.Estimator)
}

func estimatorName(name string) string {
	switch name {
	case compare.Kriging:
		return "block kriging"
	case compare.Regression:
		return "the regression estimator"
	case compare.Ratio:
		return "the ratio estimator"
	case compare.KnownSize:
		return "the Horvitz–Thompson mean"
	case compare.Unweighted:
		return "the unweighted mean"
	}
	if m, err := estimate.Lookup(name); err == nil {
		return "the " + m.Label
	}
	return "the automatic variance"
}

func nothingChosen(flag string) error {
	return problem.New("there is nothing to compare").For(flag).Fix("Choose at least one of each setting.")
}

func ascending[T cmp.Ordered](items []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(items)))
}
