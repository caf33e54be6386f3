package kriging

import "quadrat/engine/job"

// progress is how far a run has got: so many strata finished, and a step under way between two fractions.
type progress struct {
	finished int
	from, to float64
}

// headFor starts a step that ends at a fraction of the current stratum's work.
func (a *analysis) headFor(fraction float64) {
	a.from = a.to
	a.to = max(a.to, (float64(a.finished)+fraction)/float64(len(a.strata)))
	a.ctx.Progress(a.from)
}

// spread shares out parts among the workers. A step's first round takes the progress to its end.
func (a *analysis) spread(parts int, input func(part int) []float64) [][]float64 {
	round := job.Round{Parts: parts, Input: input, From: a.from, To: a.to}
	a.from = a.to
	return a.ctx.Spread(round)
}
