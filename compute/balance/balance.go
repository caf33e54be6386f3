// Package balance measures how evenly sites cover a population. Each site has the part of the
// population that is nearer to it than to any other; in a balanced sample those parts all hold the
// same share of the inclusion probability (Stevens and Olsen 2004).
package balance

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// Frame is a population made ready to judge samples. Goroutines may share it.
type Frame struct {
	g      *frame.Geometry
	size   []float64
	points *spatial.Tree
	shapes []spatial.Shape
}

// New prepares points, lines or polygons. Size is proportional to each feature's inclusion
// probability or density, or is nil when they are equal.
func New(g *frame.Geometry, size []float64) *Frame {
	f := &Frame{g: g, size: size}
	if g.Kind == frame.Points {
		f.points = spatial.NewTree(g.X, g.Y)
	} else {
		f.shapes = spatial.Shapes(g)
	}
	return f
}

func (f *Frame) sizeOf(i int) float64 {
	if f.size == nil {
		return 1
	}
	return f.size[i]
}

// Cells returns the sites' Voronoi polygons, within a box a little larger than the population and
// the sites. Sites at one place have the same polygon, and owner is the first of them.
func (f *Frame) Cells(x, y []float64) (cells [][]spatial.Point, owner []int) {
	box := f.g.Bounds().Union(frame.BoxOf(x, y))
	pad := 0.02 * max(box.Width(), box.Height())
	return spatial.Voronoi(x, y, spatial.Rectangle(frame.Box{MinX: box.MinX - pad, MinY: box.MinY - pad, MaxX: box.MaxX + pad, MaxY: box.MaxY + pad}))
}

// Shares returns the share of the population in each site's Voronoi polygon. Sites that are equally
// near a point, or at the same place, share equally. It takes O(N log n).
func (f *Frame) Shares(x, y []float64) []float64 {
	shares := make([]float64, len(x))
	if f.g.Kind == frame.Points {
		f.addPoints(shares, x, y)
	} else {
		f.addShapes(shares, x, y)
	}
	total := 0.0
	for _, share := range shares {
		total += share
	}
	for k := range shares {
		shares[k] /= total
	}
	return shares
}

// tied is the relative difference between two squared distances that rounding can cause on a grid.
const tied = 1e-9

// shortList is how many sites are tried for a group of points before each is searched for by itself.
const shortList = 8

// addPoints looks up the few sites that could be nearest to a group of points once for them all.
func (f *Frame) addPoints(shares, x, y []float64) {
	sites := spatial.NewTree(x, y)
	var around, near []spatial.Neighbour
	for box, rows := range f.points.Leaves {
		around = sites.Nearest((box.MinX+box.MaxX)/2, (box.MinY+box.MaxY)/2, shortList, around)
		reach := (around[0].Distance() + frame.Distance(box.Width(), box.Height())) * (1 + 1e-6)
		count := slices.IndexFunc(around, func(n spatial.Neighbour) bool { return n.Squared > reach*reach })
		for _, i := range rows {
			if count < 0 {
				near = candidates(sites, f.g.X[i], f.g.Y[i], near)
				f.share(shares, i, near)
				continue
			}
			for k, n := range around[:count] {
				dx, dy := x[n.Row]-f.g.X[i], y[n.Row]-f.g.Y[i]
				around[k].Squared = dx*dx + dy*dy
			}
			f.share(shares, i, around[:count])
		}
	}
}

// candidates returns enough of the nearest sites to hold all that tie for first.
func candidates(sites *spatial.Tree, x, y float64, near []spatial.Neighbour) []spatial.Neighbour {
	for k := 2; ; k *= 2 {
		if near = sites.Nearest(x, y, k, near); len(near) < k || near[k-1].Squared > near[0].Squared*(1+tied) {
			return near
		}
	}
}

// share divides point i among the nearest of the candidates.
func (f *Frame) share(shares []float64, i int, candidates []spatial.Neighbour) {
	least, ties := candidates[0].Squared, 0.0
	for _, n := range candidates[1:] {
		if n.Squared < least {
			least = n.Squared
		}
	}
	for _, n := range candidates {
		if n.Squared <= least*(1+tied) {
			ties++
		}
	}
	for _, n := range candidates {
		if n.Squared <= least*(1+tied) {
			shares[n.Row] += f.sizeOf(i) / ties
		}
	}
}

func (f *Frame) addShapes(shares, x, y []float64) {
	cells, owner := f.Cells(x, y)
	sums, sharers := make([]float64, len(x)), make([]float64, len(x))
	spatial.Overlay(f.shapes, cells, func(cell int, piece spatial.Shape) { sums[cell] += f.sizeOf(piece.Feature) * piece.Measure() })
	for _, first := range owner {
		sharers[first]++
	}
	for k, first := range owner {
		shares[k] = sums[first] / sharers[first]
	}
}

// Metric is one measure of imbalance. Each is 0 for a perfectly balanced sample.
type Metric struct {
	Name  string
	Value float64
}

// Zeta is the Voronoi measure ζ = Σ(n·share − 1)²/n.
func Zeta(shares []float64) float64 {
	n, sum := float64(len(shares)), 0.0
	for _, share := range shares {
		sum += (n*share - 1) * (n*share - 1)
	}
	return sum / n
}

// Metrics returns spsurvey's seven metrics in alphabetical order, and then ζ. Pielou's is NaN for
// a single site.
func Metrics(shares []float64) []Metric {
	n, zeta := float64(len(shares)), Zeta(shares)
	errors := make([]float64, len(shares))
	var entropy, absolute float64
	for k, share := range shares {
		errors[k] = math.Abs(n*share - 1)
		if absolute += errors[k]; share > 0 {
			entropy -= share * math.Log(share)
		}
	}
	slices.Sort(errors)
	median := (errors[(len(errors)-1)/2] + errors[len(errors)/2]) / 2
	return []Metric{
		{"chisq", zeta}, {"mae", absolute / n}, {"medae", median}, {"mse", zeta / n / n},
		{"pielou", 1 - entropy/math.Log(n)}, {"rmse", math.Sqrt(zeta) / n}, {"simpsons", zeta / n}, {"zeta", zeta},
	}
}
