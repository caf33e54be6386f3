package kmeans

import (
	"flag"
	"math"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

var seeds = flag.Int("seeds", 2, "how many seeds the coverage designs are tried with")

func meanGap(targets, sites Points) float64 {
	return slice.Sum(targets.Gaps(sites)) / float64(targets.Len())
}

func TestCoverageMatchesSpcosaOnAnySeed(t *testing.T) {
	reference.Slow(t)
	table := reference.CSV(t, reference.Open(t, "mapping-designs/frame.csv"))
	cells := Points{Dimensions: 2}
	for i, x := range table.Find("x").Values {
		cells.Values = append(cells.Values, x, table.Find("y").Values[i])
	}
	var random []int
	for _, id := range reference.CSV(t, reference.Open(t, "mapping-designs/samples.csv")).Find("id").Values[:25] {
		random = append(random, int(id)-1)
	}
	reference.Close(t, "the random sample", meanGap(cells, cells.Take(random)), 192267.944286, 1e-9)
	for fixed, spcosa := range map[int]float64{0: 94251.1327977, 10: 103838.989083} {
		c := Coverage{Targets: cells, Weights: slices.Repeat([]float64{1}, cells.Len()), Candidates: cells,
			Fixed: cells.Take(random[:fixed])}
		var ratios []float64
		for seed := range *seeds {
			rows := c.Cover(25-fixed, rng.New(uint64(seed), "test", 0), func(float64) {})
			ratios = append(ratios, meanGap(cells, cells.Take(slices.Concat(rows, random[:fixed])))/spcosa)
		}
		t.Logf("%d fixed: %.4f to %.4f times spcosa's", fixed, slices.Min(ratios), slices.Max(ratios))
		if slices.Max(ratios) > 1.02 {
			t.Errorf("with %d fixed sites the ratios are %.4f", fixed, ratios)
		}
	}
}

func TestConfinedCoverageIsNearTheBestOfAllChoices(t *testing.T) {
	for trial := range 20 {
		random := rng.New(1, "test", trial)
		scatter := func(n int) Points {
			p := Points{Dimensions: 2 + trial%3}
			for range n * p.Dimensions {
				p.Values = append(p.Values, random.Float64())
			}
			return p
		}
		c := Coverage{Targets: scatter(60), Weights: scatter(60).Values[:60], Fixed: scatter(trial % 4),
			Candidates: scatter(14), Confined: true}
		squares := func(rows ...int) (total float64) {
			sites := Points{slices.Concat(c.Fixed.Values, c.Candidates.Take(rows).Values), c.Fixed.Dimensions}
			for i, weight := range c.Weights {
				gap := math.Inf(1)
				for k := range sites.Len() {
					gap = min(gap, squaredDistance(c.Targets.At(i), sites.At(k)))
				}
				total += weight * gap
			}
			return total
		}
		least := math.Inf(1)
		for k := range 14 * 14 * 14 {
			least = min(least, squares(k%14, k/14%14, k/14/14))
		}
		if got := squares(c.Cover(3, random, func(float64) {})...); got > 1.02*least {
			t.Errorf("trial %d leaves %v, and the best choice %v", trial, got, least)
		}
	}
}
