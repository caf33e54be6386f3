package linalg

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/rng"
	"quadrat/internal/base/slice"
)

func TestKernelsMatchTheirPlainTwinsToTheBit(t *testing.T) {
	for _, n := range append(slice.Sequence(42), 128, 299) {
		// Starting one cell in leaves the vectors unaligned.
		x, y := normals("x", n+1)[1:], normals("y", n+1)[1:]
		got, want := slices.Clone(x), slices.Clone(x)
		same := func(kernel string) {
			if !slices.Equal(got, want) {
				t.Errorf("%s differs from its twin at n = %d", kernel, n)
			}
		}
		AddScaled(got, 0.3, y)
		addScaledPlain(want, 0.3, y)
		same("AddScaled")
		Distances(got, 0.1, -2, x, y)
		distancesPlain(want, 0.1, -2, x, y)
		same("Distances")
		Decay(got, got, 30, 1.7)
		decayPlain(want, want, 30, 1.7)
		same("Decay")
		if vectorised {
			var sums, plain [stride]float64
			dotVector(&sums, x[:vectorPart(n)], y)
			dotPlain(&plain, x[:vectorPart(n)], y)
			got, want = sums[:], plain[:]
			same("Dot")
		}
	}
}

func TestEliminationMatchesItsPlainTwinToTheBit(t *testing.T) {
	var row, twin, pivot Symmetric
	for _, s := range []*Symmetric{&row, &twin, &pivot} {
		s.resize(20)
		copy(cellsOf(s.tiles), normals("row", len(cellsOf(s.tiles))))
	}
	copy(cellsOf(pivot.tiles), normals("pivot", len(cellsOf(pivot.tiles))))
	for p := range row.panels() {
		for _, solve := range []bool{false, true} {
			eliminate(row.panel(p), pivot.panel(p), solve)
			eliminatePlain(twin.panel(p), pivot.panel(p), solve)
			if !slices.Equal(row.tiles, twin.tiles) {
				t.Fatalf("panel %d differs with solve = %v", p, solve)
			}
		}
	}
}

func TestKernelsAgreeWithGonum(t *testing.T) {
	for n := range 42 {
		x, y := normals("x", n), normals("y", n)
		if got, want := Dot(x, y), floats.Dot(x, y); math.Abs(got-want) > 1e-13 {
			t.Errorf("Dot = %v, want %v", got, want)
		}
		distances := make([]float64, n)
		Distances(distances, 1, 2, x, y)
		for i, got := range distances {
			if want := floats.Distance([]float64{1, 2}, []float64{x[i], y[i]}, 2); math.Abs(got-want) > 1e-14 {
				t.Errorf("distance = %v, want %v", got, want)
			}
		}
		want := floats.AddScaledTo(make([]float64, n), x, 0.3, y)
		if AddScaled(x, 0.3, y); !floats.EqualApprox(x, want, 1e-15) {
			t.Errorf("AddScaled differs at n = %d", n)
		}
	}
}

func TestDecayIsTheExponential(t *testing.T) {
	v := floats.Span(make([]float64, 20003), 0, 79.99)
	got := make([]float64, len(v))
	Decay(got, v, 1, 2)
	for i := range v {
		if want := 2 * math.Exp(-v[i]); !(math.Abs(got[i]-want) <= 1e-15*want) {
			t.Fatalf("2·exp(−%v) = %v, want %v", v[i], got[i], want)
		}
	}
	far := []float64{0, 80, 700, 746, 1e5, 1e18, 1e300, math.Inf(1), 0, 1e300}
	if Decay(far, far, 1, 2); !slices.Equal(far, []float64{2, 0, 0, 0, 0, 0, 0, 0, 2, 0}) {
		t.Errorf("far values = %v, want zeros", far)
	}
}

// fingerprint digests every bit of a covariance fill, a factoring and the solves.
func fingerprint(vectors bool) string {
	const n = 45
	random, x, y := rng.New(1, "fingerprint", 0), make([]float64, n), make([]float64, n)
	for i := range x {
		x[i], y[i] = random.Float64(), random.Float64()
	}
	var c Cholesky
	c.FactorRows(n, func(i int, row []float64) {
		Distances(row, x[i], y[i], x, y)
		Decay(row, row, 3, 1)
	})
	c.Solve(x)
	c.MulLower(y)
	var digest uint64
	for _, v := range slices.Concat(x, y, c.Inverse().Data) {
		digest = digest*1099511628211 ^ math.Float64bits(v)
	}
	return fmt.Sprintf("vectors %v, digest %x", vectors, digest)
}

// TestMain prints the fingerprint when the test of another platform asks for it.
func TestMain(m *testing.M) {
	if os.Getenv("LINALG_FINGERPRINT") != "" {
		fmt.Println(fingerprint(vectorised))
	}
	m.Run()
}

func BenchmarkDecay(b *testing.B) {
	v, dst := floats.Span(make([]float64, 20000), 0, 20), make([]float64, 20000)
	for b.Loop() {
		Decay(dst, v, 1, 1)
	}
}
