package regression

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/regress"
	"quadrat/internal/schema"
)

const (
	curvePoints = 25
	// chartedSites is the most sites that a chart of the data shows.
	chartedSites = 2000
)

// effect is a covariate and its columns of the model matrix.
type effect struct {
	*frame.Column
	first, end int
}

func (a *analysis) covariateEffects() (effects []effect) {
	end := 1
	for _, c := range a.table.Columns[1:] {
		first := end
		if end++; !c.IsNumeric() {
			end = first + len(c.Levels) - 1
		}
		effects = append(effects, effect{c, first, end})
	}
	return effects
}

// effects gives the fit along each covariate with the others at their means, and the data moved to
// those means. With one covariate these are simply the fit and the data. A category's Value is its
// position, from 0.
func (a *analysis) effects(replicates regress.Replicates) (curves, points *frame.Frame) {
	x, beta := a.design.X, a.model.Coefficients
	means := make([]float64, x.Cols)
	for i := range x.Rows {
		linalg.AddScaled(means, 1/float64(x.Rows), x.Row(i))
	}
	var curve, point frame.Builder
	for _, e := range a.covariateEffects() {
		a.addCurve(&curve, e, slices.Clone(means), replicates)
		at, shown := slices.Clone(means), min(x.Rows, chartedSites)
		for k := range shown {
			i := k * x.Rows / shown
			copy(at[e.first:e.end], x.Row(i)[e.first:])
			value := at[e.first]
			if !e.IsNumeric() {
				value = float64(e.Codes[i])
			}
			point.Row(frame.Text("Covariate", e.Name), frame.Number("Value", value), frame.Number("Response", linalg.Dot(at, beta)+a.model.Residuals[i]))
		}
	}
	return curve.Frame(schema.Curves.Name), point.Frame(schema.CurvePoints.Name)
}

func (a *analysis) addCurve(curve *frame.Builder, e effect, at []float64, replicates regress.Replicates) {
	critical := a.naiveCritical()
	add := func(value float64, category string) {
		fit, margin := linalg.Dot(at, a.model.Coefficients), critical*math.Sqrt(max(0, linalg.Dot(at, a.model.Naive.MulVec(at))))
		lower, upper := replicates.Fitted(at).Interval(a.Level())
		curve.Row(frame.Text("Covariate", e.Name), frame.Number("Value", value), frame.Text("Category", category), frame.Number("Fit", fit),
			frame.Number("Lower", lower), frame.Number("Upper", upper), frame.Number("NaiveLower", fit-margin), frame.Number("NaiveUpper", fit+margin))
	}
	if e.IsNumeric() {
		low, high := slices.Min(e.Values), slices.Max(e.Values)
		for k := range curvePoints {
			at[e.first] = low + (high-low)*float64(k)/(curvePoints-1)
			add(at[e.first], "")
		}
		return
	}
	for k, level := range e.Levels {
		if clear(at[e.first:e.end]); k > 0 {
			at[e.first+k-1] = 1
		}
		add(float64(k), level)
	}
}
