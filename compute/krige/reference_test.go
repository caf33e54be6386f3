package krige

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func estimate(t testing.TB, sites Units, z []float64, o Options) *Fit {
	t.Helper()
	var fit Fit
	if err := fit.Estimate(sites, z, o); err != nil {
		t.Fatal(err)
	}
	return &fit
}

func TestWheatMatchesSpmodelAndSptotal(t *testing.T) {
	matchPeers(t, reference.CSV(t, reference.Open(t, "wheat_sampled.csv")), "yield",
		reference.CSV(t, reference.Open(t, "expected/wheat_kriging.csv")))
}

func TestMooseMatchesSpmodelAndSptotal(t *testing.T) {
	matchPeers(t, reference.CSV(t, reference.Peer(t, "alaska_moose.csv")), "total",
		reference.CSV(t, reference.Peer(t, "expected/alaska_moose_kriging.csv")))
}

func matchPeers(t *testing.T, data *frame.Frame, response string, expected *frame.Frame) {
	var rows []int
	var z []float64
	for i, v := range data.Find(response).Values {
		if !math.IsNaN(v) {
			rows, z = append(rows, i), append(z, v)
		}
	}
	for i := range expected.Len() {
		want := func(name string) float64 { return expected.Find(name).Values[i] }
		units := Units{X: data.Find("x").Values, Y: data.Find("y").Values}
		if _, covariate, _ := strings.Cut(expected.Find("formula").Text(i), " ~ "); covariate != "1" {
			units.Terms = linalg.NewMatrix(data.Len(), 2)
			for k, code := range data.Find(covariate).Categories().Codes {
				copy(units.Terms.Row(k), []float64{1, float64(code)})
			}
		}
		family := variogram.Family(expected.Find("covariance").Text(i))
		fit := estimate(t, units.Take(rows), z, Options{Family: family, Nugget: new(want("nugget")), PartialSill: new(want("psill")), Range: new(want("range"))})
		total := fit.Predict(NewTarget(units, ones(data.Len())), rows)
		reference.Close(t, "−2 log L", fit.Minus2LogLik, want("minus2loglik"), 1e-6)
		reference.Close(t, "total", total.Estimate, want("total"), 1e-6)
		reference.Close(t, "its standard error", math.Sqrt(total.Variance), want("total_se"), 1e-6)
		for j, text := range strings.Fields(expected.Find("beta").Text(i)) {
			beta, _ := strconv.ParseFloat(text, 64)
			reference.Close(t, "β", fit.Beta[j], beta, 1e-6)
		}

		own := estimate(t, units.Take(rows), z, Options{Family: family})
		t.Logf("%s: standard error off by %.1e; own −2 log L %+.5f in %d evaluations", family,
			math.Sqrt(total.Variance)/want("total_se")-1, own.Minus2LogLik-want("minus2loglik"), own.Evaluations)
		if !(own.Minus2LogLik <= want("minus2loglik")+0.01) {
			t.Errorf("%s: own fit has −2 log L = %v, the peer's %v", family, own.Minus2LogLik, want("minus2loglik"))
		}
	}
}
