package convergence

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func autoregressions(draws int, correlation float64) [][]float64 {
	chains := make([][]float64, 4)
	for c := range chains {
		r := rng.New(1, "autoregression", c)
		v := r.NormFloat64()
		for range draws {
			v = correlation*v + math.Sqrt(1-correlation*correlation)*r.NormFloat64()
			chains[c] = append(chains[c], v)
		}
	}
	return chains
}

func TestEffectiveSizeOfAnAutoregression(t *testing.T) {
	const draws = 20000
	for _, correlation := range []float64{-0.3, 0, 0.8} {
		d := NewJudge(4, draws).Diagnose(autoregressions(draws, correlation))
		// The estimate's relative error is about √(4·lags/draws): under 4% here.
		reference.Close(t, "ESS", d.BulkESS, 4*draws*(1-correlation)/(1+correlation), 0.12)
		if !d.Converged() {
			t.Errorf("correlation %v: %+v", correlation, d)
		}
	}
}

func TestRhatSeesEachWayToDisagree(t *testing.T) {
	for name, spoil := range map[string]func(chain, t int, v float64) float64{
		"a shifted chain":             func(c, _ int, v float64) float64 { return v + 0.6*float64(c/3) },
		"a narrow chain":              func(c, _ int, v float64) float64 { return v / float64(1+2*(c/3)) },
		"a drift in all":              func(_, t int, v float64) float64 { return v + float64(t)/1000 },
		"a shift hidden by fat tails": func(c, _ int, v float64) float64 { return math.Pow(v+0.6*float64(c/3), 21) },
		"no movement":                 func(int, int, float64) float64 { return 3 },
	} {
		chains := autoregressions(1000, 0)
		for c, chain := range chains {
			for t, v := range chain {
				chain[t] = spoil(c, t, v)
			}
		}
		if d := NewJudge(4, 1000).Diagnose(chains); !(d.Rhat > LargestRhat) {
			t.Errorf("%s: %+v", name, d)
		}
	}
}

func TestQuantilesMatchAFullSort(t *testing.T) {
	chains := autoregressions(500, 0)
	chains[2][7] = 1e200
	judge := NewJudge(4, 500)
	judge.Diagnose(chains)
	for k, want := range slices.Sorted(slices.Values(slices.Concat(chains...)))[:1998] {
		reference.Close(t, "quantile", judge.Quantile(float64(k)/1999), want, 1e-9)
	}
}
