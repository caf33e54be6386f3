package regress

import (
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
)

// Bootstrap resamples a model's sites by blocks. A resample fills each block of the grid with the
// sites in a copy of its shape at a random anchor, and a replicate β* solves equation 4.3:
//
//	Σ x ψ(y − xᵀβ*) = ĉ, summed over the resample,
//
// where ĉ is the mean of the left side at β̂ over all resamples. Goroutines may share a Bootstrap.
type Bootstrap struct {
	model *Model
	grid  *Grid
	key   uint64
	// Sites are held in order of their cells, and those of cell c are starts[c] up to starts[c+1].
	starts []int32
	// basis has the sites' rows of the orthonormal model matrix.
	basis     linalg.Matrix
	residuals []float64
	// working is ψ(e) over the mean of ψ′. Least squares on it is the first-order form of a robust fit.
	working []float64
	slope   float64
	// centring is ĉ for the working residuals.
	centring []float64

	// MeanSites is the expected number of sites in a resample.
	MeanSites float64
	// Unreached counts the sites that no resample can hold, as no whole block covers them.
	Unreached int
}

// NewBootstrap prepares to resample a model whose sites are at x, y. Time and memory are linear in
// the sites and the blocks.
func NewBootstrap(m *Model, x, y []float64, grid *Grid, seed uint64) *Bootstrap {
	b := &Bootstrap{model: m, grid: grid, key: rng.New(seed, "block bootstrap", 0).Uint64()}
	order := b.sortSites(x, y)
	psi, slope, _ := m.scores()
	p := m.x.Cols
	b.basis, b.slope = linalg.NewMatrix(len(order), p), slope
	b.residuals, b.working = make([]float64, len(order)), make([]float64, len(order))
	for k, i := range order {
		b.residuals[k], b.working[k] = m.Residuals[i], psi[i]/slope
	}
	for j := range p {
		column := m.qr.Basis.Row(j)
		for k, i := range order {
			b.basis.Data[k*p+j] = column[i]
		}
	}
	b.centre(len(x))
	return b
}

// sortSites is a counting sort by cell. It leaves out sites beyond the grid.
func (b *Bootstrap) sortSites(x, y []float64) []int32 {
	cells, next := make([]int32, len(x)), make([]int32, len(b.grid.isAnchor)+2)
	for i := range x {
		if cells[i] = int32(b.grid.cellAt(x[i], y[i])); cells[i] >= 0 {
			next[cells[i]+2]++
		}
	}
	for c := 1; c < len(next); c++ {
		next[c] += next[c-1]
	}
	order := make([]int32, next[len(next)-1])
	for i, c := range cells {
		if c >= 0 {
			order[next[c+1]] = int32(i)
			next[c+1]++
		}
	}
	b.starts = next[:len(next)-1]
	return order
}

// centre computes ĉ exactly, from the number of times that a resample is expected to hold each site.
func (b *Bootstrap) centre(sites int) {
	b.centring, b.Unreached = make([]float64, b.basis.Cols), sites
	for cell := range len(b.starts) - 1 {
		from, to := int(b.starts[cell]), int(b.starts[cell+1])
		if from == to {
			continue
		}
		times := b.grid.expected(cell)
		if times == 0 {
			continue
		}
		b.MeanSites, b.Unreached = b.MeanSites+times*float64(to-from), b.Unreached-(to-from)
		for k := from; k < to; k++ {
			for j, q := range b.basis.Row(k) {
				b.centring[j] += times * b.working[k] * q
			}
		}
	}
}

// pick is the anchor, of n, that a replicate draws for a block. It is SplitMix64 at a position given
// by the two, so draws may be made in any order and on any worker. Its bias is under n/2³².
func pick(key uint64, replicate int, block int32, n int) int {
	z := key + (uint64(replicate)<<32|uint64(block))*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return int(z >> 32 * uint64(n) >> 32)
}

// eachRun visits the sites of a resample, as half-open ranges of their order.
func (b *Bootstrap) eachRun(replicate int, visit func(from, to int32)) {
	anchors := b.grid.anchors
	for _, s := range b.grid.shapes {
		for _, block := range s.blocks {
			anchor := anchors[pick(b.key, replicate, block, len(anchors))]
			for _, r := range s.runs {
				visit(b.starts[anchor+r.from], b.starts[anchor+r.to])
			}
		}
	}
}

// Replicates draws count replicates, starting at number first. Each depends only on the seed and
// its number. Least squares costs time in the blocks, and a robust fit in the sites.
func (b *Bootstrap) Replicates(first, count int) Replicates {
	if b.model.loss.Robust() {
		return b.robust(first, count)
	}
	return b.linear(first, count)
}

// Refit is the plain twin of Replicates for least squares: it gathers each resample's rows and fits
// them from the start.
func (b *Bootstrap) Refit(first, count int) Replicates {
	p := b.basis.Cols
	out := newReplicates(count, p)
	x, y := linalg.Matrix{Cols: p}, []float64(nil)
	for r := range count {
		x.Data, y = x.Data[:0], y[:0]
		b.eachRun(first+r, func(from, to int32) {
			x.Data, y = append(x.Data, b.basis.Data[int(from)*p:int(to)*p]...), append(y, b.working[from:to]...)
		})
		x.Rows = len(y)
		qr, err := linalg.NewQR(x, nil)
		if collinear, ok := err.(*linalg.CollinearError); ok {
			out.drop(r, collinear.Column)
			continue
		}
		step := qr.Solve(y)
		linalg.AddScaled(step, -1, qr.Inverse().MulVec(b.centring))
		b.keep(out, r, step)
	}
	return out
}

// keep records the replicate that lies step from the estimate, in the orthonormal basis.
func (b *Bootstrap) keep(out Replicates, r int, step []float64) {
	b.model.qr.SolveR(step)
	row := out.row(r)
	for j, beta := range b.model.Coefficients {
		row[j] = beta + step[j]
	}
}
