package autocorrelation

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// tied is the relative slack that keeps rounding from splitting the equal distances of a grid.
const tied = 1e-9

// Within joins points no further apart than distance. It reports false, and gives up, once there are
// more than mostLinks links.
func Within(x, y []float64, distance float64, mostLinks int) (Neighbours, bool) {
	tree, nb := spatial.NewTree(x, y), make(Neighbours, len(x))
	var found []spatial.Neighbour
	for i := range nb {
		found = tree.Within(x[i], y[i], distance*(1+tied), found)
		for _, near := range found {
			if near.Row != i {
				nb[i] = append(nb[i], near.Row)
			}
		}
		if mostLinks -= len(nb[i]); mostLinks < 0 {
			return nil, false
		}
	}
	return nb, true
}

// Nearest joins each point to its k nearest, ties in row order, and makes every link mutual.
func Nearest(x, y []float64, k int) Neighbours {
	tree, nb := spatial.NewTree(x, y), make(Neighbours, len(x))
	var found []spatial.Neighbour
	for i := range nb {
		found = tree.Nearest(x[i], y[i], k+1, found)
		found = slices.DeleteFunc(found, func(near spatial.Neighbour) bool { return near.Row == i })
		for _, near := range found[:min(k, len(found))] {
			nb[i], nb[near.Row] = append(nb[i], near.Row), append(nb[near.Row], i)
		}
	}
	for i, around := range nb {
		slices.Sort(around)
		nb[i] = slices.Compact(around)
	}
	return nb
}

// Spacing is the mean distance from a point to the nearest other one, or 0 for fewer than two points.
func Spacing(x, y []float64) (mean float64) {
	tree := spatial.NewTree(x, y)
	var found []spatial.Neighbour
	for i := range x {
		if found = tree.Nearest(x[i], y[i], 2, found); len(found) == 2 {
			mean += found[1].Distance() / float64(len(x))
		}
	}
	return mean
}

// DefaultDistance is a distance for Within: the least that joins all that three mean spacings would.
// So the rows of a grid with unequal steps are joined, and one remote point does not join all the rest
// to each other.
func DefaultDistance(points *frame.Geometry) float64 {
	const nearest = 12
	mean := Spacing(points.X, points.Y)
	type link struct {
		from, to int
		length   float64
	}
	var links []link
	var found []spatial.Neighbour
	tree, group := spatial.NewTree(points.X, points.Y), make([]int, points.Len())
	for i := range group {
		group[i], found = i, tree.Nearest(points.X[i], points.Y[i], nearest, found)
		for _, near := range found {
			if near.Distance() <= 3*mean {
				links = append(links, link{i, near.Row, near.Distance()})
			}
		}
	}
	// The longest link of a minimum spanning forest (Kruskal 1956).
	slices.SortFunc(links, func(a, b link) int { return cmp.Compare(a.length, b.length) })
	root := func(i int) int {
		for ; group[i] != i; i = group[i] {
			group[i] = group[group[i]]
		}
		return i
	}
	longest := 0.0
	for _, l := range links {
		if a, b := root(l.from), root(l.to); a != b {
			group[a], longest = b, l.length
		}
	}
	return longest
}
