package linalg

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestWeightedLeastSquaresAgreesWithGonum(t *testing.T) {
	const n, p = 40, 5
	x, y, w := Matrix{Rows: n, Cols: p, Data: normals("x", n*p)}, normals("y", n), normals("w", n)
	for i := range w {
		w[i] *= w[i]
	}
	w[3] = 0
	dense := mat.NewDense(n, p, x.Data)
	var weighted, information, inverse, beta mat.Dense
	weighted.Mul(dense.T(), mat.NewDiagDense(n, w))
	information.Mul(&weighted, dense)
	must(t, inverse.Inverse(&information))
	beta.Product(&inverse, &weighted, mat.NewVecDense(n, y))

	qr, err := NewQR(x, w)
	must(t, err)
	near(t, "β", qr.Solve(y), &beta)
	near(t, "(XᵀWX)⁻¹", qr.Inverse().Data, &inverse)
}

// The normal equations lose every digit of a quadratic in the calendar year.
func TestLeastSquaresKeepsPrecisionFarFromTheOrigin(t *testing.T) {
	x, y := NewMatrix(30, 3), make([]float64, 30)
	for i := range y {
		year := 1990 + float64(i)
		copy(x.Row(i), []float64{1, year, year * year})
		y[i] = 7 - 3*year + 0.5*year*year
	}
	beta, err := LeastSquares(x, y, nil)
	must(t, err)
	if math.Abs(beta[0]-7) > 1e-4 || math.Abs(beta[1]+3) > 1e-7 || math.Abs(beta[2]-0.5) > 1e-10 {
		t.Errorf("β = %v, want 7, −3 and 0.5", beta)
	}
}

func TestLeastSquaresNamesTheCollinearColumn(t *testing.T) {
	x := Matrix{Rows: 10, Cols: 4, Data: normals("x", 40)}
	for i := range x.Rows {
		x.Set(i, 2, 3*x.At(i, 0)-x.At(i, 1)/7)
	}
	_, err := LeastSquares(x, normals("y", 10), nil)
	if collinear, ok := errors.AsType[*CollinearError](err); !ok || collinear.Column != 2 {
		t.Errorf("error = %v, want column 2 named", err)
	}
}
