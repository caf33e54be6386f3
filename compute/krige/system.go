package krige

import (
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// system is the factor L of some sites' correlations, and L⁻¹ times rows of numbers at them: the basis of
// the terms, and then residuals. All that a prediction needs of a vector c is its products: those of L⁻¹c
// with each solved row, and then with itself.
type system struct {
	factor linalg.Cholesky
	solved linalg.Matrix

	work    linalg.Workspace
	vectors linalg.Matrix
}

// batch is how many right-hand sides are solved together.
const batch = 32

// products takes a vector that is solved already.
func (s *system) products(out *packet, solved []float64) {
	for j := range s.solved.Rows {
		out.put(linalg.Dot(solved, s.solved.Row(j)))
	}
	out.put(linalg.Dot(solved, solved))
}

// productsOf gives the products of the vectors that fill writes.
func (s *system) productsOf(out *packet, count int, fill func(k int, vector []float64)) {
	for start := 0; start < count; start += batch {
		s.vectors = resized(s.vectors, min(batch, count-start), s.solved.Cols)
		for k := range s.vectors.Rows {
			fill(start+k, s.vectors.Row(k))
		}
		s.factor.SolveLowerRows(s.vectors, &s.work)
		for k := range s.vectors.Rows {
			s.products(out, s.vectors.Row(k))
		}
	}
}

// unitProducts are those of each unit's correlations with the sites at x, y.
func (s *system) unitProducts(out *packet, m variogram.Model, x, y []float64, units cloud) {
	s.productsOf(out, len(units.x), func(k int, vector []float64) {
		linalg.Distances(vector, units.x[k], units.y[k], x, y)
		m.Covariances(vector, vector)
	})
}

// siteProducts are those of the identity's columns, from the given one on.
func (s *system) siteProducts(out *packet, first int) {
	s.productsOf(out, s.solved.Cols-first, func(k int, vector []float64) {
		clear(vector)
		vector[first+k] = 1
	})
}
