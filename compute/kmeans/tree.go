package kmeans

import (
	"cmp"
	"math"
	"slices"

	"quadrat/internal/base/slice"
)

// Points are places in a space of any dimension.
type Points struct {
	// Values has the coordinates of each point in turn.
	Values     []float64
	Dimensions int
}

// Len counts the points.
func (p Points) Len() int { return len(p.Values) / p.Dimensions }

// At is the coordinates of point i.
func (p Points) At(i int) []float64 { return p.Values[i*p.Dimensions : (i+1)*p.Dimensions] }

// Take copies some of the points.
func (p Points) Take(rows []int) Points {
	taken := Points{Dimensions: p.Dimensions}
	for _, i := range rows {
		taken.Values = append(taken.Values, p.At(i)...)
	}
	return taken
}

// Gaps is each point's squared distance from the nearest of the sites.
func (p Points) Gaps(sites Points) []float64 {
	index := newTree(sites)
	gaps := make([]float64, p.Len())
	for i := range gaps {
		gaps[i] = index.nearest(p.At(i), nil).squared
	}
	return gaps
}

func squaredDistance(a, b []float64) (total float64) {
	for j, v := range a {
		total += float64((v - b[j]) * (v - b[j]))
	}
	return total
}

// tree is a k-d tree. Each range of order is split at its middle, along the axis that is noted there.
type tree struct {
	Points
	order, axes []int
}

const leafSize = 6

func newTree(p Points) *tree {
	t := &tree{Points: p, order: slice.Sequence(p.Len()), axes: make([]int, p.Len())}
	t.split(0, p.Len())
	return t
}

func (t *tree) split(from, to int) {
	if to-from <= leafSize {
		return
	}
	rows := t.order[from:to]
	axis := 0
	widest := 0.0
	for j := range t.Dimensions {
		low := math.Inf(1)
		high := math.Inf(-1)
		for _, i := range rows {
			low = min(low, t.At(i)[j])
			high = max(high, t.At(i)[j])
		}
		if high-low > widest {
			axis = j
			widest = high - low
		}
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(t.At(a)[axis], t.At(b)[axis]), a-b) })
	middle := (from + to) / 2
	t.axes[middle] = axis
	t.split(from, middle)
	t.split(middle+1, to)
}

type neighbour struct {
	row     int
	squared float64
}

// nearest passes over the rows that are taken, which may be nil.
func (t *tree) nearest(to []float64, taken map[int]bool) neighbour {
	best := neighbour{-1, math.Inf(1)}
	t.search(0, len(t.order), to, taken, &best)
	return best
}

func (t *tree) search(from, to int, place []float64, taken map[int]bool, best *neighbour) {
	try := func(row int) {
		if squared := squaredDistance(place, t.At(row)); squared < best.squared && (taken == nil || !taken[row]) {
			*best = neighbour{row, squared}
		}
	}
	for to-from > leafSize {
		middle := (from + to) / 2
		beyond := place[t.axes[middle]] - t.At(t.order[middle])[t.axes[middle]]
		if beyond < 0 {
			t.search(from, middle, place, taken, best)
			from = middle + 1
		} else {
			t.search(middle+1, to, place, taken, best)
			to = middle
		}
		if beyond*beyond >= best.squared {
			return
		}
		try(t.order[middle])
	}
	for _, row := range t.order[from:to] {
		try(row)
	}
}

// blocks merges neighbouring points, at most so many at a time, into their centres of mass. Points with no weight go.
func (t *tree) blocks(weights []float64, most int) (merged Points, masses []float64) {
	merged.Dimensions = t.Dimensions
	var visit func(from, to int)
	visit = func(from, to int) {
		if middle := (from + to) / 2; to-from > most {
			visit(from, middle)
			visit(middle, middle+1)
			visit(middle+1, to)
			return
		}
		mass := 0.0
		centre := make([]float64, t.Dimensions)
		for _, i := range t.order[from:to] {
			mass += weights[i]
			addToMean(centre, t.At(i), weights[i], mass)
		}
		if mass > 0 {
			merged.Values = append(merged.Values, centre...)
			masses = append(masses, mass)
		}
	}
	visit(0, len(t.order))
	return merged, masses
}

// addToMean takes in a point, whose weight the mass already includes.
func addToMean(mean, point []float64, weight, mass float64) {
	for j := 0; weight > 0 && j < len(mean); j++ {
		mean[j] += float64((point[j] - mean[j]) * (weight / mass))
	}
}
