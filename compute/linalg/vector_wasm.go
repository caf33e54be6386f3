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

// eliminateVector holds the whole tile in eight registers. It is in assembly because the compiler
// would load a tile's cells all at once, and spill them.
//
//go:noescape
func eliminateVector(row, pivot []tile, solve bool)
