package estimates

import (
	"quadrat/compute/estimate"
	"quadrat/compute/say"
	"quadrat/engine/internal/influence"
	"quadrat/internal/base/slice"
)

// nameDecidingSites comes after the survey's report, so that the estimator's warnings are of the real estimates only.
func (a *analysis) nameDecidingSites() {
	weights := a.survey.Design.Sample().Weight
	for _, c := range a.cells {
		v := c.variable
		if v.Values == nil || v.Classes != nil || c.tooFewDetected ||
			len(v.Values) != a.survey.Len() || len(weights) != len(v.Values) {
			continue
		}
		subject := say.F("the mean of %s", say.Column(v.Name))
		if c.Type != AllSites {
			subject = say.F("%s (%s = %s)", subject, say.Column(c.Type), say.Class(c.Name))
		}
		if a.survey.Name != "" {
			subject = say.F("%s in %s", subject, say.Class(a.survey.Name))
		}
		influence.Statistic{
			Subject: subject, Partial: c.Type != AllSites, File: a.survey.Frame, Variable: v.Name, Values: v.Values,
			Terms: []influence.Term{{Coefficient: 1, Rows: c.Sites, Weights: slice.Take(weights, c.Sites)}},
			Found: c.mean, Clustered: a.survey.Design.Sample().Clusters != nil,
			Of: func(values []float64) (estimate.Interval, bool) {
				changed := Variable{Values: values, below: v.below}
				return changed.mean(a.survey.Domain(c.Subpopulation)), true
			},
		}.Name(a.ctx)
	}
}
