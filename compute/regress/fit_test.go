package regress

import (
	"errors"
	"math"
	"strings"
	"testing"

	"quadrat/compute/linalg"
	"quadrat/internal/testkit/reference"
)

func newYork(t *testing.T) (linalg.Matrix, []float64) {
	tracts := reference.CSV(t, reference.Open(t, "ny_tracts.csv"))
	x := linalg.NewMatrix(tracts.Len(), 3)
	for i := range x.Rows {
		copy(x.Row(i), []float64{1, tracts.Find("PEXPOSURE").Values[i], tracts.Find("PCTAGE65P").Values[i]})
	}
	return x, tracts.Find("Z").Values
}

func TestFitsMatchR(t *testing.T) {
	x, y := newYork(t)
	want := reference.CSV(t, reference.Open(t, "expected/ny_regression.csv"))
	ls, huber := must(Fit(x, y, Loss{})), must(Fit(x, y, Loss{Psi: Huber}))
	// From summary(MASS::rlm(Z ~ PEXPOSURE + PCTAGE65P, acc = 1e-12, maxit = 200)).
	huberErrors := []float64{0.10040929312, 0.03292987403, 0.56440143984}
	for j := range 3 {
		reference.Close(t, "least squares", ls.Coefficients[j], want.Find("ols").Values[j], 1e-12)
		reference.Close(t, "its standard error", math.Sqrt(ls.Naive.At(j, j)), want.Find("ols_se").Values[j], 1e-12)
		reference.Close(t, "Huber", huber.Coefficients[j], want.Find("huber").Values[j], 1e-8)
		reference.Close(t, "its standard error", math.Sqrt(huber.Naive.At(j, j)), huberErrors[j], 1e-7)
	}
	reference.Close(t, "scale", huber.Scale, want.Find("huber_scale").Values[0], 1e-8)
}

func TestPseudoHuberSolvesItsEquationAndTendsToLeastSquares(t *testing.T) {
	x, y := newYork(t)
	m, score := must(Fit(x, y, Loss{Psi: PseudoHuber})), make([]float64, 3)
	for i, e := range m.Residuals {
		linalg.AddScaled(score, e/math.Hypot(1, e/(DefaultTuning*m.Scale)), x.Row(i))
	}
	agree(t, "score", score, []float64{0, 0, 0}, 1e-7)
	agree(t, "a far bend", must(Fit(x, y, Loss{Psi: PseudoHuber, Tuning: 1e6})).Coefficients, must(Fit(x, y, Loss{})).Coefficients, 1e-9)
}

func TestFitRefusals(t *testing.T) {
	x, y := newYork(t)
	mostlyZero := make([]float64, len(y))
	copy(mostlyZero, y[:20])
	for phrase, try := range map[string]func() (*Model, error){
		"exactly":    func() (*Model, error) { return Fit(x, x.MulVec([]float64{1, 2, 3}), Loss{}) },
		"no scale":   func() (*Model, error) { return Fit(x, mostlyZero, Loss{Psi: Huber}) },
		"cannot fit": func() (*Model, error) { return Fit(x.Take([]int{0, 1, 2}), y[:3], Loss{}) },
		"too large":  func() (*Model, error) { return Fit(x, append([]float64{1e200}, y[1:]...), Loss{}) },
	} {
		if _, err := try(); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: got %v", phrase, err)
		}
	}
	for i := range x.Rows {
		x.Set(i, 2, 3-2*x.At(i, 1))
	}
	_, err := Fit(x, y, Loss{})
	if collinear, ok := errors.AsType[*linalg.CollinearError](err); !ok || collinear.Column != 2 {
		t.Errorf("collinear: got %v", err)
	}
}
