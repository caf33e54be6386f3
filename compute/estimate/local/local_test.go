package local_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quadrat/compute/estimate/local"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// dense builds W from its definition, with a pseudo-inverse for the least-squares change.
func dense(t *testing.T, x, y, weight []float64) *mat.Dense {
	t.Helper()
	n := len(x)
	byDistance := make([][]int, n)
	for i := range n {
		for j := range n {
			byDistance[i] = append(byDistance[i], j)
		}
		squared := func(j int) float64 { return (x[j]-x[i])*(x[j]-x[i]) + (y[j]-y[i])*(y[j]-y[i]) }
		slices.SortStableFunc(byDistance[i], func(j, k int) int { return cmp.Compare(squared(j), squared(k)) })
	}
	w := mat.NewDense(n, n, nil)
	var entries [][2]int
	for i := range n {
		near := slices.DeleteFunc(slices.Clone(byDistance[i]), func(j int) bool {
			return !slices.Contains(byDistance[i][:4], j) && !slices.Contains(byDistance[j][:4], i)
		})
		for k, j := range near {
			w.Set(i, j, (1-float64(k)/float64(len(near)))*weight[j])
			entries = append(entries, [2]int{i, j})
		}
		floats.Scale(1/floats.Sum(w.RawRowView(i)), w.RawRowView(i))
	}
	sums, shortfall := mat.NewDense(2*n, len(entries), nil), mat.NewVecDense(2*n, nil)
	for e, at := range entries {
		sums.Set(at[0], e, 1)
		sums.Set(n+at[1], e, 1)
		shortfall.SetVec(n+at[1], 1-mat.Sum(w.ColView(at[1])))
	}
	var svd mat.SVD
	if !svd.Factorize(sums, mat.SVDThin) {
		t.Fatal("no singular value decomposition")
	}
	var change mat.VecDense
	svd.SolveVecTo(&change, shortfall, svd.Rank(1e-10))
	for e, at := range entries {
		w.Set(at[0], at[1], w.At(at[0], at[1])+change.AtVec(e))
	}
	return w
}

func layouts(n int) map[string]func(i int, u, v float64) (x, y float64) {
	return map[string]func(i int, u, v float64) (x, y float64){
		"scattered":    func(_ int, u, v float64) (x, y float64) { return u, v },
		"grid":         func(i int, _, _ float64) (x, y float64) { return float64(i % 7), float64(i / 7) },
		"line":         func(_ int, u, _ float64) (x, y float64) { return u, 0 },
		"islands":      func(i int, u, v float64) (x, y float64) { return u + float64(100*(i%(n/4))), v },
		"three places": func(i int, _, _ float64) (x, y float64) { return float64(i % 3), 0 },
	}
}

func TestAgreesWithDenseAlgebra(t *testing.T) {
	for _, n := range []int{4, 9, 45} {
		for name, place := range layouts(n) {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				random := rng.New(1, name, n)
				var x, y, weight, r []float64
				for i := range n {
					px, py := place(i, random.Float64(), random.Float64())
					x, y, weight, r = append(x, px), append(y, py), append(weight, math.Exp(random.NormFloat64())), append(r, random.NormFloat64())
				}
				checkForm(t, local.New(x, y, weight), dense(t, x, y, weight), r, weight)
			})
		}
	}
}

func checkForm(t *testing.T, sparse *local.Weights, w *mat.Dense, r, s []float64) {
	t.Helper()
	n := len(r)
	var q, qs, qsqs mat.Dense
	q.Mul(w.T(), w)
	q.Sub(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), &q)
	rv, sv := mat.NewVecDense(n, r), mat.NewVecDense(n, s)
	reference.Close(t, "covariance", sparse.Covariance(r, s), mat.Inner(rv, &q, sv), 1e-9)

	applied, grow, grown := make([]float64, n), sparse.Grow(), 0.0
	sparse.Apply(r, applied)
	reference.Close(t, "applied", floats.Dot(applied, s), mat.Inner(rv, &q, sv), 1e-9)
	for i := range 2 * n {
		grown += grow(i%n, r[i%n]/2)
	}
	reference.Close(t, "grown", grown, mat.Inner(rv, &q, rv), 1e-9)

	qs.Mul(&q, mat.NewDiagDense(n, s))
	qsqs.Mul(&qs, &qs)
	first, second := sparse.Traces(s)
	reference.Close(t, "first trace", first, mat.Trace(&qs), 1e-9)
	reference.Close(t, "second trace", second, mat.Trace(&qsqs), 1e-9)
}

// A large grid is solved partly by iteration. Q gives 0 on a constant by construction, but the
// running form relies on W's columns summing to 1, so the two agree only if the solution is right.
func TestLargeGridIsBalanced(t *testing.T) {
	const side = 120
	random := rng.New(1, "grid", 0)
	x, y, weight, r := make([]float64, side*side), make([]float64, side*side), make([]float64, side*side), make([]float64, side*side)
	for k, i := range random.Perm(len(x)) {
		x[i], y[i], weight[i], r[i] = float64(k%side), float64(k/side), 1+9*random.Float64(), 10*random.NormFloat64()
	}
	w := local.New(x, y, weight)
	grow, grown := w.Grow(), 0.0
	for i, v := range r {
		grown += grow(i, v)
	}
	reference.Close(t, "running form", grown, w.Covariance(r, r), 1e-10)
}

// The cumulants of a sum of n exponentials are n and 2n, whatever smooth trend lies under them.
func TestCumulantsIgnoreTheTrend(t *testing.T) {
	const n = 40_000
	random := rng.New(1, "cumulants", 0)
	x, y, r := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		x[i], y[i] = random.Float64(), random.Float64()
		r[i] = 5*x[i]*x[i] + random.ExpFloat64()
	}
	second, third := local.New(x, y, nil).Cumulants(r)
	// Four standard errors: an exponential's squares and cubes about its mean vary by √8 and √261.
	reference.Close(t, "second cumulant", second, n, 4*math.Sqrt(8.0/n))
	reference.Close(t, "third cumulant", third, 2*n, 4*math.Sqrt(261.0/n)/2)
}

func BenchmarkNew(b *testing.B) {
	for _, n := range []int{50, 2000, 100_000} {
		for name, jitter := range map[string]float64{"grid": 0, "balanced": 1, "random": 30} {
			random, side := rng.New(1, "bench", n), int(math.Sqrt(float64(n)))
			x, y := make([]float64, n), make([]float64, n)
			for k, i := range random.Perm(n) {
				x[i], y[i] = float64(k%side)+jitter*random.Float64(), float64(k/side)+jitter*random.Float64()
			}
			b.Run(fmt.Sprint(name, n), func(b *testing.B) {
				for b.Loop() {
					local.New(x, y, nil)
				}
			})
		}
	}
}
