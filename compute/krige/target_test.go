package krige

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

// everyPairSum is Σ bᵢbⱼC(hᵢⱼ) over i ≠ j, pair by pair.
func everyPairSum(c cloud, m variogram.Model) (sum float64) {
	cells := make([]float64, len(c.b))
	for i, b := range c.b {
		linalg.Distances(cells[:i], c.x[i], c.y[i], c.x, c.y)
		m.Covariances(cells[:i], cells)
		sum += 2 * b * linalg.Dot(cells[:i], c.b)
	}
	return sum
}

func layout(name string, n int) cloud {
	random, c := rng.New(1, name, n), cloud{make([]float64, n), make([]float64, n), make([]float64, n)}
	side := int(math.Sqrt(float64(n)))
	for i := range n {
		c.x[i], c.y[i], c.b[i] = random.Float64(), random.Float64(), 1
		switch name {
		case "grid":
			c.x[i], c.y[i] = float64(i%side)/float64(side), float64(i/side)/float64(side)
		case "line":
			c.y[i] = 0.3
		case "towns, with repeats and unequal weights":
			spread := 0.02 * float64(i%4)
			c.x[i], c.y[i], c.b[i] = float64(i%7)/7+spread*random.NormFloat64(), float64(i%5)/5+spread*random.NormFloat64(), 3*c.x[i]-1
		}
	}
	return c
}

// Errors are shares of the sill times (Σ|b|)². A predicted mean from 8,000 sites has a variance of
// about 10⁻⁴ on that scale.
func TestTargetStandsForEveryPair(t *testing.T) {
	reference.Slow(t)
	for n, tolerance := range map[int]float64{700: 1e-9, 2 * everyPair: 5e-8} {
		for _, name := range []string{"random", "grid", "line", "towns, with repeats and unequal weights"} {
			c := layout(name, n)
			target, size := NewTarget(Units{X: c.x, Y: c.y}, c.b), 0.0
			for _, b := range c.b {
				size += math.Abs(b)
			}
			for _, m := range []variogram.Model{{Family: variogram.Exponential, Range: 0.03}, {Family: variogram.Spherical, Range: 0.4}, {Family: variogram.Gaussian, Range: 0.1}} {
				m.PartialSill = 1
				target.prepare()
				if miss := math.Abs(target.lags.sum(m)-everyPairSum(c, m)) / (size * size); !(miss <= tolerance) {
					t.Errorf("%d units, %s, %+v: off by %.2g", n, name, m, miss)
				} else {
					t.Logf("%d units, %s, %s: off by %.2g", n, name, m.Family, miss)
				}
				worst := 0.0
				for i := range 20 {
					want := 0.0
					for j, b := range c.b {
						want += b * m.Covariance(frame.Distance(c.x[i]-c.x[j], c.y[i]-c.y[j]))
					}
					worst = max(worst, math.Abs(target.covariance(m, c.x[i], c.y[i])-want)/size)
				}
				if !(worst <= tolerance) {
					t.Errorf("%d units, %s, %+v: a site's covariance with the sum is off by %.2g", n, name, m, worst)
				}
			}
		}
	}
}

// With 1,501 units the tallies fill up twice. At two places all the pairs fall in two bins.
func TestEqualWeightsAreTalliedAsAnyOthersAreAdded(t *testing.T) {
	for _, name := range []string{"random", "grid", "two places"} {
		c := layout(name, 1501)
		for i := range c.b {
			if c.x[i], c.y[i], c.b[i] = c.x[i]/2, c.y[i]/2, 1/1501.0; name == "two places" {
				c.x[i], c.y[i] = float64(i%2)*0.4999, 0
			}
		}
		tallied, added := new(histogram), new(histogram)
		tallied.withinEven(c)
		added.within(c)
		for _, family := range variogram.Families() {
			m := variogram.Model{Family: family, PartialSill: 1, Range: 0.3}
			if miss := tallied.rule(1).sum(m) - added.rule(1).sum(m); !(math.Abs(miss) < 2e-10) {
				t.Errorf("%s, %s: off by %.2g", name, family, miss)
			}
		}
	}
}

func TestACurveGivesEachSitesCovarianceWithTheSum(t *testing.T) {
	for _, name := range []string{"random", "grid", "line", "towns, with repeats and unequal weights"} {
		c := layout(name, 701)
		units, sums := Units{X: c.x, Y: c.y}, make([]float64, 50)
		target := NewTarget(units, c.b)
		target.prepare()
		for _, scale := range []float64{1e-6, 0.03, 0.4, 50} {
			m := variogram.Model{Family: variogram.Exponential, PartialSill: 1, Range: scale}
			if !target.sharedByCurve(sums, m, units) || target.sharedByCurve(sums[:1], m, Units{X: []float64{9}, Y: []float64{0}}) {
				t.Fatalf("%s: the curve must reach the units, and not a place far beyond them", name)
			}
			for k, got := range sums {
				if miss := (got - target.covariance(m, c.x[k], c.y[k])) / 701; !(math.Abs(miss) < 2e-10) {
					t.Errorf("%s, range %v: site %d is off by %.2g", name, scale, k, miss)
				}
			}
		}
	}
}

func BenchmarkTarget(b *testing.B) {
	c := layout("random", 100000)
	for b.Loop() {
		NewTarget(Units{X: c.x, Y: c.y}, c.b)
	}
}

func BenchmarkPredict(b *testing.B) {
	c := layout("random", 100000)
	population, rows := Units{X: c.x, Y: c.y}, slice.Sequence(200)
	target, fit := NewTarget(population, c.b), estimate(b, population.Take(rows), c.x[:200], Options{})
	for b.Loop() {
		fit.Predict(target, rows)
	}
}
