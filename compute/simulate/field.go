// Package simulate makes artificial populations on a set of places: Gaussian random fields, and
// normal, lognormal, binary and count responses built on them.
package simulate

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/problem"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
)

// exactLimit is the most distinct places that NewField factorises whole: 16 MB, and about a
// millisecond a draw.
const exactLimit = 2000

// jitter is added to the diagonal so that a smooth correlation still factorises. It is independent
// noise with a ten-thousandth of the field's standard deviation.
const jitter = 1e-8

// Field draws a Gaussian random field of mean 0 and variance 1 at fixed places. It is never changed
// once built, so goroutines may share it.
type Field struct {
	// place is each unit's position among the distinct places.
	place  []int32
	places int
	factor factor
}

// factor is a square root of a correlation matrix.
type factor interface {
	// colour turns independent standard normals into the field, in place.
	colour(z []float64)
}

// NewField prepares a field at the places (x, y), with the correlation of a variogram family at
// the range given. It has no nugget, which Population adds: units at one place share their value.
//
// Up to 2,000 distinct places the field is exact, by a Cholesky factor. Beyond that it is Vecchia's
// approximation, whose time and memory are linear in the places.
func NewField(x, y []float64, family variogram.Family, scale float64) (*Field, error) {
	if !(scale > 0) || math.IsInf(scale, 0) {
		return nil, problem.New("the range is %s", words.Number(scale)).For("range").Fix("Give a positive distance.")
	}
	f := &Field{place: make([]int32, len(x))}
	seen := make(map[[2]float64]int32, len(x))
	var px, py []float64
	for i := range x {
		if sum := x[i] + y[i]; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, problem.New("unit %d has no coordinates", i+1).Fix("Remove it from the frame.")
		}
		at, known := seen[[2]float64{x[i], y[i]}]
		if !known {
			at = int32(len(px))
			seen[[2]float64{x[i], y[i]}] = at
			px, py = append(px, x[i]), append(py, y[i])
		}
		f.place[i] = at
	}
	f.places = len(px)
	correlation := variogram.Model{Family: family, PartialSill: 1, Range: scale}
	var ok bool
	if f.Exact() {
		whole := &exact{}
		f.factor, ok = whole, whole.factorise(px, py, correlation)
	} else {
		f.factor, ok = newVecchia(px, py, correlation)
	}
	if !ok {
		return nil, problem.New("the correlation is too smooth to simulate at these places").For("range").
			Fix("Choose a shorter range or the exponential model.")
	}
	return f, nil
}

// Len is the number of units.
func (f *Field) Len() int { return len(f.place) }

// Exact reports whether draws have the stated correlation, and not an approximation to it.
func (f *Field) Exact() bool { return f.places <= exactLimit }

// Draw returns one realisation, a value for each unit.
func (f *Field) Draw(r *rand.Rand) []float64 {
	z := make([]float64, f.Len())
	for i := range f.places {
		z[i] = r.NormFloat64()
	}
	f.factor.colour(z[:f.places])
	// A unit's place is never after it, so spreading from the end overwrites nothing still needed.
	for i := len(z) - 1; i >= 0; i-- {
		z[i] = z[f.place[i]]
	}
	return z
}
