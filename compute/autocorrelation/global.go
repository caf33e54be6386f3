package autocorrelation

import (
	"math"
	"slices"

	"quadrat/compute/dist"
)

// MoranI is (n/S₀) Σ w_ij z_i z_j / Σ z_i², with z = y − ȳ and S₀ the number of links (Moran 1950).
// Islands count in n, ȳ and Σ z². It is NaN when there is no link or y is constant.
func MoranI(y []float64, nb Neighbours) float64 { return sumsOf(y, nb).moran() }

// GearyC is ((n−1)/2S₀) Σ w_ij (y_i − y_j)² / Σ z_i² (Geary 1954), NaN where MoranI is.
func GearyC(y []float64, nb Neighbours) float64 { return sumsOf(y, nb).geary() }

// Test sets a statistic against its distribution over all ways to deal the values to the units.
type Test struct {
	Statistic, Expected, Variance float64
	// Z is positive when neighbours are more alike than chance would have them, for I and c alike.
	// P is its two-sided normal p-value. Both are NaN when the variance is zero or undefined.
	Z, P float64
}

// Moran tests Moran's I under randomisation, with the moments of Cliff and Ord (1981, section 2.3).
// The variance needs four units.
func Moran(y []float64, nb Neighbours) Test { return sumsOf(y, nb).moranTest(weightsOf(nb)) }

// Geary tests Geary's c under randomisation, as Moran does I.
func Geary(y []float64, nb Neighbours) Test {
	s, w := sumsOf(y, nb), weightsOf(nb)
	n, k, links2 := s.n, s.kurtosis(), square(s.links)
	variance := ((n-1)*w.s1*(n*n-3*n+3-(n-1)*k) - (n-1)*w.s2*(n*n+3*n-6-(n*n-n+2)*k)/4 +
		links2*(n*n-3-square(n-1)*k)) / (n * (n - 2) * (n - 3) * links2)
	test := newTest(s.geary(), 1, variance, n)
	test.Z = -test.Z
	return test
}

// sums are the totals over units and links from which both statistics follow.
type sums struct{ n, links, z2, z4, products, differences float64 }

func sumsOf(y []float64, nb Neighbours) sums {
	z, s := centre(y)
	for i, around := range nb {
		s.link(z, i, around)
	}
	return s
}

// centre returns y − ȳ and the sums that need no links.
func centre(y []float64) ([]float64, sums) {
	s, z, mean := sums{n: float64(len(y))}, make([]float64, len(y)), 0.0
	// Measuring from the first value makes a constant column exactly zero.
	for _, v := range y {
		mean += (v - y[0]) / s.n
	}
	for i, v := range y {
		z[i] = v - y[0] - mean
		s.z2 += square(z[i])
		s.z4 += square(square(z[i]))
	}
	return z, s
}

func (s *sums) link(z []float64, i int, around []int) {
	s.links += float64(len(around))
	for _, j := range around {
		s.products += z[i] * z[j]
		s.differences += square(z[i] - z[j])
	}
}

func (s sums) moran() float64    { return s.n * s.products / (s.links * s.z2) }
func (s sums) geary() float64    { return (s.n - 1) * s.differences / (2 * s.links * s.z2) }
func (s sums) kurtosis() float64 { return s.n * s.z4 / square(s.z2) }

func (s sums) moranTest(w weights) Test {
	n, links2, expected := s.n, square(s.links), -1/(s.n-1)
	second := (n*((n*n-3*n+3)*w.s1-n*w.s2+3*links2) - s.kurtosis()*((n*n-n)*w.s1-2*n*w.s2+6*links2)) /
		((n - 1) * (n - 2) * (n - 3) * links2)
	return newTest(s.moran(), expected, second-square(expected), n)
}

// weights holds S₁ = ½ Σ (w_ij + w_ji)² and S₂ = Σ_i (w_i· + w_·i)².
type weights struct{ s1, s2 float64 }

func weightsOf(nb Neighbours) weights {
	var w weights
	degree := make([]float64, len(nb))
	for i, around := range nb {
		for _, j := range around {
			degree[i]++
			degree[j]++
			w.s1++
			if _, mutual := slices.BinarySearch(nb[j], i); mutual {
				w.s1++
			}
		}
	}
	for _, d := range degree {
		w.s2 += d * d
	}
	return w
}

// noVariance is what rounding leaves of a variance of zero, as when every unit touches every other.
const noVariance = 1e-14

func newTest(statistic, expected, variance, n float64) Test {
	test := Test{Statistic: statistic, Expected: expected, Variance: variance, Z: math.NaN(), P: math.NaN()}
	switch {
	case n < 4:
		test.Variance = math.NaN()
	case variance > noVariance:
		test.Z = (statistic - expected) / math.Sqrt(variance)
		test.P = dist.TwoSided(test.Z, math.Inf(1))
	case variance <= noVariance:
		test.Variance = 0
	}
	return test
}
