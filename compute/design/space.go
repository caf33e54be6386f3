package design

import (
	"math"
	"slices"

	"quadrat/compute/problem"
)

// space is the undecided units, in Morton order over the map and any covariates.
type space struct {
	curve
	dims int
	// coords has dims values for each unit, scaled so that their whole parts are the key's digits.
	coords []float64
	chance []float64
	// sure lists the units whose probability is 1.
	sure []int
}

func newSpace(u *units, covariates [][]float64) (*space, error) {
	axes := u.axes(covariates)
	if len(axes) > keyBits {
		return nil, problem.New("a sample cannot be spread over %d covariates and categories", len(axes)-2).
			For("spread-over").Fix("Choose fewer columns, or columns with fewer categories.")
	}
	s := &space{dims: len(axes), curve: curve{make([]uint64, 0, len(u.x)), make([]int32, 0, len(u.x))}}
	lows, scale := fit(axes, keyBits/s.dims)
	for i, chance := range u.chance {
		if chance >= certain {
			s.sure = append(s.sure, i)
		} else if chance > 0 {
			s.keys, s.rows = append(s.keys, interleave(axes, i, lows, scale)), append(s.rows, int32(i))
		}
	}
	s.sort()
	s.coords, s.chance = make([]float64, len(s.rows)*s.dims), make([]float64, len(s.rows))
	for k, i := range s.rows {
		s.chance[k] = u.chance[i]
		for a, axis := range axes {
			s.coords[k*s.dims+a] = (axis[i] - lows[a]) * scale
		}
	}
	return s, nil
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

func interleave(axes [][]float64, i int, lows []float64, scale float64) (key uint64) {
	length := keyBits / len(axes)
	for a, axis := range axes {
		whole := digits((axis[i]-lows[a])*scale, length)
		if len(axes) == 2 {
			key |= spreadBits(whole) << a
			continue
		}
		for bit := range length {
			key |= whole >> bit & 1 << (bit*len(axes) + a)
		}
	}
	return key
}
