package krige

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/linalg"
	"quadrat/compute/search"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

func TestLikelihoodsAndCoefficientsAgreeWithGonum(t *testing.T) {
	const n = 60
	m := variogram.Model{Family: variogram.Matern32, Nugget: 0.4, PartialSill: 1.7, Range: 0.2}
	u, z := sloping(n, m)
	c, x := denseCovariance(u, m), mat.NewDense(n, 3, u.Terms.Data)
	var weighted, information, covariance, beta mat.Dense
	if err := weighted.Solve(c, x); err != nil {
		t.Fatal(err)
	}
	information.Mul(x.T(), &weighted)
	if err := covariance.Inverse(&information); err != nil {
		t.Fatal(err)
	}
	beta.Product(&covariance, weighted.T(), mat.NewVecDense(n, z))
	var residuals, scaled mat.VecDense
	residuals.SubVec(mat.NewVecDense(n, z), mat.NewVecDense(n, u.Terms.MulVec(beta.RawMatrix().Data)))
	if err := scaled.SolveVec(c, &residuals); err != nil {
		t.Fatal(err)
	}

	o := fixed(m)
	restricted := estimate(t, u, z, o)
	o.ML = true
	full := estimate(t, u, z, o)
	reference.Close(t, "ML", full.Minus2LogLik, math.Log(mat.Det(c))+mat.Dot(&residuals, &scaled)+n*math.Log(2*math.Pi), 1e-10)
	reference.Close(t, "AIC under ML", full.AIC, full.Minus2LogLik+6, 1e-12)
	reference.Close(t, "REML", restricted.Minus2LogLik, full.Minus2LogLik+math.Log(mat.Det(&information))-3*math.Log(2*math.Pi), 1e-9)
	for j, got := range full.Beta {
		reference.Close(t, "β", got, beta.At(j, 0), 1e-8)
	}
	for k, got := range full.BetaCovariance().Data {
		reference.Close(t, "its covariance", got, covariance.RawMatrix().Data[k], 1e-8)
	}
}

// Whatever is fixed, a simplex over the free parameters themselves must find nothing better.
func TestEachSetOfFixedParametersIsOptimised(t *testing.T) {
	u, z := field(70, variogram.Model{Nugget: 0.4, PartialSill: 1.7, Range: 0.2}, 3)
	for name, o := range map[string]Options{
		"none": {}, "ML": {ML: true}, "nugget": {Nugget: new(0.9)}, "no nugget": {Nugget: new(0.0)}, "tiny nugget": {Nugget: new(1e-14)},
		"psill": {PartialSill: new(0.5)}, "tiny psill": {PartialSill: new(1e-9)}, "range": {Range: new(0.05)},
		"both variances": {Nugget: new(0.9), PartialSill: new(0.5)}, "psill and range": {PartialSill: new(3.0), Range: new(0.5)},
	} {
		at := func(m variogram.Model) float64 {
			o.restore(&m)
			all := fixed(m)
			all.ML = o.ML
			return estimate(t, u, z, all).Minus2LogLik
		}
		fit := estimate(t, u, z, o)
		reference.Close(t, name+": −2 log L at the model reported", at(fit.Model), fit.Minus2LogLik, 1e-10)
		peer := search.NelderMead(func(p []float64) float64 {
			return at(variogram.Model{Nugget: math.Exp(p[0]), PartialSill: math.Exp(p[1]), Range: math.Exp(p[2])})
		}, []float64{-1, 0, -2}, 0.5, 1e-6, 600)
		if fit.Minus2LogLik > peer.Value+1e-3 {
			t.Errorf("%s: −2 log L = %v at %+v, but a simplex finds %v", name, fit.Minus2LogLik, fit.Model, peer.Value)
		}
	}
}

func TestFitIgnoresTheUnitsOfTheData(t *testing.T) {
	u, z := field(70, variogram.Model{Nugget: 0.4, PartialSill: 1.7, Range: 0.2}, 3)
	want := estimate(t, u, z, Options{}).Model
	for i := range z {
		u.X[i], u.Y[i], z[i] = 5e5+1e4*u.X[i], 4e6+1e4*u.Y[i], 1e3+1e-4*z[i]
	}
	got := estimate(t, u, z, Options{}).Model
	reference.Close(t, "nugget", got.Nugget, want.Nugget*1e-8, 1e-3)
	reference.Close(t, "range", got.Range, want.Range*1e4, 1e-3)
}

