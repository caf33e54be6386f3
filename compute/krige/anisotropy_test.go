package krige

import (
	"math"
	"testing"

	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

func TestAnisotropicFitsAreAsGoodAsSpmodels(t *testing.T) {
	expected := reference.CSV(t, reference.Open(t, "expected/anisotropy.csv"))
	for i := range expected.Len() {
		text, want := func(name string) string { return expected.Find(name).Text(i) }, func(name string) float64 { return expected.Find(name).Values[i] }
		data := reference.CSV(t, reference.Open(t, text("file")))
		values := data.Find(text("variable")).Values
		var rows []int
		for k := 0; k < len(values); k += int(want("every")) {
			if !math.IsNaN(values[k]) {
				rows = append(rows, k)
			}
		}
		all := Units{X: data.Find("x").Values, Y: data.Find("y").Values}
		sites, z, family := all.Take(rows), slice.Take(values, rows), variogram.Family(text("covariance"))

		// spmodel turns anticlockwise from east, and gives the short range over the long.
		theirs := variogram.Anisotropy{Bearing: 90 - want("rotate")*180/math.Pi, Ratio: 1 / want("scale")}
		given := estimate(t, sites.stretched(theirs), z, Options{Family: family, Nugget: new(want("nugget")), PartialSill: new(want("psill")), Range: new(want("range"))})
		reference.Close(t, "−2 log L at their parameters", given.Minus2LogLik, want("minus2loglik"), 1e-6)

		own := estimate(t, sites, z, Options{Family: family, Anisotropic: true})
		t.Logf("%s, %s: %+.4f, with %+v against %+v", text("file"), family, own.Minus2LogLik-want("minus2loglik"), own.Anisotropy, theirs)
		if !(own.Minus2LogLik <= want("minus2loglik")+0.01) {
			t.Errorf("%s, %s: −2 log L = %v, and spmodel's %v", text("file"), family, own.Minus2LogLik, want("minus2loglik"))
		}
		reference.Close(t, "AIC", own.AIC, own.Minus2LogLik+10, 1e-12)

		m, moved := own.Model, all.stretched(own.Anisotropy)
		plain := estimate(t, moved.Take(rows), z, Options{Family: family, Nugget: &m.Nugget, PartialSill: &m.PartialSill, Range: &m.Range})
		got, same := own.Predict(NewTarget(all, ones(len(values))), rows), plain.Predict(NewTarget(moved, ones(len(values))), rows)
		reference.Close(t, "total", got.Estimate, same.Estimate, 1e-8)
		reference.Close(t, "its variance", got.Variance, same.Variance, 1e-6)
		reference.Close(t, "a unit", own.PredictUnits(all.Take([]int{1}))[0].Estimate, plain.PredictUnits(moved.Take([]int{1}))[0].Estimate, 1e-8)
	}
}
