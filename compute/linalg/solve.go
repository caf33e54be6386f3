package linalg

// leftProduct is the product of a panel's tiles left of the diagonal with the start of v.
func leftProduct(panel []tile, v []float64) [side]float64 {
	var s0, s1, s2, s3 float64
	for t := range panel[:len(panel)-1] {
		a, x := &panel[t], (*[side]float64)(v[t*side:])
		s0 += rowProduct(a, 0, x)
		s1 += rowProduct(a, 1, x)
		s2 += rowProduct(a, 2, x)
		s3 += rowProduct(a, 3, x)
	}
	return [side]float64{s0, s1, s2, s3}
}

func rowProduct(a *tile, r int, x *[side]float64) float64 {
	return float64(a[0][r]*x[0]) + float64(a[1][r]*x[1]) + (float64(a[2][r]*x[2]) + float64(a[3][r]*x[3]))
}

func columnProduct(a, x *[side]float64) float64 {
	return float64(a[0]*x[0]) + float64(a[1]*x[1]) + (float64(a[2]*x[2]) + float64(a[3]*x[3]))
}

// part is the cells of v in panel p's rows.
func (c *Cholesky) part(v []float64, p int) []float64 { return v[p*side : min((p+1)*side, c.l.n)] }

// SolveLower replaces b by L⁻¹b.
func (c *Cholesky) SolveLower(b []float64) {
	for p := range c.l.panels() {
		panel, x := c.l.panel(p), c.part(b, p)
		sums, d := leftProduct(panel, b), &panel[p]
		for i := range x {
			for k := range i {
				sums[i] += float64(d[k][i] * x[k])
			}
			x[i] = (x[i] - sums[i]) * d[i][i]
		}
	}
}

// SolveUpper replaces b by L⁻ᵀb. Standard normal b become normal with precision A.
func (c *Cholesky) SolveUpper(b []float64) {
	for p := c.l.panels() - 1; p >= 0; p-- {
		panel, part := c.l.panel(p), c.part(b, p)
		var x [side]float64
		for i := len(part) - 1; i >= 0; i-- {
			for k := i + 1; k < len(part); k++ {
				part[i] -= float64(panel[p][i][k] * x[k])
			}
			part[i] *= panel[p][i][i]
			x[i] = part[i]
		}
		for t := range p {
			a, to := &panel[t], (*[side]float64)(b[t*side:])
			to[0] -= columnProduct(&a[0], &x)
			to[1] -= columnProduct(&a[1], &x)
			to[2] -= columnProduct(&a[2], &x)
			to[3] -= columnProduct(&a[3], &x)
		}
	}
}

// Solve replaces b by A⁻¹b.
func (c *Cholesky) Solve(b []float64) {
	c.SolveLower(b)
	c.SolveUpper(b)
}

// MulLower replaces z by Lz. Standard normal z become normal with covariance A.
func (c *Cholesky) MulLower(z []float64) {
	for p := c.l.panels() - 1; p >= 0; p-- {
		panel, x := c.l.panel(p), c.part(z, p)
		sums, d := leftProduct(panel, z), &panel[p]
		for i := len(x) - 1; i >= 0; i-- {
			for k := range i {
				sums[i] += float64(d[k][i] * x[k])
			}
			x[i] = sums[i] + x[i]/d[i][i]
		}
	}
}

// Workspace is memory that SolveLowerRows reuses from call to call. The zero value is ready to use.
type Workspace struct{ tiles []tile }

// SolveLowerRows replaces each row of b by L⁻¹ times it, several times faster than one at a time.
func (c *Cholesky) SolveLowerRows(b Matrix, work *Workspace) {
	panels := c.l.panels()
	if need := panels * min(band, (b.Rows+side-1)/side); len(work.tiles) < need {
		work.tiles = make([]tile, need)
	}
	for first := 0; first < b.Rows; first += band * side {
		rows := min(band*side, b.Rows-first)
		tiles := work.tiles[:panels*((rows+side-1)/side)]
		clear(tiles)
		for r := range rows {
			scatter(tiles[r/side*panels:], r, b.Row(first+r))
		}
		// Leading zeros stay so, which spares the columns of an identity matrix two thirds of the work.
		zeros := panels
		for r := range rows {
			zeros = min(zeros, leadingZeros(b.Row(first+r))/side)
		}
		for q := zeros; q < panels; q++ {
			pivot := c.l.panel(q)[zeros:]
			for start := zeros; start < len(tiles); start += panels {
				eliminate(tiles[start:][:len(pivot)], pivot, true)
			}
		}
		for r := range rows {
			gather(b.Row(first+r), tiles[r/side*panels:], r)
		}
	}
}

func leadingZeros(v []float64) int {
	n := 0
	for n < len(v) && v[n] == 0 {
		n++
	}
	return n
}

// Inverse returns A⁻¹.
func (c *Cholesky) Inverse() Matrix {
	n := c.l.n
	inverse := NewMatrix(n, n)
	for i := range n {
		inverse.Set(i, i, 1)
	}
	c.SolveLowerRows(inverse, new(Workspace))
	// Row i is now column i of L⁻¹, which is zero before cell i. That leaves room for the lower triangle.
	for i := range n {
		tail := inverse.Row(i)[i:]
		for j := range i + 1 {
			inverse.Set(i, j, Dot(tail, inverse.Row(j)[i:]))
		}
	}
	for i := range n {
		for j := range i {
			inverse.Set(j, i, inverse.At(i, j))
		}
	}
	return inverse
}
