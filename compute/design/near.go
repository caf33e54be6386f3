package design

import (
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
)

// candidatesPerSite is how many places on lines or polygons are drawn, for each site and each of its
// stand-ins, to choose the stand-ins from. More would put them closer to the site that failed.
const candidatesPerSite = 10

// drawableTree indexes the points that have a chance of being drawn.
func drawableTree(p Population) *spatial.Tree {
	x := slices.Clone(p.Geometry.X)
	for i := range x {
		if p.size(i) == 0 {
			x[i] = math.NaN()
		}
	}
	return spatial.NewTree(x, p.Geometry.Y)
}

// addNear appends the nearest-neighbour replacements of the legacy and base sites.
func addNear(sites []Site, queues []queue) ([]Site, error) {
	if !slices.ContainsFunc(queues, func(q queue) bool { return q.Near > 0 }) {
		return sites, nil
	}
	served, used := make([][]int, len(queues)), map[int]bool{}
	for k, site := range sites {
		used[site.Unit] = true
		if site.Use != Over {
			served[site.Stratum] = append(served[site.Stratum], k)
		}
	}
	for h := range queues {
		if q := &queues[h]; q.Near > 0 && len(served[h]) > 0 {
			near, err := q.standIns(sites, served[h], used)
			if err != nil {
				return nil, q.blame(err)
			}
			sites = append(sites, near...)
		}
	}
	return sites, nil
}

// standIns gives every site its nearest free candidate, then its second nearest, and so on. No
// candidate serves twice, so that none can be visited for two sites.
func (q *queue) standIns(sites []Site, served []int, used map[int]bool) ([]Site, error) {
	tree, candidate := q.candidates(len(served))
	taken := map[int]bool{}
	free := func(n spatial.Neighbour) bool {
		return !taken[n.Row] && (!q.open.finite() || !used[q.row(n.Row)])
	}
	near := make([]Site, len(served)*q.Near)
	var found []spatial.Neighbour
	for rank := range q.Near {
		for k, origin := range served {
			at := -1
			for count := 8; at < 0; count *= 2 {
				found = tree.Nearest(sites[origin].X, sites[origin].Y, count, found)
				if at = slices.IndexFunc(found, free); at < 0 && count >= tree.Len() {
					return nil, problem.New("too few units are left to give each site %s", words.Count(q.Near, "nearest replacement")).
						For("near").Fix("Ask for fewer nearest replacements or fewer sites.")
				}
			}
			taken[found[at].Row] = true
			site := candidate(found[at].Row, sites[origin])
			site.Stratum, site.Use, site.Origin, site.Group = q.index, Near, origin, rank+1
			near[k*q.Near+rank] = site
		}
	}
	return near, nil
}

// candidates indexes the places that may stand in. A stand-in has its own probability where the
// design gives features unequal ones, and otherwise that of the site it serves.
func (q *queue) candidates(served int) (*spatial.Tree, func(row int, serves Site) Site) {
	var ip []float64
	if q.open.Size != nil {
		if ip = q.ip; ip == nil {
			ip = q.open.Probabilities(max(1, q.drawn))
		}
	}
	site := func(unit int, x, y float64, serves Site) Site {
		if ip != nil {
			serves.IP = ip[unit]
		}
		return Site{Unit: q.row(unit), X: x, Y: y, IP: serves.IP}
	}
	if g := q.open.Geometry; q.open.finite() {
		return q.neighbours, func(row int, serves Site) Site { return site(row, g.X[row], g.Y[row], serves) }
	}
	places := q.refill.(sequencer).sequence(q.r, served*(candidatesPerSite+q.Near))
	x, y := make([]float64, len(places)), make([]float64, len(places))
	for k, p := range places {
		x[k], y[k] = p.X, p.Y
	}
	return spatial.NewTree(x, y), func(row int, serves Site) Site { return site(places[row].Unit, x[row], y[row], serves) }
}
