package dist_test

import (
	"fmt"
	"math"
	"testing"

	"quadrat/compute/dist"
	"quadrat/internal/testkit/reference"
)

// The quantiles are R 4.2's qnorm, qt, qchisq and qf(p, 3, df).
func TestAgreesWithR(t *testing.T) {
	for _, r := range []struct{ p, df, z, t, chi, f float64 }{
		{1e-06, 1, -4.75342430882, -318309.886183, 1.5707963268e-12, 5.90311203919e-05},
		{0.025, 2.5, -1.95996398454, -3.574654842, 0.1186229421, 0.0637276498097},
		{0.3, 30, -0.524400512708, -0.530019003907, 25.5077585539, 0.477977226119},
		{0.975, 30, 1.95996398454, 2.0422724563, 46.9792422437, 3.58935912035},
		{0.9999, 2000, 3.71901648546, 3.7259225662, 2243.808355, 7.07132079599},
		{0.975, 200000, 1.95996398454, 1.95997584597, 201241.483282, 3.11619957253},
	} {
		check := func(what string, got, want float64) {
			reference.Close(t, fmt.Sprintf("%s at p %v, df %v", what, r.p, r.df), got, want, 1e-7)
		}
		check("normal quantile", dist.NormalQuantile(r.p), r.z)
		check("normal CDF", dist.NormalCDF(r.z), r.p)
		check("t quantile", dist.StudentQuantile(r.p, r.df), r.t)
		check("t CDF", dist.StudentCDF(r.t, r.df), r.p)
		check("chi-square quantile", dist.ChiSquareQuantile(r.p, r.df), r.chi)
		check("chi-square CDF", dist.ChiSquareCDF(r.chi, r.df), r.p)
		check("chi-square survival", dist.ChiSquareSurvival(r.chi, r.df), 1-r.p)
		check("F quantile", dist.FQuantile(r.p, 3, r.df), r.f)
		check("F CDF", dist.FCDF(r.f, 3, r.df), r.p)
		check("F survival", dist.FSurvival(r.f, 3, r.df), 1-r.p)
	}
}

func TestClosedForms(t *testing.T) {
	inf := math.Inf(1)
	reference.Close(t, "Cauchy quartile", dist.Critical(0.5, 1), 1, 1e-12)
	reference.Close(t, "normal limit", dist.Critical(0.95, inf), 1.959963984540054, 1e-14)
	reference.Close(t, "normal p-value", dist.TwoSided(1.959963984540054, inf), 0.05, 1e-12)
	reference.Close(t, "far chi-square tail", dist.ChiSquareSurvival(200, 2), math.Exp(-100), 1e-10)
	reference.Close(t, "far F tail", dist.FSurvival(1e30, 2, 2), 1e-30, 1e-10)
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
