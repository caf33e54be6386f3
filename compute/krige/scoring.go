package krige

import (
	"math"

	"quadrat/compute/linalg"
)

// A position is a point followed by the two parameters of anisotropy: see anisotropyAt.
type position [4]float64

func (p position) point() point { return point{p[logRange], p[logRatio]} }

// scorer minimises −2 log L over a box by Fisher scoring (Guinness 2021). The likelihood is a product
// of normal densities, one for each site given earlier ones, with mean μ and deviation σ. Its
// information is therefore Σ (∂μ∂μᵀ + 2∂σ∂σᵀ)/σ², and a step takes one evaluation for each
// parameter and one to check it.
type scorer struct {
	*likelihood
	// f must leave the likelihood's whitened data and deviations at the position.
	f      func(position) float64
	lo, hi position
}

// scored is a position with its −2 log L, and each site's conditional deviation and error over it.
type scored struct {
	at                 position
	value              float64
	errors, deviations []float64
}

func newScorer(l *likelihood, s surface) scorer {
	return scorer{l, func(p position) float64 { return s.f(p.point()) }, position{s.lo[0], s.lo[1]}, position{s.hi[0], s.hi[1]}}
}

func (s scorer) clamp(at position) position {
	for k := range at {
		at[k] = min(max(at[k], s.lo[k]), s.hi[k])
	}
	return at
}

func (s scorer) score(at position) scored {
	found := scored{at: at, value: s.f(at)}
	if math.IsInf(found.value, 1) {
		return found
	}
	spread := math.Sqrt(s.sill(at.point()))
	found.errors, found.deviations = make([]float64, len(s.z)), make([]float64, len(s.z))
	linalg.AddScaled(found.deviations, spread, s.deviations)
	linalg.AddScaled(found.errors, 1/spread, s.solved.Row(len(s.shift)))
	for j, b := range s.shifted() {
		linalg.AddScaled(found.errors, -b/spread, s.solved.Row(j))
	}
	return found
}

// minimise steps from a start until a step gains less than the tolerance.
func (s scorer) minimise(start position, tolerance float64) scored {
	here := s.score(s.clamp(start))
	// From a singular matrix, the way out is a larger nugget.
	for math.IsInf(here.value, 1) && here.at[logRatio] > s.lo[logRatio] {
		here.at[logRatio] -= rung
		here = s.score(s.clamp(here.at))
	}
	for steps := 0; steps < maxSteps && !math.IsInf(here.value, 1); steps++ {
		step, gain := s.step(here)
		if !(gain > tolerance) {
			break
		}
		next := s.along(here, step, gain)
		won := here.value - next.value
		if here = next; won < tolerance {
			break
		}
	}
	return here
}

// along takes a step, shortened to the least of a parabola when it gains far less than it should.
func (s scorer) along(from scored, step position, gain float64) scored {
	best := from
	for t, tries := 1.0, 0; tries < 5; tries++ {
		at := from.at
		for k, d := range step {
			at[k] += t * d
		}
		next := s.score(s.clamp(at))
		improved := best.value < from.value
		if next.value < best.value {
			best = next
		}
		won := from.value - next.value
		if improved || won > t*gain/2 {
			break
		}
		t *= max(0.1, t*gain/(2*t*gain-won))
	}
	return best
}

// step is the scoring step, damped to at most a stride, and the gain that it should bring. An axis that
// is fixed, or pressed against a bound, does not move.
func (s scorer) step(here scored) (step position, gain float64) {
	const h = 1e-5
	var axes []int
	var slopes []float64
	var changes [][]float64
	for k, v := range here.at {
		if s.lo[k] == s.hi[k] {
			continue
		}
		at := here.at
		at[k] += h
		ahead := s.score(at)
		slope := (ahead.value - here.value) / h
		if math.IsInf(slope, 0) || slope > 0 && v <= s.lo[k] || slope < 0 && v >= s.hi[k] {
			continue
		}
		// With e = (z − μ)/σ, ∂μ/σ is −∂e − e·∂σ/σ.
		change := make([]float64, 2*len(here.errors))
		for i, e := range here.errors {
			wider := (ahead.deviations[i]/here.deviations[i] - 1) / h
			change[2*i], change[2*i+1] = (ahead.errors[i]-e)/h+e*wider, math.Sqrt2*wider
		}
		axes, slopes, changes = append(axes, k), append(slopes, slope), append(changes, change)
	}
	curve := linalg.NewMatrix(len(axes), len(axes))
	for i := range axes {
		for j := range i + 1 {
			curve.Set(i, j, 2*linalg.Dot(changes[i], changes[j]))
		}
	}
	for k, move := range dampedStep(curve, slopes) {
		step[axes[k]], gain = move, gain-move*slopes[k]/2
	}
	return step, gain
}

// dampedStep solves curve·step = −slopes, adding to the diagonal until the step is within a stride
// (Marquardt 1963).
func dampedStep(curve linalg.Matrix, slopes []float64) []float64 {
	var factor linalg.Cholesky
	for damping := 1e-6; damping < 1e12 && len(slopes) > 0; damping *= 2 {
		if !factor.FactorRows(len(slopes), func(i int, row []float64) {
			copy(row, curve.Row(i))
			row[i] += damping
		}) {
			continue
		}
		step := make([]float64, len(slopes))
		linalg.AddScaled(step, -1, slopes)
		if factor.Solve(step); linalg.Dot(step, step) <= stride*stride {
			return step
		}
	}
	return nil
}
