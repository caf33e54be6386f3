package monitor

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/estimate"
)

// PanelLine is the least-squares line through yearly estimates whose sites may be revisited. Its errors have two
// parts: which places were sampled, and good and bad years, which move all places together.
type PanelLine struct {
	// Line has the estimates and R². Its standard errors take the years as independent, as FitLine's do.
	Line
	PanelIntercept, PanelSlope Term
	// YearVariance is that of good and bad years about the line.
	YearVariance float64
}

// Term is a coefficient Σcₜȳₜ of a PanelLine.
type Term struct {
	// sampling has the error of the places alone.
	sampling estimate.Sum
	// whole adds the years'. Its variance may be the smaller, since their estimate can be negative.
	whole estimate.Sum
}

// FitPanels fits a line to yearly means, or with isShare to yearly proportions. Times has an element for each survey
// of the series, which is NaN for one that the series leaves out.
//
// With S the yearly estimates' sampling covariance and P the residual maker of the line, good and bad years have the
// variance σ² = (ȳᵀPȳ − tr PS)/tr P, and a coefficient has cᵀSc + σ²Σc².
func FitPanels(series *estimate.Series, times []float64, isShare bool) (PanelLine, error) {
	var surveys []int
	var kept []float64
	for t, time := range times {
		if !math.IsNaN(time) {
			surveys = append(surveys, t)
			kept = append(kept, time)
		}
	}
	spread := func(factors []float64) []float64 {
		all := make([]float64, len(times))
		for k, t := range surveys {
			all[t] = factors[k]
		}
		return all
	}
	values := make([]float64, len(kept))
	for k, t := range surveys {
		values[k] = series.Estimate(t)
	}
	line, err := FitLine(kept, values, nil)
	if err != nil {
		return PanelLine{}, err
	}
	var scatter, sampled float64
	contrasts := residualContrasts(kept)
	for _, contrast := range contrasts {
		sum := series.Sum(spread(contrast))
		scatter += sum.Estimate * sum.Estimate / float64(len(contrasts))
		sampled += sum.Variance / float64(len(contrasts))
	}
	intercept, slope := lineFactors(kept)
	slopeSum := series.Sum(spread(slope))
	if isShare {
		slopeSum = series.ShareSum(spread(slope), 1)
	}
	term := func(sum estimate.Sum, factors []float64) Term {
		squares := floats.Dot(factors, factors)
		variance, df := WithYears(sum.Variance, sum.DF, squares*sampled, squares*scatter, len(kept))
		return Term{sum, sum.Revised(variance, df)}
	}
	return PanelLine{
		Line:           line,
		PanelIntercept: term(series.Sum(spread(intercept)), intercept),
		PanelSlope:     term(slopeSum, slope),
		YearVariance:   max(0, scatter-sampled),
	}, nil
}

// WithYears adds good and bad years to a coefficient's sampling variance, which has df degrees of freedom. Scatter is
// the variance that FitLine would give it, and expected is what sampling alone would make that.
//
// The result is scatter plus the error that revisits hide from it, on years − 2 degrees of freedom. With very few
// years, that would be far too cautious where most of the error is hidden, and Satterthwaite's are allowed up to a cap.
func WithYears(sampling, df, expected, scatter float64, years int) (variance, wholeDF float64) {
	hidden := sampling - expected
	variance = max(0, hidden+scatter)
	wholeDF = float64(years - 2)
	if hidden > 0 {
		satterthwaite := variance * variance / (hidden*hidden/df + scatter*scatter/wholeDF)
		wholeDF = max(wholeDF, min(satterthwaite, mostBorrowedDF))
	}
	return variance, wholeDF
}

// mostBorrowedDF is where Student's 95% interval is a quarter wider than the normal one. Satterthwaite's degrees of
// freedom are highest just when the years lie near their line by chance, so they are not trusted further.
const mostBorrowedDF = 6

// Interval holds both the interval of sampling alone and that with good and bad years. A few years that lie near a
// line by chance then cannot make it narrower than the sites allow.
func (t Term) Interval(level float64) estimate.Interval {
	v := t.sampling.Interval(level)
	whole := t.whole.Interval(level)
	if whole.StdError > v.StdError {
		v.StdError = whole.StdError
		v.DF = whole.DF
	}
	v.Lower = min(v.Lower, whole.Lower)
	v.Upper = max(v.Upper, whole.Upper)
	v.Margin = (v.Upper - v.Lower) / 2
	return v
}

// P is the two-sided p-value against zero that agrees with Interval.
func (t Term) P() float64 { return max(t.sampling.P(), t.whole.P()) }

// lineFactors are the c for which Σcₜȳₜ is the least-squares intercept, and the slope.
func lineFactors(times []float64) (intercept, slope []float64) {
	n := float64(len(times))
	mean := floats.Sum(times) / n
	for _, time := range times {
		slope = append(slope, time-mean)
	}
	floats.Scale(1/floats.Dot(slope, slope), slope)
	for _, c := range slope {
		intercept = append(intercept, 1/n-mean*c)
	}
	return intercept, slope
}

// residualContrasts is an orthonormal basis of the residuals from a line, so that P = Σccᵀ. Each contrast is a
// year's departure from the line through the years before it.
func residualContrasts(times []float64) [][]float64 {
	var contrasts [][]float64
	for t := 2; t < len(times); t++ {
		intercept, slope := lineFactors(times[:t])
		contrast := make([]float64, len(times))
		for k := range t {
			contrast[k] = -intercept[k] - slope[k]*times[t]
		}
		contrast[t] = 1
		floats.Scale(1/floats.Norm(contrast, 2), contrast)
		contrasts = append(contrasts, contrast)
	}
	return contrasts
}
