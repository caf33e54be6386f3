package krige

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// chunk is how many covariances are made at a time: few enough to stay in the nearest cache.
const chunk = 256

// Target is a weighted sum Σ bᵢzᵢ over a population, prepared once for any number of fits.
// Goroutines may share it.
type Target struct {
	weights []float64
	// terms is Xᵀb, and squares is bᵀb.
	terms   []float64
	squares float64
	lags    lags

	// units are those whose weight is not zero, moved and shrunk to lie less than 1 apart.
	units              cloud
	left, bottom, size float64
	// groups divide a large population into clusters.
	groups []*cluster
}

// NewTarget prepares the sum with the given weights: all 1 for a total, all 1/N for a mean. Its time
// grows as N² up to 7,500 units, and about linearly beyond.
func NewTarget(population Units, weights []float64) *Target {
	population = population.withTerms()
	t := &Target{weights: weights, terms: make([]float64, population.Terms.Cols), squares: linalg.Dot(weights, weights)}
	u := &t.units
	for i, b := range weights {
		if b != 0 {
			u.x, u.y, u.b = append(u.x, population.X[i]), append(u.y, population.Y[i]), append(u.b, b)
			linalg.AddScaled(t.terms, b, population.Terms.Row(i))
		}
	}
	box := frame.BoxOf(u.x, u.y)
	// A power of two shrinks without rounding.
	_, exponent := math.Frexp(1.01 * frame.Distance(box.Width(), box.Height()))
	t.left, t.bottom, t.size = box.MinX, box.MinY, math.Ldexp(1, exponent)
	for i := range u.b {
		u.x[i], u.y[i] = t.shrink(u.x[i], u.y[i])
	}
	pairs := new(histogram)
	if len(u.b) <= everyPair {
		pairs.within(*u)
	} else {
		root := newCluster(*u, len(u.b)/leastClusters)
		pairs.withinCluster(root)
		t.groups = root.groups()
	}
	t.lags = pairs.rule(t.size)
	return t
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
		// One place does not average out the proxies' error as a cluster does, so it needs more room,
		// and cannot use them across the spherical model's kink.
		gap, points := c.gap(frame.Box{MinX: x, MinY: y, MaxX: x, MaxY: y}), c.near()
		kinked := m.Family == variogram.Spherical && gap < m.Range && m.Range < gap+math.Sqrt2*c.size()
		if c.proxies.b != nil && gap >= 3*c.size() && !kinked {
			points = c.proxies
		}
		sum += points.covariance(m, x, y, buffer[:])
	}
	return sum
}

// cloud is weighted points.
type cloud struct{ x, y, b []float64 }

func (c cloud) slice(from, to int) cloud { return cloud{c.x[from:to], c.y[from:to], c.b[from:to]} }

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
