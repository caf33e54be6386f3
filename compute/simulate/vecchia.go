package simulate

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
)

// parents is how many earlier places each place is conditioned on.
const parents = 30

// vecchia draws places one after another, each from its exact distribution given its nearest
// earlier places (Vecchia 1988). The order is random, so the first places are far apart and carry
// the large-scale pattern, which is what decides how a design performs.
type vecchia struct {
	steps []step
}

type step struct {
	place   int32
	spread  float32
	parents [parents]int32
	weights [parents]float64
}

func newVecchia(x, y []float64, correlation variogram.Model) (*vecchia, bool) {
	order := rng.New(0, "vecchia order", 0).Perm(len(x))
	ox, oy := make([]float64, len(x)), make([]float64, len(x))
	for k, i := range order {
		ox[k], oy[k] = x[i], y[i]
	}
	v := &vecchia{steps: make([]step, len(x))}
	var local exact
	var earlier earlierSearch
	var lx, ly []float64
	for k := range order {
		s := &v.steps[k]
		s.place, lx, ly = int32(order[k]), lx[:0], ly[:0]
		for j, near := range earlier.nearest(ox, oy, k) {
			s.parents[j] = int32(order[near.Row])
			lx, ly = append(lx, ox[near.Row]), append(ly, oy[near.Row])
		}
		if len(lx) > 0 && !local.factorise(lx, ly, correlation) {
			return nil, false
		}
		// Simple kriging from the parents gives the place's mean, and what it leaves is the spread.
		weights := s.weights[:len(lx)]
		linalg.Distances(weights, ox[k], oy[k], lx, ly)
		correlation.Covariances(weights, weights)
		local.SolveLower(weights)
		s.spread = float32(math.Sqrt(max(0, 1+jitter-linalg.Dot(weights, weights))))
		local.SolveUpper(weights)
	}
	return v, true
}

func (v *vecchia) colour(z []float64) {
	for k := range v.steps {
		s := &v.steps[k]
		even, odd := float64(s.spread)*z[s.place], 0.0
		for j := 0; j < parents; j += 2 {
			even += s.weights[j] * z[s.parents[j]]
			odd += s.weights[j+1] * z[s.parents[j+1]]
		}
		z[s.place] = even + odd
	}
}

// earlierSearch finds nearest neighbours among the points that come before a given one. It indexes
// a little more than those points, and skips the later ones that a search returns.
type earlierSearch struct {
	tree   *spatial.Tree
	buffer []spatial.Neighbour
}

// nearest must be called with k ascending.
func (e *earlierSearch) nearest(x, y []float64, k int) []spatial.Neighbour {
	if e.tree == nil || e.tree.Len() < k {
		end := min(len(x), k+k/4+1)
		e.tree = spatial.NewTree(x[:end], y[:end])
	}
	for ask := parents + parents/3; ; ask *= 2 {
		e.buffer = e.tree.Nearest(x[k], y[k], ask, e.buffer)
		kept := e.buffer[:0]
		for _, near := range e.buffer {
			if near.Row < k && len(kept) < parents {
				kept = append(kept, near)
			}
		}
		if len(kept) == min(k, parents) {
			return kept
		}
	}
}
