package autocorrelation

import (
	"math"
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

// Spacing is the mean and the largest distance from a point to the nearest other one. Both are 0 for
// fewer than two points.
func Spacing(x, y []float64) (mean, largest float64) {
	tree := spatial.NewTree(x, y)
	var found []spatial.Neighbour
	for i := range x {
		if found = tree.Nearest(x[i], y[i], 2, found); len(found) == 2 {
			mean += found[1].Distance() / float64(len(x))
			largest = max(largest, found[1].Distance())
		}
	}
	return mean, largest
}

// DefaultDistance is a distance for Within: the least that leaves no point alone, but no more than
// three mean spacings, so that one remote point does not join all the rest to each other.
func DefaultDistance(points *frame.Geometry) float64 {
	mean, largest := Spacing(points.X, points.Y)
	return math.Min(largest, 3*mean)
}
