package krige

import (
	"flag"
	"math"
	"testing"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

var largeSample = flag.Int("sites", 1200, "the sample on which the approximate fit is held to the exact one")

// scatteredField has a trend to the east, and a share of its variance spatial. A power above 1 crowds the units into a corner.
func scatteredField(t *testing.T, units int, share, scale, power float64, a variogram.Anisotropy) (Units, []float64) {
	r := rng.New(1, "scattered field", units)
	all := Units{X: make([]float64, units), Y: make([]float64, units), Terms: linalg.NewMatrix(units, 2)}
	for i := range units {
		all.X[i], all.Y[i] = math.Pow(r.Float64(), power), math.Pow(r.Float64(), power)
		copy(all.Terms.Row(i), []float64{1, all.X[i]})
	}
	x, y := a.Stretch(all.X, all.Y)
	field, err := simulate.NewField(x, y, variogram.Exponential, scale)
	if err != nil {
		t.Fatal(err)
	}
	z := field.Draw(r)
	for i := range z {
		z[i] = 10 + all.X[i] + math.Sqrt(share)*z[i] + math.Sqrt(1-share)*r.NormFloat64()
	}
	return all, z
}

func TestApproximateFitAgreesWithTheExactOne(t *testing.T) {
	reference.Slow(t)
	n := *largeSample
	for _, c := range []struct{ share, scale, power float64 }{{0.5, 0.2, 1}, {0.1, 0.3, 1}, {1, 0.05, 1}, {0.8, 0.1, 3}} {
		all, z := scatteredField(t, 3*n, c.share, c.scale, c.power, variogram.Anisotropy{})
		rows := slice.Sequence(n)
		exact, near := estimate(t, all.Take(rows), z[:n], Options{}), estimate(t, all.Take(rows), z[:n], Options{Approximate: true})
		corner := make([]float64, 3*n)
		for i := range corner {
			if all.X[i] > 0.8 && all.Y[i] > 0.8 {
				corner[i] = 1
			}
		}
		for name, sum := range map[string]struct {
			weights []float64
			rows    []int
		}{"total": {ones(3 * n), rows}, "corner": {corner, rows}, "surface": {ones(3 * n), nil}} {
			target := NewTarget(all, sum.weights)
			want, got := exact.Predict(target, sum.rows), near.Predict(target, sum.rows)
			miss, ratio := (got.Estimate-want.Estimate)/math.Sqrt(want.Variance), math.Sqrt(got.Variance/want.Variance)
			t.Logf("%v, %s: %+.3f standard errors off, and %.4f times the error, in %d evaluations", c, name, miss, ratio, near.Evaluations)
			if !(math.Abs(miss) < 0.1 && math.Abs(ratio-1) < 0.05) {
				t.Errorf("%v: the %s is %v, and exactly %v", c, name, got, want)
			}
		}

		others, sum := all.Take(slice.Sequence(3 * n)[n:]), linalg.Dot(z[:n], ones(n))
		mapped := near.PredictUnits(others)
		for _, p := range mapped {
			sum += p.Estimate
		}
		reference.Close(t, "sum of the map", sum, near.Predict(NewTarget(all, ones(3*n)), rows).Estimate, 1e-9)
		agree(t, "map", mapped[:200], exact.PredictUnits(others.Take(slice.Sequence(200))))
		agree(t, "cross-validation", near.CrossValidate(), exact.CrossValidate())
	}
}

// agree holds the root mean square differences to a twentieth of a standard error.
func agree(t *testing.T, what string, got, want []Prediction) {
	t.Helper()
	var estimates, stdErrors float64
	for k, p := range want {
		estimates += math.Pow(got[k].Estimate-p.Estimate, 2) / p.Variance / float64(len(want))
		stdErrors += math.Pow(math.Sqrt(got[k].Variance/p.Variance)-1, 2) / float64(len(want))
	}
	if !(math.Sqrt(estimates) < 0.05 && math.Sqrt(stdErrors) < 0.05) {
		t.Errorf("%s: estimates differ by %.3f standard errors, and those by %.3f", what, math.Sqrt(estimates), math.Sqrt(stdErrors))
	}
}

func TestApproximateFitCopesWithAwkwardSites(t *testing.T) {
	reference.Slow(t)
	const n = 2100
	for name, place := range map[string]func(i int) (x, y float64){
		"on a line":       func(i int) (x, y float64) { return float64(i), 0 },
		"at seven places": func(i int) (x, y float64) { return float64(i % 7), float64(i % 7 * (i % 7)) },
		"at one place":    func(int) (x, y float64) { return 5, 5 },
	} {
		r, all, z := rng.New(1, name, 0), Units{X: make([]float64, n+50), Y: make([]float64, n+50)}, make([]float64, n)
		for i := range all.X {
			all.X[i], all.Y[i] = place(i)
		}
		for i := range z {
			z[i] = 3 + r.NormFloat64()
		}
		rows := slice.Sequence(n)
		p := estimate(t, all.Take(rows), z, Options{Approximate: true}).Predict(NewTarget(all, ones(n+50)), rows)
		// The 50 unsampled values are all but independent, with mean 3 and variance 1.
		if left := p.Estimate - linalg.Dot(z, ones(n)); !(math.Abs(left-150) < 10 && math.Abs(p.Variance/50-1) < 0.25) {
			t.Errorf("%s: the rest is %v, with variance %v", name, left, p.Variance)
		}
	}
}

func TestAnisotropyIsRecoveredFromManySites(t *testing.T) {
	reference.Slow(t)
	all, z := scatteredField(t, 2500, 0.9, 0.15, 1, variogram.Anisotropy{Bearing: 120, Ratio: 4})
	fit := estimate(t, all, z, Options{Anisotropic: true, Approximate: true})
	if a := fit.Anisotropy; math.Abs(a.Bearing-120) > 5 || math.Abs(math.Log(a.Ratio/4)) > 0.3 || fit.AnisotropyGain < 50 {
		t.Errorf("found %+v, with a gain of %v", a, fit.AnisotropyGain)
	}
}
