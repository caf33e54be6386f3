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
func scaleVector(dst []float64, scale float64, v []float64) {
	s := splat(scale)
	for i := 0; i < len(dst); i += 2 * lanes {
		s.Mul(load(at(v, i))).StoreArray(at(dst, i))
		s.Mul(load(at(v, i+lanes))).StoreArray(at(dst, i+lanes))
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

// decayVector takes two passes, whose chains of dependent steps are short enough for a processor to overlap.
func decayVector(dst, v []float64, rate, scale float64) {
	var sizes [128]float64
	for start := 0; start < len(dst); start += len(sizes) {
		some := dst[start:min(start+len(sizes), len(dst))]
		reduceVector(some, sizes[:], v[start:], rate, scale)
		padeVector(some, sizes[:])
	}
}

// reduceVector writes r, and scale·2ᵏ as its size.
//
//go:noinline
func reduceVector(dst, sizes, v []float64, rate, scale float64) {
	factor, size, least, one := splat(-rate), splat(scale), splat(negligible), splat(1).ToBits()
	log2E, round, high, low := splat(math.Log2E), splat(rounder), splat(ln2High), splat(ln2Low)
	for i := 0; i < len(dst); i += lanes {
		x := load(at(v, i)).Mul(factor)
		rounded, kept := x.Mul(log2E).Add(round), x.Greater(least)
		k := rounded.Sub(round)
		x.Sub(k.Mul(high)).Sub(k.Mul(low)).Masked(kept).StoreArray(at(dst, i))
		rounded.ToBits().ShiftAllLeft(mantissaBits).Add(one).BitsToFloat64().Mul(size).Masked(kept).StoreArray(at(sizes, i))
	}
	leaveVectors()
}

// padeVector replaces each r by its size times exp(r).
//
//go:noinline
func padeVector(dst, sizes []float64) {
	e0, e2, e4, e6 := splat(1), splat(even2), splat(even4), splat(even6)
	o1, o3, o5 := splat(odd1), splat(odd3), splat(odd5)
	for i := 0; i < len(dst); i += lanes {
		r := load(at(dst, i))
		rr := r.Mul(r)
		even := rr.Mul(e6).Add(e4).Mul(rr).Add(e2).Mul(rr).Add(e0)
		odd := rr.Mul(o5).Add(o3).Mul(rr).Add(o1).Mul(r)
		even.Add(odd).Div(even.Sub(odd)).Mul(load(at(sizes, i))).StoreArray(at(dst, i))
	}
	leaveVectors()
}
