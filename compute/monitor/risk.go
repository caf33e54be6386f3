package monitor

import (
	"math"

	"quadrat/compute/estimate"
)

// The classes of a response or a stressor, as values of a vector in which NaN is missing.
const (
	Poor = iota
	Good
	// Other is any further class, such as Fair.
	Other
)

// Risk says how much likelier a poor response is where a stressor is poor than where it is good
// (Van Sickle and Paulsen 2008). What the sites cannot show is NaN.
type Risk struct {
	// Sites and Weight cover all sites that have both variables.
	Sites  int
	Weight float64
	// Count and Share, of Weight, are by class of response and then of stressor.
	Count [3][3]int
	Share [3][3]float64
	// Given is the proportion with a poor response where the stressor is Poor, and where it is Good.
	Given [2]estimate.Interval
	// Relative is Given[Poor] / Given[Good]. Its StdError and Margin are those of its logarithm.
	Relative estimate.Interval
	// Attributable is 1 − Given[Good] / P(poor response): the share of poor responses that would go if
	// the stressor were good everywhere. Its StdError and Margin are those of log(1 − Attributable).
	Attributable estimate.Interval
	// Difference is Given[Poor] − Given[Good].
	Difference estimate.Interval
}

// NewRisk estimates the risks in a domain, which label names in warnings.
func NewRisk(e *estimate.Estimator, domain *estimate.Domain, label string, response, stressor []float64) Risk {
	d := domain.Observed(response, stressor)
	risk := Risk{Sites: len(d.Sites()), Weight: d.Size()}
	weights := d.LinearTotal(indicator(len(response), func(int) bool { return true })).Residuals
	var stressed [3][]int
	for _, i := range d.Sites() {
		r, s := int(response[i]), int(stressor[i])
		risk.Count[r][s]++
		risk.Share[r][s] += weights[i] / d.Size()
		stressed[s] = append(stressed[s], i)
	}
	poor := indicator(len(response), func(i int) bool { return response[i] == Poor })
	for s := range risk.Given {
		risk.Given[s] = e.Domain(label, stressed[s]).Proportion(poor)
	}
	of := [2]estimate.Interval{risk.Given[Good], risk.Given[Poor]}
	if risk.Difference = difference(e, of, 0); !d.FollowsSpsurvey() {
		risk.Difference = fromBounds(risk.Difference, of)
	}
	risk.Difference = withinOne(risk.Difference)

	rateWhere := func(in func(i int) bool) rate {
		return rate{
			d.LinearTotal(indicator(len(poor), func(i int) bool { return in(i) && poor[i] == 1 })),
			d.LinearTotal(indicator(len(poor), in)),
		}
	}
	unstressed := rateWhere(func(i int) bool { return stressor[i] == Good })
	risk.Relative = rateRatio(e, d, rateWhere(func(i int) bool { return stressor[i] == Poor }), unstressed)
	left := rateRatio(e, d, unstressed, rateWhere(func(int) bool { return true }))
	risk.Attributable = left
	risk.Attributable.Estimate, risk.Attributable.Lower, risk.Attributable.Upper = 1-left.Estimate, 1-left.Upper, 1-left.Lower
	return risk
}

func indicator(n int, in func(i int) bool) []float64 {
	values := make([]float64, n)
	for i := range values {
		if in(i) {
			values[i] = 1
		}
	}
	return values
}

// rate is the ratio of two totals.
type rate struct{ cases, exposed estimate.Linear }

// rateRatio is a/b, with an interval that is symmetric in its logarithm. A ratio of 0 has none.
func rateRatio(e *estimate.Estimator, d *estimate.Domain, a, b rate) estimate.Interval {
	none := math.NaN()
	ratio := a.cases.Estimate / a.exposed.Estimate / (b.cases.Estimate / b.exposed.Estimate)
	if math.IsInf(ratio, 0) {
		ratio = none
	}
	if !(ratio > 0) {
		return estimate.Interval{Estimate: ratio, StdError: none, Margin: none, Lower: none, Upper: none, DF: none}
	}
	logarithm := estimate.Linear{Residuals: make([]float64, len(a.cases.Residuals)), Centred: true}
	for _, i := range d.Sites() {
		relative := func(total estimate.Linear) float64 { return total.Residuals[i] / total.Estimate }
		logarithm.Residuals[i] = relative(a.cases) - relative(a.exposed) - relative(b.cases) + relative(b.exposed)
	}
	v := d.Interval(logarithm)
	v.Estimate, v.Margin = ratio, e.Critical(v.DF)*v.StdError
	v.Lower, v.Upper = ratio*math.Exp(-v.Margin), ratio*math.Exp(v.Margin)
	return v
}
