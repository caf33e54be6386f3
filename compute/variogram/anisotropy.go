package variogram

import (
	"cmp"
	"math"
	"slices"
)

// Anisotropy is geometric: correlation reaches Ratio times as far along one axis as across it. The
// zero value is none.
type Anisotropy struct {
	// Bearing is that of the long axis, in degrees clockwise from north, from 0 up to 180.
	Bearing, Ratio float64
}

// Stretch moves places so that an isotropic model with the long axis's range holds between them.
func (a Anisotropy) Stretch(x, y []float64) (along, across []float64) {
	if a.Ratio <= 1 {
		return x, y
	}
	east, north := math.Sincos(a.Bearing * math.Pi / 180)
	along, across = make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		along[i], across[i] = x[i]*east+y[i]*north, a.Ratio*(y[i]*east-x[i]*north)
	}
	return along, across
}

// Pairs fall in this many sectors, and the long axis is tried in twice as many directions.
const sectors = 4

// FitAnisotropic bins the pairs in four directions, and fits one model to them all, with the anisotropy
// of least squared error among eight bearings and ratios of 1 to 8. The options' direction is not used.
func FitAnisotropic(x, y, z []float64, o Options, family Family) (Model, Anisotropy, error) {
	var bins []Bin
	var east, north []float64
	for k := range sectors {
		// The sectors start just off a grid's diagonals, which would otherwise count in two.
		o.Direction, o.Tolerance = float64(k)*180/sectors+1e-3, 90.0/sectors
		sin, cos := math.Sincos(o.Direction * math.Pi / 180)
		for _, bin := range Empirical(x, y, z, o) {
			bins, east, north = append(bins, bin), append(east, sin*bin.Distance), append(north, cos*bin.Distance)
		}
	}
	stretched := func(a Anisotropy) []Bin {
		moved := slices.Clone(bins)
		along, across := a.Stretch(east, north)
		for k := range moved {
			moved[k].Distance = math.Hypot(along[k], across[k])
		}
		slices.SortStableFunc(moved, func(p, q Bin) int { return cmp.Compare(p.Distance, q.Distance) })
		return moved
	}
	var best Anisotropy
	_, least, err := Fit(stretched(best), family, Pairs)
	if err != nil {
		return Model{}, best, err
	}
	for k := range 2 * sectors {
		for _, ratio := range [...]float64{1.5, 2.5, 4, 8} {
			a := Anisotropy{float64(k) * 90 / sectors, ratio}
			if _, loss, err := Fit(stretched(a), family, Pairs); err == nil && loss < least {
				best, least = a, loss
			}
		}
	}
	model, _, err := Fit(stretched(best), family, Cressie)
	return model, best, err
}
