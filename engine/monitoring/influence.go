package monitoring

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/influence"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// decided is the results that one site may decide. They are looked into after the waves' report, so that the
// estimators' warnings are of the real estimates only.
type decided []influence.Statistic

func (d decided) name(ctx *job.Context, file *estimates.SurveyFile, sites []int) {
	for _, statistic := range d {
		// A column of zeros and ones is a share, in which no value is extreme.
		if slices.ContainsFunc(statistic.Values, func(v float64) bool { return v != 0 && v != 1 && !math.IsNaN(v) }) {
			statistic.File = file.Frame
			statistic.Places = sites
			statistic.Name(ctx)
		}
	}
}

func (w *wave) term(coefficient float64, d *estimate.Domain) influence.Term {
	return influence.Term{Coefficient: coefficient, Rows: slice.Take(w.rows, d.Sites()),
		Weights: slice.Take(w.Design.Sample().Weight, d.Sites())}
}

// watch keeps a change in a mean, to be looked into.
func (c *changes) watch(comparison monitor.Comparison, s subject, values []float64, found estimate.Interval) {
	first := c.waves[0]
	second := c.waves[1]
	c.decided = append(c.decided, influence.Statistic{
		Subject: say.F("the change in %s", c.about(s).Named()), Partial: s.Type != estimates.AllSites,
		Variable: s.indicator, Values: values, Found: found, Clustered: first.Design.Sample().Clusters != nil,
		Terms: []influence.Term{first.term(-1, comparison.Waves[0].Domain), second.term(1, comparison.Waves[1].Domain)},
		Of: func(values []float64) (estimate.Interval, bool) {
			y := [2][]float64{first.take(values), second.take(values)}
			for k, wave := range comparison.Waves {
				if len(wave.Domain.Observed(y[k]).Sites()) < 2 {
					return estimate.Interval{}, false
				}
			}
			return comparison.Mean(y).Difference, true
		},
	})
}

// watch keeps the trend in a mean that was fitted last, to be looked into.
func (t *trends) watch(s subject, values []float64, domains []*estimate.Domain) {
	var times []float64
	for k, d := range domains {
		if d != nil {
			times = append(times, t.years[k])
		}
	}
	middle, variance := stat.MeanVariance(times, nil)
	statistic := influence.Statistic{
		Subject: say.F("the trend in %s", t.about(s).Named()), Partial: s.Type != estimates.AllSites,
		Variable: s.indicator, Values: values, Found: t.slope, Clustered: t.waves[0].Design.Sample().Clusters != nil,
		Of: func(values []float64) (estimate.Interval, bool) {
			again := *t
			again.trial = true
			again.ctx = &job.Context{}
			again.numbers = frame.Builder{}
			err := again.fit(s, values, domains)
			return again.slope, err == nil
		},
	}
	for k, d := range domains {
		if d != nil {
			leverage := (t.years[k] - middle) / (variance * float64(len(times)-1))
			statistic.Terms = append(statistic.Terms, t.waves[k].term(leverage, d))
		}
	}
	t.decided = append(t.decided, statistic)
}
