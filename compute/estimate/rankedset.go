package estimate

import (
	"maps"
	"slices"

	"quadrat/compute/problem"
)

// rankedTerms treats the ranks of a ranked set sample as strata: the sites of one rank are
// independent draws of the same order statistic. Ranks have no sizes of their own, so there is no
// finite-population correction.
func (s *Survey) rankedTerms() terms {
	var ts terms
	for _, h := range s.strata {
		for _, sites := range groupBy(h.sites, s.sample.Rank) {
			if len(sites) > 1 {
				ts = append(ts, &term{sites: sites, spread: simple(len(sites)), scale: 1, unsampled: 1})
			}
		}
	}
	return ts
}

func needsRanks(s *Sample) error {
	const remedy = "Use the simple random sampling variance, which errs on the wide side."
	if s.Rank == nil || s.Clusters != nil {
		return problem.New("the sites are not a ranked set sample with a column of ranks").For("variance").Fix(remedy)
	}
	counts := map[[2]int32]int{}
	for i, rank := range s.Rank {
		key := [2]int32{rank}
		if s.Stratum != nil {
			key[1] = s.Stratum[i]
		}
		counts[key]++
	}
	if slices.Contains(slices.Collect(maps.Values(counts)), 1) {
		return problem.New("a rank has only one site, which shows no variance").For("variance").Fix(remedy)
	}
	return nil
}
