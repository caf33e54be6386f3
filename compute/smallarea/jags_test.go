package smallarea

import (
	"encoding/json"
	"math"
	"testing"

	"quadrat/compute/linalg"
	"quadrat/internal/testkit/reference"
)

func withIntercept(covariate []float64) linalg.Matrix {
	x := linalg.NewMatrix(len(covariate), 2)
	for i, v := range covariate {
		copy(x.Row(i), []float64{1, v})
	}
	return x
}

func infantDeaths(t testing.TB) Model {
	var file struct {
		Features []struct {
			Properties struct{ SID74, BIR74, NWSHARE float64 }
		}
	}
	if err := json.Unmarshal(reference.Bytes(t, reference.Open(t, "nc_counties.geojson")), &file); err != nil {
		t.Fatal(err)
	}
	model := Model{Family: Poisson, Priors: DefaultPriors()}
	var covariate []float64
	for _, feature := range file.Features {
		p := feature.Properties
		model.Cases, model.Size, covariate = append(model.Cases, p.SID74), append(model.Size, p.BIR74), append(covariate, p.NWSHARE)
	}
	model.X, model.Population = withIntercept(covariate), model.Size
	return model
}

func simulatedCases(t testing.TB) Model {
	f := reference.CSV(t, reference.Open(t, "nc_binomial.csv"))
	return Model{Family: Binomial, Cases: f.Find("cases").Values, Size: f.Find("n").Values,
		X: withIntercept(f.Find("NWSHARE").Values), Priors: DefaultPriors()}
}

func fit(t testing.TB, model Model, draws int) *Posterior {
	t.Helper()
	s, err := Prepare(model, Settings{Draws: draws, Warmup: 300, Seed: 1, Threshold: math.NaN()})
	if err != nil {
		t.Fatal(err)
	}
	return s.Fit(0.95)
}

func TestNorthCarolinaMatchesJAGS(t *testing.T) {
	for name, model := range map[string]Model{"nc_poisson": infantDeaths(t), "nc_binomial": simulatedCases(t)} {
		posterior := fit(t, model, 4000)
		got := []Summary{posterior.Coefficients[0].Summary, posterior.Coefficients[1].Summary, posterior.Variance.Summary}
		for _, area := range posterior.Areas {
			got = append(got, area.Summary)
		}
		want := reference.CSV(t, reference.Open(t, "expected/"+name+".csv"))
		worstMean, worstSD := 0.0, 0.0
		for i := range want.Len() {
			sd := want.Find("sd").Values[i]
			worstMean = max(worstMean, math.Abs(got[i].Estimate-want.Find("mean").Values[i])/sd)
			worstSD = max(worstSD, math.Abs(got[i].StdError/sd-1))
		}
		t.Logf("%s: means within %.3f sd, sds within %.3f; %+v", name, worstMean, worstSD, posterior.Worst())
		if !(worstMean < 0.1 && worstSD < 0.1 && posterior.Converged) {
			t.Errorf("%s is not within 0.1 of JAGS, or has not converged", name)
		}
	}
}

func BenchmarkNorthCarolina(b *testing.B) {
	model := infantDeaths(b)
	for b.Loop() {
		fit(b, model, 2000)
	}
}
