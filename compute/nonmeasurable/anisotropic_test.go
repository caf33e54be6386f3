package nonmeasurable

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

// Strata of 2 × 8 units lie along the grain of the field or across it, which an isotropic model cannot tell apart.
// The truth is each population's exact variance, Σ N(N − 1)S² over the strata.
func TestAnisotropicVarianceFollowsTheGrain(t *testing.T) {
	reference.Slow(t)
	const side, trials = 40, 30
	x, y := make([]float64, side*side), make([]float64, side*side)
	strata := make([][]int, side*side/16)
	for i := range x {
		x[i], y[i] = float64(i%side), float64(i/side)
		h := i/side/8*(side/2) + i%side/2
		strata[h] = append(strata[h], i)
	}
	cells := slices.Repeat([]Cell{{math.Sqrt(2*2 - 1), math.Sqrt(8*8 - 1)}}, len(strata))
	for _, bearing := range []float64{0, 90} {
		u, v := variogram.Anisotropy{Bearing: bearing, Ratio: 5}.Stretch(x, y)
		field, err := simulate.NewField(u, v, variogram.Exponential, 40)
		if err != nil {
			t.Fatal(err)
		}
		var truth, plain, directed float64
		for trial := range trials {
			random := rng.New(1, "grain", trial)
			z := field.Draw(random)
			var rows []int
			var r []float64
			for _, units := range strata {
				for k, i := range units {
					for _, j := range units[:k] {
						truth += (z[i] - z[j]) * (z[i] - z[j])
					}
				}
				site := units[random.IntN(len(units))]
				rows, r = append(rows, site), append(r, 16*z[site])
			}
			s := FromSites(slice.Take(x, rows), slice.Take(y, rows), slices.Repeat([]float64{16}, len(rows)), cells, 1.0/16)
			plain, directed = plain+s.Variogram(r, variogram.Moments), directed+s.Anisotropic(r)
		}
		t.Logf("bearing %v: %.2f of the truth, and %.2f without anisotropy", bearing, directed/truth, plain/truth)
		if math.Abs(math.Log(directed/truth)) > math.Abs(math.Log(plain/truth)) {
			t.Errorf("bearing %v: anisotropy does not help", bearing)
		}
	}
}
