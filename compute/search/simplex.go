package search

import (
	"slices"
	"sort"
)

// Result is the best point that a search found.
type Result struct {
	X           []float64
	Value       float64
	Evaluations int
	// Converged is false when the search ran out of evaluations.
	Converged bool
}

type vertex struct {
	x     []float64
	value float64
}

// NelderMead minimises f by the simplex method (Nelder and Mead 1965), from start with first moves
// of step along each axis. It ends when the values at the corners are within tolerance of each other
// and a fresh, smaller simplex gains no more than that, or after about limit evaluations.
func NelderMead(f func([]float64) float64, start []float64, step, tolerance float64, limit int) Result {
	var result Result
	at := func(x []float64) vertex {
		result.Evaluations++
		return vertex{x, orInf(f(x))}
	}
	best := at(slices.Clone(start))
	for round := 0; !result.Converged && result.Evaluations < limit; round++ {
		simplex := []vertex{best}
		for i := range start {
			x := slices.Clone(best.x)
			x[i] += step
			simplex = append(simplex, at(x))
		}
		for order(simplex) > tolerance && result.Evaluations < limit {
			advance(simplex, at)
		}
		result.Converged = round > 0 && result.Evaluations < limit && best.value-simplex[0].value <= tolerance
		best = simplex[0]
		if round == 0 {
			step /= -4
		}
	}
	result.X, result.Value = best.x, best.value
	return result
}

// order sorts the corners from best to worst and returns the spread of their values.
func order(simplex []vertex) float64 {
	sort.SliceStable(simplex, func(i, j int) bool { return simplex[i].value < simplex[j].value })
	return simplex[len(simplex)-1].value - simplex[0].value
}

// advance replaces the worst corner, or shrinks the simplex towards the best.
func advance(simplex []vertex, at func([]float64) vertex) {
	last := len(simplex) - 1
	worst, centre := simplex[last], make([]float64, last)
	for _, v := range simplex[:last] {
		for i, x := range v.x {
			centre[i] += x / float64(last)
		}
	}
	next := at(between(centre, worst.x, -1))
	switch {
	case next.value < simplex[0].value:
		if further := at(between(centre, worst.x, -2)); further.value < next.value {
			next = further
		}
	case next.value >= simplex[last-1].value:
		if next.value < worst.value {
			worst = next
		}
		if next = at(between(centre, worst.x, 0.5)); next.value >= worst.value {
			for k := 1; k <= last; k++ {
				simplex[k] = at(between(simplex[0].x, simplex[k].x, 0.5))
			}
			return
		}
	}
	simplex[last] = next
}

// between is a + t(b − a).
func between(a, b []float64, t float64) []float64 {
	x := make([]float64, len(a))
	for i := range x {
		x[i] = a[i] + t*(b[i]-a[i])
	}
	return x
}
