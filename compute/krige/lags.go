package krige

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// lags is a quadrature rule for a sum over all pairs of units: for any covariance function C,
// Σ bᵢbⱼC(hᵢⱼ) over i ≠ j is Σ weights[k]·C(distances[k]). A few thousand terms stand for N² pairs.
type lags struct{ distances, weights []float64 }

func (l lags) sum(m variogram.Model) float64 {
	var buffer [chunk]float64
	sum := 0.0
	for start := 0; start < len(l.weights); start += chunk {
		cells := buffer[:min(chunk, len(l.weights)-start)]
		m.Covariances(cells, l.distances[start:])
		sum += linalg.Dot(cells, l.weights[start:])
	}
	return sum
}

const (
	// Squared distances are binned by the leading bits of their floating-point form: 128 bins to
	// each doubling, so a bin spans under 0.4% in distance.
	binBits   = 7
	placeBits = 52 - binBits
	// octaves reach down to 10⁻⁹ of the diameter. Closer pairs count as being at one place.
	octaves = 60
	// firstBin is the leading bits of 2⁻⁶⁰.
	firstBin = (1023 - octaves) << binBits
)

// histogram takes points that are all less than 1 apart. It holds, for each bin, Σw, Σwu and Σwu²
// over its pairs, where w is the product of their weights and u, from 0 to 1, their place in the bin.
type histogram struct {
	bins     [octaves << binBits][3]float64
	together float64
}

// within adds each pair of a cloud once.
func (h *histogram) within(c cloud) {
	for i := range c.b {
		h.between(c.slice(i, i+1), c.slice(0, i))
	}
}

// between adds each pair of a point of one cloud and a point of another.
func (h *histogram) between(one, other cloud) {
	x, y, b := other.x[:len(other.b)], other.y[:len(other.b)], other.b
	for i, weight := range one.b {
		x0, y0 := one.x[i], one.y[i]
		for j := range b {
			dx, dy, w := x[j]-x0, y[j]-y0, weight*b[j]
			bits := math.Float64bits(dx*dx + dy*dy)
			k := bits>>placeBits - firstBin
			if k >= uint64(len(h.bins)) {
				h.together += w
				continue
			}
			u, bin := float64(int64(bits&(1<<placeBits-1)))*(1.0/(1<<placeBits)), &h.bins[k]
			bin[0] += w
			bin[1] += w * u
			bin[2] += w * u * u
		}
	}
}

// rule gives each bin three Gauss–Legendre nodes, weighted to be exact for any function that is
// quadratic across the bin. The weights are doubled to count pairs in both orders.
func (h *histogram) rule(scale float64) lags {
	const offset = 0.3872983346207417 // √15/10
	l := lags{[]float64{0}, []float64{2 * h.together}}
	for k, bin := range &h.bins {
		if bin == [3]float64{} {
			continue
		}
		from := math.Float64frombits(uint64(k+firstBin) << placeBits)
		width := math.Float64frombits(uint64(k+firstBin+1)<<placeBits) - from
		odd, even := (bin[1]-bin[0]/2)/offset, (bin[2]-bin[1]+bin[0]/4)/(offset*offset)
		for node, weight := range [3]float64{even - odd, 2 * (bin[0] - even), even + odd} {
			l.distances = append(l.distances, scale*math.Sqrt(from+width*(0.5+offset*float64(node-1))))
			l.weights = append(l.weights, weight)
		}
	}
	return l
}