func TestApproximateExplorationEndsAtTheExactOptimum(t *testing.T) {
	for i, m := range []variogram.Model{
		{Nugget: 1, PartialSill: 1, Range: 0.4}, {Nugget: 1, PartialSill: 0.1, Range: 0.1}, {Family: variogram.Gaussian, Nugget: 0.05, PartialSill: 1, Range: 0.1},
	} {
		u, z := field(320, m, i)
		fit := estimate(t, u, z, Options{Family: m.Family})
		s := fit.surface()
		if exact := s.explore(dips(fit.scan(s)), nil)[0].value; !fit.worthApproximating() || fit.Minus2LogLik > exact+0.01 || fit.Evaluations > 25 {
			t.Errorf("%+v: −2 log L = %v after %d factorings, want %v", m, fit.Minus2LogLik, fit.Evaluations, exact)
		}
	}
}

func TestDistancesNeedNotBeKept(t *testing.T) {
	// With independent errors the likelihood has a closed form, and a tiny range is as good as none.
	u, z := field(keptDistances+1, variogram.Model{Nugget: 1, Range: 1}, 0)
	o := fixed(variogram.Model{Nugget: 0.5, PartialSill: 0.5, Range: 1e-9})
	o.ML = true
	n, sum := float64(len(z)), linalg.Dot(z, ones(len(z)))
	reference.Close(t, "−2 log L", estimate(t, u, z, o).Minus2LogLik, n*math.Log(2*math.Pi)+linalg.Dot(z, z)-sum*sum/n, 1e-10)
}

func TestBoundariesAreReachedAndNamed(t *testing.T) {
	var grid Units
	for i := range 64 {
		grid.X, grid.Y = append(grid.X, float64(i%8)), append(grid.Y, float64(i/8))
	}
	for name, c := range map[string]struct {
		z    func(x, y float64) float64
		want Boundary
	}{
		"constant":      {func(_, _ float64) float64 { return 0.1 }, Boundary{Exact: true}},
		"all zero":      {func(_, _ float64) float64 { return 0 }, Boundary{Exact: true}},
		"chequerboard":  {func(x, y float64) float64 { return math.Mod(x+y, 2) }, Boundary{Independent: true}},
		"smooth ridges": {func(x, y float64) float64 { return math.Sin(1.3*x) * math.Cos(1.3*y) }, Boundary{NoNugget: true}},
		"plane":         {func(x, y float64) float64 { return x + y }, Boundary{NoNugget: true, NoSill: true}},
	} {
		z := make([]float64, 64)
		for i := range z {
			z[i] = c.z(grid.X[i], grid.Y[i])
		}
		fit := estimate(t, grid.Take(slice.Sequence(56)), z[:56], Options{})
		p := fit.Predict(NewTarget(grid, ones(64)), slice.Sequence(56))
		if fit.Boundary != c.want || math.Abs(p.Estimate-linalg.Dot(z, ones(64))) > 3*math.Sqrt(p.Variance)+1e-12 || math.IsNaN(p.Estimate+p.Variance) {
			t.Errorf("%s: %+v at %+v predicts %+v", name, fit.Boundary, fit.Model, p)
		}
	}
}

func TestImpossibleFitsAreRefused(t *testing.T) {
	u, z := sloping(60, variogram.Model{Nugget: 1, Range: 1})
	many := make([]float64, MaxSites+1)
	var fit Fit
	for phrase, err := range map[string]error{
		"at the same place":  fit.Estimate(u, z, Options{Nugget: new(0.0)}),
		"cannot determine":   fit.Estimate(u.Take(slice.Sequence(5)), z[:5], Options{}),
		"at most 8,000":      fit.Estimate(Units{X: many, Y: many}, many, Options{}),
		"both zero":          fit.Estimate(u, z, Options{Nugget: new(0.0), PartialSill: new(0.0)}),
		"range is not":       fit.Estimate(u, z, Options{Range: new(0.0)}),
		"too large":          fit.Estimate(u, slices.Repeat([]float64{1e200}, 60), Options{}),
		"column 2 of the mo": fit.Estimate(Units{X: u.X, Y: u.Y, Terms: linalg.Matrix{Rows: 60, Cols: 2, Data: ones(120)}}, z, Options{}),
	} {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error = %v, want %q", err, phrase)
		}
	}
}
