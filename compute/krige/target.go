package krige

import (
	"math"
	"slices"
	"sync"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

// chunk is how many covariances are made at a time: few enough to stay in the nearest cache.
const chunk = 256

// Target is a weighted sum Σ bᵢzᵢ over a population, prepared once for any number of fits.
// Goroutines may share it.
type Target struct {
	weights []float64
	// places are the units whose weight is not zero.
	places cloud
	// terms is Xᵀb, and squares and cubes sum those powers of b.
	terms          []float64
	squares, cubes float64

	// The rest is made by prepare.
	prepared sync.Once
	lags     lags
	// units are the places, moved and shrunk to lie less than 1 apart.
	units              cloud
	left, bottom, size float64
	// groups divide a large population into clusters.
	groups []*cluster
}

// NewTarget is the sum with the given weights: all 1 for a total, all 1/N for a mean. The time of its
// first prediction grows as N² up to 7,500 units, and about linearly beyond.
func NewTarget(population Units, weights []float64) *Target {
	population = population.withTerms()
	t := &Target{weights: weights, terms: make([]float64, population.Terms.Cols), squares: linalg.Dot(weights, weights)}
	u, count := &t.places, 0
	for _, b := range weights {
		if b != 0 {
			count++
		}
	}
	u.x, u.y, u.b = make([]float64, 0, count), make([]float64, 0, count), make([]float64, 0, count)
	for i, b := range weights {
		if b != 0 {
			u.x, u.y, u.b = append(u.x, population.X[i]), append(u.y, population.Y[i]), append(u.b, b)
			t.cubes += b * b * b
			linalg.AddScaled(t.terms, b, population.Terms.Row(i))
		}
	}
	return t
}

// prepare sums over the pairs of units, the first time that it is called.
func (t *Target) prepare() {
	t.prepared.Do(func() {
		u := cloud{slices.Clone(t.places.x), slices.Clone(t.places.y), slices.Clone(t.places.b)}
		box := frame.BoxOf(u.x, u.y)
		t.units, t.left, t.bottom, t.size = u, box.MinX, box.MinY, shrinkage(box.Width(), box.Height())
		for i := range u.b {
			u.x[i], u.y[i] = t.shrink(u.x[i], u.y[i])
		}
		pairs := new(histogram)
		switch {
		case len(u.b) > everyPair:
			root := newCluster(u, len(u.b)/leastClusters)
			pairs.withinCluster(root)
			t.groups = root.groups()
		case len(u.b) > chunk && slices.Min(u.b) == slices.Max(u.b):
			pairs.withinEven(u)
		default:
			pairs.within(u)
		}
		t.lags = pairs.rule(t.size)
	})
}

// stretched is the same sum at the places where a model with this anisotropy is isotropic.
func (t *Target) stretched(a variogram.Anisotropy) *Target {
	if a == (variogram.Anisotropy{}) {
		return t
	}
	x, y := a.Stretch(t.places.x, t.places.y)
	return &Target{weights: t.weights, places: cloud{x, y, t.places.b}, terms: t.terms, squares: t.squares, cubes: t.cubes}
}

// unsampled is the places that are not among the given units.
func (t *Target) unsampled(rows []int) cloud {
	sampled := make([]bool, len(t.weights))
	for _, i := range rows {
		sampled[i] = true
	}
	var kept []int
	place := 0
	for i, b := range t.weights {
		if b == 0 {
			continue
		}
		if !sampled[i] {
			kept = append(kept, place)
		}
		place++
	}
	return t.places.take(kept)
}

func (t *Target) shrink(x, y float64) (float64, float64) {
	return (x - t.left) / t.size, (y - t.bottom) / t.size
}

// covariance is the spatial covariance of the sum with the value at a place.
func (t *Target) covariance(m variogram.Model, x, y float64) float64 {
	x, y = t.shrink(x, y)
	m.Range /= t.size
	var buffer [chunk]float64
	if t.groups == nil {
		return t.units.covariance(m, x, y, buffer[:])
	}
	sum := 0.0
	for _, c := range t.groups {
		// No polynomial follows the spherical model's kink.
		points, kinked := c.near(), false
		if m.Family == variogram.Spherical {
			gap := c.gap(frame.Box{MinX: x, MinY: y, MaxX: x, MaxY: y})
			kinked = gap < m.Range && m.Range < gap+math.Sqrt2*c.size()
		}
		if !kinked && c.isFar(x, y) {
			points = c.proxies
		}
		sum += points.covariance(m, x, y, buffer[:])
	}
	return sum
}

// cloud is weighted points.
type cloud struct{ x, y, b []float64 }

func (c cloud) slice(from, to int) cloud { return cloud{c.x[from:to], c.y[from:to], c.b[from:to]} }

func (c cloud) take(points []int) cloud {
	return cloud{slice.Take(c.x, points), slice.Take(c.y, points), slice.Take(c.b, points)}
}

// covariance is Σ bᵢC(hᵢ) over the points' distances from a place.
func (c cloud) covariance(m variogram.Model, x, y float64, buffer []float64) float64 {
	sum := 0.0
	for start := 0; start < len(c.b); start += len(buffer) {
		cells := buffer[:min(len(buffer), len(c.b)-start)]
		linalg.Distances(cells, x, y, c.x[start:], c.y[start:])
		m.Covariances(cells, cells)
		sum += linalg.Dot(cells, c.b[start:])
	}
	return sum
}
