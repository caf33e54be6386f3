package krige

import (
	"math"

	"quadrat/compute/dist"
	"quadrat/compute/linalg"
)

// Doubt is what a calibrated interval knows of a prediction's error. Those of independent predictions add.
type Doubt struct {
	// variance is averaged over the plausible covariances, and wobble is the variance of that figure.
	variance, wobble float64
	// third is the error's third cumulant, and lean its covariance with the estimate of its variance.
	third, lean float64
}

// Plus is the doubt in the sum of two independent predictions.
func (d Doubt) Plus(o Doubt) Doubt {
	return Doubt{d.variance + o.variance, d.wobble + o.wobble, d.third + o.third, d.lean + o.lean}
}

// Detected is the doubt in p.Detected(rate, se), given that in p.
func (d Doubt) Detected(p Prediction, rate, se float64) Doubt {
	p.Variance = d.variance
	cube := rate * rate * rate
	return Doubt{p.Detected(rate, se).Variance, d.wobble / (cube * rate), d.third / cube, d.lean / cube}
}

// Reach is how far the interval at a level such as 0.95 extends below and above the prediction. It takes
// Student's t on Satterthwaite's degrees of freedom through Hall's (1992) correction for skew.
func (d Doubt) Reach(level float64) (below, above float64) {
	if !(d.variance > 0) {
		return 0, 0
	}
	se := math.Sqrt(d.variance)
	// The floor keeps the bounds finite where a few sites leave the variance all but unknown.
	critical := dist.Critical(level, max(1, 2/(d.wobble/d.variance/d.variance)))
	b := d.third / d.variance / se / 6
	a := d.lean/d.variance/se/2 - b
	side := func(a, b float64) float64 {
		// This is ((1 + 3a(t − b))^⅓ − 1)/a, up to where that turns back on itself.
		root := math.Cbrt(max(0, 1+3*a*(critical-b)))
		reach := 3 * (critical - b) / (root*root + root + 1)
		// One outlier can feign a skew, so the short side takes half its correction and the long at most doubles.
		return se * min(max(reach, (reach+critical)/2), 2*critical)
	}
	return side(a, b), side(-a, -b)
}

// Calibrate is Predict, or PredictBlock when rows is nil, with what an interval needs to allow for the
// estimated covariance and for skew.
func (f *Fit) Calibrate(t *Target, rows []int) (Prediction, Doubt) {
	p, describe := f.predict(t, rows)
	if describe == nil || p.Variance == 0 {
		return p, Doubt{}
	}
	c, n := describe(), float64(len(f.z))
	// Here variances are multiples of the fitted one.
	mean, wobble := f.averageVariance(c, p.Variance)
	wobble /= mean * mean
	skewness, kurtosis := f.shape()
	if f.options.Parameters() > 0 {
		wobble += 2/float64(len(f.z)-len(f.Beta)) + max(0, kurtosis-3)/n
	}
	variance := p.Variance * max(1, mean) * max(1, f.surprise())
	d := Doubt{variance: variance, wobble: wobble * variance * variance}
	if c.squares > 0 {
		size := skewness * variance * math.Sqrt(variance/c.squares)
		d.third, d.lean = size*c.cubes/c.squares, size*c.sampled/n
	}
	return p, d
}

// averageVariance weighs the error's variance under each covariance of the scan by its likelihood, and
// returns the mean and the variance of its ratio to the fitted one. The scan is even in log range and log
// ratio, so 4s(1 − s) makes the prior even in the spatial share s.
func (f *Fit) averageVariance(c *contrast, fitted float64) (mean, variance float64) {
	// The optimum stands for less than a full cell of the scan, which has points all round it.
	const optimum, negligible = 0.2, 1e-4
	total, sum, squares := optimum, optimum, optimum
	scale, spatial := math.NaN(), 0.0
	for _, other := range f.tried {
		m, weight := f.correlation(other.at), math.Exp(min(0, f.Minus2LogLik-other.value)/2)
		if m.Nugget > 0 && m.PartialSill > 0 {
			weight *= 4 * m.Nugget * m.PartialSill
		}
		if weight < negligible {
			continue
		}
		if m.Range != scale && m.PartialSill > 0 {
			scale, spatial = m.Range, c.spatial(m.Family, m.Range)
		}
		ratio := other.sill * (m.Nugget*c.squares + m.PartialSill*spatial) / fitted
		total, sum, squares = total+weight, sum+weight*ratio, squares+weight*ratio*ratio
	}
	mean = sum / total
	return mean, max(0, squares/total-mean*mean)
}

// shape is the skewness and kurtosis of the ordinary residuals.
func (f *Fit) shape() (skewness, kurtosis float64) {
	residuals := f.data.Row(len(f.Beta))
	n := float64(len(residuals))
	spread := math.Sqrt(linalg.Dot(residuals, residuals) / n)
	for k := 0; k < len(residuals) && spread > 0; k++ {
		r := residuals[k] / spread
		skewness, kurtosis = skewness+r*r*r/n, kurtosis+r*r*r*r/n
	}
	return skewness, kurtosis
}

// surprise is the mean square of the cross-validation's errors, each over its standard error.
func (f *Fit) surprise() float64 {
	squares, count := 0.0, 0
	for k, p := range f.CrossValidate() {
		if miss := f.z[k] - p.Estimate; p.Variance > 0 {
			squares, count = squares+miss*miss/p.Variance, count+1
		}
	}
	return squares / float64(max(1, count))
}

// plausible is a covariance that the search tried, with the sill that suits it best.
type plausible struct {
	trial
	sill float64
}

// remembering is the surface that also keeps each point tried.
func (l *likelihood) remembering(s surface) surface {
	f := s.f
	s.f = func(at point) float64 {
		value := f(at)
		if !math.IsInf(value, 1) {
			l.tried = append(l.tried, plausible{trial{at, value}, l.sill(at)})
		}
		return value
	}
	return s
}
