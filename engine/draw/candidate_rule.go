package draw

import (
	"cmp"
	"math"
	"strings"

	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// candidateRule says how many of a raster's cells become candidates: perSite for each site that a group could get,
// and least in all, but fewer for each site where they would pass most.
//
// The rule allocates nothing. It is a generous bound, and it is frozen: a seed's sites follow from the number of
// candidates, so any change to this file moves the sites of surveys that have been handed out. It takes no account
// of replacements, since asking for more of those must not move the sites either.
type candidateRule struct{ perSite, least, most float64 }

const leastPerSite = 8

var (
	usualRule = candidateRule{perSite: 64, least: 1 << 15, most: 1 << 18}
	// A sample is balanced on its candidates' totals, so those must be near the raster's.
	balancingRule = candidateRule{perSite: 1024, least: 1 << 18, most: 1 << 19}
	// Candidates measure each site's share of the frame.
	judgingRule = candidateRule{perSite: 256, least: 1 << 15, most: 1 << 19}
)

// counts is each group's number of candidates, given the most sites that it could get.
func (r candidateRule) counts(sites []float64) []int {
	perSite := math.Floor(max(leastPerSite, min(r.perSite, r.most/slice.Sum(sites))))
	counts := make([]int, len(sites))
	for k, n := range sites {
		// A whole number for each site gives compact strata of one site equal weights.
		counts[k] = int(n * max(perSite, math.Ceil(r.least/float64(len(sites))/n)))
	}
	return counts
}

// mostSitesIn is roughly the most sites that each group could get, under any allocation.
func (o *Options) mostSitesIn(
	ctx *job.Context, whole sampling.Frame, groups *sampling.Parts, size Size,
) ([]float64, error) {
	shares, err := o.generousShares(ctx, whole, groups)
	if err != nil {
		return nil, err
	}
	n, _ := largest(size.N)
	if o.CellFile.Given() {
		file, err := ctx.Load(o.CellFile)
		if err != nil {
			return nil, err
		}
		n = float64(file.Len())
	}
	groupsIn := map[float64]float64{}
	for k := range groups.Len() {
		groupsIn[o.stratumCode(groups.At(k))]++
	}
	most := make([]float64, groups.Len())
	for k := range most {
		group := groups.At(k)
		sites := n
		switch {
		case size.NColumn != "":
			sites = min(group.Codes[len(group.Codes)-1], mostSites)
		case o.Cycles != nil:
			sites = float64(*o.Cycles * o.SetSize)
		case o.CellSide > 0:
			sites = min(group.Size*whole.Unit().InPlane/(o.CellSide*o.CellSide), mostSites)
		case !isNamed(size.N):
			sites *= shares[o.stratumCode(group)]
		}
		sites = max(sites, float64(*cmp.Or(o.MinN, new(0))))
		if inCategory, total := largest(o.CatyN); isNamed(o.CatyN) && total > 0 {
			sites *= inCategory / total
		} else if o.Stratum != "" || !isNamed(size.N) {
			sites /= groupsIn[o.stratumCode(group)]
		}
		most[k] = math.Ceil(max(sites, 2))
	}
	return most, nil
}

// generousShares is each stratum's share by its size, or by size and variability, but never under an equal share.
func (o *Options) generousShares(
	ctx *job.Context, whole sampling.Frame, groups *sampling.Parts,
) (map[float64]float64, error) {
	shares := map[float64]float64{}
	for k := range groups.Len() {
		shares[o.stratumCode(groups.At(k))] += groups.At(k).Size
	}
	total := groups.Extent().Size
	if o.Allocation == "neyman" && o.Stratum != "" {
		strata, err := whole.Parts(ctx, sampling.Query{By: []string{o.Stratum}, Summed: o.Neyman, Flag: "neyman"})
		if err != nil {
			return nil, err
		}
		total = 0
		for h := range strata.Len() {
			stratum := strata.At(h)
			deviation := 0.0
			if stratum.Squares > 0 {
				deviation = math.Sqrt(stratum.Squares / stratum.Known)
			}
			shares[o.stratumCode(stratum)] *= deviation
			total += shares[o.stratumCode(stratum)]
		}
	}
	for code, share := range shares {
		shares[code] = max(share/cmp.Or(total, 1), 1/float64(len(shares)))
	}
	return shares, nil
}

func (o *Options) stratumCode(group sampling.Part) float64 {
	if o.Stratum == "" {
		return 0
	}
	return group.Codes[0]
}

// largest is the greatest and the total of typed numbers. A bad one is refused later, by name.
func largest(items []string) (most, total float64) {
	for _, item := range items {
		v, _ := parseAmount(item[strings.LastIndex(item, "=")+1:], "")
		most = max(most, min(v, mostSites))
		total += min(v, mostSites)
	}
	return most, total
}
