package crew

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/engine/fieldwork"
)

// Own is the visit that a crew sees and corrects: its own, where the office says otherwise, and of several the one
// that it changed last.
func (s Site) Own() Visit {
	if len(s.Visits) == 0 {
		return Visit{}
	}
	changed := func(v Visit) (last int64) {
		if v.By != s.Crew {
			return -1
		}
		for _, stamp := range v.Edits {
			last = max(last, stamp)
		}
		return last
	}
	return slices.MaxFunc(s.Visits, func(a, b Visit) int { return cmp.Compare(changed(a), changed(b)) })
}

// Status is that of the visit, or a loss that the last survey found, or "".
func (s Site) Status() string {
	if status := s.Own().Status; status != "" || !IsLost(s.Last) {
		return status
	}
	return s.Last
}

// Queue is what the crews have yet to do. All of it is by site ID.
type Queue struct {
	// Due marks the sites to visit: planned ones, and the replacements that losses have called for.
	Due map[string]bool
	// Replacement is what stands in for a lost site. It is "" where the crew's share has run out, and absent
	// where none is needed.
	Replacement map[string]string
}

// Queue works out each crew's replacements from its own share alone, as it must without a signal.
func (f File) Queue() Queue {
	q := Queue{Due: map[string]bool{}, Replacement: map[string]string{}}
	near, shares := map[string][]Site{}, map[[2]string][]Site{}
	for _, s := range f.Sites {
		if key := [2]string{s.Crew, s.Stratum}; s.Replaces != "" {
			near[s.Replaces] = append(near[s.Replaces], s)
		} else if s.Crew != "" {
			shares[key] = append(shares[key], s)
		}
	}
	for _, sites := range shares {
		if sites[0].Cluster != "" {
			q.useInStages(sites)
		} else {
			q.use(sites, near)
		}
	}
	return q
}

// use works through sites that have one order of replacement.
func (q Queue) use(sites []Site, near map[string][]Site) {
	var lost, reserve []Site
	for _, s := range sites {
		switch {
		case !s.Planned() && s.Role() == design.Over:
			reserve = append(reserve, s)
		case s.Status() == "":
			q.Due[s.ID] = true
		case IsLost(s.Status()) && !s.MadeGood():
			if last, replaced := q.useNear(s, near[s.ID]); !replaced {
				lost = append(lost, last)
			}
		}
	}
	q.useReserve(lost, reserve)
}

// useNear goes through a lost site's own neighbours. Where they are all lost too it returns the last.
// A non-target site has no weight for a neighbour to take.
func (q Queue) useNear(lost Site, near []Site) (last Site, replaced bool) {
	if lost.Status() == NonTarget {
		return lost, false
	}
	slices.SortFunc(near, func(a, b Site) int { return fieldwork.CompareIDs(a.Use, b.Use) })
	made := slices.ContainsFunc(near, func(s Site) bool { return s.Status() == Sampled })
	for _, s := range near {
		if made && s.Status() == "" {
			continue
		}
		if q.Replacement[lost.ID] = s.ID; !IsLost(s.Status()) {
			q.Due[s.ID] = s.Status() == ""
			return s, true
		}
		lost = s
	}
	return lost, false
}

// useReserve calls on as many replacements as are missing, in order, and pairs them with the losses by time.
func (q Queue) useReserve(lost, reserve []Site) {
	missing := len(lost)
	for _, s := range reserve {
		if s.Status() == Sampled {
			missing--
		}
	}
	var used []Site
	for _, s := range reserve {
		if s.Status() == "" && missing > 0 {
			q.Due[s.ID] = true
			missing--
		}
		if q.Due[s.ID] || s.Status() != "" {
			used = append(used, s)
		}
	}
	for _, s := range used {
		if len(lost) == 0 {
			return
		}
		slices.SortStableFunc(lost, func(a, b Site) int { return strings.Compare(a.Own().Time, b.Own().Time) })
		if q.Replacement[lost[0].ID], lost = s.ID, lost[1:]; IsLost(s.Status()) {
			lost = append(lost, s)
		}
	}
	for _, s := range lost {
		q.Replacement[s.ID] = ""
	}
}

// OutOfOrder tells a replacement that nothing has called for.
func (q Queue) OutOfOrder(s Site) bool { return !s.Planned() && !q.Due[s.ID] && s.Own().Status == "" }
