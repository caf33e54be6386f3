package rng

import (
	"math"
	"testing"
)

// The first outputs of SplitMix64 from state 0, as its reference implementation gives them.
func TestMixIsSplitMix64(t *testing.T) {
	if got := [2]uint64{mix(0), mix(0x9e3779b97f4a7c15)}; got != [2]uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4} {
		t.Errorf("got %x", got)
	}
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 20_000
	first := func(seed uint64, purpose string, index int) float64 { return New(seed, purpose, index).NormFloat64() }
	var sums [3]float64
	for i := range n {
		here := first(uint64(i), "a", i)
		for k, other := range []float64{first(uint64(i+1), "a", i), first(uint64(i), "b", i), first(uint64(i), "a", i+1)} {
			sums[k] += here * other
		}
	}
	for k, sum := range sums {
		if z := sum / math.Sqrt(n); math.Abs(z) > 4 {
			t.Errorf("streams that differ in part %d correlate, z = %.1f", k, z)
		}
	}
}
