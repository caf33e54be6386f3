package design

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/search"
)

// Allocate shares n sites among strata in proportion to their shares, giving each at least least
// and at most its capacity, and rounding by largest remainder. Equal allocation has equal shares,
// proportional allocation the strata's sizes, and Neyman allocation sizes times standard deviations.
// The caller sees to it that n lies between the sums of the bounds.
func Allocate(n int, shares []float64, least int, capacity []int) []int {
	// A share of nothing still takes what the other strata have no room for.
	floor := 1e-12 * cmp.Or(slices.Max(shares), 1)
	exact := make([]float64, len(shares))
	totalAt := func(rate float64) (total float64) {
		for h, share := range shares {
			exact[h] = min(max(rate*max(share, floor), float64(least)), float64(capacity[h]))
			total += exact[h]
		}
		return total
	}
	_, high := search.Bisect(0, float64(n)/floor, 200, func(rate float64) bool { return totalAt(rate) < float64(n) })
	totalAt(high)

	counts, order := make([]int, len(shares)), make([]int, len(shares))
	for h := range counts {
		counts[h], order[h] = int(exact[h]), h
		n -= counts[h]
		// Remainders that differ only by rounding are ties, which go to the earlier stratum.
		exact[h] = math.Round(1e9 * (exact[h] - float64(counts[h])))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(exact[b], exact[a]) })
	for _, h := range order[:min(max(n, 0), len(order))] {
		counts[h]++
	}
	return counts
}
