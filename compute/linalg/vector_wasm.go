//go:build go1.27 && goexperiment.simd

package linalg

import "simd/archsimd"

// Every browser that runs the program has 128-bit vectors.
const (
	vectorised = true
	lanes      = 2
)

type vector = archsimd.Float64x2

func splat(v float64) vector { return archsimd.BroadcastFloat64x2(v) }

func load(cells *[lanes]float64) vector { return archsimd.LoadFloat64x2Array(cells) }

func leaveVectors() {}

func dotVector(sums *[stride]float64, a, b []float64) {
	var s0, s1, s2, s3 vector
	for i := 0; i < len(a); i += stride {
		s0 = s0.Add(load(at(a, i)).Mul(load(at(b, i))))
		s1 = s1.Add(load(at(a, i+2)).Mul(load(at(b, i+2))))
		s2 = s2.Add(load(at(a, i+4)).Mul(load(at(b, i+4))))
		s3 = s3.Add(load(at(a, i+6)).Mul(load(at(b, i+6))))
	}
	s0.Store(sums[0:])
	s1.Store(sums[2:])
	s2.Store(sums[4:])
	s3.Store(sums[6:])
}

func top(column *[side]float64) *[lanes]float64    { return (*[lanes]float64)(column[:lanes]) }
func bottom(column *[side]float64) *[lanes]float64 { return (*[lanes]float64)(column[lanes:]) }

// less is a column, held as two halves, minus scale times another.
func less(high, low, otherHigh, otherLow vector, scale float64) (vector, vector) {
	s := splat(scale)
	return high.Sub(otherHigh.Mul(s)), low.Sub(otherLow.Mul(s))
}

// eliminateVector holds the whole tile in eight registers. The loop is unrolled because Go's loops
// are dear in WebAssembly: each turn passes through a jump table.
func eliminateVector(row, pivot []tile, solve bool) {
	last := len(row) - 1
	out, d := &row[last], &pivot[last]
	h0, l0 := load(top(&out[0])), load(bottom(&out[0]))
	h1, l1 := load(top(&out[1])), load(bottom(&out[1]))
	h2, l2 := load(top(&out[2])), load(bottom(&out[2]))
	h3, l3 := load(top(&out[3])), load(bottom(&out[3]))
	for t := range row[:last] {
		r, p := &row[t], &pivot[t]
		h, l := load(top(&r[0])), load(bottom(&r[0]))
		h0, l0 = less(h0, l0, h, l, p[0][0])
		h1, l1 = less(h1, l1, h, l, p[0][1])
		h2, l2 = less(h2, l2, h, l, p[0][2])
		h3, l3 = less(h3, l3, h, l, p[0][3])
		h, l = load(top(&r[1])), load(bottom(&r[1]))
		h0, l0 = less(h0, l0, h, l, p[1][0])
		h1, l1 = less(h1, l1, h, l, p[1][1])
		h2, l2 = less(h2, l2, h, l, p[1][2])
		h3, l3 = less(h3, l3, h, l, p[1][3])
		h, l = load(top(&r[2])), load(bottom(&r[2]))
		h0, l0 = less(h0, l0, h, l, p[2][0])
		h1, l1 = less(h1, l1, h, l, p[2][1])
		h2, l2 = less(h2, l2, h, l, p[2][2])
		h3, l3 = less(h3, l3, h, l, p[2][3])
		h, l = load(top(&r[3])), load(bottom(&r[3]))
		h0, l0 = less(h0, l0, h, l, p[3][0])
		h1, l1 = less(h1, l1, h, l, p[3][1])
		h2, l2 = less(h2, l2, h, l, p[3][2])
		h3, l3 = less(h3, l3, h, l, p[3][3])
	}
	if solve {
		h0, l0 = h0.Mul(splat(d[0][0])), l0.Mul(splat(d[0][0]))
		h1, l1 = less(h1, l1, h0, l0, d[0][1])
		h1, l1 = h1.Mul(splat(d[1][1])), l1.Mul(splat(d[1][1]))
		h2, l2 = less(h2, l2, h0, l0, d[0][2])
		h2, l2 = less(h2, l2, h1, l1, d[1][2])
		h2, l2 = h2.Mul(splat(d[2][2])), l2.Mul(splat(d[2][2]))
		h3, l3 = less(h3, l3, h0, l0, d[0][3])
		h3, l3 = less(h3, l3, h1, l1, d[1][3])
		h3, l3 = less(h3, l3, h2, l2, d[2][3])
		h3, l3 = h3.Mul(splat(d[3][3])), l3.Mul(splat(d[3][3]))
	}
	h0.StoreArray(top(&out[0]))
	l0.StoreArray(bottom(&out[0]))
	h1.StoreArray(top(&out[1]))
	l1.StoreArray(bottom(&out[1]))
	h2.StoreArray(top(&out[2]))
	l2.StoreArray(bottom(&out[2]))
	h3.StoreArray(top(&out[3]))
	l3.StoreArray(bottom(&out[3]))
}
