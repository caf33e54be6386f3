package design

import (
	"math"
	"slices"

	"quadrat/compute/problem"
)

// space is the undecided units, in Morton order over the map and any covariates.
type space struct {
	curve
	// Each unit's place along an axis is (value − low)·scale, whose whole part has the key's digits.
	axes  [][]float64
	lows  []float64
	scale float64
	// chance is by row, and even is its one value if all units share it.
	chance []float64
	even   float64
	// sure lists the units whose probability is 1.
	sure []int
}

func newSpace(u *units, covariates [][]float64) (*space, error) {
	axes := u.axes(covariates)
	if len(axes) > keyBits {
		return nil, problem.New("a sample cannot be spread over %d covariates and categories", len(axes)-2).
			For("spread-over").Fix("Choose fewer columns, or columns with fewer categories.")
	}
	s := &space{axes: axes, chance: u.chance}
	s.lows, s.scale = fit(axes, keyBits/len(axes))
	keys := s.interleave()
	rows := make([]int32, 0, len(keys))
	for i, chance := range u.chance {
		if chance >= certain {
			s.sure = append(s.sure, i)
		} else if chance > 0 {
			keys[len(rows)] = keys[i]
			rows = append(rows, int32(i))
		}
	}
	s.curve = curve{keys[:len(rows)], rows}
	if !slices.ContainsFunc(u.chance, func(chance float64) bool { return chance != u.chance[0] }) {
		s.even = u.chance[0]
	}
	s.sort()
	return s, nil
}

// gather lists the units' places and probabilities in their order. Each loop is short, so that the processor
// waits for many distant rows at once.
func (s *space) gather() (coords, chance []float64) {
	dims := len(s.axes)
	coords = make([]float64, len(s.rows)*dims)
	for a, axis := range s.axes {
		low := s.lows[a]
		scale := s.scale
		for k, i := range s.rows {
			coords[k*dims+a] = (axis[i] - low) * scale
		}
	}
	if s.even > 0 {
		return coords, slices.Repeat([]float64{s.even}, len(s.rows))
	}
	chance = make([]float64, len(s.rows))
	for k, i := range s.rows {
		chance[k] = s.chance[i]
	}
	return coords, chance
}

// axes are the units' coordinates and covariates. Each covariate is scaled to the coordinates' mean
// variance, so that it counts as much as x or y does.
func (u *units) axes(covariates [][]float64) [][]float64 {
	axes := [][]float64{u.x, u.y}
	if covariates == nil {
		return axes
	}
	target := (variance(u.x) + variance(u.y)) / 2
	if target == 0 {
		target = 1
	}
	for _, column := range covariates {
		axis := make([]float64, len(u.x))
		for i := range axis {
			axis[i] = column[u.feature(i)]
		}
		if slices.Min(axis) < slices.Max(axis) {
			factor := math.Sqrt(target / variance(axis))
			for i := range axis {
				axis[i] *= factor
			}
			axes = append(axes, axis)
		}
	}
	return axes
}

func variance(values []float64) float64 {
	var mean, squares float64
	for k, v := range values {
		step := v - mean
		mean += step / float64(k+1)
		squares += float64(step * (v - mean))
	}
	return squares / float64(len(values))
}

// fit returns the shift and scale that put every axis within so many binary digits. The scale is a
// power of two, so that equal distances stay equal.
func fit(axes [][]float64, length int) (lows []float64, scale float64) {
	widest := 0.0
	for _, axis := range axes {
		low, high := axis[0], axis[0]
		for _, v := range axis {
			if v < low {
				low = v
			} else if v > high {
				high = v
			}
		}
		lows, widest = append(lows, low), max(widest, high-low)
	}
	_, exponent := math.Frexp(widest)
	return lows, math.Ldexp(1, length-exponent)
}

// interleave makes the key of each row.
func (s *space) interleave() []uint64 {
	dims := len(s.axes)
	length := keyBits / dims
	keys := make([]uint64, len(s.chance))
	scale := s.scale
	if dims == 2 {
		for i, x := range s.axes[0] {
			across := spreadBits(digits((x-s.lows[0])*scale, keyBits/2))
			keys[i] = across | spreadBits(digits((s.axes[1][i]-s.lows[1])*scale, keyBits/2))<<1
		}
		return keys
	}
	for a, axis := range s.axes {
		for i, v := range axis {
			whole := digits((v-s.lows[a])*scale, length)
			for bit := range length {
				keys[i] |= whole >> bit & 1 << (bit*dims + a)
			}
		}
	}
	return keys
}
