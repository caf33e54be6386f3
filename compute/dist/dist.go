// Package dist gives the distribution functions that intervals and tests need. They are gonum's,
// guarded where it would panic or lose the tail.
//
// A probability outside [0, 1], degrees of freedom that are not positive, or NaN give NaN. Infinite
// degrees of freedom give the limiting distribution. Take p-values from the Survival functions:
// one minus a CDF loses the far tail.
package dist

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// manyDF is where the incomplete beta function grows less exact than an expansion about the normal.
const manyDF = 1e5

func isProbability(p float64) bool { return p >= 0 && p <= 1 }

// NormalCDF is P(Z ≤ z) for a standard normal Z.
func NormalCDF(z float64) float64 { return distuv.UnitNormal.CDF(z) }

// NormalQuantile inverts NormalCDF.
func NormalQuantile(p float64) float64 {
	if !isProbability(p) {
		return math.NaN()
	}
	return distuv.UnitNormal.Quantile(p)
}

// StudentCDF is P(T ≤ t) for Student's T.
func StudentCDF(t, df float64) float64 {
	switch {
	case math.IsNaN(t) || !(df > 0):
		return math.NaN()
	case math.IsInf(t, 0) || math.IsInf(df, 1):
		return NormalCDF(t)
	case df > manyDF:
		// Abramowitz and Stegun 26.7.8.
		return NormalCDF(t * (1 - 1/(4*df)) / math.Sqrt(1+t*t/(2*df)))
	}
	return distuv.StudentsT{Sigma: 1, Nu: df}.CDF(t)
}

// StudentQuantile inverts StudentCDF.
func StudentQuantile(p, df float64) float64 {
	switch {
	case !isProbability(p) || !(df > 0):
		return math.NaN()
	case p == 0 || p == 0.5 || p == 1:
		return NormalQuantile(p)
	case df > manyDF:
		// Abramowitz and Stegun 26.7.5.
		z := NormalQuantile(p)
		return z + z*(z*z+1)/(4*df) + z*((5*z*z+16)*z*z+3)/(96*df*df)
	}
	return distuv.StudentsT{Sigma: 1, Nu: df}.Quantile(p)
}

// Critical is the multiple of a standard error that gives a two-sided interval at a level such as
// 0.95: Student's, or the normal when df is infinite.
func Critical(level, df float64) float64 { return StudentQuantile((1+level)/2, df) }

// TwoSided is the p-value P(|T| ≥ |t|): Student's, or the normal when df is infinite.
func TwoSided(t, df float64) float64 { return 2 * StudentCDF(-math.Abs(t), df) }

// ChiSquareCDF is P(X ≤ x) for a chi-square X.
func ChiSquareCDF(x, df float64) float64 {
	if p, ok := atEdge(x, df); ok {
		return p
	}
	return distuv.ChiSquared{K: df}.CDF(x)
}

// ChiSquareSurvival is P(X > x).
func ChiSquareSurvival(x, df float64) float64 {
	if p, ok := atEdge(x, df); ok {
		return 1 - p
	}
	return distuv.ChiSquared{K: df}.Survival(x)
}

// ChiSquareQuantile inverts ChiSquareCDF.
func ChiSquareQuantile(p, df float64) float64 {
	if !isProbability(p) || !(df > 0) {
		return math.NaN()
	}
	return distuv.ChiSquared{K: df}.Quantile(p)
}

// FCDF is P(F ≤ f) for Fisher's F on df1 and df2 degrees of freedom.
func FCDF(f, df1, df2 float64) float64 {
	if p, ok := atEdge(f, min(df1, df2)); ok {
		return p
	}
	if math.IsInf(df2, 1) {
		return ChiSquareCDF(f*df1, df1)
	}
	return distuv.F{D1: df1, D2: df2}.CDF(f)
}

// FSurvival is P(F > f).
func FSurvival(f, df1, df2 float64) float64 {
	if p, ok := atEdge(f, min(df1, df2)); ok {
		return 1 - p
	}
	if math.IsInf(df2, 1) {
		return ChiSquareSurvival(f*df1, df1)
	}
	// 1/F has the degrees of freedom exchanged. gonum's Survival is one minus its CDF.
	return FCDF(1/f, df2, df1)
}

// FQuantile inverts FCDF.
func FQuantile(p, df1, df2 float64) float64 {
	switch {
	case !isProbability(p) || !(df1 > 0) || !(df2 > 0):
		return math.NaN()
	case math.IsInf(df2, 1):
		return ChiSquareQuantile(p, df1) / df1
	}
	return distuv.F{D1: df1, D2: df2}.Quantile(p)
}

// atEdge gives the CDF of a positive variable wherever gonum would panic.
func atEdge(x, df float64) (p float64, ok bool) {
	switch {
	case math.IsNaN(x) || !(df > 0):
		return math.NaN(), true
	case x <= 0:
		return 0, true
	case math.IsInf(x, 1):
		return 1, true
	}
	return 0, false
}
