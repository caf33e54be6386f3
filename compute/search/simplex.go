package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Result is the best point that a search found.
type Result struct {
	X           []float64
	Value       float64
	Evaluations int
	// Converged is false when the search ran out of evaluations.
	Converged bool
}

// NelderMead minimises f by gonum's simplex method (Nelder and Mead 1965), from start with first moves
// of step along each axis. It ends when the values at the corners are within tolerance of each other
// and a fresh, smaller simplex gains no more than that, or after about limit evaluations.
func NelderMead(f func([]float64) float64, start []float64, step, tolerance float64, limit int) Result {
	s := &simplex{f: f, tolerance: tolerance, limit: limit}
	s.best = Result{X: slices.Clone(start), Value: orInf(f(slices.Clone(start))), Evaluations: 1, Converged: len(start) == 0}
	for round := 0; !s.best.Converged && s.best.Evaluations < limit; round++ {
		before := s.best.Value
		s.descend(step)
		s.best.Converged = round > 0 && s.best.Evaluations < limit && before-s.best.Value <= tolerance
		if round == 0 {
			step /= -4
		}
	}
	return s.best
}

// simplex is the objective and the stopping rule that gonum's search is given.
type simplex struct {
	f         func([]float64) float64
	tolerance float64
	limit     int
	best      Result
	// corners are the values at the corners, in order, and tried those met since they last moved.
	corners, tried []float64
	// raise repeats a panic of f, which gonum calls on a goroutine where no caller could recover.
	raise func()
}

func (s *simplex) descend(step float64) {
	from := s.best.X
	method := &optimize.NelderMead{Reflection: 1, Expansion: 2, Contraction: 0.5, Shrink: 0.5,
		InitialVertices: [][]float64{from}, InitialValues: []float64{s.best.Value}}
	for i := range from {
		x := slices.Clone(from)
		x[i] += step
		method.InitialVertices, method.InitialValues = append(method.InitialVertices, x), append(method.InitialValues, s.value(x))
	}
	s.corners, s.tried = slices.Sorted(slices.Values(method.InitialValues)), nil
	// gonum's only error would be for a start that is not finite, so it is told of one that is.
	_, _ = optimize.Minimize(optimize.Problem{Func: s.value}, from, &optimize.Settings{Converger: s, InitValues: &optimize.Location{}}, method)
	if s.raise != nil {
		s.raise()
	}
}

func (s *simplex) value(x []float64) (v float64) {
	defer func() {
		if cause := recover(); cause != nil {
			s.raise, v = func() { panic(cause) }, math.Inf(1)
		}
	}()
	v = orInf(s.f(x))
	s.tried = append(s.tried, v)
	if s.best.Evaluations++; v < s.best.Value {
		s.best.X, s.best.Value = slices.Clone(x), v
	}
	return v
}

func (*simplex) Init(int) {}

// Converged follows the corners, which gonum does not show. A move tries one or two points and puts
// the better in the worst corner's place; a shrink then renews all corners but the best.
func (s *simplex) Converged(*optimize.Location) optimize.Status {
	last := len(s.corners) - 1
	if len(s.tried) > 2 {
		copy(s.corners[1:], s.tried[2:])
	} else if len(s.tried) > 0 {
		s.corners[last] = slices.Min(s.tried)
	}
	slices.Sort(s.corners)
	s.tried = s.tried[:0]
	if s.corners[last]-s.corners[0] > s.tolerance && s.best.Evaluations < s.limit && s.raise == nil {
		return optimize.NotTerminated
	}
	return optimize.FunctionConvergence
}
