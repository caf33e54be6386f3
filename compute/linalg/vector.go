//go:build go1.27 && goexperiment.simd && (amd64 || wasm)

package linalg

import (
	"math"
	"unsafe"
)

// at is cells i to i+lanes, unchecked. The exported kernels check the lengths once.
func at(cells []float64, i int) *[lanes]float64 {
	return (*[lanes]float64)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(cells)), i*8))
}

//go:noinline
func addScaledVector(dst []float64, scale float64, v []float64) {
	s := splat(scale)
	for i := 0; i < len(dst); i += 2 * lanes {
		load(at(dst, i)).Add(s.Mul(load(at(v, i)))).StoreArray(at(dst, i))
		load(at(dst, i+lanes)).Add(s.Mul(load(at(v, i+lanes)))).StoreArray(at(dst, i+lanes))
	}
	leaveVectors()
}

//go:noinline
func distancesVector(dst []float64, x0, y0 float64, x, y []float64) {
	fromX, fromY := splat(x0), splat(y0)
	for i := 0; i < len(dst); i += lanes {
		dx, dy := load(at(x, i)).Sub(fromX), load(at(y, i)).Sub(fromY)
		dx.Mul(dx).Add(dy.Mul(dy)).Sqrt().StoreArray(at(dst, i))
	}
	leaveVectors()
}

//go:noinline
func panelDistancesVector(cells []float64, rowX, rowY *[side]float64, x, y []float64) {
	for r := 0; r < side; r += lanes {
		fromX, fromY := load(at(rowX[:], r)), load(at(rowY[:], r))
		for j := range x {
			dx, dy := fromX.Sub(splat(x[j])), fromY.Sub(splat(y[j]))
			dx.Mul(dx).Add(dy.Mul(dy)).Sqrt().StoreArray(at(cells, j*side+r))
		}
	}
	leaveVectors()
}

//go:noinline
func decayVector(dst, v []float64, rate, scale float64) {
	factor, size, least := splat(-rate), splat(scale), splat(negligible)
	log2E, round, high, low := splat(math.Log2E), splat(rounder), splat(ln2High), splat(ln2Low)
	e0, e2, e4, e6 := splat(1), splat(even2), splat(even4), splat(even6)
	o1, o3, o5 := splat(odd1), splat(odd3), splat(odd5)
	for i := 0; i < len(dst); i += lanes {
		x := load(at(v, i)).Mul(factor)
		rounded := x.Mul(log2E).Add(round)
		k := rounded.Sub(round)
		r := x.Sub(k.Mul(high)).Sub(k.Mul(low))
		rr := r.Mul(r)
		even := rr.Mul(e6).Add(e4).Mul(rr).Add(e2).Mul(rr).Add(e0)
		odd := rr.Mul(o5).Add(o3).Mul(rr).Add(o1).Mul(r)
		bits := even.Add(odd).Div(even.Sub(odd)).ToBits().Add(rounded.ToBits().ShiftAllLeft(mantissaBits))
		bits.BitsToFloat64().Mul(size).Masked(x.Greater(least)).StoreArray(at(dst, i))
	}
	leaveVectors()
}
