// Package kmeans groups weighted values so that the sum of squares within the groups is least.
package kmeans

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"quadrat/compute/rng"
)

// Starts is k-means on one variable, solved exactly (Fisher 1958): where each class but
// the first begins among ascending values, which must be distinct and at least one.
// The best last cut never moves left as values are added,
// so each class takes O(n log n).
func Starts(values, weights []float64, classes int) []int {
	n := len(values)
	classes = min(classes, n)
	mass, moment := make([]float64, n+1), make([]float64, n+1)
	for i, v := range values {
		mass[i+1], moment[i+1] = mass[i]+weights[i], moment[i]+float64(weights[i]*(v-values[n/2]))
	}
	// The least sum of squares within classes is the greatest between them.
	between := func(from, to int) float64 {
		m := moment[to] - moment[from]
		return m * m / max(mass[to]-mass[from], math.SmallestNonzeroFloat64)
	}
	best, cuts := make([]float64, n+1), make([][]int32, classes)
	for end := 1; end <= n; end++ {
		best[end] = between(0, end)
	}
	for k := 1; k < classes; k++ {
		next, cut := make([]float64, n+1), make([]int32, n+1)
		var solve func(first, last, low, high int)
		solve = func(first, last, low, high int) {
			if first > last {
				return
			}
			end := (first + last) / 2
			next[end] = -1
			for at := low; at <= min(high, end-1); at++ {
				if score := best[at] + between(at, end); score > next[end] {
					next[end], cut[end] = score, int32(at)
				}
			}
			solve(first, end-1, low, int(cut[end]))
			solve(end+1, last, int(cut[end]), high)
		}
		solve(k+1, n, k, n-1)
		best, cuts[k] = next, cut
	}
	begins := make([]int, classes-1)
	for k, end := classes-1, n; k > 0; k-- {
		end = int(cuts[k][end])
		begins[k-1] = end
	}
	return begins
}

const (
	starts     = 10
	mostRounds = 100
	// trialRows is about how many rows the starts are tried on. The best is then refined on all.
	trialRows = 20_000
)

// clusters are centres among columns that count alike: scale is one over each column's variance.
type clusters struct {
	columns [][]float64
	sizes   []float64
	scale   []float64
	centres [][]float64
}

// Cluster is Lloyd's method on standardised columns, from the best of several k-means++ starts
// (Arthur and Vassilvitskii 2007). The starts are fixed, so the same frame gives the same strata.
// It fits the given rows, which must have every value and a size above zero.
//
// It finds fewer classes than were asked for where fewer rows differ. Nearest gives the class of a row of any
// columns like these, counting from 0 in the order of the centres.
func Cluster(
	columns [][]float64, sizes []float64, rows []int, classes int, progress func(float64),
) (found int, nearest func(columns [][]float64, row int) int) {
	c := clusters{columns: columns, sizes: sizes, scale: make([]float64, len(columns))}
	for j, column := range columns {
		var mass, mean, squares float64
		for _, i := range rows {
			mass += sizes[i]
			step := column[i] - mean
			mean += float64(step * (sizes[i] / mass))
			squares += float64(sizes[i] * step * (column[i] - mean))
		}
		if squares > 0 {
			c.scale[j] = mass / squares
		}
	}
	random, few := rng.New(1, "k-means", 0), rows
	if len(rows) > trialRows {
		few = slices.DeleteFunc(slices.Clone(rows), func(int) bool { return random.IntN(len(rows)) >= trialRows })
	}
	best, least := c, math.Inf(1)
	for start := range starts {
		c.seed(few, classes, random)
		if squares := c.refine(few); squares < least || start == 0 {
			best, least = c, squares
		}
		progress(float64(start+1) / (2 * starts))
	}
	best.refine(rows)
	slices.SortFunc(best.centres, slices.Compare)
	return len(best.centres), func(columns [][]float64, row int) int {
		other := clusters{columns: columns, scale: best.scale, centres: best.centres}
		return other.nearest(row)
	}
}

func (c *clusters) squared(row int, centre []float64) (total float64) {
	for j, column := range c.columns {
		total += float64((column[row] - centre[j]) * (column[row] - centre[j]) * c.scale[j])
	}
	return total
}

func (c *clusters) nearest(row int) (class int) {
	least := math.Inf(1)
	for k, centre := range c.centres {
		if d := c.squared(row, centre); d < least {
			class, least = k, d
		}
	}
	return class
}

// seed picks each centre with a chance that grows with its squared distance from those before it.
func (c *clusters) seed(rows []int, classes int, random *rand.Rand) {
	c.centres = nil
	running := make([]float64, len(rows))
	for range classes {
		total := 0.0
		for k, i := range rows {
			chance := c.sizes[i]
			if c.centres != nil {
				chance *= c.squared(i, c.centres[c.nearest(i)])
			}
			total += float64(chance)
			running[k] = total
		}
		if !(total > 0) {
			return
		}
		row := rows[sort.SearchFloat64s(running, (1-random.Float64())*total)]
		centre := make([]float64, len(c.columns))
		for j, column := range c.columns {
			centre[j] = column[row]
		}
		c.centres = append(c.centres, centre)
	}
}

// refine moves each centre to the mean of its rows until that gains nothing, and returns the sum of squares.
func (c *clusters) refine(rows []int) (squares float64) {
	width, last := len(c.columns), math.Inf(1)
	for range mostRounds {
		mass, sums := make([]float64, len(c.centres)), make([]float64, len(c.centres)*width)
		squares = 0
		for _, i := range rows {
			k := c.nearest(i)
			mass[k] += c.sizes[i]
			squares += float64(c.sizes[i] * c.squared(i, c.centres[k]))
			for j, column := range c.columns {
				sums[k*width+j] += float64(c.sizes[i] * column[i])
			}
		}
		if squares >= last*(1-1e-7) {
			break
		}
		last = squares
		for k, centre := range c.centres {
			for j := range centre {
				if mass[k] > 0 {
					centre[j] = sums[k*width+j] / mass[k]
				}
			}
		}
	}
	return squares
}
