package simulate

import (
	"math"
	"testing"

	"quadrat/compute/rng"
	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

func scatter(n int) (x, y []float64) {
	r := rng.New(1, "scatter", 0)
	for range n {
		x, y = append(x, r.Float64()), append(y, r.Float64())
	}
	return x, y
}

// loadings returns the rows of the matrix A for which colour(z) is Az. The field's covariance is AAᵀ.
func loadings(f factor, n int) [][]float64 {
	rows := make([][]float64, n)
	for j := range n {
		z := make([]float64, n)
		z[j] = 1
		f.colour(z)
		for i, v := range z {
			rows[i] = append(rows[i], v)
		}
	}
	return rows
}

// departure gives the largest error in any covariance, and the relative error in the variance of
// the mean of all places.
func departure(f factor, x, y []float64, family variogram.Family, scale float64) (worst, ofMean float64) {
	rows := loadings(f, len(x))
	var got, want float64
	for i := 0; i < len(x); i += 1 + len(x)/100 {
		for j := range x {
			covariance := 0.0
			for k, v := range rows[i] {
				covariance += v * rows[j][k]
			}
			stated := family.Correlation(math.Hypot(x[i]-x[j], y[i]-y[j]) / scale)
			worst, got, want = max(worst, math.Abs(covariance-stated)), got+covariance, want+stated
		}
	}
	return worst, got/want - 1
}

func TestExactFieldHasTheStatedCovariance(t *testing.T) {
	x, y := scatter(150)
	for _, name := range variogram.Families() {
		f, err := NewField(x, y, name, 0.7)
		if err != nil {
			t.Fatal(name, err)
		}
		if worst, _ := departure(f.factor, x, y, name, 0.7); worst > 2*jitter {
			t.Errorf("%s: a covariance is off by %g", name, worst)
		}
	}
}

func TestApproximateFieldIsCloseToTheStatedCovariance(t *testing.T) {
	reference.Slow(t)
	x, y := scatter(exactLimit + 100)
	for _, c := range []struct {
		name   string
		family variogram.Family
		scale  float64
		bound  float64
	}{
		{"exponential, long", variogram.Exponential, 0.5, 0.02},
		{"exponential, short", variogram.Exponential, 0.05, 0.02},
		{"gaussian, long", variogram.Gaussian, 0.5, 0.1},
		{"gaussian, short", variogram.Gaussian, 0.05, 0.1},
	} {
		f, err := NewField(x, y, c.family, c.scale)
		if err != nil || f.Exact() {
			t.Fatal(c.name, err)
		}
		worst, ofMean := departure(f.factor, x, y, c.family, c.scale)
		t.Logf("%s: largest error %.4f, variance of the mean %+.4f", c.name, worst, ofMean)
		if worst > c.bound || math.Abs(ofMean) > c.bound {
			t.Errorf("%s: off by more than %v", c.name, c.bound)
		}
	}
}

func TestRepeatedPlacesShareTheirValue(t *testing.T) {
	f, err := NewField([]float64{0, 0, 1, 2, 1, 3}, make([]float64, 6), variogram.Exponential, 1)
	if err != nil {
		t.Fatal(err)
	}
	const draws = 20000
	r, product := rng.New(1, "repeats", 0), 0.0
	for range draws {
		z := f.Draw(r)
		if z[0] != z[1] || z[2] != z[4] {
			t.Fatalf("repeated places differ: %v", z)
		}
		product += z[4] * z[5] / draws
	}
	want := math.Exp(-2)
	if math.Abs(product-want) > 4*math.Sqrt((1+want*want)/draws) {
		t.Errorf("covariance at distance 2 = %v, want %v", product, want)
	}
}

func TestFieldRefusesWhatCannotBeDrawn(t *testing.T) {
	if _, err := NewField([]float64{0, math.NaN()}, []float64{0, 1}, variogram.Exponential, 1); err == nil {
		t.Error("a missing coordinate was accepted")
	}
	if _, err := NewField([]float64{0, 1, 2}, []float64{0, 0, 0}, variogram.Exponential, 0); err == nil {
		t.Error("a range of 0 was accepted")
	}
}

func BenchmarkLargeField(b *testing.B) {
	x, y := scatter(100_000)
	var f *Field
	b.Run("prepare", func(b *testing.B) {
		for b.Loop() {
			f, _ = NewField(x, y, variogram.Exponential, 0.2)
		}
	})
	b.Run("draw", func(b *testing.B) {
		r := rng.New(1, "draw", 0)
		for b.Loop() {
			f.Draw(r)
		}
	})
}
