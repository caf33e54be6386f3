package crew

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
)

// share gives the sites their crews. Planned sites may be shared in any way, since all are visited. A cluster goes
// whole to the crew of its first site.
func (p Plan) share(f File, groups map[string]string, resting map[string]bool) {
	carryOver(f.Sites, resting)
	clusters := clustersOf(f.Sites)
	heads := File{Header: f.Header}
	for _, rows := range clusters {
		heads.Sites = append(heads.Sites, f.Sites[rows[0]])
	}
	p.shareSites(heads, groups, resting)
	for k, rows := range clusters {
		for _, i := range rows {
			f.Sites[i].Crew = heads.Sites[k].Crew
		}
	}
}

func (p Plan) shareSites(f File, groups map[string]string, resting map[string]bool) {
	var planned []*Site
	for i := range f.Sites {
		if s := &f.Sites[i]; s.Planned() && !resting[s.ID] {
			planned = append(planned, s)
		}
	}
	if len(groups) > 0 {
		p.byGroup(planned, groups)
	} else {
		byArea(slices.Clone(planned), p.Crews, f.OnEarth)
	}
	for _, s := range planned {
		s.Crew = cmp.Or(p.given(s.ID), s.Crew)
	}
	index := indexOf(f.Sites)
	for _, rows := range strataOf(f.Sites) {
		p.deal(f.Sites, rows)
	}
	for i, s := range f.Sites {
		if origin, found := index[s.Replaces]; found {
			f.Sites[i].Crew = f.Sites[origin].Crew
		}
	}
}

func (p Plan) given(id string) string {
	if crew := p.Given[id]; slices.Contains(p.Crews, crew) {
		return crew
	}
	return ""
}

// strataOf lists each stratum's rows, in order of first appearance.
func strataOf(sites []Site) (strata [][]int) {
	at := map[string]int{}
	for i, s := range sites {
		if _, seen := at[s.Stratum]; !seen {
			at[s.Stratum], strata = len(strata), append(strata, nil)
		}
		strata[at[s.Stratum]] = append(strata[at[s.Stratum]], i)
	}
	return strata
}

// carryOver keeps the replacements that the last survey used for these very sites, so that visits pair up.
func carryOver(sites []Site, resting map[string]bool) {
	hasNear := map[string]bool{}
	for _, s := range sites {
		hasNear[s.Replaces] = hasNear[s.Replaces] || !IsLost(s.Last)
	}
	for _, rows := range strataOf(sites) {
		lost := slices.DeleteFunc(slices.Clone(rows), func(i int) bool {
			s := sites[i]
			return s.Role().IsReplacement() || !IsLost(s.Last) || resting[s.ID] || hasNear[s.ID] && s.Last == NoAccess
		})
		for _, i := range rows {
			if s := &sites[i]; len(lost) > 0 && s.Role() == design.Over && s.Last != "" {
				if s.Carried = true; s.Last == Sampled {
					sites[lost[0]].Carried, lost = true, lost[1:]
				}
			}
		}
	}
}

// byArea halves the sites across their longer side until each crew has a compact, equal part.
func byArea(sites []*Site, crews []string, onEarth bool) {
	if len(crews) == 1 || len(sites) == 0 {
		for _, s := range sites {
			s.Crew = crews[0]
		}
		return
	}
	east := func(s *Site) float64 { return s.X }
	if first := sites[0]; onEarth {
		east = func(s *Site) float64 { return math.Remainder(s.X-first.X, 360) * math.Cos(first.Y*math.Pi/180) }
	}
	var x, y []float64
	for _, s := range sites {
		x, y = append(x, east(s)), append(y, s.Y)
	}
	along := east
	if box := frame.BoxOf(x, y); box.Height() > box.Width() {
		along = func(s *Site) float64 { return -s.Y }
	}
	slices.SortStableFunc(sites, func(a, b *Site) int { return cmp.Compare(along(a), along(b)) })
	half := len(crews) / 2
	cut := len(sites) * half / len(crews)
	byArea(sites[:cut], crews[:half], onEarth)
	byArea(sites[cut:], crews[half:], onEarth)
}

// byGroup gives each group that the planner has not, largest first, to the crew with the fewest sites.
func (p Plan) byGroup(sites []*Site, groups map[string]string) {
	sizes, load, crewOf := map[string]int{}, map[string]int{}, map[string]string{}
	for _, s := range sites {
		group := groups[s.ID]
		if sizes[group]++; slices.Contains(p.Crews, p.Groups[group]) {
			crewOf[group] = p.Groups[group]
			load[crewOf[group]]++
		}
	}
	for _, group := range slices.SortedStableFunc(slices.Values(slices.Sorted(maps.Keys(sizes))), func(a, b string) int { return sizes[b] - sizes[a] }) {
		if crewOf[group] == "" {
			crewOf[group] = slices.MinFunc(p.Crews, func(a, b string) int { return load[a] - load[b] })
			load[crewOf[group]] += sizes[group]
		}
	}
	for _, s := range sites {
		s.Crew = crewOf[groups[s.ID]]
	}
}

// deal shares a stratum's ordered replacements in proportion to the crews' planned sites there.
//
// It looks only at a replacement's place in the order, never at where it lies. Each is then a draw from the
// whole stratum whoever takes it, so the first few of every share are together as good a sample as the
// first few of the common order, and the weights hold. Giving each to the nearest crew would not do: the
// area with the most losses would get the most new sites.
//
// A share is one run of the order, since any run of a GRTS order is well spread. Dealing by turns would
// confine each of two crews to one half of the stratum.
func (p Plan) deal(sites []Site, rows []int) {
	planned, held, owed := map[string]int{}, map[string]int{}, map[string]int{}
	var open []int
	for _, i := range rows {
		switch s := &sites[i]; {
		case s.Planned():
			planned[s.Crew]++
		case s.Role() == design.Over:
			if s.Crew = p.given(s.ID); s.Crew == "" {
				open = append(open, i)
			}
			held[s.Crew]++
		}
	}
	crews := slices.DeleteFunc(slices.Clone(p.Crews), func(crew string) bool { return planned[crew] == 0 })
	for k := 0; k < len(open) && len(crews) > 0; k++ {
		// Adams's method of apportionment, which leaves no crew without one while there are enough.
		neediest := slices.MinFunc(crews, func(a, b string) int { return cmp.Or(held[a]*planned[b]-held[b]*planned[a], planned[b]-planned[a]) })
		held[neediest]++
		owed[neediest]++
	}
	for _, crew := range crews {
		for _, i := range open[:owed[crew]] {
			sites[i].Crew = crew
		}
		open = open[owed[crew]:]
	}
}
