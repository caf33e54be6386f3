package allocation

import (
	"math"
	"slices"
)

// Cut is a division of a sorted column into strata.
type Cut struct {
	// Starts has the position of the first value of each stratum but the first.
	Starts []int
	// shares has each stratum's part of the weight, and variances its variance over the whole column's.
	shares, variances []float64
}

// Variance is that of a mean from these strata under Neyman allocation, over that of a simple random sample as
// large. The variable is linear in the column, with this correlation (Cochran 1977, section 5A.8).
func (c Cut) Variance(correlation float64) float64 {
	explained := correlation * correlation
	sum := 0.0
	for h, share := range c.shares {
		sum += share * math.Sqrt(explained*c.variances[h]+1-explained)
	}
	return sum * sum
}

// Cuts gives the best cut into 1, 2, ... strata: the one with the least Σ WₕSₕ, to which the standard error of the
// column's mean is in proportion under Neyman allocation. The values ascend and differ. There are fewer cuts than
// most if the values are too few. It is exact, by dynamic programming, over the places that edges allows.
func Cuts(values, weights []float64, most int) []Cut {
	at := edges(values, weights)
	// Sums run from the first value up to each edge, about a middle value so that little is lost to rounding.
	type sums struct{ weight, first, second float64 }
	below := make([]sums, len(at))
	for e := 1; e < len(at); e++ {
		below[e] = below[e-1]
		for i := at[e-1]; i < at[e]; i++ {
			d := values[i] - values[len(values)/2]
			below[e].weight += weights[i]
			below[e].first += weights[i] * d
			below[e].second += weights[i] * d * d
		}
	}
	// spread is the weight between two edges, times its standard deviation.
	spread := func(from, to int) float64 {
		first := below[to].first - below[from].first
		second := below[to].second - below[from].second
		return math.Sqrt(max(0, (below[to].weight-below[from].weight)*second-first*first))
	}
	last := len(at) - 1
	least := slices.Repeat([]float64{math.Inf(1)}, len(at))
	least[0] = 0
	// previous[k][e] is where stratum k starts, in the best k + 1 strata that end at edge e.
	var previous [][]int
	var cuts []Cut
	for k := range min(most, last) {
		previous = append(previous, make([]int, len(at)))
		for to := last; to >= 0; to-- {
			least[to] = math.Inf(1)
			for from := range to {
				if total := least[from] + spread(from, to); total < least[to] {
					least[to] = total
					previous[k][to] = from
				}
			}
		}
		var cut Cut
		to := last
		for _, starts := range slices.Backward(previous) {
			from := starts[to]
			share := (below[to].weight - below[from].weight) / below[last].weight
			relative := spread(from, to) / share / spread(0, last)
			cut.shares = append(cut.shares, share)
			cut.variances = append(cut.variances, relative*relative)
			if from > 0 {
				cut.Starts = slices.Insert(cut.Starts, 0, at[from])
			}
			to = from
		}
		cuts = append(cuts, cut)
	}
	return cuts
}

// edges are the positions at which a stratum may begin or end: all of them in a short column, and otherwise one
// after each small part of the weight or of the range, so that a long tail has its own.
func edges(values, weights []float64) []int {
	const parts = 400
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	width := (values[len(values)-1] - values[0]) / parts
	at := []int{0}
	since := 0.0
	for i := 1; i < len(values); i++ {
		since += weights[i-1]
		if len(values) <= 2*parts || since >= total/parts || values[i]-values[at[len(at)-1]] >= width {
			at = append(at, i)
			since = 0
		}
	}
	return append(at, len(values))
}
