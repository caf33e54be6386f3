// Package monitor compares surveys: the change between two, the trend over many, and the risk that
// a stressor brings.
package monitor

import (
	"math"

	"quadrat/compute/dist"
	"quadrat/compute/problem"
)

// Coefficient is one estimated term of a trend model.
type Coefficient struct {
	Estimate, StdError float64
	// DF is the degrees of freedom of its t test.
	DF float64
}

// P is the two-sided p-value against zero. Without any error it is 1 for zero and else 0.
func (c Coefficient) P() float64 {
	if c.Estimate == 0 {
		return 1
	}
	return dist.TwoSided(c.Estimate/c.StdError, c.DF)
}

// Line is a straight line fitted to yearly estimates.
type Line struct {
	Intercept, Slope Coefficient
	// RSquared is the share of the weighted variation that the line explains: NaN if there is none.
	RSquared, AdjustedRSquared float64
}

// minYears leaves a line one degree of freedom.
const minYears = 3

func tooFewYears(years int) error {
	return problem.New("a trend needs at least %d years with results, and there are %d", minYears, years).
		For("year").Fix("Add years, or estimate the change between two surveys.")
}

// FitLine regresses values on distinct times by least squares, weighted unless weights is nil. The
// standard errors come from the scatter about the line, which holds sampling error and true
// year-to-year variation alike.
func FitLine(times, values, weights []float64) (Line, error) {
	if len(times) < minYears {
		return Line{}, tooFewYears(len(times))
	}
	weight := func(i int) float64 {
		if weights == nil {
			return 1
		}
		return weights[i]
	}
	// Measuring from the first value makes a constant series exactly flat.
	var total, time, rise float64
	for i := range times {
		total, time, rise = total+weight(i), time+weight(i)*times[i], rise+weight(i)*(values[i]-values[0])
	}
	time, mean := time/total, values[0]+rise/total
	var tt, tv, vv, residual float64
	for i := range times {
		dt, dv := times[i]-time, values[i]-mean
		tt, tv, vv = tt+weight(i)*dt*dt, tv+weight(i)*dt*dv, vv+weight(i)*dv*dv
	}
	slope, df := tv/tt, float64(len(times)-2)
	for i := range times {
		miss := values[i] - mean - slope*(times[i]-time)
		residual += weight(i) * miss * miss
	}
	return Line{
		Intercept: Coefficient{mean - slope*time, math.Sqrt(residual / df * (1/total + time*time/tt)), df},
		Slope:     Coefficient{slope, math.Sqrt(residual / df / tt), df},
		RSquared:  1 - residual/vv, AdjustedRSquared: 1 - residual/vv*(df+1)/df,
	}, nil
}
