package linalg

import (
	"math"
	"slices"
)

// Cholesky is the lower-triangular factor L of a symmetric positive-definite matrix A = LLᵀ. The
// zero value is ready to use, and factoring again reuses its memory. Solving does not change it,
// so goroutines may share a factor.
type Cholesky struct {
	n int
	l []float64
}

// Factor factors a, reading only its lower triangle. It reports false when a is not positive
// definite to working precision. It costs n³/3 operations.
func (c *Cholesky) Factor(a Matrix) bool {
	return c.FactorRows(a.Rows, func(i int, row []float64) { copy(row, a.Row(i)) })
}

// FactorRows is Factor for a matrix that is never held whole: fill writes cells 0 to i of row i.
func (c *Cholesky) FactorRows(n int, fill func(i int, row []float64)) bool {
	c.n, c.l = n, slices.Grow(c.l[:0], n*(n+1)/2)[:n*(n+1)/2]
	for i := range n {
		row := c.row(i)
		fill(i, row)
		for j := range i {
			row[j] = (row[j] - Dot(row[:j], c.row(j))) / c.row(j)[j]
		}
		pivot := row[i] - Dot(row[:i], row)
		if !(pivot > 1e-14*row[i]) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

func (c *Cholesky) row(i int) []float64 { return c.l[i*(i+1)/2:][:i+1] }

// LogDet is the logarithm of A's determinant.
func (c *Cholesky) LogDet() float64 {
	sum := 0.0
	for i := range c.n {
		sum += math.Log(c.row(i)[i])
	}
	return 2 * sum
}

// SolveLower replaces b by L⁻¹b.
func (c *Cholesky) SolveLower(b []float64) {
	for i := range c.n {
		b[i] = (b[i] - Dot(b[:i], c.row(i))) / c.row(i)[i]
	}
}

// SolveUpper replaces b by L⁻ᵀb. Standard normal b become normal with precision A.
func (c *Cholesky) SolveUpper(b []float64) {
	for i := c.n - 1; i >= 0; i-- {
		b[i] /= c.row(i)[i]
		AddScaled(b[:i], -b[i], c.row(i))
	}
}

// Solve replaces b by A⁻¹b.
func (c *Cholesky) Solve(b []float64) {
	c.SolveLower(b)
	c.SolveUpper(b)
}

// MulLower replaces z by Lz. Standard normal z become normal with covariance A.
func (c *Cholesky) MulLower(z []float64) {
	for i := c.n - 1; i >= 0; i-- {
		z[i] = Dot(c.row(i), z)
	}
}

// Inverse returns A⁻¹.
func (c *Cholesky) Inverse() Matrix {
	inverse := NewMatrix(c.n, c.n)
	for i := range c.n {
		inverse.Set(i, i, 1)
		c.Solve(inverse.Row(i))
	}
	return inverse
}
