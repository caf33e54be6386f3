package monitoring

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/rscript"
	"quadrat/internal/base/slice"
)

// record gives the R script a statistic in both surveys, and its change. The factor is the one that it has been
// multiplied by. Y has the values of each survey.
func (c *changes) record(comparison *monitor.Comparison, s subject, y [2][]float64, statistic string, factor float64,
	change monitor.Change) {
	if !c.RScript {
		return
	}
	var row rscript.Row
	for k, w := range c.waves {
		earlier := row.Survey
		row = w.ScriptRow(s.Subpopulation, s.variable)
		row.Class = s.category
		row.Add(statistic, factor, change.Waves[k])
		row.Since = earlier
		if c.sites != nil {
			row.Survey.Link(slice.Take(c.sites, w.rows))
		}
	}
	row.Method = "change"
	spsurveys := comparison.FollowsSpsurvey()
	switch {
	case spsurveys && (change.Revisits == 0 || change.Unpaired):
	case spsurveys && c.RevisitWeights:
		row.Method = "change, same weights"
	case spsurveys:
		row.Method = "change, revisits"
	case c.places.AreApart():
	case !c.arePaired(y):
		row.NoError = "Each survey is checked, but not the standard error of the change. With clusters, members, " +
			"post-strata or a finite-population correction, survey has that only where one design has a value at " +
			"every site in both surveys."
	case comparison.Waves[0].Sample.Clusters != nil:
		row.Method = "change, paired clusters"
	default:
		row.Method = "change, paired"
	}
	row.Add(statistic, factor, change.Difference)
}

// arePaired reports whether the surveys are one plain design, with two values at every site.
func (c *changes) arePaired(y [2][]float64) bool {
	var samples [2]estimate.Sample
	for k, w := range c.waves {
		sample := w.Design.Sample()
		if len(c.revisits) < w.Len() || sample.Covariates != nil || slices.ContainsFunc(y[k], math.IsNaN) ||
			slices.Contains(sample.Fixed, true) || len(w.Design.Strata()) != max(1, len(sample.StratumNames)) {
			return false
		}
		samples[k] = sample
	}
	first := samples[0]
	second := samples[1]
	if (first.Clusters == nil) != (second.Clusters == nil) || !slices.Equal(first.StratumNames, second.StratumNames) {
		return false
	}
	return !slices.ContainsFunc(c.revisits, func(r monitor.Revisit) bool {
		return first.Stratum != nil && first.Stratum[r[0]] != second.Stratum[r[1]] ||
			first.Clusters != nil && first.Clusters.Of[r[0]] != second.Clusters.Of[r[1]]
	})
}

// record gives the R script the yearly estimates and the slope.
func (t *trends) record(s subject, yearly series, slope estimate.Interval) {
	if !t.RScript {
		return
	}
	factor := 1.0
	if s.category != "" {
		factor = 100
	}
	var row rscript.Row
	for k, at := range yearly.waves {
		row = t.waves[at].ScriptRow(s.Subpopulation, s.variable)
		row.Class = s.category
		row.Time = &yearly.times[k]
		row.Add("mean", factor, yearly.estimates[k])
	}
	row.Time = nil
	row.Method = "trend"
	switch {
	case t.model == "wlr":
		row.Method = rscript.WeightedTrend
	case t.model == "panel":
		row.NoError = "The panel model adds good and bad years to the sampling error of the slope, and survey has no " +
			"such model."
	case t.model == "lmm" && s.category == "":
		row.NoEstimate = "The mixed model does not use the design, so survey cannot check its slope."
	}
	row.Add("mean", factor, slope)
}

// recordRisk gives the R script the three risks, with the sites' grades.
func recordRisk(w *wave, p estimates.Subpopulation, response, stressor graded, risk monitor.Risk) {
	row := w.ScriptRow(p, nil)
	if row.Survey == nil {
		return
	}
	column := func(g graded) string {
		grades := make([]string, w.Len())
		for i, grade := range w.take(g.values) {
			grades[i] = map[float64]string{monitor.Poor: "poor", monitor.Good: "good", monitor.Other: "other"}[grade]
		}
		return rscript.Column(&row.Survey.Sites, frame.TextColumn(g.name+" (graded)", grades))
	}
	row.Variable = column(response)
	row.Other = column(stressor)
	row.Add("relative risk", 1, risk.Relative)
	row.Add("attributable risk", 1, risk.Attributable)
	row.Add("risk difference", 1, risk.Difference)
}
