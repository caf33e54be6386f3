package compare

import (
	"math"
	"slices"

	"quadrat/compute/dist"
)

// Figure is a Monte Carlo estimate and its standard error. Either is NaN until enough trials have
// succeeded to give it.
type Figure struct{ Value, Error float64 }

// Summary is how one design, estimator and sample size did. Its figures leave out failed trials.
type Summary struct {
	// Trials counts all that were run, Failures among them.
	Trials, Failures int
	Bias, RMSE       Figure
	// Relative is the RMSE over that of the mean of a simple random sample of the same size.
	Relative Figure
	// Coverage is the share of intervals that held the truth.
	Coverage Figure
	// Width is the median width of the intervals.
	Width Figure
	// Sites is the mean number of sites drawn, which some designs leave to chance.
	Sites float64
}

// Summarise reduces the outcomes of independent trials. Reference has, for the same trials, the
// squared errors to which Relative compares them.
func Summarise(outcomes []Outcome, reference []float64) Summary {
	var errors, squares, paired, covered, widths, sites []float64
	for t, o := range outcomes {
		if o.Failed() {
			continue
		}
		errors, squares, paired = append(errors, o.Error), append(squares, o.Error*o.Error), append(paired, reference[t])
		covered, widths, sites = append(covered, o.Covered), append(widths, o.Width), append(sites, o.Sites)
	}
	return Summary{
		Trials: len(outcomes), Failures: len(outcomes) - len(errors),
		Bias: mean(errors), RMSE: root(mean(squares)), Relative: root(ratio(squares, paired)),
		Coverage: share(covered), Width: median(widths), Sites: mean(sites).Value,
	}
}

func mean(values []float64) Figure {
	n, sum, squares := float64(len(values)), 0.0, 0.0
	for _, v := range values {
		sum += v
	}
	for _, v := range values {
		squares += (v - sum/n) * (v - sum/n)
	}
	return Figure{sum / n, math.Sqrt(squares / (n - 1) / n)}
}

// root is the square root of a figure, with its error by the delta method.
func root(f Figure) Figure {
	if f.Value == 0 {
		return f
	}
	return Figure{math.Sqrt(f.Value), f.Error / (2 * math.Sqrt(f.Value))}
}

// ratio is the ratio of the means of paired values, with its linearised error.
func ratio(above, below []float64) Figure {
	base := mean(below).Value
	if !(base > 0) {
		return Figure{math.NaN(), math.NaN()}
	}
	value, residuals := mean(above).Value/base, make([]float64, len(above))
	for i := range above {
		residuals[i] = (above[i] - value*below[i]) / base
	}
	return Figure{value, mean(residuals).Error}
}

// share is the mean of zeros and ones. Its error is Agresti and Coull's (1998), which does not
// vanish when the first few trials all agree.
func share(hits []float64) Figure {
	n, value := float64(len(hits)), mean(hits).Value
	shrunk := (value*n + 2) / (n + 4)
	return Figure{value, math.Sqrt(shrunk * (1 - shrunk) / (n + 4))}
}

// median sorts values. Its error is read from the distribution-free 95% interval, which lies between
// the quantiles at ½ ± 1.96/(2√n).
func median(values []float64) Figure {
	if len(values) == 0 {
		return Figure{math.NaN(), math.NaN()}
	}
	if len(values) == 1 {
		return Figure{values[0], math.NaN()}
	}
	slices.Sort(values)
	quantile := func(p float64) float64 {
		at := min(max(p, 0), 1) * float64(len(values)-1)
		below := min(int(at), len(values)-2)
		return values[below] + (at-float64(below))*(values[below+1]-values[below])
	}
	z := dist.NormalQuantile(0.975)
	reach := z / (2 * math.Sqrt(float64(len(values))))
	return Figure{quantile(0.5), (quantile(0.5+reach) - quantile(0.5-reach)) / (2 * z)}
}
