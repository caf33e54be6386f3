package krige

import "math"

const (
	// nudge is the step of the finite differences.
	nudge = 1e-3
	// stride is the longest first try along an axis of curvature.
	stride = 1.5
	// settled is a change in −2 log L too small to pursue.
	settled = 1e-4
	// A descent that would need more than outlook of its last step to catch up with an earlier one is abandoned.
	outlook  = 10
	maxSteps = 40
)

// trial is a point with its −2 log L.
type trial struct {
	at    point
	value float64
}

// surface is a function over a box. An axis whose bounds are equal is fixed.
type surface struct {
	f      func(point) float64
	lo, hi point
	// plain has the value of the model with no spatial part, and a ratio under which a descent that
	// has not beaten that value is only creeping towards it.
	plain trial
	// quick, unless nil, descends in place of Newton's method.
	quick *interpolation
}

// shape is a surface's gradient and Hessian at a point.
type shape struct {
	slope, curve point
	twist        float64
}

func (s surface) clamp(at point) point {
	for k := range at {
		at[k] = min(max(at[k], s.lo[k]), s.hi[k])
	}
	return at
}

func (s surface) try(at point) trial {
	at = s.clamp(at)
	return trial{at, s.f(at)}
}

// tryEach takes the points of another surface's trials.
func (s surface) tryEach(others []trial) (trials []trial) {
	for _, other := range others {
		trials = append(trials, s.try(other.at))
	}
	return trials
}

// creeps reports whether a descent is only nearing the model with no spatial part.
func (s surface) creeps(t trial) bool {
	return t.at[logRatio] < s.plain.at[logRatio] && t.value > s.plain.value
}

// descend follows Newton's method to a local minimum, in about six evaluations a step. It gives up
// when it arrives where a search before it ended.
func (s surface) descend(here trial, known []trial) trial {
	if s.quick != nil {
		return s.quick.descend(here, known)
	}
	for range maxSteps {
		step, gain, bowl := s.shapeAt(here).newton()
		if !(gain > 0) {
			break
		}
		next := s.along(here, step, gain)
		won := here.value - next.value
		if here = next; s.creeps(here) {
			break
		}
		if len(known) > 0 && here.value-outlook*won > known[0].value {
			break
		}
		if won < settled/4 || bowl && gain < 300*settled && math.Abs(won-gain) < 3*settled || here.joins(known) {
			break
		}
	}
	return here
}

func (t trial) joins(known []trial) bool {
	for _, end := range known {
		if t.value >= end.value && math.Abs(t.at[0]-end.at[0]) < 0.04 && math.Abs(t.at[1]-end.at[1]) < 0.5 {
			return true
		}
	}
	return false
}

// shapeAt takes finite differences. An axis that is fixed, or pressed against a bound, gets no slope.
func (s surface) shapeAt(here trial) shape {
	sh := shape{curve: point{1, 1}}
	var ahead point
	free := 0
	// In this order, only two of the five evaluations change the range.
	for _, k := range [...]int{logRatio, logRange} {
		if s.lo[k] == s.hi[k] {
			continue
		}
		up, down := here.at, here.at
		up[k], down[k] = up[k]+nudge, down[k]-nudge
		behind := s.f(down)
		ahead[k] = s.f(up)
		slope := (ahead[k] - behind) / (2 * nudge)
		if slope > 0 && here.at[k] <= s.lo[k]+nudge || slope < 0 && here.at[k] >= s.hi[k]-nudge {
			continue
		}
		sh.slope[k], sh.curve[k] = slope, (ahead[k]-2*here.value+behind)/(nudge*nudge)
		free++
	}
	if free == len(here.at) {
		both := s.f(point{here.at[0] + nudge, here.at[1] + nudge})
		sh.twist = (both - ahead[0] - ahead[1] + here.value) / (nudge * nudge)
	}
	return sh
}

// newton returns a downhill step and the gain that the quadratic model expects of it. Negative
// curvature counts by its size. bowl is true when the step reaches the model's minimum.
func (sh shape) newton() (step point, gain float64, bowl bool) {
	sin, cos := math.Sincos(math.Atan2(2*sh.twist, sh.curve[0]-sh.curve[1]) / 2)
	bowl = true
	for _, axis := range [2]point{{cos, sin}, {-sin, cos}} {
		slope := axis[0]*sh.slope[0] + axis[1]*sh.slope[1]
		curve := axis[0]*axis[0]*sh.curve[0] + 2*axis[0]*axis[1]*sh.twist + axis[1]*axis[1]*sh.curve[1]
		size := max(math.Abs(curve), math.Abs(slope)/stride, 1e-12)
		bowl = bowl && size == curve
		move := -slope / size
		gain -= move * (slope + move*min(size, math.Abs(curve))/2)
		step[0], step[1] = step[0]+move*axis[0], step[1]+move*axis[1]
	}
	return step, gain, bowl
}

// along searches the line of a step: back when it fails, and onwards while it beats the model, as it
// does where the surface flattens towards a boundary.
func (s surface) along(from trial, step point, gain float64) trial {
	room := math.Inf(1)
	for k, d := range step {
		if left := max((s.hi[k]-from.at[k])/d, (s.lo[k]-from.at[k])/d); d != 0 && left*math.Abs(d) > nudge {
			room = min(room, left)
		}
	}
	at := func(t float64) trial {
		t = min(t, room)
		return s.try(point{from.at[0] + t*step[0], from.at[1] + t*step[1]})
	}
	best := at(1)
	if from.value-best.value > 1.15*gain {
		for t := 1.0; t < room && t < 8; t *= 2 {
			further := at(2 * t)
			if further.value >= best.value {
				break
			}
			best = further
		}
	}
	for t := min(1, room) / 3; best.value >= from.value; t /= 3 {
		if t*gain < settled/20 || t < 1e-3 {
			return from
		}
		best = at(t)
	}
	return best
}
