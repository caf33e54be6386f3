package linalg

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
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
// error is a *CollinearError. It uses gonum's Householder reflections, in 4np² operations. They are
// applied to the transpose, as Xᵀ = RᵀQᵀ, so that each runs along a row.
func NewQR(x Matrix, weights []float64) (*QR, error) {
	n, p := x.Rows, x.Cols
	qr := &QR{Basis: x.Transpose(), R: NewMatrix(p, p)}
	if weights != nil {
		qr.roots = make([]float64, len(weights))
		for i, w := range weights {
			qr.roots[i] = math.Sqrt(w)
		}
	}
	lengths := make([]float64, p)
	for j := range p {
		column := qr.Basis.Row(j)
		qr.weigh(column)
		lengths[j] = math.Sqrt(Dot(column, column))
	}
	var lapack gonum.Implementation
	reflectors, work := make([]float64, min(n, p)), make([]float64, p)
	lapack.Dgelq2(p, n, qr.Basis.Data, max(1, n), reflectors, work)
	for j := range p {
		if j >= n || !(math.Abs(qr.Basis.At(j, j)) > collinear*lengths[j]) {
			return nil, &CollinearError{Column: j}
		}
		for k := range j + 1 {
			qr.R.Set(k, j, qr.Basis.At(j, k))
		}
	}
	lapack.Dorgl2(p, n, p, qr.Basis.Data, max(1, n), reflectors, work)
	for j := range p {
		if qr.R.At(j, j) < 0 {
			floats.Scale(-1, qr.R.Row(j)[j:])
			floats.Scale(-1, qr.Basis.Row(j))
		}
	}
	return qr, nil
}

func (qr *QR) weigh(v []float64) {
	for i, root := range qr.roots {
		v[i] *= root
	}
}

// Solve returns the β that minimises Σ wᵢ(yᵢ − xᵢᵀβ)². A second pass over the residuals takes up the
// rounding of the first, so that an exact fit can be told from a close one.
func (qr *QR) Solve(y []float64) []float64 {
	rest, beta := slices.Clone(y), make([]float64, qr.R.Rows)
	qr.weigh(rest)
	for range 2 {
		for j := range beta {
			size := Dot(rest, qr.Basis.Row(j))
			AddScaled(rest, -size, qr.Basis.Row(j))
			beta[j] += size
		}
	}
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
