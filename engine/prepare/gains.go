package prepare

import (
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/internal/allocation"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// furtherStrata is how many more strata than were asked for have their gain shown.
const furtherStrata = 4

// optimalStarts cuts the strata that estimate the column's mean best, and keeps the other cuts for tellGains.
func (r *request) optimalStarts(values, weights []float64) []int {
	r.cuts = allocation.Cuts(values, weights, r.Classes+furtherStrata)
	return r.cuts[min(r.Classes, len(r.cuts))-1].Starts
}

// tellGains says how many sites each number of strata needs, for 100 of a simple random sample. What is measured
// seldom follows the column exactly, so that is said for weaker correlations too.
func (r *request) tellGains(result *job.Result) {
	if len(r.cuts) < 2 {
		return
	}
	var table frame.Builder
	for _, correlation := range []float64{1, 0.9, 0.7} {
		for k, cut := range r.cuts {
			table.Row(frame.Number("correlation", correlation), frame.Int("strata", k+1),
				frame.Number("sites", 100*cut.Variance(correlation)))
		}
	}
	result.Tables = append(result.Tables, table.Frame(schema.StrataGains.Name))
	made := min(r.Classes, len(r.cuts))
	sites := func(strata int, correlation float64) say.Phrase {
		return say.Digits(100*r.cuts[strata-1].Variance(correlation), 2)
	}
	var itself, related say.Phrase
	if made < len(r.cuts) {
		itself = say.F(" (%s with one more stratum)", sites(made+1, 1))
		related = say.F(" (%s with one more)", sites(made+1, 0.7))
	}
	column := r.Classify[0]
	found := say.Finding{Kind: "strata-gain", Variable: column, Estimate: new(100 * r.cuts[made-1].Variance(1))}.Said(
		"For every 100 sites that the mean of %s needs without strata, it needs %s with these %s%s. "+
			"A measurement that has a correlation of 0.7 with it needs %s%s.",
		say.Column(column), sites(made, 1), say.Int(made), itself, sites(made, 0.7), related)
	result.Findings = append([]say.Finding{result.Findings[0], found}, result.Findings[1:]...)
}
