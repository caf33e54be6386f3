package monitoring

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/say"
)

// unevenWeights is the ratio of a year's largest weight to its smallest beyond which a fit that
// ignores them may describe the sample and not the population.
const unevenWeights = 3

// visits lists the measurements in the domains. Strata are numbered in the order of their names.
func (t *trends) visits(values []float64, domains []*estimate.Domain) (visits []monitor.Visit, strata []string, weights []float64) {
	var names []string
	for k, w := range t.waves {
		if domains[k] == nil {
			continue
		}
		sample, y := w.Design.Sample(), w.take(values)
		least, most := math.Inf(1), 0.0
		for _, i := range domains[k].Observed(y).Sites() {
			visits = append(visits, monitor.Visit{Site: t.sites[w.rows[i]], Time: t.years[k] - t.years[0], Value: y[i]})
			weights, least, most = append(weights, sample.Weight[i]), min(least, sample.Weight[i]), max(most, sample.Weight[i])
			if sample.Stratum != nil {
				names = append(names, sample.StratumNames[sample.Stratum[i]])
			}
		}
		if most > unevenWeights*least {
			t.ctx.Say(say.Warning("mixed-model-ignores-weights", "The weights differ widely, and the mixed model does "+
				"not use them. If trends differ with the weights, it misstates the population's%>: "+
				"compare it with the panel model%s.", say.Set("model", "panel")))
		}
	}
	coded := frame.TextColumn("", names).Categories()
	for i, code := range coded.Codes {
		visits[i].Stratum = int(code)
	}
	return visits, coded.Levels, weights
}

// fitMixed gives spsurvey's columns, whose bounds are Wald's normal ones. They run narrow when a few
// years vary much, so the summary and two more columns use Student's t on the years less two.
func (t *trends) fitMixed(s subject, yearly series, values []float64, domains []*estimate.Domain) error {
	visits, strata, weights := t.visits(values, domains)
	m, err := monitor.FitMixed(visits)
	if err != nil {
		return err
	}
	if !m.Converged {
		t.ctx.Say(say.Warning("mixed-model-unsettled",
			"The mixed model for %s did not settle, so its variances are uncertain%s.",
			t.about(s).Named(), say.Setting("model")))
	}
	if math.IsNaN(m.SiteCorrelation) {
		t.ctx.Say(say.Note("no-site-variance",
			"The sites show no variance in level or in trend of %s, so the correlation of the two is empty.",
			t.about(s).Named()))
	}
	wald := func(name string, c monitor.Coefficient) []frame.Cell {
		return t.term(name, t.interval(c, math.Inf(1)), c.P())
	}
	slope := t.interval(m.Slope, float64(m.Years-2))
	lower, upper := t.Bounds()
	cells := slices.Concat(s.cells(), wald("Trend", m.Slope), wald("Intercept", m.Intercept), []frame.Cell{
		frame.Number("Var_SiteID_Int", m.SiteIntercept), frame.Number("Var_SiteID_Trend", m.SiteSlope),
		frame.Number("Corr_SiteID_Int_Trend", m.SiteCorrelation), frame.Number("Var_YearID", m.Year),
		frame.Number("Var_Residual", m.Residual), frame.Number("AIC", m.AIC),
		frame.Number("Trend_t_"+lower, slope.Lower), frame.Number("Trend_t_"+upper, slope.Upper),
	})
	for k, c := range m.Strata {
		cells = append(cells, wald(strata[k+1]+"_vs_"+strata[0], c)...)
	}
	t.numbers.Row(cells...)
	t.ctx.Say(say.Note("mixed-model-bounds", "The summary's interval (Trend_t) uses Student's t on the number of "+
		"years less two. Trend_%s and Trend_%s are spsurvey's normal bounds, which run narrow with only %s.",
		say.Words(lower), say.Words(upper), say.Count(len(t.waves), "year")))
	t.describe(s, yearly, level(m, visits, weights), slope)
	return nil
}

// level is the intercept averaged over the strata, for a line that runs among the yearly estimates.
func level(m monitor.Mixed, visits []monitor.Visit, weights []float64) float64 {
	var shift, total float64
	for i, v := range visits {
		if total += weights[i]; v.Stratum > 0 {
			shift += weights[i] * m.Strata[v.Stratum-1].Estimate
		}
	}
	return m.Intercept.Estimate + shift/total
}
