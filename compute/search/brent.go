// Package search finds minima and crossings of functions without their derivatives. A function to
// minimise may return +Inf or NaN where it is not defined.
package search

import "math"

// maxSteps bounds a one-dimensional search, which golden sections alone end sooner.
const maxSteps = 200

// orInf makes NaN compare as the worst of values.
func orInf(v float64) float64 {
	if math.IsNaN(v) {
		return math.Inf(1)
	}
	return v
}

// Brent returns a local minimum of f strictly between lo and hi, to within tolerance in x, by
// golden sections and parabolas (Brent 1973, chapter 5).
func Brent(f func(float64) float64, lo, hi, tolerance float64) (x, value float64) {
	const golden = 0.3819660112501051
	x = lo + golden*(hi-lo)
	value = orInf(f(x))
	second, third, fSecond, fThird := x, x, value, value
	var step, earlier float64
	for range maxSteps {
		middle, least := (lo+hi)/2, 1.5e-8*math.Abs(x)+tolerance/3
		if math.Abs(x-middle) <= 2*least-(hi-lo)/2 {
			break
		}
		r, q := (x-second)*(value-fThird), (x-third)*(value-fSecond)
		vertex := ((x-third)*q - (x-second)*r) / (2 * (r - q))
		if math.Abs(earlier) > least && math.Abs(vertex) < math.Abs(earlier)/2 && x+vertex > lo && x+vertex < hi {
			earlier, step = step, vertex
			if x+step-lo < 2*least || hi-x-step < 2*least {
				step = math.Copysign(least, middle-x)
			}
		} else {
			earlier = lo - x
			if x < middle {
				earlier = hi - x
			}
			step = golden * earlier
		}
		u := x + math.Copysign(max(math.Abs(step), least), step)
		fu := orInf(f(u))
		if fu <= value {
			x, u, value, fu = u, x, fu, value
		}
		if u < x {
			lo = u
		} else {
			hi = u
		}
		switch {
		case fu <= fSecond || second == x:
			third, fThird, second, fSecond = second, fSecond, u, fu
		case fu <= fThird || third == x || third == second:
			third, fThird = u, fu
		}
	}
	return x, value
}

// Scan guards Brent against local minima and minima at an end: it tries points (two or more) evenly
// spaced from lo to hi inclusive, then searches between the neighbours of the best.
func Scan(f func(float64) float64, lo, hi float64, points int, tolerance float64) (x, value float64) {
	step := (hi - lo) / float64(points-1)
	x, value = lo, orInf(f(lo))
	for i := 1; i < points; i++ {
		at := hi - float64(points-1-i)*step
		if v := f(at); v < value {
			x, value = at, v
		}
	}
	if at, v := Brent(f, max(lo, x-step), min(hi, x+step), tolerance); v < value {
		return at, v
	}
	return x, value
}
