// Package local builds the neighbourhood weights of the local variance estimator (Stevens and Olsen
// 2003) and evaluates its quadratic form, in time that grows almost linearly with the sites.
//
// With weights W whose rows and columns sum to 1, the variance of Σr is
//
//	Σᵢ Σⱼ Wᵢⱼ (rⱼ − Σₖ Wᵢₖ rₖ)² = rᵀQr,  Q = I − WᵀW.
package local

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// MinSites is the size of a neighbourhood before it is made symmetric, the site itself included.
const MinSites = 4

// Weights is the sparse matrix W. Its pattern is symmetric, its values are not.
type Weights struct {
	// Row i is entries start[i] to start[i+1], nearest neighbour first.
	start, site []int32
	// For the entry of row i and site j, weight is Wᵢⱼ and transposed is Wⱼᵢ.
	weight, transposed []float64
}

// New weighs the neighbourhoods of at least MinSites sites. A nil designWeight means equal ones.
func New(x, y, designWeight []float64) *Weights {
	w, mirror := neighbours(x, y)
	w.taper(designWeight)
	w.balance()
	w.transposed = make([]float64, len(w.site))
	for e, opposite := range mirror {
		w.transposed[e] = w.weight[opposite]
	}
	return w
}

// Len is the number of sites.
func (w *Weights) Len() int { return len(w.start) - 1 }

func (w *Weights) row(i int) (sites []int32, weights []float64) {
	from, to := w.start[i], w.start[i+1]
	return w.site[from:to], w.weight[from:to]
}

// neighbours links each site to its nearest and to those that have it among theirs. For the entry
// (i, j), mirror holds the place of the entry (j, i).
func neighbours(x, y []float64) (w *Weights, mirror []int32) {
	n := len(x)
	tree := spatial.NewTree(x, y)
	nearest := make([][MinSites]int32, n)
	var found []spatial.Neighbour
	for i := range n {
		found = tree.Nearest(x[i], y[i], MinSites, found)
		for k, neighbour := range found {
			nearest[i][k] = int32(neighbour.Row)
		}
	}
	w = &Weights{start: make([]int32, n+1)}
	eachPair(nearest, func(i, _ int32) { w.start[i+1]++ })
	for i := range n {
		w.start[i+1] += w.start[i]
	}
	w.site, w.weight = make([]int32, w.start[n]), make([]float64, w.start[n])
	next := slices.Clone(w.start)
	eachPair(nearest, func(i, j int32) {
		w.site[next[i]] = j
		next[i]++
	})
	for i := range n {
		w.sortRow(i, x, y)
	}
	return w, w.mirror()
}

// eachPair visits every ordered pair of the symmetric relation once.
func eachPair(nearest [][MinSites]int32, visit func(i, j int32)) {
	for i := range nearest {
		for _, j := range nearest[i] {
			visit(int32(i), j)
			if !slices.Contains(nearest[j][:], int32(i)) {
				visit(j, int32(i))
			}
		}
	}
}

// sortRow orders a row by distance, ties by row. It borrows the weights to hold the distances.
func (w *Weights) sortRow(i int, x, y []float64) {
	sites, distances := w.row(i)
	for k, j := range sites {
		d := frame.Distance(x[j]-x[i], y[j]-y[i])
		for ; k > 0 && (distances[k-1] > d || distances[k-1] == d && sites[k-1] > j); k-- {
			sites[k], distances[k] = sites[k-1], distances[k-1]
		}
		sites[k], distances[k] = j, d
	}
}

func (w *Weights) mirror() []int32 {
	mirror := make([]int32, len(w.site))
	for i := range w.Len() {
		for e := w.start[i]; e < w.start[i+1]; e++ {
			// Searching the shorter row keeps a crowd of sites at one place from costing its square.
			j := w.site[e]
			if other, _ := w.row(int(j)); len(other) <= int(w.start[i+1]-w.start[i]) {
				opposite := w.start[j] + int32(slices.Index(other, int32(i)))
				mirror[e], mirror[opposite] = opposite, e
			}
		}
	}
	return mirror
}

// taper gives the k-th of g neighbours (1 − k/g) times its design weight, and scales rows to sum to 1.
func (w *Weights) taper(designWeight []float64) {
	for i := range w.Len() {
		sites, weights := w.row(i)
		sum := 0.0
		for k, j := range sites {
			weights[k] = float64(len(sites) - k)
			if designWeight != nil {
				weights[k] *= designWeight[j]
			}
			sum += weights[k]
		}
		for k := range weights {
			weights[k] /= sum
		}
	}
}
