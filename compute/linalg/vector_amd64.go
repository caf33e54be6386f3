//go:build go1.27 && goexperiment.simd

package linalg

import "simd/archsimd"

// vectorised guards every call of a vector kernel. The kernels are never inlined, so that none of
// their instructions can move ahead of the guard.
var vectorised = archsimd.X86.AVX2()

const lanes = 4

type vector = archsimd.Float64x4

func splat(v float64) vector { return archsimd.BroadcastFloat64x4(v) }

func load(cells *[lanes]float64) vector { return archsimd.LoadFloat64x4Array(cells) }

// leaveVectors spares the scalar code that follows a stall on the registers' upper halves.
func leaveVectors() { archsimd.ClearAVXUpperBits() }

//go:noinline
func dotVector(sums *[stride]float64, a, b []float64) {
	var s0, s1 vector
	for i := 0; i < len(a); i += stride {
		s0 = s0.Add(load(at(a, i)).Mul(load(at(b, i))))
		s1 = s1.Add(load(at(a, i+4)).Mul(load(at(b, i+4))))
	}
	s0.Store(sums[0:])
	s1.Store(sums[4:])
	leaveVectors()
}

// less is a column minus scale times another.
func less(column, other vector, scale float64) vector { return column.Sub(other.Mul(splat(scale))) }

// lessEven and lessOdd take their scale from a pair that is held twice. Given scalars, the compiler
// would load a tile's sixteen at once and spill them with SSE instructions, which stall among AVX ones.
func lessEven(column, other, pair vector) vector {
	return column.Sub(other.Mul(pair.ConcatPermuteScalarsGrouped(0, 2, pair)))
}

func lessOdd(column, other, pair vector) vector {
	return column.Sub(other.Mul(pair.ConcatPermuteScalarsGrouped(1, 3, pair)))
}

// eliminateVector holds the tile's four columns in registers.
//
//go:noinline
func eliminateVector(row, pivot []tile, solve bool) {
	last := len(row) - 1
	out, d := &row[last], &pivot[last]
	c0, c1, c2, c3 := load(&out[0]), load(&out[1]), load(&out[2]), load(&out[3])
	for t := range row[:last] {
		r, p := &row[t], &pivot[t]
		c, s := load(&r[0]), load(&p[0])
		low, high := s.ConcatPermute128Scalars(0, 0, s), s.ConcatPermute128Scalars(1, 1, s)
		c0, c1, c2, c3 = lessEven(c0, c, low), lessOdd(c1, c, low), lessEven(c2, c, high), lessOdd(c3, c, high)
		c, s = load(&r[1]), load(&p[1])
		low, high = s.ConcatPermute128Scalars(0, 0, s), s.ConcatPermute128Scalars(1, 1, s)
		c0, c1, c2, c3 = lessEven(c0, c, low), lessOdd(c1, c, low), lessEven(c2, c, high), lessOdd(c3, c, high)
		c, s = load(&r[2]), load(&p[2])
		low, high = s.ConcatPermute128Scalars(0, 0, s), s.ConcatPermute128Scalars(1, 1, s)
		c0, c1, c2, c3 = lessEven(c0, c, low), lessOdd(c1, c, low), lessEven(c2, c, high), lessOdd(c3, c, high)
		c, s = load(&r[3]), load(&p[3])
		low, high = s.ConcatPermute128Scalars(0, 0, s), s.ConcatPermute128Scalars(1, 1, s)
		c0, c1, c2, c3 = lessEven(c0, c, low), lessOdd(c1, c, low), lessEven(c2, c, high), lessOdd(c3, c, high)
	}
	if solve {
		c0 = c0.Mul(splat(d[0][0]))
		c1 = less(c1, c0, d[0][1]).Mul(splat(d[1][1]))
		c2 = less(less(c2, c0, d[0][2]), c1, d[1][2]).Mul(splat(d[2][2]))
		c3 = less(less(less(c3, c0, d[0][3]), c1, d[1][3]), c2, d[2][3]).Mul(splat(d[3][3]))
	}
	c0.StoreArray(&out[0])
	c1.StoreArray(&out[1])
	c2.StoreArray(&out[2])
	c3.StoreArray(&out[3])
	leaveVectors()
}
