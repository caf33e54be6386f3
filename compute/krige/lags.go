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
	// nodeOffset is √15/10: how many widths a bin's outer Gauss–Legendre nodes are from its middle.
	nodeOffset = 0.3872983346207417
)

// binAt is the least squared distance in a bin, and its width.
func binAt(k int) (from, width float64) {
	from = math.Float64frombits(uint64(k+firstBin) << placeBits)
	return from, math.Float64frombits(uint64(k+firstBin+1)<<placeBits) - from
}

// histogram takes points that are all less than 1 apart. It holds, for each bin, Σw, Σwu and Σwu²
// over its pairs, where w is the product of their weights and u their squared distance less the bin's least.
type histogram struct {
	// together is Σw of the pairs at one place. It is laid out as one more bin.
	together float64
	_        [3]float64
	// A bin's fourth number only keeps it within one line of the cache.
	bins [octaves << binBits][4]float64
}

// within adds each pair of a cloud once. A chunk at a time leaves the nearest cache to the bins.
func (h *histogram) within(c cloud) {
	for start := 0; start < len(c.b); start += chunk {
		end := min(start+chunk, len(c.b))
		for i := start; i < end; i++ {
			h.between(c.slice(i, i+1), c.slice(start, i))
		}
		h.between(c.slice(end, len(c.b)), c.slice(start, end))
	}
}

// rule gives each bin three Gauss–Legendre nodes, weighted to be exact for any function that is
// quadratic across the bin. The weights are doubled to count pairs in both orders.
func (h *histogram) rule(scale float64) lags {
	filled := make([]int, 0, len(h.bins))
	for k := range h.bins {
		if bin := &h.bins[k]; bin[0] != 0 || bin[1] != 0 || bin[2] != 0 {
			filled = append(filled, k)
		}
	}
	l := lags{make([]float64, 1, 1+3*len(filled)), append(make([]float64, 0, 1+3*len(filled)), 2*h.together)}
	for _, k := range filled {
		from, width := binAt(k)
		w, wu, wuu := h.bins[k][0], h.bins[k][1]/width, h.bins[k][2]/(width*width)
		odd, even := (wu-w/2)/nodeOffset, (wuu-wu+w/4)/(nodeOffset*nodeOffset)
		for node, weight := range [3]float64{even - odd, 2 * (w - even), even + odd} {
			l.distances = append(l.distances, scale*math.Sqrt(from+width*(0.5+nodeOffset*float64(node-1))))
			l.weights = append(l.weights, weight)
		}
	}
	return l
}
