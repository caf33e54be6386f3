package regress

import (
	"errors"

	"quadrat/compute/linalg"
)

// rows are a bootstrap's sites in order of their cells, so that a resample is a list of ranges.
type rows struct {
	*Bootstrap
	// The sites of cell c are starts[c] up to starts[c+1].
	starts []int32
	// basis has the sites' rows of the orthonormal model matrix.
	basis     linalg.Matrix
	residuals []float64
}

// sorted is a counting sort by cell, of the sites in the grid and the given residuals.
func (b *Bootstrap) sorted(residuals []float64) rows {
	next := make([]int32, len(b.grid.isAnchor)+2)
	for _, c := range b.cells {
		if c >= 0 {
			next[c+2]++
		}
	}
	for c := 1; c < len(next); c++ {
		next[c] += next[c-1]
	}
	n, basis := int(next[len(next)-1]), b.model.qr.Basis
	sorted := rows{b, next[:len(next)-1], linalg.NewMatrix(n, basis.Rows), make([]float64, n)}
	for i, c := range b.cells {
		if c < 0 {
			continue
		}
		k := int(next[c+1])
		next[c+1]++
		sorted.residuals[k] = residuals[i]
		for j := range basis.Rows {
			sorted.basis.Set(k, j, basis.At(j, i))
		}
	}
	return sorted
}

// eachRun visits the sites of a resample, as half-open ranges.
func (s rows) eachRun(replicate int, visit func(from, to int32)) {
	anchors := s.grid.anchors
	for _, shape := range s.grid.shapes {
		for _, block := range shape.blocks {
			anchor := anchors[pick(s.key, replicate, block, len(anchors))]
			for _, r := range shape.runs {
				visit(s.starts[anchor+r.from], s.starts[anchor+r.to])
			}
		}
	}
}

// refit is the plain twin of linear: it gathers each resample's rows and fits them as Fit does.
func (b *Bootstrap) refit(first, count int) Replicates {
	s, p := b.sorted(b.model.working), len(b.centring)
	out := newReplicates(count, p)
	x, y := linalg.Matrix{Cols: p}, []float64(nil)
	for r := range count {
		x.Data, y = x.Data[:0], y[:0]
		s.eachRun(first+r, func(from, to int32) {
			x.Data, y = append(x.Data, s.basis.Data[int(from)*p:int(to)*p]...), append(y, s.residuals[from:to]...)
		})
		x.Rows = len(y)
		qr, err := linalg.NewQR(x, nil)
		if collinear, ok := errors.AsType[*linalg.CollinearError](err); ok {
			out.drop(r, collinear.Column)
			continue
		}
		step := qr.Solve(y)
		linalg.AddScaled(step, -1, qr.Inverse().MulVec(b.centring))
		b.keep(out, r, step)
	}
	return out
}
