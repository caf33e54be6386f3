package krige

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/internal/base/slice"
)

const (
	// A tile holds up to tileSites, and is predicted from the aroundSites nearest to it.
	tileSites, aroundSites = 128, 336
	// To these are added the farSites nearest in each of a series of samples, each thinner by thinning,
	// which stand for the distance and reach across gaps.
	farSites, thinning = 24, 8
)

// tiling divides the plane among the sites, for prediction from many of them.
type tiling struct {
	x, y   []float64
	root   *tile
	leaves []*tile
	// order shuffles the sites, and each tree indexes a shorter start of it than the one before.
	order []int
	trees []*spatial.Tree
}

// tile is a box, which is either halved or a leaf.
type tile struct {
	box       frame.Box
	low, high *tile
	// own are a leaf's sites. near has those around it, and then its own.
	own, near []int
	index     int
}

func newTiling(x, y []float64) *tiling {
	t := &tiling{x: x, y: y, order: rng.New(0, "thinning", 0).Perm(len(x))}
	for n := len(x); n >= farSites; n /= thinning {
		t.trees = append(t.trees, spatial.NewTree(slice.Take(x, t.order[:n]), slice.Take(y, t.order[:n])))
	}
	t.root = t.divide(frame.BoxOf(x, y), slice.Sequence(len(x)), 0)
	return t
}

func (t *tiling) divide(box frame.Box, sites []int, depth int) *tile {
	const deepest = 50
	node := &tile{box: box}
	if len(sites) <= tileSites {
		node.own, node.index = sites, len(t.leaves)
		t.leaves = append(t.leaves, node)
		return node
	}
	lower, upper := box, box
	if box.Height() > box.Width() {
		lower.MaxY = (box.MinY + box.MaxY) / 2
		upper.MinY = lower.MaxY
	} else {
		lower.MaxX = (box.MinX + box.MaxX) / 2
		upper.MinX = lower.MaxX
	}
	var low, high []int
	for k, i := range sites {
		// Sites at one place are halved by their number.
		if depth < deepest && node.isLow(t.x[i], t.y[i]) || depth >= deepest && k%2 == 0 {
			low = append(low, i)
		} else {
			high = append(high, i)
		}
	}
	node.low, node.high = t.divide(lower, low, depth+1), t.divide(upper, high, depth+1)
	return node
}

func (t *tile) isLow(x, y float64) bool {
	if t.box.Height() > t.box.Width() {
		return y < (t.box.MinY+t.box.MaxY)/2
	}
	return x < (t.box.MinX+t.box.MaxX)/2
}

// tileGroup is the places that fall in a leaf, or beyond it at the edge.
type tileGroup struct {
	tile    *tile
	members []int
}

func (t *tiling) group(x, y []float64) []tileGroup {
	groups := make([]tileGroup, len(t.leaves))
	for i := range x {
		node := t.root
		for node.low != nil {
			if node.isLow(x[i], y[i]) {
				node = node.low
			} else {
				node = node.high
			}
		}
		groups[node.index] = tileGroup{node, append(groups[node.index].members, i)}
	}
	return slices.DeleteFunc(groups, func(g tileGroup) bool { return g.tile == nil })
}

// around lists the sites that predict a leaf, its own last.
func (t *tiling) around(leaf *tile) []int {
	if leaf.near != nil {
		return leaf.near
	}
	box, taken := leaf.box, make(map[int]bool, 2*aroundSites)
	for _, i := range leaf.own {
		taken[i] = true
	}
	wanted := aroundSites - len(leaf.own)
	for _, tree := range t.trees {
		found := tree.Nearest((box.MinX+box.MaxX)/2, (box.MinY+box.MaxY)/2, 3*wanted/2+len(taken)/2+len(leaf.own)/2, nil)
		for k, near := range found {
			i := t.order[near.Row]
			dx, dy := math.Abs(2*t.x[i]-box.MinX-box.MaxX)-box.Width(), math.Abs(2*t.y[i]-box.MinY-box.MaxY)-box.Height()
			found[k] = spatial.Neighbour{Row: i, Squared: frame.Distance(max(0, dx), max(0, dy))}
		}
		slices.SortFunc(found, func(a, b spatial.Neighbour) int { return cmp.Or(cmp.Compare(a.Squared, b.Squared), a.Row-b.Row) })
		for _, near := range found {
			if wanted > 0 && !taken[near.Row] {
				leaf.near, taken[near.Row], wanted = append(leaf.near, near.Row), true, wanted-1
			}
		}
		wanted = farSites
	}
	leaf.near = append(leaf.near, leaf.own...)
	return leaf.near
}
