package monitoring

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// matching is how the visits to one place are found when its ID differs between surveys.
type matching struct {
	MatchWithin *float64 `flag:"match-within" label:"Pair places within (m)" min:"0" group:"More settings" help:"Visits of different surveys that lie this close are to one place, whatever their IDs. In metres, or map units."`
}

// pair adds the places that coincide to those that share an ID, or offers to. Sites is as identify gives it, and
// may be nil. A place is numbered by its first row.
func (m matching) pair(ctx *job.Context, file *estimates.SurveyFile, waves []*wave, sites []int) ([]int, error) {
	g := file.Geometry
	switch {
	case g == nil && m.MatchWithin != nil:
		return nil, problem.New("places cannot be paired by distance, as no coordinates were found").In(file.Name).
			For("match-within").Fix("Name the columns that hold x and y, or pair the sites by their IDs.")
	case g == nil:
		return sites, nil
	case m.MatchWithin != nil:
		paired, pairs := pairWithin(g, waves, sites, *m.MatchWithin)
		ctx.Say(say.Note("places-paired", "%s paired by distance, whatever the IDs%s.",
			say.Count(pairs, "place was", "places were"), say.Setting("match-within")))
		return paired, nil
	}
	reach := samePlace(g)
	if _, pairs := pairWithin(g, waves, sites, reach); pairs > 0 {
		ctx.Say(say.Warning("places-coincide",
			"%s in two surveys under different IDs, and so not counted as revisited.%> Pair them by place for the "+
				"right interval%s.", say.Count(pairs, "place was visited", "places were visited"),
			say.Set("match-within", frame.FormatNumber(reach))))
	}
	return sites, nil
}

// samePlace is one metre or map unit. Where the whole survey is small, it is a power of ten to suit that.
func samePlace(g *frame.Geometry) float64 {
	box := g.Bounds()
	for _, reach := range []float64{1, 0.1, 0.01, 0.001, 0.0001} {
		if 1000*reach <= max(box.Width(), box.Height()) {
			return reach
		}
	}
	return 0
}

// pairWithin joins places of different surveys, the closest first. No place gets two visits in one survey.
func pairWithin(g *frame.Geometry, waves []*wave, sites []int, reach float64) (paired []int, pairs int) {
	paired = slices.Clone(sites)
	if sites == nil {
		paired = slice.Sequence(g.Len())
	}
	var rows []int
	wavesOf := map[int][]int{}
	for k, w := range waves {
		for _, i := range w.rows {
			wavesOf[paired[i]] = append(wavesOf[paired[i]], k)
			if !g.IsEmpty(i) {
				rows = append(rows, i)
			}
		}
	}
	root := func(i int) int {
		for paired[i] != i {
			i = paired[i]
		}
		return i
	}
	for _, near := range closePairs(g, rows, paired, reach) {
		a := min(root(near.a), root(near.b))
		b := max(root(near.a), root(near.b))
		if !slices.ContainsFunc(wavesOf[a], func(k int) bool { return slices.Contains(wavesOf[b], k) }) {
			paired[b] = a
			wavesOf[a] = append(wavesOf[a], wavesOf[b]...)
			pairs++
		}
	}
	for i := range paired {
		paired[i] = root(i)
	}
	return paired, pairs
}

type closePair struct {
	a, b     int
	distance float64
}

// mostCandidates bounds the places that one is compared with, should the distance be as wide as the survey.
const mostCandidates = 32

// closePairs lists the different places that lie within reach, the closest first. Each stands at its first row.
func closePairs(g *frame.Geometry, rows, sites []int, reach float64) (pairs []closePair) {
	seen := make([]bool, len(sites))
	rows = slices.DeleteFunc(rows, func(i int) bool {
		again := seen[sites[i]]
		seen[sites[i]] = true
		return again
	})
	x := slice.Take(g.X, rows)
	y := slice.Take(g.Y, rows)
	tree := spatial.NewTree(x, y)
	var found []spatial.Neighbour
	for k, i := range rows {
		if found = tree.Within(x[k], y[k], reach, found[:0]); len(found) > mostCandidates {
			found = tree.Nearest(x[k], y[k], mostCandidates, found[:0])
		}
		for _, n := range found {
			if n.Row > k {
				pairs = append(pairs, closePair{i, rows[n.Row], n.Distance()})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q closePair) int {
		return cmp.Or(cmp.Compare(p.distance, q.distance), p.a-q.a, p.b-q.b)
	})
	return pairs
}
