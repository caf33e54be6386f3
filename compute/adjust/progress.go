package adjust

import "slices"

// Stratum lists one stratum's sites, as indexes into the statuses.
type Stratum struct {
	// Base are the sites that the design asks for.
	Base []int
	// Over are the replacements, in the order in which they must be used.
	Over []int
	// Near gives, for a base site, the neighbours that may stand in for it, nearest first.
	Near map[int][]int
	// Shares, unless nil, numbers for every site the crew that it was given to. Each crew then follows the
	// order within its own share of Over.
	Shares []int32
	// Clusters, unless nil, are those of a two-stage survey, and take the place of Base, Over and Near.
	Clusters Clusters
}

// Progress is how far fieldwork has come in a stratum.
type Progress struct {
	// Count is the number of sites with each Status.
	Count [4]int
	// Pending are the base sites that have not been evaluated.
	Pending []int
	// Needed is how many more replacements would be needed if every pending site were sampled.
	Needed int
	// Next is the replacement to visit next, or -1 when none is left.
	Next int
	// Due lists, with two stages, all the replacements that are to be visited now.
	Due []int
	// Skipped are the replacements that were passed over although a later one was evaluated.
	Skipped []int
	// Late are the passed-over replacements of a shared stratum that is still short of as many sites. A crew
	// with two to visit may take the nearer first.
	Late []int
	// Replacements is how many replacement sites were evaluated.
	Replacements int
}

// Progress reviews the stratum. The neighbours of a site with no access are offered before the common list.
// Those of a non-target site are not, since it has no weight for them to take.
func (s Stratum) Progress(statuses []Status) Progress {
	if s.Clusters != nil {
		return s.progressInStages(statuses)
	}
	p := Progress{Next: -1}
	for _, site := range s.Base {
		p.Count[statuses[site]]++
		if statuses[site] == NotEvaluated {
			p.Pending = append(p.Pending, site)
		}
		p.review(s.Near[site], statuses, statuses[site] == NoAccess && !s.stoodIn(site, statuses))
		if statuses[site] != NotEvaluated && statuses[site] != Sampled && !s.stoodIn(site, statuses) {
			p.Needed++
		}
	}
	for _, share := range s.shares(statuses) {
		before := p.Count[Sampled]
		p.review(share, statuses, true)
		p.Needed = max(0, p.Needed-(p.Count[Sampled]-before))
	}
	if s.Shares != nil && len(p.Skipped) <= p.Needed {
		p.Late, p.Skipped = p.Skipped, nil
	}
	return p
}

// stoodIn is whether a neighbour has taken the place of a site with no access.
func (s Stratum) stoodIn(site int, statuses []Status) bool {
	return statuses[site] == NoAccess && slices.ContainsFunc(s.Near[site], func(i int) bool { return statuses[i] == Sampled })
}

// shares splits Over among the crews, with the crew that is shortest of sites first.
func (s Stratum) shares(statuses []Status) (lists [][]int) {
	if s.Shares == nil {
		return [][]int{s.Over}
	}
	short, at := map[int32]int{}, map[int32]int{}
	for _, site := range s.Base {
		lost := statuses[site] == NonTarget || statuses[site] == NoAccess
		if lost && !s.stoodIn(site, statuses) {
			short[s.Shares[site]]++
		}
	}
	for _, site := range s.Over {
		crew := s.Shares[site]
		if _, seen := at[crew]; !seen {
			at[crew], lists = len(lists), append(lists, nil)
		}
		if lists[at[crew]] = append(lists[at[crew]], site); statuses[site] == Sampled {
			short[crew]--
		}
	}
	slices.SortStableFunc(lists, func(a, b []int) int { return short[s.Shares[b[0]]] - short[s.Shares[a[0]]] })
	return lists
}

// review takes in one ordered list of replacements.
func (p *Progress) review(list []int, statuses []Status, offer bool) {
	var waiting []int
	for _, site := range list {
		p.Count[statuses[site]]++
		if statuses[site] != NotEvaluated {
			p.Replacements++
			p.Skipped, waiting = append(p.Skipped, waiting...), waiting[:0]
			continue
		}
		waiting = append(waiting, site)
		if offer && p.Next < 0 {
			p.Next = site
		}
	}
}
