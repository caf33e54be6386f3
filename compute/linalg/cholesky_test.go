package linalg

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/rng"
)

func normals(purpose string, n int) []float64 {
	random, v := rng.New(1, purpose, n), make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

// covariance is an exponential covariance matrix of n random sites, and their distances.
func covariance(n int) (a, distances Matrix) {
	x, y := normals("x", n), normals("y", n)
	a, distances = NewMatrix(n, n), NewMatrix(n, n)
	for i := range n {
		for j := range n {
			distances.Set(i, j, math.Hypot(x[i]-x[j], y[i]-y[j]))
			a.Set(i, j, math.Exp(-distances.At(i, j)))
		}
		a.Set(i, i, 1.1)
	}
	return a, distances
}

func near(t *testing.T, what string, got []float64, want mat.Matrix) {
	t.Helper()
	rows, cols := want.Dims()
	if !mat.EqualApprox(mat.NewDense(rows, cols, got), want, 1e-11) {
		t.Errorf("%s differs from gonum's at %d by %d", what, rows, cols)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The sizes cross the edges of tiles and bands, and one factor is reused as they shrink and grow.
func TestCholeskyAgreesWithGonum(t *testing.T) {
	var c Cholesky
	var work Workspace
	for _, n := range []int{67, 1, 2, 3, 4, 5, 8, 31, 32, 33, 130, 6} {
		a, _ := covariance(n)
		var peer mat.Cholesky
		if !c.Factor(a) || !peer.Factorize(mat.NewSymDense(n, a.Data)) {
			t.Fatalf("n = %d: not factored", n)
		}
		var l mat.TriDense
		peer.LTo(&l)
		near(t, "LogDet", []float64{c.LogDet()}, mat.NewDense(1, 1, []float64{peer.LogDet()}))

		b := mat.NewVecDense(n, normals("b", n))
		applied := func(apply func([]float64)) []float64 { v := normals("b", n); apply(v); return v }
		var want mat.VecDense
		must(t, want.SolveVec(&l, b))
		near(t, "SolveLower", applied(c.SolveLower), &want)
		must(t, want.SolveVec(l.T(), b))
		near(t, "SolveUpper", applied(c.SolveUpper), &want)
		must(t, peer.SolveVecTo(&want, b))
		near(t, "Solve", applied(c.Solve), &want)
		want.MulVec(&l, b)
		near(t, "MulLower", applied(c.MulLower), &want)

		var inverse mat.SymDense
		must(t, peer.InverseTo(&inverse))
		near(t, "Inverse", c.Inverse().Data, &inverse)

		rows := Matrix{Rows: 37, Cols: n, Data: normals("rows", 37*n)}
		var solved mat.Dense
		must(t, solved.Solve(&l, mat.NewDense(37, n, rows.Data).T()))
		c.SolveLowerRows(rows, &work)
		near(t, "SolveLowerRows", rows.Data, solved.T())
	}
}

func TestFactorMappedIsFactorOfTheMappedMatrix(t *testing.T) {
	var s Symmetric
	var mapped, direct Cholesky
	for _, n := range []int{41, 7, 12} {
		a, distances := covariance(n)
		s.Fill(n, func(i int, row []float64) { copy(row, distances.Row(i)) })
		if !mapped.FactorMapped(&s, 1.1, func(dst, h []float64) { Decay(dst, h, 1, 1) }) || !direct.Factor(a) {
			t.Fatal("not factored")
		}
		near(t, "Inverse", mapped.Inverse().Data, mat.NewDense(n, n, direct.Inverse().Data))
	}
}

func TestFactorRefusesWhatIsNotPositiveDefinite(t *testing.T) {
	var c Cholesky
	for name, spoil := range map[string]func(a Matrix){
		"negative diagonal": func(a Matrix) { a.Set(37, 37, -1) },
		"NaN":               func(a Matrix) { a.Set(20, 3, math.NaN()) },
		"infinite":          func(a Matrix) { a.Set(0, 0, math.Inf(1)) },
		"repeated row":      func(a Matrix) { copy(a.Row(40), a.Row(39)); a.Set(40, 40, 1.1); a.Set(40, 39, 1.1) },
	} {
		a, _ := covariance(41)
		sound := Matrix{Rows: 41, Cols: 41, Data: slices.Clone(a.Data)}
		if spoil(a); c.Factor(a) {
			t.Errorf("%s: factored", name)
		}
		if !c.Factor(sound) {
			t.Errorf("%s: the failure spoilt the next factoring", name)
		}
	}
}

func TestLogDetSurvivesExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-200, 1e200} {
		var c Cholesky
		c.FactorRows(50, func(i int, row []float64) { clear(row); row[i] = scale })
		if got, want := c.LogDet(), 50*math.Log(scale); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("LogDet = %v, want %v", got, want)
		}
	}
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{50, 200, 1000} {
		a, _ := covariance(n)
		b.Run(fmt.Sprint("ours/", n), func(b *testing.B) {
			var c Cholesky
			for b.Loop() {
				c.Factor(a)
			}
		})
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			var c mat.Cholesky
			for s := mat.NewSymDense(n, a.Data); b.Loop(); {
				c.Factorize(s)
			}
		})
	}
}

func TestFactorDistancesIsFactorRowsToTheBit(t *testing.T) {
	var got, want Cholesky
	decay := func(dst, distances []float64) { Decay(dst, distances, 1, 1) }
	for _, n := range []int{67, 1, 3, 4, 5, 34} {
		x, y := normals("x", n), normals("y", n)
		if !got.FactorDistances(x, y, 1.1, decay) || !want.FactorRows(n, func(i int, row []float64) {
			Distances(row, x[i], y[i], x, y)
			decay(row, row)
			row[i] = 1.1
		}) {
			t.Fatalf("n = %d: not factored", n)
		}
		if !slices.Equal(got.Inverse().Data, want.Inverse().Data) {
			t.Errorf("n = %d: the factors differ", n)
		}
	}
}

// At the shortest range nearly every tile is skipped, and at the longest none is.
func TestBandedMatrixHasTheSameFactor(t *testing.T) {
	const n = 70
	x := normals("x", n)
	y := normals("y", n)
	slices.Sort(x)
	var distances Symmetric
	distances.Fill(n, func(i int, row []float64) { Distances(row, x[i], y[i], x, y) })
	for _, rate := range []float64{1, 20, 60, 300} {
		var c Cholesky
		if !c.FactorMapped(&distances, 1.5, func(dst, cells []float64) { Decay(dst, cells, rate, 1) }) {
			t.Fatal("the matrix is not positive definite")
		}
		if skipped := slices.Max(c.zeros) > 0; skipped != (rate > 1) {
			t.Errorf("rate %v skips the tiles %v", rate, c.zeros)
		}
		// With v as column j of A, A⁻¹v is column j of the identity.
		for j := range n {
			v := make([]float64, n)
			for i := range v {
				v[i] = math.Exp(-rate * math.Hypot(x[i]-x[j], y[i]-y[j]))
			}
			v[j] = 1.5
			c.Solve(v)
			v[j]--
			if miss := math.Sqrt(Dot(v, v)); !(miss < 1e-13) {
				t.Fatalf("rate %v: column %d is wrong by %v", rate, j, miss)
			}
		}
	}
}
