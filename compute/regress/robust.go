package regress

import (
	"math"

	"quadrat/compute/linalg"
)

// robustSolver solves equation 4.3 for one resample after another. The equation is the gradient of
// the convex objective Σ ρ(e − xᵀδ) + ĉᵀδ, with the scale held at the sample's.
type robustSolver struct {
	rows
	influence influence
	target    []float64 // ĉ
	changes   []int32   // in the number of copies, from each site to the next
	drawn     []copies
	system    equations
}

// copies is a site and the times that the resample holds it.
type copies struct {
	site  int
	times float64
}

func (b *Bootstrap) robust(first, count int) Replicates {
	p, sorted := len(b.centring), b.sorted(b.model.Residuals)
	s := &robustSolver{rows: sorted, influence: b.model.influence(), target: make([]float64, p),
		changes: make([]int32, sorted.basis.Rows+1), system: make(equations, equationCount(p))}
	linalg.AddScaled(s.target, b.model.slope, b.centring)
	out := newReplicates(count, p)
	for r := range count {
		s.draw(first + r)
		if step, fault := s.minimise(); step == nil {
			out.drop(r, fault)
		} else {
			b.keep(out, r, step)
		}
	}
	return out
}

func (s *robustSolver) draw(replicate int) {
	clear(s.changes)
	s.eachRun(replicate, func(from, to int32) { s.changes[from]++; s.changes[to]-- })
	s.drawn = s.drawn[:0]
	var times int32
	for site, change := range s.changes {
		if times += change; times > 0 {
			s.drawn = append(s.drawn, copies{site, float64(times)})
		}
	}
}

// minimise takes Newton's steps, and where one fails a reweighting step, which always descends. It
// returns δ, or nil and the singular term or unsolved.
func (s *robustSolver) minimise() (delta []float64, fault int) {
	delta = make([]float64, s.basis.Cols)
	trial := make([]float64, len(delta))
	objective := s.evaluate(delta, true)
	for range 200 {
		if step, _ := s.system.solve(s.target); step != nil {
			copy(trial, delta)
			if s.advance(trial, step) {
				return trial, 0
			}
			if next := s.evaluate(trial, true); next < objective+1e-12*math.Abs(objective) {
				delta, trial, objective = trial, delta, next
				continue
			}
		}
		s.evaluate(delta, false)
		step, singular := s.system.solve(s.target)
		if step == nil && linalg.Dot(delta, delta) == 0 {
			return nil, singular
		} else if step == nil {
			break // ψ is bounded, so ĉ can be out of its reach, and δ has run away
		}
		if s.advance(delta, step) {
			return delta, 0
		}
		objective = s.evaluate(delta, true)
	}
	return nil, unsolved
}

// advance takes a step, and reports whether it was negligible. In this basis each coefficient's
// standard error is about the residuals' scale.
func (s *robustSolver) advance(delta, step []float64) bool {
	linalg.AddScaled(delta, 1, step)
	return math.Sqrt(linalg.Dot(step, step)) < 1e-7*s.model.Scale
}

// evaluate returns the objective at δ, and leaves in system the equations of Newton's step or of the
// reweighting step from there.
func (s *robustSolver) evaluate(delta []float64, newton bool) float64 {
	p, system := len(delta), s.system
	clear(system)
	objective, score := linalg.Dot(s.target, delta), system[p*(p+1)/2:]
	for _, c := range s.drawn {
		row, e := s.basis.Data[c.site*p:][:p], s.residuals[c.site]
		for j, q := range row {
			e -= q * delta[j]
		}
		loss, weight, curvature := s.influence.at(e)
		if !newton {
			curvature = weight
		}
		objective += c.times * loss
		at := 0
		for i, q := range row {
			score[i] += c.times * weight * e * q
			q *= c.times * curvature
			for _, other := range row[:i+1] {
				system[at] += q * other
				at++
			}
		}
	}
	return objective
}
