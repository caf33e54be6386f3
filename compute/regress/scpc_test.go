package regress

import (
	"flag"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

var siteSets = flag.Int("sets", 1, "sets of sites, each with 500 fields, in the study of principal components")

func TestIndependentComponentsGiveStudentsT(t *testing.T) {
	for _, q := range []int{2, 5, 10} {
		omega := mat.NewSymDense(q+1, nil)
		for j := range q + 1 {
			omega.SetSym(j, j, 3)
		}
		reference.Close(t, "critical value", criticalRatio(omega, 0.95), distuv.StudentsT{Sigma: 1, Nu: float64(q)}.Quantile(0.975), 1e-4)
	}
}

// Wang and Zhu's model, with one site in each of 400 strata of a 24 × 24 square.
func TestComponentsCoverTheSlope(t *testing.T) {
	reference.Slow(t)
	const side, fields, level = 20, 500, 0.9
	covered, widths := make([]float64, 4), make([]float64, 4)
	for set := range *siteSets {
		r, x := rng.New(1, "components", set), linalg.NewMatrix(side*side, 2)
		var east, north []float64
		for i := range x.Rows {
			east, north = append(east, 1.2*(float64(i%side)+r.Float64())-12), append(north, 1.2*(float64(i/side)+r.Float64())-12)
			copy(x.Row(i), []float64{1, math.Log1p(math.Abs(east[i]))})
		}
		components, critical := NewComponents(east, north), 0.0
		for k, reach := range []float64{1, 2, 4, 2} {
			family := []variogram.Family{variogram.Spherical, variogram.Exponential}[k/3]
			covariance := mat.NewSymDense(x.Rows, nil)
			for i := range x.Rows {
				for j := range i + 1 {
					covariance.SetSym(i, j, family.Correlation(frame.Distance(east[i]-east[j], north[i]-north[j])/reach))
				}
			}
			var factor mat.Cholesky
			var lower mat.TriDense
			if !factor.Factorize(covariance) {
				t.Fatal("the covariance is singular")
			}
			factor.LTo(&lower)
			var margins, squares float64
			for range fields {
				field := mat.NewVecDense(x.Rows, nil)
				for i := range x.Rows {
					field.SetVec(i, r.NormFloat64())
				}
				field.MulVec(&lower, field)
				model, err := Fit(x, field.RawVector().Data, Loss{})
				if err != nil {
					t.Fatal(err)
				}
				if critical == 0 {
					critical = components.Criticals(model, level)[1]
				}
				slope, margin := model.Coefficients[1], critical*components.StdErrors(model)[1]
				if margins, squares = margins+margin/fields, squares+slope*slope/fields; math.Abs(slope) <= margin {
					covered[k]++
				}
			}
			widths[k] += margins / (1.645 * math.Sqrt(squares)) / float64(*siteSets)
		}
	}
	trials := float64(fields * *siteSets)
	for k, name := range []string{"spherical 1", "spherical 2", "spherical 4", "exponential 2"} {
		t.Logf("%s: coverage %.3f at %.2f times the ideal width", name, covered[k]/trials, widths[k])
		if slack := 3 * math.Sqrt(level*(1-level)/trials); covered[k]/trials < 0.87-slack || covered[k]/trials > 0.96+slack {
			t.Errorf("%s covers %.3f", name, covered[k]/trials)
		}
	}
}
