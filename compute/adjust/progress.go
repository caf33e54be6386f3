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
	// Skipped are the replacements that were passed over although a later one was evaluated.
	Skipped []int
	// Replacements is how many replacement sites were evaluated.
	Replacements int
}

// Progress reviews the stratum. A lost site's own neighbours are offered before the common list.
func (s Stratum) Progress(statuses []Status) Progress {
	p := Progress{Next: -1}
	for _, site := range s.Base {
		p.Count[statuses[site]]++
		if statuses[site] == NotEvaluated {
			p.Pending = append(p.Pending, site)
		}
		near := s.Near[site]
		lost := statuses[site] == NonTarget || statuses[site] == NoAccess
		replaced := slices.ContainsFunc(near, func(i int) bool { return statuses[i] == Sampled })
		p.review(near, statuses, lost && !replaced)
	}
	p.review(s.Over, statuses, true)
	p.Needed = max(0, len(s.Base)-len(p.Pending)-p.Count[Sampled])
	return p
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
