package dist_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/dist"
	"quadrat/internal/reference"
)

func TestAgreesWithDistuv(t *testing.T) {
	for _, p := range []float64{1e-6, 0.025, 0.3, 0.6, 0.975, 0.9999} {
		z := distuv.UnitNormal.Quantile(p)
		reference.Close(t, "normal quantile", dist.NormalQuantile(p), z, 1e-12)
		reference.Close(t, "normal CDF", dist.NormalCDF(z), p, 1e-12)
		for _, df := range []float64{1, 2.5, 30, 2000, 2e5} {
			check := func(what string, got, want float64) {
				reference.Close(t, fmt.Sprintf("%s at p %v, df %v", what, p, df), got, want, 1e-7)
			}
			q := distuv.StudentsT{Sigma: 1, Nu: df}.Quantile(p)
			check("t quantile", dist.StudentQuantile(p, df), q)
			check("t CDF", dist.StudentCDF(q, df), p)
			q = distuv.ChiSquared{K: df}.Quantile(p)
			check("chi-square quantile", dist.ChiSquareQuantile(p, df), q)
			check("chi-square CDF", dist.ChiSquareCDF(q, df), p)
			check("chi-square survival", dist.ChiSquareSurvival(q, df), 1-p)
			q = distuv.F{D1: 3, D2: df}.Quantile(p)
			check("F quantile", dist.FQuantile(p, 3, df), q)
			check("F CDF", dist.FCDF(q, 3, df), p)
			check("F survival", dist.FSurvival(q, 3, df), 1-p)
		}
	}
}

func TestClosedForms(t *testing.T) {
	inf := math.Inf(1)
	reference.Close(t, "Cauchy quartile", dist.Critical(0.5, 1), 1, 1e-12)
	reference.Close(t, "normal limit", dist.Critical(0.95, inf), 1.959963984540054, 1e-14)
	reference.Close(t, "normal p-value", dist.TwoSided(1.959963984540054, inf), 0.05, 1e-12)
	reference.Close(t, "far chi-square tail", dist.ChiSquareSurvival(200, 2), math.Exp(-100), 1e-10)
	reference.Close(t, "F limit", dist.FSurvival(3, 2, inf), math.Exp(-3), 1e-12)
}

func TestBadArgumentsGiveNaN(t *testing.T) {
	nan := math.NaN()
	for i, v := range []float64{
		dist.NormalQuantile(2), dist.StudentQuantile(0.9, 0), dist.StudentCDF(nan, 3), dist.ChiSquareCDF(1, -1),
		dist.ChiSquareQuantile(nan, 1), dist.FSurvival(1, 2, nan), dist.FQuantile(0.5, 0, 1),
	} {
		if !math.IsNaN(v) {
			t.Errorf("case %d = %v, want NaN", i, v)
		}
	}
}
