package krige

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// contrast is a prediction's error, a weighted sum of the sites less one of the units, reduced to what
// gives its variance under any covariance.
type contrast struct {
	pairs []lags
	// selves multiplies the partial sill, for each place paired with itself.
	selves float64
	// Each measurement's own noise enters with some weight: squares and cubes sum their powers, and
	// sampled sums the sites' alone.
	squares, cubes, sampled float64
}

// spatial is the variance for each unit of partial sill.
func (c *contrast) spatial(family variogram.Family, scale float64) float64 {
	sum := c.selves
	for _, l := range c.pairs {
		sum += l.sum(variogram.Model{Family: family, PartialSill: 1, Range: scale})
	}
	return max(0, sum)
}

// addNoise counts the sites at their weights and, in a finite population, the units at theirs.
// There site k is unit rows[k], and the two weights offset each other.
func (c *contrast) addNoise(weights []float64, t *Target, rows []int) {
	if rows != nil {
		c.squares, c.cubes = t.squares, -t.cubes
	}
	for k, w := range weights {
		if rows != nil {
			b := t.weights[rows[k]]
			w, c.squares, c.cubes = w-b, c.squares-b*b, c.cubes+b*b*b
		}
		c.squares, c.cubes, c.sampled = c.squares+w*w, c.cubes+w*w*w, c.sampled+w
	}
}

// addPairs counts the pairs of the target's units, of the weighted sites, and of one with the other.
func (c *contrast) addPairs(sites Units, weights []float64, t *Target) {
	n := len(weights)
	own := cloud{make([]float64, n), make([]float64, n), make([]float64, n)}
	for k, w := range weights {
		own.x[k], own.y[k] = t.shrink(sites.X[k], sites.Y[k])
		own.b[k] = -w
	}
	// The sites may lie far beyond a small target, so everything shrinks again to fit the histogram.
	box, of := frame.BoxOf(own.x, own.y), frame.BoxOf(t.units.x, t.units.y)
	size := shrinkage(max(box.MaxX, of.MaxX)-min(box.MinX, of.MinX), max(box.MaxY, of.MaxY)-min(box.MinY, of.MinY))
	pairs, small := new(histogram), own.shrunk(size)
	pairs.within(small)
	if t.groups == nil {
		units := t.units.shrunk(size)
		for start := 0; start < len(units.b); start += chunk {
			pairs.between(small, units.slice(start, min(start+chunk, len(units.b))))
		}
	}
	for _, group := range t.groups {
		near, far := group.near().shrunk(size), group.proxies.shrunk(size)
		for k := range n {
			if group.isFar(own.x[k], own.y[k]) {
				pairs.between(small.slice(k, k+1), far)
			} else {
				pairs.between(small.slice(k, k+1), near)
			}
		}
	}
	c.pairs, c.selves = []lags{t.lags, pairs.rule(t.size * size)}, t.squares+linalg.Dot(weights, weights)
}

// shrinkage is a power of two, which divides without rounding, beyond the diagonal of a box.
func shrinkage(width, height float64) float64 {
	_, exponent := math.Frexp(1.01 * frame.Distance(width, height))
	return math.Ldexp(1, exponent)
}

func (c cloud) shrunk(size float64) cloud {
	if size == 1 {
		return c
	}
	small := cloud{make([]float64, len(c.x)), make([]float64, len(c.y)), c.b}
	linalg.AddScaled(small.x, 1/size, c.x)
	linalg.AddScaled(small.y, 1/size, c.y)
	return small
}
