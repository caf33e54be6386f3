package nonmeasurable

import (
	"math"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
)

// Cell is the rectangle that is as spread out as a site's stratum: its sides are √12 times the
// standard deviations of the stratum's x and y.
type Cell struct{ Width, Height float64 }

// spacingNeighbours is how many sites count as next to a site. The mean distance to three is the
// step of a square grid everywhere but at its corners, and about the side of one-site strata.
const spacingNeighbours = 3

// FromSites describes a one-per-stratum or systematic sample of two or more sites without its frame.
// Where cells is nil, each site's stratum is taken to be a square whose side is the site's mean
// distance from its nearest neighbours. Fraction is the share of a finite population that was
// sampled, or 0.
func FromSites(x, y, weights []float64, cells []Cell, fraction float64) Sample {
	s := Sample{X: x, Y: y, Weights: weights, Fraction: fraction}
	s.Neighbours = autocorrelation.Nearest(x, y, min(spacingNeighbours, len(x)-1))
	unitWeight := 0.0 // what one unit of the population weighs: 1 when weights are counts
	for _, w := range weights {
		unitWeight += fraction * w / float64(len(x))
	}
	tree := spatial.NewTree(x, y)
	var near []spatial.Neighbour
	for i, w := range weights {
		near = tree.Nearest(x[i], y[i], spacingNeighbours+1, near)
		side := 0.0
		for _, neighbour := range near[1:] {
			side += neighbour.Distance() / float64(len(near)-1)
		}
		s.Spacing += side / float64(len(x))
		if w <= unitWeight {
			continue
		}
		cell := Cell{side, side}
		if cells != nil {
			// Two different units lie further apart than two that may be the same one.
			stretch := math.Sqrt(w / (w - unitWeight))
			cell = Cell{stretch * cells[i].Width, stretch * cells[i].Height}
		}
		s.strata = append(s.strata, stratum{cell, w * (w - unitWeight)})
	}
	s.Lags = s.stretchedLags(variogram.Anisotropy{})
	return s
}

// stratum is a cell, with the number of ordered pairs of units in it.
type stratum struct {
	Cell
	pairs float64
}

// stretchedLags are the strata's lags where a model with this anisotropy is isotropic.
func (s Sample) stretchedLags(a variogram.Anisotropy) Lags {
	pool, gaps := newPool(coarseBits), typicalGaps()
	// Under anisotropy it matters which diagonal a pair lies along.
	slopes := []float64{1}
	if a.Ratio > 1 {
		slopes = []float64{1, -1}
	}
	var x, y []float64
	for _, h := range s.strata {
		x, y = x[:0], y[:0]
		for _, slope := range slopes {
			for _, across := range gaps {
				for _, along := range gaps {
					x, y = append(x, across*h.Width), append(y, slope*along*h.Height)
				}
			}
		}
		u, v := a.Stretch(x, y)
		for k := range u {
			pool.add(frame.Distance(u[k], v[k]), h.pairs/float64(len(u)))
		}
	}
	return pool.lags()
}

const gapCount = 6

// typicalGaps are the mean gaps between two uniform points of [0, 1], within equally likely classes.
// The gap's quantile function is 1 − √(1 − q).
func typicalGaps() (gaps [gapCount]float64) {
	integral := func(k int) float64 {
		rest := 1 - float64(k)/gapCount
		return 2 * rest * math.Sqrt(rest) / 3
	}
	for k := range gaps {
		gaps[k] = 1 - gapCount*(integral(k)-integral(k+1))
	}
	return gaps
}
