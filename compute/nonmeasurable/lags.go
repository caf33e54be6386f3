// Package nonmeasurable estimates variances for designs that have no unbiased estimator of their
// own, because some pairs of units are never drawn together: one site per stratum, and systematic
// samples. It follows Benedetti, Espa and Taufer (2017), who take the population for a stationary
// random field and estimate the design variance that the field is expected to give.
package nonmeasurable

import (
	"maps"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/variogram"
)

// Lags is a design reduced to what a variogram sees of it: the anticipated variance of its
// Horvitz–Thompson total is Σ coefficient·γ(distance), for any variogram γ.
type Lags struct{ distances, coefficients []float64 }

// Variance is the anticipated variance of the total under a model.
func (l Lags) Variance(model variogram.Model) float64 {
	sum := 0.0
	for k, distance := range l.distances {
		sum += l.coefficients[k] * model.Gamma(distance)
	}
	return sum
}

// Anticipated gives the lags of any design of fixed size on the units at x, y, from their inclusion
// probabilities pi and those of their pairs. It takes time in N².
//
// By Sen, Yates and Grundy the variance is Σ_{i<j} (π_iπ_j − π_ij)(Y_i/π_i − Y_j/π_j)², and each
// square has the expectation 2γ_ij/(π_iπ_j) + (1/π_i − 1/π_j)²·E(Y²). So the anticipated variance is
// lags.Variance(model) + unequal·(sill + mean²), where unequal is 0 for equal probabilities.
func Anticipated(x, y, pi []float64, joint func(i, j int) float64) (lags Lags, unequal float64) {
	pool := newPool(exactBits)
	for i := range x {
		for j := range i {
			gap, step := pi[i]*pi[j]-joint(i, j), 1/pi[i]-1/pi[j]
			pool.add(frame.Distance(x[i]-x[j], y[i]-y[j]), 2*gap/(pi[i]*pi[j]))
			unequal += gap * step * step
		}
	}
	return pool.lags(), unequal
}

// OnePerStratum gives the lags of drawing one unit from each stratum, which lists rows of x, y. It
// is the paper's (9) for a total: Σ N_h(N_h − 1) times the mean of γ over the stratum's pairs.
func OnePerStratum(x, y []float64, strata [][]int) Lags {
	pool := newPool(exactBits)
	for _, units := range strata {
		size := float64(len(units))
		pool.addPairs(x, y, units, size*(size-1))
	}
	return pool.lags()
}

// Distances that agree in this many leading bits are pooled: in effect only equal ones, or those
// within 3%, which moves a sum of positive terms by less than 0.01%.
const (
	exactBits  = 36
	coarseBits = 5
)

// pool sums coefficients by distance.
type pool struct {
	shift uint
	sums  map[uint64]*pooled
}

type pooled struct{ coefficient, mass, moment float64 }

func newPool(bits uint) *pool { return &pool{shift: 52 - bits, sums: map[uint64]*pooled{}} }

func (p *pool) add(distance, coefficient float64) {
	if coefficient == 0 {
		return
	}
	key := math.Float64bits(distance) >> p.shift
	sum := p.sums[key]
	if sum == nil {
		sum = &pooled{}
		p.sums[key] = sum
	}
	sum.coefficient += coefficient
	sum.mass += math.Abs(coefficient)
	sum.moment += math.Abs(coefficient) * distance
}

// addPairs shares a coefficient equally among the pairs of the units.
func (p *pool) addPairs(x, y []float64, units []int, coefficient float64) {
	share := coefficient / float64(len(units)*(len(units)-1)/2)
	for k, i := range units {
		for _, j := range units[:k] {
			p.add(frame.Distance(x[i]-x[j], y[i]-y[j]), share)
		}
	}
}

func (p *pool) lags() Lags {
	var l Lags
	for _, key := range slices.Sorted(maps.Keys(p.sums)) {
		sum := p.sums[key]
		l.distances, l.coefficients = append(l.distances, sum.moment/sum.mass), append(l.coefficients, sum.coefficient)
	}
	return l
}
