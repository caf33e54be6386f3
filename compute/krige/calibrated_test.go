package krige

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

// The weights do not depend on the values, so the prediction from a site's indicator is its weight.
func TestContrastGivesTheErrorsVarianceUnderAnotherCovariance(t *testing.T) {
	const n = 20
	for _, units := range []int{60, everyPair + 200} {
		if units > everyPair && testing.Short() {
			continue
		}
		all, z := scatteredField(t, units, 0.8, 0.3, 1, variogram.Anisotropy{})
		rows, weights := slice.Sequence(n), make([]float64, units)
		for i := range weights {
			// A small target lies in the east, far from most sites.
			if units > everyPair || all.X[i] > 0.7 {
				weights[i] = 1 + float64(i%3)
			}
		}
		target, fit := NewTarget(all, weights), estimate(t, all.Take(rows), z[:n], Options{})
		fixed := Options{Nugget: &fit.Model.Nugget, PartialSill: &fit.Model.PartialSill, Range: &fit.Model.Range}
		miss := cloud{all.X, all.Y, make([]float64, units)}
		for i, b := range weights {
			if miss.b[i] = -b; i < n {
				indicator := make([]float64, n)
				indicator[i] = 1
				miss.b[i] += estimate(t, all.Take(rows), indicator, fixed).Predict(target, rows).Estimate
			}
		}
		other, squares, spatial := variogram.Model{PartialSill: 1, Range: 0.11}, 0.0, 0.0
		for i, w := range miss.b {
			squares, spatial = squares+w*w, spatial+w*miss.covariance(other, all.X[i], all.Y[i], make([]float64, chunk))
		}
		_, describe := fit.predict(target, rows)
		c := describe()
		reference.Close(t, "the nugget's multiplier", c.squares, squares, 1e-8)
		reference.Close(t, "the partial sill's", c.spatial(variogram.Exponential, other.Range), spatial, 1e-5)
	}
}

func TestIndependentSymmetricValuesGetStudentsInterval(t *testing.T) {
	z := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	all := Units{X: make([]float64, 40), Y: make([]float64, 40)}
	for i := range all.X {
		all.X[i], all.Y[i] = float64(i), frame.Distance(float64(i), 3)
	}
	rows := slice.Sequence(len(z))
	_, doubt := estimate(t, all.Take(rows), z, Options{PartialSill: new(0.0)}).Calibrate(NewTarget(all, ones(40)), rows)
	below, above := doubt.Reach(0.9)
	want := dist.Critical(0.9, 7) * 40 * math.Sqrt((1-8.0/40)*stat.Variance(z, nil)/8)
	reference.Close(t, "below", below, want, 1e-9)
	reference.Close(t, "above", above, want, 1e-9)

	// Two such strata have twice the variance and twice the degrees of freedom.
	below, _ = doubt.Plus(doubt).Reach(0.9)
	reference.Close(t, "two strata", below, math.Sqrt2*want*dist.Critical(0.9, 14)/dist.Critical(0.9, 7), 1e-9)

	z[7] = 30
	p, doubt := estimate(t, all.Take(rows), z, Options{PartialSill: new(0.0)}).Calibrate(NewTarget(all, ones(40)), rows)
	if below, above = doubt.Reach(0.9); !(above > 1.3*below) {
		t.Errorf("with a long upper tail the interval reaches %v below and %v above", below, above)
	}
	_, doubled := doubt.Detected(p, 0.5, 0).Reach(0.9)
	reference.Close(t, "at half detection", doubled, 2*above, 1e-12)
}
