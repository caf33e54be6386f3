package crew

import (
	"slices"
	"strings"

	"quadrat/engine/sitefile"
)

// clustersOf lists each cluster's rows, in order of first appearance. A site in no cluster is one of its own.
func clustersOf(sites []Site) (clusters [][]int) {
	at := map[[2]string]int{}
	for i, s := range sites {
		key := [2]string{s.Stratum, s.Cluster}
		if _, seen := at[key]; !seen || s.Cluster == "" {
			at[key] = len(clusters)
			clusters = append(clusters, nil)
		}
		clusters[at[key]] = append(clusters[at[key]], i)
	}
	return clusters
}

func (f File) hasClusters() bool {
	return slices.ContainsFunc(f.Sites, func(s Site) bool { return s.Cluster != "" })
}

// RowNoun is what one of the file's sites is called in a count.
func (h Header) RowNoun() string {
	if slices.Contains(h.Attributes, sitefile.SubplotPlace) {
		return "subplot"
	}
	return "site"
}

// Advice says how to replace a site, to a crew that has no screen to tell it.
func (f File) Advice() string {
	return strings.TrimSpace(f.designAdvice() + " " + f.Form.Instructions)
}

func (f File) designAdvice() string {
	const subplots = "Each row is a subplot, and subplot 1 is at the site. Bearings are from the map's north, which " +
		"is not a compass's north: go by the coordinates, or ask the office how far to turn your compass. Measure " +
		"only the subplots listed, and never move one. "
	const noReplacements = "You have no replacements. Where a site cannot be sampled, record why, and take no other."
	hasSubplots := slices.Contains(f.Attributes, sitefile.SubplotPlace)
	canReplace := slices.ContainsFunc(f.Sites, func(s Site) bool { return s.Spare || s.Role().IsReplacement() })
	switch {
	case hasSubplots && canReplace:
		return subplots + "Where none of a site's subplots can be measured, take your next unused replacement site " +
			"of the same stratum, with all its subplots."
	case hasSubplots:
		return subplots + noReplacements
	case !canReplace:
		return noReplacements
	}
	if f.hasClusters() {
		return "Where a site cannot be sampled, take the next unused replacement in its cluster, if it has one. " +
			"Where none " +
			"of a cluster's first sites can be, take your next unused cluster of the same stratum. Keep to the " +
			"order of the IDs."
	}
	return "Where a site cannot be sampled, take your own next unused replacement of the same stratum, in the " +
		"order listed."
}

// useInStages replaces a lost site within its cluster. A cluster is lost once all its first sites are evaluated and
// none is sampled, and is then replaced as a site would be. Its first site stands for it in that order.
func (q Queue) useInStages(sites []Site) {
	clusters := clustersOf(sites)
	heads := make([]Site, len(clusters))
	for k, rows := range clusters {
		heads[k] = headOf(sites, rows)
	}
	outer := Queue{Due: map[string]bool{}, Replacement: map[string]string{}}
	outer.use(heads, nil)
	for k, head := range heads {
		var own []Site
		for _, i := range clusters[k] {
			s := sites[i]
			if !s.Spare {
				s.Use = "Base"
			}
			if next, isLost := outer.Replacement[head.ID]; isLost && IsLost(s.Status()) {
				q.Replacement[s.ID] = next
			}
			own = append(own, s)
		}
		if !outer.Due[head.ID] && head.Status() != Sampled {
			continue
		}
		q.use(own, nil)
		if !own[len(own)-1].Spare { // The design replaces none of its sites, so none has run out.
			for _, s := range own {
				delete(q.Replacement, s.ID)
			}
		}
	}
}

// headOf is a cluster's first site, with the cluster's status. One that is under way counts as sampled.
func headOf(sites []Site, rows []int) Site {
	head := sites[rows[0]]
	var fate Visit
	holds := false
	for _, i := range rows {
		s := sites[i]
		holds = holds || s.Status() == Sampled || s.Status() == "" && !s.Spare
		if s.Status() != "" {
			fate = Visit{Status: s.Status(), Time: max(fate.Time, s.Own().Time)}
		}
	}
	if holds && fate.Status != "" {
		fate.Status = Sampled
	}
	head.Visits = []Visit{fate}
	return head
}
