package variogram

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/rng"
	"quadrat/compute/search"
	"quadrat/internal/testkit/reference"
)

func wheat(t *testing.T) (x, y, z []float64) {
	data := reference.CSV(t, reference.Open(t, "wheat.csv"))
	return data.Find("x").Values, data.Find("y").Values, data.Find("yield").Values
}

func TestVectorCovariancesAreTheScalarOnes(t *testing.T) {
	for _, family := range Families() {
		m, h := Model{Family: family, Nugget: 5, PartialSill: 2, Range: 30}, make([]float64, 301)
		for i := range h {
			h[i] = float64(i) / 2
		}
		m.Covariances(h, h)
		for i, got := range h {
			reference.Close(t, string(family), got, m.Covariance(float64(i)/2), 1e-12)
		}
		if want := 0.05; family != Spherical {
			reference.Close(t, string(family)+" at its reach", family.Correlation(family.Reach()), want, 1e-8)
		}
	}
}

// The Matérn correlation is s^ν·K_ν(s) / (2^(ν−1)·Γ(ν)) with s = √(2ν)·t, and K_ν(s) is
// ∫ exp(−s·cosh u)·cosh(νu) du.
func TestMaternIsItsBesselForm(t *testing.T) {
	for family, nu := range map[Family]float64{Matern32: 1.5, Matern52: 2.5} {
		s, bessel := math.Sqrt(2*nu)*0.7, 0.0
		for u := 0.005; u < 8; u += 0.01 {
			bessel += 0.01 * math.Exp(-s*math.Cosh(u)) * math.Cosh(nu*u)
		}
		reference.Close(t, string(family), family.Correlation(0.7), math.Pow(s, nu)*bessel/math.Pow(2, nu-1)/math.Gamma(nu), 1e-10)
	}
}

func TestDirectionsSeeOnlyTheirOwnPairs(t *testing.T) {
	x, y, _ := wheat(t)
	// The field rises to the east alone, so γ is h²/2 along x and 0 along y.
	for direction, slope := range map[float64]float64{0: 0, 90: 1, 180: 0, 270: 1} {
		bins := Empirical(x, y, x, Options{Cutoff: 20, Width: 1, Direction: direction, Tolerance: 1})
		if len(bins) < 6 {
			t.Fatalf("%d bins in direction %v", len(bins), direction)
		}
		for _, bin := range bins {
			reference.Close(t, "γ", bin.Gamma, slope*bin.Distance*bin.Distance/2, 1e-9)
		}
	}
	northEast := Options{Cutoff: 2, Direction: 45, Tolerance: 10}
	if len(Empirical([]float64{0, 1}, []float64{0, 1}, []float64{0, 1}, northEast)) != 1 || len(Empirical([]float64{0, 1}, []float64{1, 0}, []float64{0, 1}, northEast)) != 0 {
		t.Error("bearings do not run clockwise from north")
	}
}

func TestKernelIsALocalLinearRegressionOnAllPairs(t *testing.T) {
	x, y, z := wheat(t)
	random := rng.New(1, "jitter", 0)
	for i := range x {
		x[i] += random.Float64()
	}
	var h, half []float64
	for i := range 200 {
		for j := range i {
			if d := math.Hypot(x[i]-x[j], y[i]-y[j]); d <= 40 {
				h, half = append(h, d), append(half, (z[i]-z[j])*(z[i]-z[j])/2)
			}
		}
	}
	bins := Empirical(x[:200], y[:200], z[:200], Options{Estimator: Kernel, Cutoff: 40, Width: 4, Bandwidth: 10})
	if len(bins) != 10 {
		t.Fatalf("%d bins", len(bins))
	}
	for _, bin := range bins {
		weights := make([]float64, len(h))
		for k := range h {
			u := (h[k] - bin.Distance) / 10
			weights[k] = max(0, 1-u*u)
		}
		intercept, slope := stat.LinearRegression(h, half, weights, false)
		// Pooling pairs in cells of 0.08 m moves a weight by up to 0.8%, at random.
		reference.Close(t, "γ", bin.Gamma, intercept+slope*bin.Distance, 1e-3)
	}
}

func TestFitRecoversAModelFromItsOwnCurve(t *testing.T) {
	for _, family := range Families() {
		for _, weighting := range []Weighting{Cressie, Pairs, Near, Equal} {
			want, bins := Model{Family: family, Nugget: 0.3, PartialSill: 2, Range: 9 / family.Reach()}, []Bin{}
			for h := 1.0; h < 16; h++ {
				bins = append(bins, Bin{Pairs: int(10 * h), Distance: h, Gamma: want.Gamma(h)})
			}
			got, _, err := Fit(bins, family, weighting)
			if err != nil || math.Abs(got.Nugget-0.3)+math.Abs(got.PartialSill-2)+math.Abs(got.Range-want.Range) > 1e-3 {
				t.Errorf("%s: got %+v (%v), want %+v", weighting, got, err, want)
			}
		}
	}
}

func TestFitIsAsGoodAsAGeneralOptimiser(t *testing.T) {
	x, y, z := wheat(t)
	bins := Empirical(x, y, z, Options{Cutoff: 40, Width: 4})
	for _, weighting := range []Weighting{Near, Cressie} {
		got, loss, err := Fit(bins, Exponential, weighting)
		if err != nil {
			t.Fatal(err)
		}
		peer := search.NelderMead(func(p []float64) (sum float64) {
			for _, bin := range bins {
				scale := map[Weighting]float64{Near: bin.Distance, Cressie: got.Gamma(bin.Distance)}[weighting]
				miss := bin.Gamma - p[0]*p[0] - p[1]*p[1]*(1-math.Exp(-bin.Distance/math.Exp(p[2])))
				sum += float64(bin.Pairs) * miss * miss / (scale * scale)
			}
			return sum
		}, []float64{0.3, 0.3, 2}, 0.1, 1e-14, 5000)
		reference.Close(t, string(weighting)+" sum of squares", loss, peer.Value, 1e-3)
		reference.Close(t, string(weighting)+" range", got.Range, math.Exp(peer.X[2]), 1e-3)
	}
}

func TestFitStaysInsideItsBounds(t *testing.T) {
	for name, c := range map[string]struct {
		gammas []float64
		sound  func(Model) bool
	}{
		"falling":   {[]float64{4, 3, 2, 1}, func(m Model) bool { return m.PartialSill == 0 && m.Nugget == 2.5 }},
		"parabolic": {[]float64{1, 4, 9, 16}, func(m Model) bool { return m.Nugget == 0 && m.PartialSill > 0 }},
		"constant":  {[]float64{0, 0, 0, 0}, func(m Model) bool { return m.Sill() == 0 }},
		"two bins":  {[]float64{1, 3}, func(m Model) bool { return m.PartialSill == 0 && m.Nugget == 2 }},
	} {
		var bins []Bin
		for k, gamma := range c.gammas {
			bins = append(bins, Bin{Pairs: 8, Distance: float64(k + 1), Gamma: gamma})
		}
		m, _, err := Fit(bins, Exponential, Cressie)
		m.Nugget = math.Round(m.Nugget*1e9) / 1e9
		if err != nil || !c.sound(m) || !(m.Range > 0) {
			t.Errorf("%s: %+v (%v)", name, m, err)
		}
	}
	same := slices.Repeat([]float64{3}, 4)
	if _, _, err := Fit(Empirical(same, same, []float64{1, 2, 3, 4}, Options{}), Exponential, Cressie); err == nil {
		t.Error("sites at one place were fitted")
	}
}
