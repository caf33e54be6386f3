package smallarea

import (
	"math"
	"testing"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/rng"
)

func TestExtremeCountsGiveOrderedFiniteSummariesOrAnError(t *testing.T) {
	fitted := 0
	for k := range 300 {
		r := rng.New(1, "extremes", k)
		areas := 3 + r.IntN(8)
		model := Model{Family: Family(k % 2), Priors: DefaultPriors()}
		var covariate []float64
		for range areas {
			size := math.Round(math.Pow(10, 11*r.Float64()*r.Float64()))
			cases := []float64{0, 1, size, math.Floor(size * r.Float64()), math.NaN()}[r.IntN(5)]
			model.Cases, model.Size = append(model.Cases, cases), append(model.Size, size)
			covariate = append(covariate, r.NormFloat64()*math.Pow(10, float64(r.IntN(4))))
		}
		if model.X, model.Population = withIntercept(covariate), model.Size; k%3 == 0 {
			model.Neighbours = autocorrelation.Lattice(1, areas, autocorrelation.Rook)
		}
		sampler, err := Prepare(model, Settings{Draws: 40, Warmup: 40 * (k % 5), Seed: 1})
		if err != nil {
			continue
		}
		fitted++
		posterior := sampler.Fit(0.95)
		for i, a := range append(posterior.Areas, Area{Summary: posterior.Overall.Summary}) {
			if !(0 <= a.Lower && a.Lower <= a.Median && a.Median <= a.Upper && a.Upper+a.Estimate+a.StdError < math.Inf(1)) {
				t.Fatalf("data set %d, area %d: %+v", k, i, a)
			}
		}
	}
	if fitted < 100 {
		t.Errorf("only %d data sets could be fitted", fitted)
	}
}

func TestThinningChangesOnlyWhatIsStored(t *testing.T) {
	settings := Settings{Draws: 1000, Warmup: 100, Seed: 1, Threshold: 0.002}
	whole, _ := Prepare(infantDeaths(t), settings)
	thinned := *whole
	thinned.stride, thinned.stored = 4, 250
	want, got := whole.Fit(0.95), thinned.Fit(0.95)
	for i, a := range got.Areas {
		// The median of 1,000 draws has a standard error of 0.04 standard deviations.
		if b := want.Areas[i]; a.Estimate != b.Estimate || a.Exceedance != b.Exceedance || math.Abs(a.Median-b.Median) > 0.18*b.StdError {
			t.Errorf("area %d: %+v, want %+v", i, a, b)
		}
	}
	if !got.Converged {
		t.Errorf("not converged: %+v", got.Worst())
	}
}
