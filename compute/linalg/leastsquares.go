package linalg

import (
	"math"
	"strconv"
)

// collinear is the share of a column's length under which its part outside the span of the earlier
// columns counts as nothing. It is the tolerance of R's lm.
const collinear = 1e-7

// CollinearError reports a column that is zero or a linear combination of the columns before it.
type CollinearError struct {
	// Column counts from 0.
	Column int
}

func (e *CollinearError) Error() string {
	return "column " + strconv.Itoa(e.Column+1) + " of the model is a combination of the columns before it"
}

// QR is the decomposition W^½X = QR of a model matrix X with row weights W.
type QR struct {
	// Basis is Qᵀ: its rows are orthonormal, and the first k span the first k columns of W^½X.
	Basis Matrix
	// R is upper triangular with a positive diagonal.
	R     Matrix
	roots []float64
}

// NewQR decomposes x with non-negative row weights, or equal ones when weights is nil. Its only
// error is a *CollinearError. It applies Gram–Schmidt twice, which is as accurate as Householder's
// method (Giraud, Langou and Rozložník 2005), in 4np² operations.
func NewQR(x Matrix, weights []float64) (*QR, error) {
	qr := &QR{Basis: x.Transpose(), R: NewMatrix(x.Cols, x.Cols)}
	if weights != nil {
		qr.roots = make([]float64, len(weights))
		for i, w := range weights {
			qr.roots[i] = math.Sqrt(w)
		}
	}
	for j := range x.Cols {
		column := qr.Basis.Row(j)
		qr.weigh(column)
		before := math.Sqrt(Dot(column, column))
		for k, along := range qr.project(column, j) {
			qr.R.Set(k, j, along)
		}
		length := math.Sqrt(Dot(column, column))
		if !(length > collinear*before) {
			return nil, &CollinearError{Column: j}
		}
		qr.R.Set(j, j, length)
		for i := range column {
			column[i] /= length
		}
	}
	return qr, nil
}

func (qr *QR) weigh(v []float64) {
	for i, root := range qr.roots {
		v[i] *= root
	}
}

// project removes from v its parts along the first k basis vectors, and returns their sizes.
func (qr *QR) project(v []float64, k int) []float64 {
	along := make([]float64, k)
	for range 2 {
		for j := range along {
			size := Dot(v, qr.Basis.Row(j))
			AddScaled(v, -size, qr.Basis.Row(j))
			along[j] += size
		}
	}
	return along
}

// Solve returns the β that minimises Σ wᵢ(yᵢ − xᵢᵀβ)².
func (qr *QR) Solve(y []float64) []float64 {
	rest := append([]float64(nil), y...)
	qr.weigh(rest)
	beta := qr.project(rest, qr.R.Rows)
	qr.SolveR(beta)
	return beta
}

// SolveR replaces v by R⁻¹v, turning coefficients of the basis into coefficients of X.
func (qr *QR) SolveR(v []float64) {
	for j := len(v) - 1; j >= 0; j-- {
		v[j] = (v[j] - Dot(v[j+1:], qr.R.Row(j)[j+1:])) / qr.R.At(j, j)
	}
}

// Inverse returns (XᵀWX)⁻¹.
func (qr *QR) Inverse() Matrix {
	root := NewMatrix(qr.R.Rows, qr.R.Rows)
	for j := range root.Rows {
		root.Set(j, j, 1)
		qr.SolveR(root.Row(j))
	}
	return root.Transpose().Mul(root)
}

// LeastSquares returns the β that minimises Σ wᵢ(yᵢ − xᵢᵀβ)², with equal weights when weights is
// nil. Its only error is a *CollinearError.
func LeastSquares(x Matrix, y, weights []float64) ([]float64, error) {
	qr, err := NewQR(x, weights)
	if err != nil {
		return nil, err
	}
	return qr.Solve(y), nil
}
