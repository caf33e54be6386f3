package autocorrelation

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/search"
	"quadrat/compute/spatial"
)

const (
	// surrogates is how many stationary maps the test simulates, and testedWindows how many windows
	// it looks at on each.
	surrogates, testedWindows = 199, 400
	// A surrogate's dependence is fitted on a few maps by bisection, and spread by a fixed count of sweeps.
	fittingMaps, bisections, sweeps = 5, 9, 20
)

// Windows is a window round each unit, holding the units whose centres are nearest its own.
type Windows struct {
	neighbours Neighbours
	centres    *frame.Geometry
	tree       *spatial.Tree
	size       int
}

// NewWindows makes windows of size units each.
func NewWindows(centres *frame.Geometry, nb Neighbours, size int) *Windows {
	return &Windows{nb, centres, spatial.NewTree(centres.X, centres.Y), size}
}

type window struct {
	units      []int
	neighbours Neighbours
}

func (w *Windows) at(i int) window {
	var units []int
	for _, near := range w.tree.Nearest(w.centres.X[i], w.centres.Y[i], w.size, nil) {
		units = append(units, near.Row)
	}
	return window{units, w.neighbours.Among(units)}
}

func (w window) values(y []float64) []float64 {
	inside := make([]float64, len(w.units))
	for k, i := range w.units {
		inside[k] = y[i]
	}
	return inside
}

// Moran tests Moran's I within the window round each unit, about that window's own mean.
func (w *Windows) Moran(y []float64) []Test {
	tests := make([]Test, len(y))
	for i := range tests {
		around := w.at(i)
		tests[i] = Moran(around.values(y), around.neighbours)
	}
	return tests
}

// Stationarity asks whether Moran's I differs between windows by more than it would if the
// dependence were the same everywhere. It returns the windows' standard deviation and its Monte Carlo
// p-value among maps that hold y's own values, arranged by a simultaneous autoregression with y's
// overall Moran's I. Both are NaN when under two windows have a Moran's I.
func (w *Windows) Stationarity(y []float64, seed uint64) (spread, p float64) {
	var tested []window
	for _, i := range rng.New(seed, "windows", 0).Perm(len(y))[:min(len(y), testedWindows)] {
		tested = append(tested, w.at(i))
	}
	spread = spreadOf(tested, y)
	if math.IsNaN(spread) {
		return spread, spread
	}
	sorted := slices.Sorted(slices.Values(y))
	dependence, asWide := w.fitDependence(sorted, MoranI(y, w.neighbours), seed), 1.0
	for k := range surrogates {
		if !(spreadOf(tested, w.surrogate(sorted, dependence, rng.New(seed, "surrogate", k))) < spread) {
			asWide++
		}
	}
	return spread, asWide / (surrogates + 1)
}

func spreadOf(windows []window, y []float64) float64 {
	var found []float64
	for _, w := range windows {
		if i := MoranI(w.values(y), w.neighbours); !math.IsNaN(i) {
			found = append(found, i)
		}
	}
	if len(found) < 2 {
		return math.NaN()
	}
	_, s := centre(found)
	return math.Sqrt(s.z2 / (s.n - 1))
}

func (w *Windows) fitDependence(sorted []float64, moran float64, seed uint64) float64 {
	low, high := search.Bisect(-1, 1, bisections, func(dependence float64) bool {
		mean := 0.0
		for k := range fittingMaps {
			mean += MoranI(w.surrogate(sorted, dependence, rng.New(seed, "dependence", k)), w.neighbours) / fittingMaps
		}
		return mean < moran
	})
	return (low + high) / 2
}

// surrogate deals out the sorted values in the order of a field f = e + dependence × neighbours' mean f.
func (w *Windows) surrogate(sorted []float64, dependence float64, r *rand.Rand) []float64 {
	noise, field, order := make([]float64, len(sorted)), make([]float64, len(sorted)), make([]int, len(sorted))
	for i := range noise {
		noise[i], order[i] = r.NormFloat64(), i
	}
	for range sweeps {
		for i, around := range w.neighbours {
			total := 0.0
			for _, j := range around {
				total += field[j]
			}
			field[i] = noise[i] + dependence*total/float64(max(len(around), 1))
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(field[i], field[j]) })
	for rank, i := range order {
		field[i] = sorted[rank]
	}
	return field
}
