package nonmeasurable

import (
	"quadrat/compute/autocorrelation"
	"quadrat/compute/spatial"
)

// spacingNeighbours is how many sites count as next to a site. The mean distance to three is the
// step of a square grid everywhere but at its corners, and about the side of one-site strata.
const spacingNeighbours = 3

// squareDistances are the mean distances between two random points of a unit square, within each
// eighth of their distribution.
func squareDistances() [8]float64 {
	return [8]float64{0.1429, 0.2762, 0.3758, 0.4671, 0.5576, 0.6531, 0.7631, 0.9354}
}

// FromSites describes a one-per-stratum or systematic sample of two or more sites from the sites
// alone. Each site's stratum is taken to be a square whose side is the site's mean distance from its
// nearest neighbours. Fraction is the share of a finite population that was sampled, or 0.
func FromSites(x, y, weights []float64, fraction float64) Sample {
	s := Sample{X: x, Y: y, Weights: weights, Fraction: fraction}
	s.Neighbours = autocorrelation.Nearest(x, y, min(spacingNeighbours, len(x)-1))
	pool, tree := newPool(coarseBits), spatial.NewTree(x, y)
	var near []spatial.Neighbour
	unitWeight := 0.0 // what one unit of the population weighs: 1 when weights are counts
	for _, w := range weights {
		unitWeight += fraction * w / float64(len(x))
	}
	for i, w := range weights {
		near = tree.Nearest(x[i], y[i], spacingNeighbours+1, near)
		side := 0.0
		for _, neighbour := range near[1:] {
			side += neighbour.Distance() / float64(len(near)-1)
		}
		s.Spacing += side / float64(len(x))
		coefficient := max(0, w*(w-unitWeight))
		for _, distance := range squareDistances() {
			pool.add(side*distance, coefficient/float64(len(squareDistances())))
		}
	}
	s.Lags = pool.lags()
	return s
}
