package fieldwork

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// bySite runs a step on one row for each site, and gives the sites of its first table their members back. Those
// sites were sampled, so one with no members has none.
func bySite(data *job.Dataset, step func(*job.Dataset) (*job.Result, error)) (*job.Result, error) {
	list, err := member.Read(data.Frame)
	if err != nil {
		return nil, err
	}
	if list == nil {
		return step(data)
	}
	firsts := list.Firsts()
	sites := *data
	sites.Frame = data.Take(firsts)
	if data.Plane != nil {
		sites.Plane = data.Plane.Take(firsts)
	}
	// The step must not take a tree's status or a fish's weight for the site's.
	var own []*frame.Column
	sites.Columns = slices.DeleteFunc(slices.Clone(sites.Columns), func(c *frame.Column) bool {
		if list.Own(c.Name) == nil || c.Name == sitefile.MemberNumber || c.Name == sitefile.MemberWeight {
			return false
		}
		own = append(own, list.Own(c.Name))
		return true
	})
	places := make([]float64, len(firsts))
	for site := range places {
		places[site] = float64(site)
	}
	sites.Frame = sites.With(frame.NumberColumn(sitefile.MemberNumber, places))
	result, err := step(&sites)
	if err == nil {
		result.Tables[0] = withMembers(result.Tables[0], list, own)
	}
	return result, err
}

// withMembers takes a table of sites whose MemberNumber is their place in the list.
func withMembers(sites *frame.Frame, list *member.List, own []*frame.Column) *frame.Frame {
	var siteRows, memberRows []int
	for i, site := range sites.Find(sitefile.MemberNumber).Values {
		rows := list.Sites[int(site)]
		memberRows = append(memberRows, rows...)
		siteRows = append(siteRows, slices.Repeat([]int{i}, len(rows))...)
	}
	weights := slice.Take(list.Weight, memberRows)
	for i, weight := range weights {
		if math.IsNaN(weight) && list.Basis != member.OfTotal {
			weights[i] = 0
		}
	}
	table := sites.Take(siteRows)
	for _, c := range own {
		// The members keep their names, by which the file lists them.
		if namesake := table.Find(c.Name); namesake != nil && namesake.Name == c.Name {
			table = table.With(namesake.Renamed(frame.UnusedName("site_"+c.Name, table)))
		}
		table = table.With(c.Take(memberRows))
	}
	return table.With(list.Find(sitefile.MemberNumber).Take(memberRows),
		frame.NumberColumn(sitefile.MemberWeight, weights))
}
