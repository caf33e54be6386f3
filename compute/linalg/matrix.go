// Package linalg is the dense linear algebra that the statistics need: Cholesky factors, least
// squares and the vector kernels under them. Each kernel has a plain twin, and vector forms for
// WebAssembly and for processors with AVX2. All three round alike, so they agree to the last bit.
package linalg

// Matrix is a dense matrix stored row by row. Copies share their cells.
type Matrix struct {
	Rows, Cols int
	Data       []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Data: make([]float64, rows*cols)}
}

// At is the cell in row i and column j.
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Cols+j] }

// Set changes the cell in row i and column j.
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Cols+j] = v }

// Row is row i, sharing the matrix's cells.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Cols : (i+1)*m.Cols : (i+1)*m.Cols] }

// Take returns a copy of the given rows, in that order.
func (m Matrix) Take(rows []int) Matrix {
	taken := NewMatrix(len(rows), m.Cols)
	for k, i := range rows {
		copy(taken.Row(k), m.Row(i))
	}
	return taken
}

// Transpose returns a copy with rows and columns exchanged.
func (m Matrix) Transpose() Matrix {
	t := NewMatrix(m.Cols, m.Rows)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			t.Set(j, i, v)
		}
	}
	return t
}

// MulVec returns the product of the matrix and a vector.
func (m Matrix) MulVec(v []float64) []float64 {
	product := make([]float64, m.Rows)
	for i := range product {
		product[i] = Dot(m.Row(i), v)
	}
	return product
}

// Mul returns the product of two small matrices.
func (m Matrix) Mul(b Matrix) Matrix {
	product := NewMatrix(m.Rows, b.Cols)
	for i := range m.Rows {
		for k, v := range m.Row(i) {
			AddScaled(product.Row(i), v, b.Row(k))
		}
	}
	return product
}
