package adjust

import "math"

// ScaledGroups numbers the categories or strata whose unequal final weights add up to their known
// sizes, which takes that much error out of every estimate. It is nil unless each site is in one.
func ScaledGroups(sampled []Site, strata []Frame) []int32 {
	type key struct {
		stratum  int
		category string
	}
	same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(a, b) }
	sums, counts, unequal := map[key]float64{}, map[key]int{}, false
	whole, first := make([]float64, len(strata)), make([]float64, len(strata))
	for _, site := range sampled {
		k := key{site.Stratum, site.Category}
		if sums[k], counts[k] = sums[k]+site.Weight, counts[k]+1; first[k.stratum] == 0 {
			first[k.stratum] = site.Weight
		}
		whole[k.stratum], unequal = whole[k.stratum]+site.Weight, unequal || !same(site.Weight, first[k.stratum])
	}
	together := make([]bool, len(strata))
	for _, site := range sampled {
		k := key{site.Stratum, site.Category}
		if !unequal || !same(whole[k.stratum], strata[k.stratum].Size) {
			return nil
		}
		// One site shows no variation within its category.
		together[k.stratum] = together[k.stratum] || counts[k] < 2 || !same(sums[k], site.CategorySize)
	}
	groups, numbers := make([]int32, len(sampled)), map[key]int32{}
	for i, site := range sampled {
		k := key{site.Stratum, site.Category}
		if together[k.stratum] {
			k.category = ""
		}
		if _, seen := numbers[k]; !seen {
			numbers[k] = int32(len(numbers))
		}
		groups[i] = numbers[k]
	}
	return groups
}
