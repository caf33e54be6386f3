//go:build !(go1.27 && goexperiment.simd && wasm)

package krige

import "math"

// between adds each pair of a point of one cloud and a point of another.
func (h *histogram) between(one, other cloud) {
	x, y, b := other.x[:len(other.b)], other.y[:len(other.b)], other.b
	for i, weight := range one.b {
		x0, y0 := one.x[i], one.y[i]
		for j := range b {
			dx, dy, w := x[j]-x0, y[j]-y0, weight*b[j]
			squared := float64(dx*dx) + float64(dy*dy)
			bits := math.Float64bits(squared)
			k := bits>>placeBits - firstBin
			if k >= uint64(len(h.bins)) {
				h.together += w
				continue
			}
			u, bin := squared-math.Float64frombits(bits>>placeBits<<placeBits), &h.bins[k]
			bin[0] += w
			bin[1] += w * u
			bin[2] += w * u * u
		}
	}
}

// tallyPairs adds the pairs of a place with each of some others.
func tallyPairs(t *tallies, x, y []float64, x0, y0 float64) {
	for j := range x {
		dx, dy := x[j]-x0, y[j]-y0
		bits := math.Float64bits(float64(dx*dx) + float64(dy*dy))
		k := bits>>placeBits - firstBin + 1
		if k >= uint64(len(t)) {
			k = 0
		}
		u := bits >> (placeBits - squaredBits) & (1<<squaredBits - 1)
		t[k][0] += bits
		t[k][1] += 1<<countShift | u*u
	}
}

// lookUpPairs is Σ bᵢC(hᵢ) over some points' distances from a place. It sums odd and even ones apart, as a vector does.
func lookUpPairs(c *curve, x, y, b []float64, x0, y0 float64) float64 {
	var sums [2]float64
	for j := range b {
		dx, dy := x[j]-x0, y[j]-y0
		squared := float64(dx*dx) + float64(dy*dy)
		bits := math.Float64bits(squared)
		k := bits>>placeBits - firstBin + 1
		if k >= uint64(len(c)) {
			k = 0
		}
		u, bin := squared-math.Float64frombits(bits>>placeBits<<placeBits), &c[k]
		sums[j&1] += float64((float64((float64(bin[2]*u)+bin[1])*u) + bin[0]) * b[j])
	}
	return sums[0] + sums[1]
}
