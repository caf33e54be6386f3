package krige

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

func fixed(m variogram.Model) Options {
	return Options{Family: m.Family, Nugget: &m.Nugget, PartialSill: &m.PartialSill, Range: &m.Range}
}

// sloping is a field with two covariates, in which units 0, 1 and 50 share a place.
func sloping(n int, m variogram.Model) (Units, []float64) {
	u, z := field(n, m, 7)
	u.X[1], u.Y[1], u.X[50], u.Y[50] = u.X[0], u.Y[0], u.X[0], u.Y[0]
	u.Terms = linalg.NewMatrix(n, 3)
	for i := range z {
		copy(u.Terms.Row(i), []float64{1, 100 + u.X[i], float64(i % 2)})
		z[i] += 20 + 3*u.X[i]
	}
	return u, z
}

func denseCovariance(u Units, m variogram.Model) *mat.Dense {
	c := mat.NewDense(len(u.X), len(u.X), nil)
	c.Apply(func(i, j int, _ float64) float64 {
		if i == j {
			return m.Sill()
		}
		return m.Covariance(math.Hypot(u.X[i]-u.X[j], u.Y[i]-u.Y[j]))
	}, c)
	return c
}

// krigingSystem predicts bᵀz from the first n units by solving the bordered kriging equations for
// the weights λ, and takes the variance of (λ − b)ᵀz straight from the covariance matrix.
func krigingSystem(t *testing.T, u Units, c *mat.Dense, z, b []float64, n int) Prediction {
	all, p := len(b), u.Terms.Cols
	left, right := mat.NewDense(n+p, n+p, nil), mat.NewVecDense(n+p, nil)
	for i := range n {
		copy(left.RawRowView(i), slices.Concat(c.RawRowView(i)[:n], u.Terms.Row(i)))
		left.SetCol(i, left.RawRowView(i))
		right.SetVec(i, linalg.Dot(b, c.RawRowView(i)))
	}
	for j, total := range u.Terms.Transpose().MulVec(b) {
		right.SetVec(n+j, total)
	}
	var lambda mat.VecDense
	if err := lambda.SolveVec(left, right); err != nil {
		t.Fatal(err)
	}
	weights, miss := lambda.RawVector().Data[:n], slices.Clone(b)
	linalg.AddScaled(miss[:n], -1, weights)
	return Prediction{linalg.Dot(weights, z), mat.Inner(mat.NewVecDense(all, miss), c, mat.NewVecDense(all, miss))}
}

func samePrediction(t *testing.T, what string, got, want Prediction) {
	t.Helper()
	reference.Close(t, what, got.Estimate, want.Estimate, 1e-8)
	reference.Close(t, what+"'s variance", got.Variance, want.Variance, 1e-7)
}

func TestPredictionsSolveTheKrigingEquations(t *testing.T) {
	const all, n = 150, 41
	for _, family := range variogram.Families() {
		m := variogram.Model{Family: family, Nugget: 0.4, PartialSill: 1.7, Range: 0.6 / family.Reach()}
		u, z := sloping(all, m)
		c, fit := denseCovariance(u, m), estimate(t, u.Take(slice.Sequence(n)), z[:n], fixed(m))

		signed := make([]float64, all)
		for i := range signed {
			signed[i] = float64(i%7 - 2)
		}
		for _, b := range [][]float64{ones(all), signed} {
			samePrediction(t, string(family)+" sum", fit.Predict(NewTarget(u, b), slice.Sequence(n)), krigingSystem(t, u, c, z, b, n))
		}
		for k, got := range fit.PredictUnits(u.Take(slice.Sequence(n + 35)[n:])) {
			b := make([]float64, all)
			b[n+k] = 1
			samePrediction(t, string(family)+" unit", got, krigingSystem(t, u, c, z, b, n))
		}

		block := slices.Concat(make([]float64, n), ones(all-n))
		for i := n; i < all; i++ {
			c.Set(i, i, m.PartialSill)
		}
		samePrediction(t, string(family)+" block", fit.PredictBlock(NewTarget(u, block)), krigingSystem(t, u, c, z, block, n))
	}
}

func TestCrossValidationIsRefittingWithoutEachSite(t *testing.T) {
	m := variogram.Model{Nugget: 0.4, PartialSill: 1.7, Range: 0.2}
	u, z := sloping(60, m)
	for i, got := range estimate(t, u, z, fixed(m)).CrossValidate() {
		others := estimate(t, u.Take(slices.Delete(slice.Sequence(60), i, i+1)), slices.Delete(slices.Clone(z), i, i+1), fixed(m))
		samePrediction(t, "left-out site", got, others.PredictUnits(u.Take([]int{i}))[0])
	}
}

func TestIndependentModelIsSimpleRandomSampling(t *testing.T) {
	u, z := field(90, variogram.Model{Nugget: 1, Range: 1}, 0)
	mean, squares := linalg.Dot(z[:30], ones(30))/30, linalg.Dot(z[:30], z[:30])
	fit := estimate(t, u.Take(slice.Sequence(30)), z[:30], Options{PartialSill: new(0.0)})
	samePrediction(t, "total", fit.Predict(NewTarget(u, ones(90)), slice.Sequence(30)),
		Prediction{90 * mean, 90 * 90 * (1 - 30.0/90) * (squares - 30*mean*mean) / 29 / 30})
}

func TestCensusHasNoError(t *testing.T) {
	u, z := field(30, variogram.Model{Nugget: 1, PartialSill: 1, Range: 1}, 0)
	samePrediction(t, "total", estimate(t, u, z, Options{}).Predict(NewTarget(u, ones(30)), slice.Sequence(30)), Prediction{Estimate: linalg.Dot(z, ones(30))})
}

// Three Monte Carlo errors of 400 trials are 0.033.
func TestIntervalsCoverUnderREML(t *testing.T) {
	const trials, all, n = 400, 200, 60
	var fit Fit
	covered := 0.0
	for trial := range trials {
		u, z := field(all, variogram.Model{Nugget: 1, PartialSill: 1, Range: math.Sqrt2 / 3}, trial)
		if err := fit.Estimate(u.Take(slice.Sequence(n)), z[:n], Options{}); err != nil {
			t.Fatal(err)
		}
		p := fit.Predict(NewTarget(u, ones(all)), slice.Sequence(n))
		if math.Abs(p.Estimate-linalg.Dot(z, ones(all))) <= 1.96*math.Sqrt(p.Variance) {
			covered++
		}
	}
	if math.Abs(covered/trials-0.95) > 0.033 {
		t.Errorf("coverage = %v", covered/trials)
	}
}

// With a 5% error in the rate, the delta method is within 1% of the variance; 40,000 draws add 0.7% each.
func TestDetectionVarianceIsThatOfSimulatedRatios(t *testing.T) {
	const draws = 40000
	random, squares := rng.New(1, "detection", 0), 0.0
	for range draws {
		miss := (1000+60*random.NormFloat64())/(0.7+0.035*random.NormFloat64()) - 1000/0.7
		squares += miss * miss / draws
	}
	got := Prediction{1000, 60 * 60}.Detected(0.7, 0.035)
	reference.Close(t, "estimate", got.Estimate, 1000/0.7, 1e-12)
	reference.Close(t, "variance", got.Variance, squares, 0.035)
}
