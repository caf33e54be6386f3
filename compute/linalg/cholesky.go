package linalg

import "math"

const (
	// band is the number of panels eliminated together, so that each pivot panel is read from
	// memory once for all of them.
	band = 8
	// singular is the share of a diagonal cell under which its pivot is rounding error.
	singular = 1e-14
	// unfelt is the share of the diagonal under which a cell changes no sum that it is part of.
	unfelt = 1e-17
)

// Cholesky is the lower-triangular factor L of a symmetric positive-definite matrix A = LLᵀ. The
// zero value is ready to use, and factoring again reuses its memory. Solving does not change it,
// so goroutines may share a factor.
type Cholesky struct {
	// l holds L with the reciprocals of its diagonal, padded with the identity to whole tiles.
	l Symmetric
	// zeros counts the tiles at the start of each panel that hold only zeros, in A and so in L.
	zeros []int
}

// Factor factors a, reading only its lower triangle. It reports false when a is not positive
// definite to working precision. It costs n³/3 operations and 4n² bytes.
func (c *Cholesky) Factor(a Matrix) bool {
	return c.FactorRows(a.Rows, func(i int, row []float64) { copy(row, a.Row(i)) })
}

// FactorRows is Factor for a matrix that is never held whole: fill writes cells 0 to i of row i.
func (c *Cholesky) FactorRows(n int, fill func(i int, row []float64)) bool {
	c.l.Fill(n, fill)
	return c.factor(0)
}

// FactorMapped is Factor for the matrix with a constant diagonal whose other cells are a function
// of those of s, such as covariances of distances. apply maps many cells at a time. It is quicker when
// the cells far from the diagonal are all but zero, as for a short range and places in order of x.
func (c *Cholesky) FactorMapped(s *Symmetric, diagonal float64, apply func(dst, cells []float64)) bool {
	c.l.resize(s.n)
	apply(cellsOf(c.l.tiles), cellsOf(s.tiles))
	for i := range s.n {
		*c.l.diagonal(i) = diagonal
	}
	return c.factor(unfelt * diagonal)
}

// FactorDistances is FactorMapped for the distances between places, which are never held whole.
func (c *Cholesky) FactorDistances(x, y []float64, diagonal float64, apply func(dst, distances []float64)) bool {
	c.l.resize(len(x))
	for p := range c.l.panels() {
		var rowX, rowY [side]float64
		end := p*side + copy(rowX[:], x[p*side:])
		copy(rowY[:], y[p*side:end])
		cells := cellsOf(c.l.panel(p))
		clear(cells[side*end:])
		if vectorised {
			panelDistancesVector(cells, &rowX, &rowY, x[:end], y)
		} else {
			panelDistancesPlain(cells, &rowX, &rowY, x[:end], y)
		}
		apply(cells, cells)
		for i := p * side; i < end; i++ {
			*c.l.diagonal(i) = diagonal
		}
	}
	return c.factor(0)
}

// factor takes cells of no more than tiny for zeros, where whole tiles of them begin a panel.
func (c *Cholesky) factor(tiny float64) bool {
	l := &c.l
	panels := l.panels()
	for i := l.n; i < panels*side; i++ {
		last := l.panel(panels - 1)
		for t := range last {
			for k := range side {
				last[t][k][i%side] = 0
			}
		}
		*l.diagonal(i) = 1
	}
	c.zeros = c.zeros[:0]
	for p := range panels {
		c.zeros = append(c.zeros, clearLeading(l.panel(p)[:p], tiny))
	}
	for first := 0; first < panels; first += band {
		end := min(first+band, panels)
		var rows [band][]tile
		for p := first; p < end; p++ {
			rows[p%band] = l.panel(p)
		}
		for q := range end {
			pivot := l.panel(q)
			if q >= first && !factorDiagonal(pivot[c.zeros[q]:]) {
				return false
			}
			for p := max(first, q+1); p < end; p++ {
				if start := max(c.zeros[p], c.zeros[q]); start <= q {
					eliminate(rows[p%band][start:q+1], pivot[start:], true)
				}
			}
		}
	}
	return true
}

// clearLeading clears the tiles before the first cell that is larger than tiny, and counts them.
func clearLeading(tiles []tile, tiny float64) int {
	count := len(tiles)
	for i, cell := range cellsOf(tiles) {
		if !(math.Abs(cell) <= tiny) {
			count = i / (side * side)
			break
		}
	}
	clear(tiles[:count])
	return count
}

// factorDiagonal finishes a panel whose other tiles are done.
func factorDiagonal(panel []tile) bool {
	d := &panel[len(panel)-1]
	before := [side]float64{d[0][0], d[1][1], d[2][2], d[3][3]}
	eliminate(panel, panel, false)
	for j := range side {
		if !(d[j][j] > singular*before[j]) {
			return false
		}
		d[j][j] = 1 / math.Sqrt(d[j][j])
		for i := j + 1; i < side; i++ {
			d[j][i] *= d[j][j]
			for k := j + 1; k <= i; k++ {
				d[k][i] -= float64(d[j][i] * d[j][k])
			}
		}
	}
	return true
}

// Deviation is cell i of L's diagonal: the standard deviation of variable i given those before it.
func (c *Cholesky) Deviation(i int) float64 { return 1 / *c.l.diagonal(i) }

// LogDet is the logarithm of A's determinant.
func (c *Cholesky) LogDet() float64 { return c.ConditionalLogDet(0) }

// ConditionalLogDet is the log-determinant of the covariance of the later variables given the first few.
func (c *Cholesky) ConditionalLogDet(given int) float64 {
	// A running product needs a logarithm only when it nears the limits of a float.
	sum, product := 0.0, 1.0
	for i := given; i < c.l.n; i++ {
		if product *= *c.l.diagonal(i); product > 1e100 || product < 1e-100 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return -2 * (sum + math.Log(product))
}
